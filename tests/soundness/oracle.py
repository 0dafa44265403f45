"""Evaluates the generator's own trees in mpmath. It shares no code with the product.

A tree is a Fraction, a name, or a tuple (operation, *arguments). A statement is True or False where
that is clear, UNDEFINED outside its domain, and None where rounding could decide it.
"""

from fractions import Fraction

import mpmath

mp = mpmath.mp.clone()
mp.dps = 300
NOISE, STEP = mp.mpf(10) ** -240, mp.mpf(10) ** -90
UNDEFINED = "undefined"
SHAPES = {"increasing": (1, 1), "decreasing": (1, -1), "constant": (1, 0)}
SHAPES |= {"convex": (2, 1), "concave": (2, -1), "linear": (2, 0)}
SIGNS = {"<": {-1}, "<=": {-1, 0}, "==": {0}, "!=": {-1, 1}, ">=": {0, 1}, ">": {1}}


class Undefined(Exception):
    pass


class Unsure(Exception):
    pass


def real(v):
    return mp.mpf(v.numerator) / v.denominator if isinstance(v, Fraction) else v


def alike(*values):
    """Rationals stay exact among themselves."""
    return values if all(isinstance(v, Fraction) for v in values) else tuple(map(real, values))


def total(*terms):
    terms = alike(*terms)
    found = sum(terms)
    if not isinstance(found, Fraction) and abs(found) <= NOISE * max(map(abs, terms)):
        raise Unsure
    return found


def product(a, b):
    a, b = alike(a, b)
    return Fraction(0) if a == 0 or b == 0 else a * b


def power(base, exponent):
    if isinstance(exponent, Fraction) and exponent.denominator == 1:
        if base == 0 and exponent < 0:
            raise Undefined
        return base ** int(exponent)
    if base < 0 or (base == 0 and exponent <= 0):
        raise Undefined
    return base if base in (0, 1) else real(base) ** real(exponent)


def quantile(p):
    if not p > 0 or not total(Fraction(1), -p) > 0:
        raise Undefined
    if not isinstance(p, Fraction) and min(1 - p, abs(2 * p - 1)) < 1e-40:
        raise Unsure  # most digits of p cancel
    if 2 * p >= 1:
        return -quantile(1 - p) if 2 * p > 1 else Fraction(0)
    p = real(p)
    z = -mp.sqrt(-2 * mp.log(p))
    for _ in range(60):
        cdf = mp.ncdf(z)
        z -= (step := mp.log(cdf / p) * cdf / mp.npdf(z))
        if abs(step) < NOISE:
            return z
    raise Unsure


def function(name, u):
    if name == "log":
        if u <= 0:
            raise Undefined
        return Fraction(0) if total(u, Fraction(-1)) == 0 else mp.log(real(u))
    if name == "Phi_inv":
        return quantile(u)
    if abs(u) > 10**6:
        raise Unsure
    if u == 0 and name in ("exp", "Phi"):
        return Fraction(1, 1 if name == "exp" else 2)
    u = real(u)
    if name == "loss":
        return total(mp.npdf(u), -u * mp.ncdf(-u))
    if name == "hazard":
        return mp.npdf(u) / mp.ncdf(-u)
    return {"exp": mp.exp, "Phi": mp.ncdf, "phi": mp.npdf}[name](u)


def slope(f, x, point):
    """The right derivative. At a corner it is one of the two values that a claim must allow."""
    step = Fraction(1, 10**90) if isinstance(point[x], Fraction) else STEP
    here, near, far = (value(f, point | {x: point[x] + n * step}) for n in (0, 1, 2))
    here, near, far, step = map(real, (here, near, far, step))
    found, coarse = (near - here) / step, (far - here) / (2 * step)
    if abs(found - coarse) >= abs(found) * 1e-60 or abs(near - here) < NOISE * 1e60 * abs(here):
        raise Unsure
    return found


def value(tree, point):
    if isinstance(tree, Fraction):
        return tree
    if isinstance(tree, str):
        return point[tree]
    op, *args = tree
    if op == "d":
        return slope(*args, point)
    a, *rest = (value(arg, point) for arg in args)
    if op in ("+", "-"):
        return total(a, rest[0] if op == "+" else -rest[0])
    if op in ("*", "/"):
        return product(a, rest[0] if op == "*" else power(rest[0], Fraction(-1)))
    if op in ("^", "sqrt"):
        return power(a, rest[0] if rest else Fraction(1, 2))
    if op in ("max", "min"):
        left, right = alike(a, rest[0])
        return a if (left >= right) == (op == "max") else rest[0]
    return abs(a) if op == "abs" else function(op, a)


def holds(op, terms, rough=False):
    """Whether the sum of the terms compares so with zero. A numerical derivative is rough."""
    found = total(*terms)
    if rough and abs(real(found)) <= 1e-50 * max(abs(real(term)) for term in terms):
        raise Unsure
    return (found > 0) - (found < 0) in SIGNS[op]


def has(tree, ops):
    return isinstance(tree, tuple) and (tree[0] in ops or any(has(a, ops) for a in tree[1:]))


def truth(tree, point):
    """A statement without shapes. `or` needs one true side, and `and` one false side."""
    op, *args = tree
    if op == "not":
        found = truth(args[0], point)
        return not found if isinstance(found, bool) else found
    if op in ("and", "or"):
        found = [truth(arg, point) for arg in args]
        order = (op == "or", None, UNDEFINED, op != "or")
        return next(outcome for outcome in order if outcome in [*found, op != "or"])
    try:
        return holds(op, (value(args[0], point), -value(args[1], point)), has(tree, ("d",)))
    except Undefined:
        return UNDEFINED
    except Unsure:
        return None


def in_shape(tree, points):
    """A shape on two or three points that differ in its variable alone."""
    kind, f, x = tree
    order, sign = SHAPES[kind]
    points = sorted(points[: order + 1], key=lambda point: real(point[x]))
    at = [point[x] for point in points]
    try:
        values = [value(f, point) for point in points]
        weights = [Fraction(-1), Fraction(1)]
        if order == 2:
            weights = [total(at[m], -at[n]) for m, n in ((2, 1), (0, 2), (1, 0))]
        terms = list(map(product, weights, values))
        return holds(("==", ">=", "<=")[sign], terms, has(f, ("d",)))
    except Undefined:
        return UNDEFINED
    except Unsure:
        return None


def text(tree):
    if isinstance(tree, str):
        return tree
    if isinstance(tree, Fraction):
        return str(tree) if tree >= 0 and tree.denominator == 1 else f"({tree})"
    op, *args = tree
    if op in ("+", "-", "*", "/", "^", "and", "or", *SIGNS):
        return "(" + f" {op} ".join(map(text, args)) + ")"
    return f"(not {text(args[0])})" if op == "not" else f"{op}({', '.join(map(text, args))})"
