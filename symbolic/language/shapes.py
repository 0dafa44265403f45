"""The shapes that a claim can give a function."""

# Each shape as the order of a derivative, and that derivative's sign.
SLOPES = {"increasing": (1, 1), "decreasing": (1, -1), "constant": (1, 0)}
SLOPES |= {"convex": (2, 1), "concave": (2, -1), "linear": (2, 0)}

SHAPES = ("increasing", "decreasing", "constant", "linear", "convex", "concave")
