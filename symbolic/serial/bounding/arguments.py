"""Three arguments about the optimum, and the bounds on x, Q and c that they give.

1. g(u + Q) − g(u) rises with u and is 0 at x, so its sign at a trial point places x.
2. The optimum costs no more than a trial policy.
3. An area under g is bounded by letting its interval grow from one point.

Each bound is proved anew, from the conditions that define the optimum, in the certificate of any
claim that uses it. The notation is that of `symbolic.serial.optimum`.
"""

from dataclasses import dataclass, replace
from functools import cache
from typing import Any

import sympy as sp

from symbolic.algebra.statements import Rel, compare, substituted, symbols
from symbolic.functions import Expr, Phi, phi
from symbolic.serial import optimum
from symbolic.serial.bounding.outlines import Condition, Fact, Start, Use, g, integral, opened, z
from symbolic.serial.optimum import P, Q, Q_d, c, omega, x, y

u, v = sp.symbols("u v")
ZERO, HALF = sp.S.Zero, sp.S.Half
SLOPE = omega * (1 - omega)  # without randomness, a batch Q costs half of this times Q

_FRACTION = (Rel(omega, ">"), Rel(1 - omega, ">"))
_BATCH = (*_FRACTION, Rel(Q, ">"))
_COST: Condition = ("cost of the optimum", {})
_IN_R: Condition = ("first-order condition in r", {})
_IN_Q: Condition = ("first-order condition in q", {})
_RISES, _BETWEEN = "Φ is increasing", "Φ lies between 0 and 1"
_ASYMPTOTES = "g lies above its asymptotes"


@dataclass(frozen=True)
class Bound:
    """The unknown is above the value (`side` 1) or below it (−1), where `fact.given` holds."""

    unknown: Expr
    side: int
    value: Expr
    fact: Fact


def _bound(unknown: Expr, op: str, value: Expr, *uses: Use, **how: Any) -> Bound:
    fact = Fact(compare(unknown, op, value), uses=uses, **how)
    return Bound(unknown, 1 if ">" in op else -1, opened(value), fact)


def _area(low: Expr, high: Expr) -> Expr:
    return integral(high) - integral(low)


def _tilt(at: Expr) -> Expr:
    return g(at + Q) - g(at)


@cache
def _tilt_rises(op: str) -> Fact:
    given = (Rel(Q, ">"), Rel(u - v, op))
    return Fact(compare(_tilt(u), op, _tilt(v)), given, start=Start(u, v), because=_RISES)


def _trial_point(op: str, share: Expr, *when: Rel, order: int = 1, **how: Any) -> Bound:
    """Compare x with the reorder point that puts this share of the batch below z."""
    point, start = z - share * Q, Start(Q, ZERO, order=order)
    sign = Fact(compare(0, op, _tilt(point)), (*_BATCH, *when), start=start, **how)
    ends = {u: x, v: point} if "<" in op else {u: point, v: x}
    steps = Use(sign), Use(_tilt_rises(">" if "=" in op else ">="), ends)
    return _bound(x, op, point, *steps, given=when, denied=True, defining=(_IN_R,))


def _in_proportion(side: int) -> Bound:
    """The trial point of the deterministic model. Which side x is on depends on ω − ½.

    The tilt's derivative compares two tails. Their ratio is monotone, as the hazard rate is.
    """
    low, high, when = z - (1 - omega) * Q, z + omega * Q, Rel(side * (omega - HALF), ">=")
    hazards = Use("hazard rises", {u: high, v: -low} if side > 0 else {u: -low, v: high})
    ratio = Rel(side * (Phi(low) / (1 - Phi(high)) - omega / (1 - omega)), ">=")
    reason = "z has the sign of 2ω − 1 and the normal hazard rate is increasing"
    tails = Fact(ratio, (*_BATCH, when), (hazards,), Start(Q, ZERO), because=reason)
    return _trial_point("<=" if side > 0 else ">=", 1 - omega, when, uses=(Use(tails),))


def _centred(side: int) -> Bound:
    when, reason = Rel(side * (omega - HALF), ">="), "z has the sign of 2ω − 1, and φ falls from 0"
    return _trial_point(">=" if side > 0 else "<=", HALF, when, order=2, because=reason)


_BELOW_Z, _REACHES_Z = _trial_point("<", ZERO, order=2), _trial_point(">", sp.S.One, order=2)
_PLACES = (_in_proportion(1), _in_proportion(-1), _centred(1), _centred(-1), _BELOW_Z, _REACHES_Z)
_SPANS_Z = (Use(_BELOW_Z.fact), Use(_REACHES_Z.fact))
_OVER_LEFT, _OVER_RIGHT = Use("normal loss", {u: -x}), Use("normal loss", {u: x + Q})


def _asymptote(side: int) -> Expr:
    """The slope that g approaches on one side."""
    return 1 - omega if side > 0 else -omega


def _beyond_z(side: int, margin: Expr, *uses: Use, order: int = 1, because: str = "") -> Fact:
    """A margin that is 0 at y = z, and grows as y moves to one side."""
    given, start = (*_FRACTION, Rel(side * (y - z), ">=")), Start(y, z, side, order)
    return Fact(Rel(margin, ">="), given, uses, start, because=because)


def _under_asymptote(side: int, end: Expr) -> Use:
    margin = phi(z) + _asymptote(side) * (y - z) - g(y)
    return Use(_beyond_z(side, margin, because=_BETWEEN), {y: end})


def _over_minimum(side: int, end: Expr) -> Use:
    margin = side * (_area(z, y) - phi(z) * (y - z))
    return Use(_beyond_z(side, margin, order=2, because=_RISES), {y: end})


def _under_chord(side: int, end: Expr) -> Use:
    """From z to an end of the optimal interval, the area between g and the level c is bounded."""

    def margin(level: Expr) -> Expr:
        allowed = (level**2 - phi(z) ** 2) / (2 * _asymptote(side)) + z * phi(z)
        return side * (allowed - y * level + _area(z, y))

    above = Use("normal loss", {u: side * y})
    anywhere = _beyond_z(side, margin(g(y)), above, because=f"{_RISES} and {_ASYMPTOTES}")
    level = Fact(Rel(margin(c), ">="), (*anywhere.given, Rel(c - g(y), "==")), (Use(anywhere),))
    return Use(level, {y: end})


# Intervals that grow from y, to the left and the right in the ratio of 1 − ω to ω.
_LOW, _HIGH = y - (1 - omega) * Q, y + omega * Q
_EXCESS = _area(_LOW, _HIGH) - SLOPE * Q**2 / 2
_AROUND = {y: x + (1 - omega) * Q}
_OVER_DETERMINISTIC = Fact(
    Rel(_EXCESS, ">"),
    _BATCH,
    (Use("normal loss", {u: -_LOW}), Use("normal loss", {u: _HIGH})),
    Start(Q, ZERO),
    because=_ASYMPTOTES,
)
_UNDER_SHIFTED = Fact(
    Rel(phi(z) * Q - _EXCESS.xreplace({y: z}), ">="),
    _BATCH,
    start=Start(Q, ZERO, order=2),
    because=_BETWEEN,
)
_OVER_ENDS = Fact(
    Rel(_EXCESS + SLOPE * Q**2 - Q * (omega * g(_HIGH) + (1 - omega) * g(_LOW)), ">="),
    _BATCH,
    start=Start(Q, ZERO),
    because=_BETWEEN,
)
_BETWEEN_ASYMPTOTES = Fact(
    compare(_area(-v / omega, v / (1 - omega)), "<", v**2 / (2 * SLOPE) + HALF),
    _FRACTION,
    tuple(Use("second normal loss", {u: v / share}) for share in (omega, 1 - omega)),
    because="the two sides differ by two values of the second-order normal loss function",
)


def _given_batch() -> list[Bound]:
    reach = phi(z) + SLOPE * Q
    ends = _under_asymptote(1, x + Q), _under_asymptote(-1, x)
    level = Use(Fact(compare(g(x), "<=", reach), uses=(*_SPANS_Z, *ends), defining=(_IN_R,)))
    halves = _over_minimum(1, x + Q), _over_minimum(-1, x)
    trial = ("optimality", {y: z - (1 - omega) * Q})
    return [
        _bound(x, ">", -reach / omega, level, _OVER_LEFT, because=_ASYMPTOTES),
        _bound(x, "<", reach / (1 - omega) - Q, level, _OVER_RIGHT, because=_ASYMPTOTES),
        _bound(c, ">=", phi(z), *_SPANS_Z, *halves, defining=(_COST,)),
        _bound(c, ">", SLOPE * Q / 2, Use(_OVER_DETERMINISTIC, _AROUND), defining=(_COST,)),
        _bound(c, "<=", phi(z) + SLOPE * Q / 2, Use(_UNDER_SHIFTED), defining=(trial,)),
    ]


def _chosen_batch() -> list[Bound]:
    level, whole = (_IN_R, _IN_Q), (_COST, _IN_R, _IN_Q)
    left = _bound(x, ">", -c / omega, _OVER_LEFT, defining=level, because=_ASYMPTOTES)
    right = _bound(x, "<", c / (1 - omega) - Q, _OVER_RIGHT, defining=level, because=_ASYMPTOTES)
    narrow = _bound(Q, "<", c / SLOPE, Use(left.fact), Use(right.fact))
    positive = Use(Fact(Rel(c, ">"), uses=(Use(narrow.fact),)))
    wide = Fact(Rel(Q**2 - Q_d**2, ">="), uses=(Use(_OVER_ENDS, _AROUND),), defining=whole)
    chords = _under_chord(1, x + Q), _under_chord(-1, x)
    least, most = (SLOPE * Q_d) ** 2 + phi(z) ** 2, (SLOPE * Q_d) ** 2 + SLOPE
    above = Fact(Rel(c**2 - least, ">="), uses=(*_SPANS_Z, *chords), defining=whole)
    trial = ("optimality", {y: z - (1 - omega) * Q_d, P: Q_d})
    # This trial policy reaches from one asymptote to the other, at the level of the bound.
    top = sp.sqrt(most)
    across = ("optimality", {y: -top / omega, P: top / SLOPE})
    between = (Use(_BETWEEN_ASYMPTOTES, {v: top}),)
    rival = Fact(compare(c * top, "<", most), uses=between, defining=(across,))
    divided = Fact(compare(c, "<", v), (Rel(v, ">"), compare(c * v, "<", v**2)))
    return [
        left,
        right,
        _bound(Q, ">=", Q_d, Use(wide)),
        narrow,
        _bound(c, "<=", phi(z) + SLOPE * Q_d, Use(_UNDER_SHIFTED, {Q: Q_d}), defining=(trial,)),
        _bound(c, ">=", sp.sqrt(least), positive, Use(above)),
        _bound(c, "<", top, Use(rival), Use(divided, {v: top})),
    ]


@cache
def bounds(kind: str) -> tuple[Bound, ...]:
    """A bound on x may name Q and c, and one on Q may name c."""
    return (*_PLACES, *(_given_batch() if kind == "R" else _chosen_batch()))


@cache
def standalone(kind: str, fact: Fact) -> tuple[Fact, list[Condition]]:
    """A fact about the optimum with its conditions among its hypotheses, and those conditions."""
    needed: list[Condition] = [("positive batch", {})] if kind == "RQ" else []
    cited: dict[Rel, Condition] = {}
    for name, rival in (*needed, *fact.conditions()):
        policy = {symbol: opened(value) for symbol, value in rival.items()}
        rel = substituted(optimum.conditions(kind)[name].conclusion, policy)
        assert isinstance(rel, Rel)
        cited[rel] = name, policy
    used = {omega, *symbols(fact.show, *cited)}
    domain = [rel for rel in optimum.domain(kind) if set(symbols(rel)) <= used]
    return replace(fact, given=(*domain, *fact.given, *cited)), list(cited.values())
