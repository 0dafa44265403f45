"""Certain arithmetic: exact rationals while they last, then Arb balls, with derivatives on request.

A comparison is true only when it is certain. Where an operation is undefined, or not known to be
defined, it raises `Unsure`.
"""

import threading
from collections.abc import Callable
from fractions import Fraction
from itertools import count
from typing import Any, TypeVar

import flint
from flint import arb, arb_poly, fmpq

Scalar = Any  # an int, an fmpq, an arb that contains the true value, or a Dual of these
MAX_EXACT_BITS = 20_000

T = TypeVar("T")

_tags = count(1)
# FLINT has one precision for the whole process. The lock is kept on that module, because
# `symbolic` and `numeric` both take it and neither imports the other.
_PRECISION_LOCK = vars(flint).setdefault("_precision_lock", threading.RLock())


class Unsure(ArithmeticError):
    """A value is undefined, or this precision cannot settle it."""


def at_precision(bits: int, work: Callable[..., T], *args: Any) -> T:
    """Compute with balls of so many bits, one thread at a time, and leave the precision as found.

    This is not a context manager: a time limit or Ctrl-C can land on the first instruction of an
    `__exit__` written in Python, and the lock would then stay held.
    """
    with _PRECISION_LOCK:
        outer = flint.ctx.prec
        try:
            flint.ctx.prec = bits
            return work(*args)
        finally:
            flint.ctx.prec = outer


class Dual:
    """value + slope·ε, with ε² = 0. Each ε has a tag, and the parts hold only lower tags."""

    __slots__ = ("slope", "tag", "value")

    def __init__(self, value: Scalar, slope: Scalar, tag: int) -> None:
        self.value, self.slope, self.tag = value, slope, tag

    def __add__(self, other: Scalar) -> "Dual":
        tag = max(self.tag, _tag(other))
        (a, da), (b, db) = _split(self, tag), _split(other, tag)
        return Dual(a + b, da + db, tag)

    def __mul__(self, other: Scalar) -> "Dual":
        tag = max(self.tag, _tag(other))
        (a, da), (b, db) = _split(self, tag), _split(other, tag)
        return Dual(a * b, da * b + a * db, tag)

    __radd__, __rmul__ = __add__, __mul__

    def __neg__(self) -> "Dual":
        return self * -1

    def __sub__(self, other: Scalar) -> Scalar:
        return self + -other

    def __rsub__(self, other: Scalar) -> Scalar:
        return -self + other

    def __truediv__(self, other: Scalar) -> Scalar:
        return self * inverse(other)

    def __rtruediv__(self, other: Scalar) -> Scalar:
        return inverse(self) * other


def _tag(x: Scalar) -> int:
    return x.tag if isinstance(x, Dual) else 0


def _split(x: Scalar, tag: int) -> tuple[Scalar, Scalar]:
    return (x.value, x.slope) if _tag(x) == tag else (x, fmpq(0))


def derivative(f: Callable[[Scalar], Scalar]) -> Scalar:
    """f′(0). Calls may be nested."""
    tag = next(_tags)
    return _split(f(Dual(fmpq(0), fmpq(1), tag)), tag)[1]


def real(x: Scalar) -> Scalar:
    """The value, without its derivatives."""
    while isinstance(x, Dual):
        x = x.value
    return x


def depth(x: Scalar) -> int:
    """The highest order of derivative that x carries."""
    return 1 + max(depth(x.value), depth(x.slope)) if isinstance(x, Dual) else 0


def infinitesimal(x: Scalar) -> Scalar:
    """The derivatives, without the value."""
    return Dual(infinitesimal(x.value), x.slope, x.tag) if isinstance(x, Dual) else fmpq(0)


def rational(value: Fraction | int) -> Scalar:
    return fmpq(*value.as_integer_ratio())


def sign(x: Scalar) -> int:
    x = real(x)
    if x > 0 or x < 0 or x == 0:
        return int(x > 0) - int(x < 0)
    raise Unsure("a sign is not certain")


def floor(x: Scalar) -> int:
    found = arb(real(x)).floor().unique_fmpz() if isinstance(real(x), arb) else real(x).floor()
    if found is None:
        raise Unsure("a value is too near a whole number to be rounded")
    return int(found)


def bounded(x: Scalar) -> Scalar:
    """Turn a rational that has grown too long into a ball."""
    if isinstance(x, Dual):
        return Dual(bounded(x.value), bounded(x.slope), x.tag)
    return arb(x) if isinstance(x, fmpq) and x.height_bits() > MAX_EXACT_BITS else x


def _smooth(
    f: Callable[[Scalar], Scalar], slope: Callable[[Scalar], Scalar]
) -> Callable[[Scalar], Scalar]:
    """Extend f to duals by the chain rule."""

    def extended(x: Scalar) -> Scalar:
        if isinstance(x, Dual):
            return Dual(extended(x.value), slope(x.value) * x.slope, x.tag)
        value = f(fmpq(x) if isinstance(x, int) else x)
        if isinstance(value, arb) and not value.is_finite():
            raise Unsure("a function is undefined")
        return value

    return extended


def _inverse(x: Scalar) -> Scalar:
    if not sign(x):
        raise Unsure("a divisor is zero")
    return 1 / x


def _sqrt(x: Scalar) -> Scalar:
    if isinstance(x, fmpq) and x >= 0 and (root := fmpq(x.p.isqrt(), x.q.isqrt())) ** 2 == x:
        return root
    return arb(x).sqrt()


def _cdf(x: Scalar) -> Scalar:
    return fmpq(1, 2) if x == 0 else (-x / arb(2).sqrt()).erfc() / 2


def _quantile(p: Scalar) -> Scalar:
    if not 0 < p < 1:
        raise Unsure("a probability is not between 0 and 1")
    small, side = (1 - p, 1) if 2 * p > 1 else (p, -1)
    return fmpq(0) if 2 * p == 1 else side * arb(2).sqrt() * arb(2 * small).erfcinv()


def phi(x: Scalar) -> Scalar:
    return exp(x * x * fmpq(-1, 2)) / (2 * arb.pi()).sqrt()


inverse: Callable[[Scalar], Scalar] = _smooth(_inverse, lambda x: -inverse(x * x))
sqrt: Callable[[Scalar], Scalar] = _smooth(_sqrt, lambda x: inverse(2 * sqrt(x)))
exp: Callable[[Scalar], Scalar] = _smooth(
    lambda x: fmpq(1) if x == 0 else arb(x).exp(), lambda x: exp(x)
)
log = _smooth(lambda x: fmpq(0) if x == 1 else arb(x).log(), inverse)
Phi = _smooth(_cdf, phi)
Phi_inv: Callable[[Scalar], Scalar] = _smooth(_quantile, lambda p: inverse(phi(Phi_inv(p))))


def loss(x: Scalar) -> Scalar:
    """E[(Z − x)⁺] for a standard normal Z."""
    return phi(x) - x * Phi(-x)


def power(base: Scalar, exponent: Scalar) -> Scalar:
    if not isinstance(exponent, fmpq) or exponent.q > 2 or abs(exponent) > 10**6:
        return exp(exponent * log(base))
    base = sqrt(base) if exponent.q == 2 else base
    base = inverse(base) if exponent < 0 else base
    result = fmpq(1)
    for digit in f"{abs(int(exponent.p)):b}":
        result = bounded(result * result * (base if digit == "1" else 1))
    return result


def larger(a: Scalar, b: Scalar) -> Scalar:
    """The maximum. It has no derivative where the two are not known to differ."""
    if real(a) > real(b) or real(b) > real(a):
        return a if real(a) > real(b) else b
    if isinstance(a, Dual) or isinstance(b, Dual):
        raise Unsure("a derivative is asked for at a kink")
    return a if a == b else arb(a).max(arb(b))


def convolve(a: list[Scalar], b: list[Scalar]) -> list[Scalar]:
    """The first len(a) terms of the convolution."""
    if tag := max(map(_tag, (*a, *b))):
        (x, dx), (y, dy) = ([*zip(*(_split(v, tag) for v in u), strict=True)] for u in (a, b))
        parts = (convolve([*u], [*v]) for u, v in ((x, y), (dx, y), (x, dy)))
        return [Dual(v, left + right, tag) for v, left, right in zip(*parts, strict=True)]
    terms: list[Scalar] = (arb_poly(a) * arb_poly(b)).coeffs()[: len(a)]
    return terms + [arb(0)] * (len(a) - len(terms))
