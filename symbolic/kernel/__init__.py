"""The checker of certificates. Every verdict passes through it, and it imports no search."""
