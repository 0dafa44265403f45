"""The shapes that a claim can give a function, each written `shape(f, x)`. All are weak."""

# The shapes that are the sign of one derivative: its order, and that sign.
SLOPES = {"increasing": (1, 1), "decreasing": (1, -1), "constant": (1, 0)}
SLOPES |= {"convex": (2, 1), "concave": (2, -1), "linear": (2, 0)}

# Those that forbid a dip (1) or a peak (−1) between two points.
PEAKS = {"quasiconcave": 1, "unimodal": 1, "quasiconvex": -1}

# Those that are another shape of a function of f: that function, and that shape.
COMPOSED = {"logconcave": ("log", "concave")}

SHAPES = (*SLOPES, *PEAKS, *COMPOSED)


def order_of(kind: str) -> int:
    """How many points beside the first it takes to break a shape."""
    return SLOPES[kind][0] if kind in SLOPES else 2
