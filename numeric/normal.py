"""The single-stage (r, q) model with normal demand and real r and q: Propositions 1 and 2.

C(r, q) = (k λ + ∫ G(y) dy over [r, r + q]) / q, with G(y) = E[h (y − D)⁺ + b (D − y)⁺].
The work is done in standard units, x = (r − mean) / deviation and Q = q / deviation, where
G is h z + (h + b) L(z) and L is the normal loss function.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass
from statistics import NormalDist

from numpy.polynomial.legendre import leggauss

from numeric.fields import finite, invalid, nonnegative, positive
from numeric.roots import root
from numeric.system import MAX_COST_RATIO

SHORT = 1.0  # on an interval shorter than this, differences cancel and quadrature is exact
_NODES = [(float(t + 1) / 2, float(w) / 2) for t, w in zip(*leggauss(14), strict=True)]


@dataclass(frozen=True)
class NormalPolicy:
    """A reorder point and batch, both real, and their average cost."""

    r: float
    q: float
    cost: float


def optimize_normal(
    *,
    h: float,
    b: float,
    mean: float,
    deviation: float,
    q: float | None = None,
    k: float | None = None,
    lam: float | None = None,
) -> NormalPolicy:
    """The optimum when lead-time demand is normal with this `mean` and `deviation`.

    Give the batch `q`, or the fixed cost `k` with the demand rate `lam` in units. With neither,
    q is 0 and r is the base-stock level s*.
    """
    h, b = positive(h, "h"), positive(b, "b")
    mean, deviation = finite(mean, "mean"), nonnegative(deviation, "deviation")
    if max(h, b) > MAX_COST_RATIO * min(h, b):
        raise invalid("b", f"and h differ by more than the limit, a factor of {MAX_COST_RATIO:g}")
    if q is not None and k is not None:
        raise invalid("q", "and k are both given: give a batch or a fixed cost")
    if k is not None and lam is None:
        raise invalid("lam", "is missing: a fixed cost needs the demand rate")
    fixed = 0.0 if k is None else nonnegative(k, "k") * positive(lam, "lam")
    return best_policy(h, b, mean, deviation, 0.0 if q is None else nonnegative(q, "q"), fixed)


def best_policy(
    h: float, b: float, mean: float, deviation: float, batch: float, fixed: float
) -> NormalPolicy:
    """The optimum for checked numbers. With a `fixed` cost rate k λ, the batch is chosen too."""
    if fixed:
        batch = math.sqrt(2 * fixed * (1 / h + 1 / b))
    # Swapping h and b mirrors the problem about the mean, so solve the one with the lighter tail.
    cheap = min(h, b)
    alpha = cheap / (h + b)
    if deviation <= 1e-30 * alpha * batch:
        offset, cost = -alpha * batch, cheap * (1 - alpha) * batch / 2
    else:
        if fixed:
            batch = deviation * _best_batch(alpha, batch / deviation)
        Q = batch / deviation
        x = _best_start(alpha, Q)
        offset = deviation * x
        cost = deviation * (cheap * (x + Q / 2) + (h + b) * _mean(_loss, _second_loss, x, Q))
    r = mean + offset if h <= b else mean - offset - batch
    return NormalPolicy(r=r, q=batch, cost=cost + (fixed / batch if fixed else 0.0))


def _best_start(alpha: float, Q: float) -> float:
    """The x with G(x) = G(x + Q): the mean of P(D > z) over the interval is α = h / (h + b)."""
    z = -NormalDist().inv_cdf(alpha)
    if not Q:
        return z
    low = max(z - Q, -alpha * Q - 1) - 1

    def excess(x: float) -> float:
        return _mean(_tail, _loss, x, Q) - alpha

    return root(excess, low - 1e-9 * abs(low), z + 1)


def _best_batch(alpha: float, deterministic: float) -> float:
    """The Q at which the area between G and its chord is k λ (Zheng 1992).

    In units of h + b that area is α (1 − α) Q_d² / 2, and Q is at least Q_d.
    """
    target = alpha * (1 - alpha) * deterministic**2 / 2

    def excess(log_ratio: float) -> float:
        Q = deterministic * math.exp(log_ratio)
        x = _best_start(alpha, Q)
        if Q < SHORT:
            area = Q**3 * sum(w * t * (1 - t) / 2 * _density(x + t * Q) for t, w in _NODES)
        else:
            area = Q * ((_loss(x) + _loss(x + Q)) / 2 - _mean(_loss, _second_loss, x, Q))
        return math.log(area / target)

    high = 1.0
    while excess(high) < 0:
        high *= 2
    return deterministic * math.exp(root(excess, -0.1, high))


def _mean(
    f: Callable[[float], float], upper_integral: Callable[[float], float], x: float, Q: float
) -> float:
    """The mean of f over [x, x + Q], given its integral from a point to infinity."""
    if Q < SHORT:
        return sum(w * f(x + t * Q) for t, w in _NODES)
    return (upper_integral(x) - upper_integral(x + Q)) / Q


def _density(z: float) -> float:
    return math.exp(-z * z / 2) / math.sqrt(2 * math.pi)


def _tail(z: float) -> float:
    return math.erfc(z / math.sqrt(2)) / 2


def _loss(z: float) -> float:
    return _density(z) - z * _tail(z)


def _second_loss(z: float) -> float:
    return (_tail(z) - z * _loss(z)) / 2
