"""The single-stage (r, q) optimum under normal demand, in ball arithmetic.

Floating point supplies a first guess, Newton's method refines it, and a certain change of sign in
an increasing function then encloses the root.
"""

from collections.abc import Callable

from flint import arb

from numeric.certified.chain import Optimum
from numeric.certified.duals import Phi, Scalar, Unsure, depth, infinitesimal, loss, real
from numeric.normal import optimize_normal

MAX_STEPS = 16


def normal_optimum(
    *,
    h: Scalar,
    b: Scalar,
    mean: Scalar,
    deviation: Scalar,
    q: Scalar | None = None,
    fixed: Scalar | None = None,
) -> Optimum:
    """The optimum for a batch `q`, or for `fixed` = k λ μ.

    In standard units G(x) = h x + (h + b) L(x). The reorder point solves G(x) = G(x + Q), and
    the batch makes the area between G and that chord equal to the fixed cost (Zheng 1992).
    """
    order = {"q": _float(q)} if fixed is None else {"k": _float(fixed), "lam": 1.0}
    try:
        guess = optimize_normal(
            h=_float(h), b=_float(b), mean=0, deviation=_float(deviation), **order
        )
    except (ValueError, ArithmeticError) as error:
        raise Unsure(f"floating point has no first guess: {error}") from None

    def G(x: Scalar) -> Scalar:
        return h * x + (h + b) * loss(x)

    def slope(x: Scalar) -> Scalar:
        return h - (h + b) * Phi(-x)

    def integral(x: Scalar) -> Scalar:
        return (h * x * x + (h + b) * (x * loss(x) - Phi(-x))) / 2

    def start(Q: Scalar) -> Scalar:
        near = guess.r / _float(deviation)
        return _root(lambda x: (G(x + Q) - G(x), slope(x + Q) - slope(x)), near)

    def area(Q: Scalar) -> tuple[Scalar, Scalar]:
        x = start(Q)
        excess = Q * G(x) - integral(x + Q) + integral(x) - fixed / (deviation * deviation)
        return excess, -Q * slope(x) * slope(x + Q) / (slope(x + Q) - slope(x))

    Q = q / deviation if fixed is None else _root(area, guess.q / _float(deviation))
    x = start(Q)
    cost = (integral(x + Q) - integral(x)) / Q if fixed is None else G(x)
    return Optimum(mean + deviation * x, deviation * Q, deviation * cost)


def _float(x: Scalar) -> float:
    return float(arb(real(x)).mid())


def _root(f: Callable[[Scalar], tuple[Scalar, Scalar]], guess: float) -> Scalar:
    """The root of an increasing function; `f` gives its value and its slope."""
    x = arb(guess)
    for _ in range(MAX_STEPS):
        value, slope = f(x)
        step = real(value) / real(slope)
        if step.contains(0):
            break
        x = (x - step).mid()
    radius = 16 * (abs(step).upper() + (x + arb(1) / 3).rad())
    low, high = (x - radius).mid(), (x + radius).mid()
    if not real(f(low)[0]) < 0 < real(f(high)[0]):
        raise Unsure("a root could not be enclosed")
    root = low.union(high)
    # The implicit function theorem: each pass fixes one more order of the root's derivatives.
    for _ in range(depth(value)):
        value, slope = f(root)
        root = root - infinitesimal(value) / real(slope)
    return root
