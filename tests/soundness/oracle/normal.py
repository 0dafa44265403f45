"""The best (r, q) policy of one stage under normal demand, from its definition, in floats."""

import math

from scipy import integrate, optimize, special

from tests.soundness.oracle.arithmetic import Unsure


def optimum(h, b, mean, deviation, q, setups):
    """r, q and the cost. If q is 0 it is chosen too, and setups cost `setups`/q."""
    if not (1e-4 < h / b < 1e4 and 1e-3 < (q or (setups / h) ** 0.5) / deviation < 1e3):
        raise Unsure

    def rate(y):
        z = y / deviation
        short = math.exp(-z * z / 2) / math.sqrt(2 * math.pi) - z * special.ndtr(-z)
        return h * y + (h + b) * deviation * short

    def start(q):
        wide = 10 * deviation
        return optimize.brentq(lambda r: rate(r + q) - rate(r), -q - wide, wide, xtol=1e-13)

    def cost(q):
        r = start(q)
        turns = [y for y in (-8 * deviation, 0, 8 * deviation) if r < y < r + q]
        return (setups + integrate.quad(rate, r, r + q, points=turns or None)[0]) / q

    if not q:
        least = (setups / h) ** 0.5
        q = optimize.brentq(lambda q: rate(start(q)) - cost(q), least, 1e3 * (least + deviation))
    return mean + start(q), q, cost(q)
