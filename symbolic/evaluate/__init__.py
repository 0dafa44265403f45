"""Numbers on which no verdict rests."""
