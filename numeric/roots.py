"""The root of a function of one number. SciPy's takes a third of a second to load."""

import sys
from collections.abc import Callable

TOLERANCE = 1e-15


def root(f: Callable[[float], float], a: float, b: float) -> float:
    """A zero between two points at which f has opposite signs, to the last few bits.

    Chandrupatla's method (1997): inverse quadratic interpolation where the last three points make
    it safe, and bisection elsewhere. `a` is the newest point, and `c` the one last dropped.
    """
    fa, fb, share = f(a), f(b), 0.5
    if not (fa and fb):
        return b if fa else a
    if not (fa < 0 < fb or fb < 0 < fa):
        raise ValueError("the function must have opposite signs at the two ends")
    while True:
        x = a + share * (b - a)
        fx = f(x)
        if (fx > 0) == (fa > 0):
            c, fc = a, fa
        else:
            c, fc, b, fb = b, fb, a, fa
        a, fa = x, fx
        best = a if abs(fa) < abs(fb) else b
        enough = 2 * sys.float_info.epsilon * abs(best) + TOLERANCE / 2
        if not (fa and fb) or abs(b - a) <= 2 * enough:
            return best
        along, up, share = (a - b) / (c - b), (fa - fb) / (fc - fb), 0.5
        if up**2 < along and (1 - up) ** 2 < 1 - along:
            share = fa / (fb - fa) * fc / (fb - fc)
            share += (c - a) / (b - a) * fa / (fc - fa) * fb / (fc - fb)
        least = enough / abs(b - a)
        share = min(max(share, least), 1 - least)
