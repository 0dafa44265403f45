"""The shapes that a claim can give a function, each written `shape(f, x)`."""

# The shapes that are the sign of one derivative: its order, and that sign.
SLOPES = {"increasing": (1, 1), "decreasing": (1, -1), "constant": (1, 0)}
SLOPES |= {"convex": (2, 1), "concave": (2, -1), "linear": (2, 0)}

SHAPES = tuple(SLOPES)
