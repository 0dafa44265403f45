"""Random variables: how they are declared, their means, and real laws for general ones."""
