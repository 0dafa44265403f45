"""The ways in which the search looks for the steps of a proof."""
