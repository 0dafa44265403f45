"""Claims about exact quantities: tried on random systems, and confirmed in ball arithmetic."""
