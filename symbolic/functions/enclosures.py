"""Arithmetic on certain values: exact rationals while they last, then Arb balls.

With `wide` a ball is a whole interval. Arb is loose on those, and gives no power or root of one
that touches zero, so monotone functions are then taken at the two ends.
"""

import threading
from collections.abc import Callable
from typing import Any, TypeVar

import flint
from flint import arb, fmpq

T = TypeVar("T")
Value = Any  # an fmpq, or an arb that contains the true value

NAN = arb("nan")
MAX_EXACT_BITS = 20_000
# FLINT has one precision for the whole process. The lock is kept on that module, because
# `symbolic` and `numeric` both take it and neither imports the other.
_PRECISION_LOCK = vars(flint).setdefault("_precision_lock", threading.RLock())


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


def sign_of(value: Value) -> int | None:
    """−1, 0 or 1 when that is certain."""
    if type(value) is fmpq:
        value = value.p  # which FLINT compares five times as fast
    return 1 if value > 0 else -1 if value < 0 else 0 if value == 0 else None


def over(monotone: Callable[[Value], Value], u: Value, wide: bool) -> Value:
    if wide and isinstance(u, arb):
        return monotone(u.lower()).union(monotone(u.upper())) if u.is_finite() else NAN
    return monotone(u)


def product(a: Value, b: Value, wide: bool) -> Value:
    if wide and isinstance(a, arb) and isinstance(b, arb):
        corners = [x * y for x in (a.lower(), a.upper()) for y in (b.lower(), b.upper())]
        return corners[0].union(corners[1]).union(corners[2].union(corners[3]))
    return a * b


def power(base: Value, exponent: Value, wide: bool) -> Value:
    p, q = (0, 0) if isinstance(exponent, arb) else (int(exponent.p), int(exponent.q))
    if not q or max(abs(p), q) > 10**6:
        log = over(lambda u: arb(u).log(), base, wide)
        return over(lambda u: u.exp(), product(log, arb(exponent), wide), wide)
    sign = sign_of(base)
    if p < 0 and not sign:
        return NAN
    if q > 1 and sign != 1 and not base >= 0:
        return NAN
    if isinstance(base, fmpq) and base.height_bits() * abs(p) <= MAX_EXACT_BITS:
        if q == 1:
            return base**p
        above, below = base.p.root(q), base.q.root(q)
        if above**q == base.p and below**q == base.q:
            return fmpq(above, below) ** p
    base = arb(base)
    if not base.is_finite():
        return NAN

    def function(u: Value) -> Value:
        return (u.root(q) if q > 1 and not u.is_zero() else u) ** p

    if sign_of(base) is not None:
        return over(function, base, wide)
    ends = function(base.lower()).union(function(base.upper()))
    return ends.union(arb(0))
