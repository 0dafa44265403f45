"""Three arguments about the optimum, and the bounds on x, Q and c that they give.

1. g(u + Q) − g(u) rises with u and is 0 at x, so its sign at a trial point places x.
2. The optimum costs no more than a trial policy.
3. An area under g is bounded by letting its interval grow from one point.

Each bound is proved anew, from the conditions that define the optimum, in the certificate of any
claim that uses it. The notation is that of `symbolic.serial.optimum`.
"""

from dataclasses import dataclass
from functools import cache

import sympy as sp

from symbolic.algebra.statements import Rel, compare
from symbolic.functions import Expr, Phi, Phi_inv, phi
from symbolic.serial.bounding.outlines import Condition, Fact, Use
from symbolic.serial.optimum import P, Q, Q_d, area, c, g, loss, omega, x, y

u, v = sp.symbols("u v")
z = Phi_inv(omega)
HALF = sp.S.Half
SLOPE = omega * (1 - omega)  # without randomness, a batch Q costs half of this times Q

_FRACTION = (Rel(omega, ">"), Rel(1 - omega, ">"))
_BATCH = (*_FRACTION, Rel(Q, ">"))
_GROWING = (Q, sp.S.Zero, 1)
_COST: Condition = ("cost of the optimum", {})
_IN_R: Condition = ("first-order condition in r", {})
_IN_Q: Condition = ("first-order condition in q", {})


@dataclass(frozen=True)
class Bound:
    """The unknown is above the value (`side` 1) or below it (−1), where `fact.given` holds."""

    unknown: Expr
    side: int
    value: Expr
    fact: Fact


def _bound(unknown: Expr, op: str, value: Expr, *uses: Use, **how: object) -> Bound:
    fact = Fact(compare(unknown, op, value), uses=uses, **how)  # type: ignore[arg-type]
    return Bound(unknown, 1 if ">" in op else -1, value, fact)


def _tilt(at: Expr) -> Expr:
    return g(at + Q) - g(at)


def _trial_point(op: str, share: Expr, *uses: Use, given: tuple[Rel, ...] = ()) -> Bound:
    """Compare x with the reorder point that puts this share of the batch below z."""
    point, strict = z - share * Q, op in ("<", ">")
    sign = Fact(compare(0, op, _tilt(point)), (), uses, _GROWING)
    between = ">=" if strict else ">"
    rises = Fact(
        compare(_tilt(u), between, _tilt(v)), (Rel(Q, ">"), Rel(u - v, between)), (), (u, v, 1)
    )
    ends = {u: x, v: point} if "<" in op else {u: point, v: x}
    steps = Use(sign), Use(rises, ends)
    return _bound(x, op, point, *steps, given=given, denied=True, defining=(_IN_R,))


def _in_proportion(side: int) -> Bound:
    """The trial point of the deterministic model. Which side x is on depends on ω − ½.

    The tilt's derivative compares two tails. Their ratio is monotone, as the hazard rate is.
    """
    low, high = z - (1 - omega) * Q, z + omega * Q
    hazards = {u: high, v: -low} if side > 0 else {u: -low, v: high}
    ratio = Rel(side * (Phi(low) / (1 - Phi(high)) - omega / (1 - omega)), ">=")
    tails = Fact(ratio, (), (Use("hazard rises", hazards),), _GROWING)
    given = (Rel(side * (omega - HALF), ">="),)
    return _trial_point("<=" if side > 0 else ">=", 1 - omega, Use(tails), given=given)


def _centred(side: int) -> Bound:
    given = (Rel(side * (omega - HALF), ">="),)
    return _trial_point(">=" if side > 0 else "<=", HALF, given=given)


_BELOW_Z, _REACHES_Z = _trial_point("<", sp.S.Zero), _trial_point(">", sp.S.One)
_PLACES = (_in_proportion(1), _in_proportion(-1), _centred(1), _centred(-1), _BELOW_Z, _REACHES_Z)
_SPANS_Z = (Use(_BELOW_Z.fact), Use(_REACHES_Z.fact))

_LOSS_FALLS = Fact(Rel(loss(v) - loss(u), ">="), (Rel(u - v, ">="),), (), (u, v, 1))
# Away from z, g grows no faster than its two asymptotes do.
_LEVEL = Fact(
    compare(g(x), "<=", phi(z) + SLOPE * Q),
    uses=(*_SPANS_Z, Use(_LOSS_FALLS, {u: x + Q, v: z}), Use(_LOSS_FALLS, {u: -x, v: -z})),
    defining=(_IN_R,),
)
# And it lies above them.
_OVER_LEFT, _OVER_RIGHT = Use("normal loss", {u: -x}), Use("normal loss", {u: x + Q})

# Intervals that grow from y, to the left and the right in the ratio of 1 − ω to ω.
_LOW, _HIGH = y - (1 - omega) * Q, y + omega * Q
_EXCESS = area(_LOW, _HIGH) - SLOPE * Q**2 / 2
_AROUND = {y: x + (1 - omega) * Q}
_OVER_DETERMINISTIC = Fact(
    Rel(_EXCESS, ">"),
    _BATCH,
    (Use("normal loss", {u: -_LOW}), Use("normal loss", {u: _HIGH})),
    _GROWING,
)
_UNDER_SHIFTED = Fact(Rel(phi(z) * Q - _EXCESS.xreplace({y: z}), ">="), _BATCH, (), _GROWING)
_OVER_ENDS = Fact(
    Rel(_EXCESS - Q * (omega * loss(_HIGH) + (1 - omega) * loss(-_LOW)), ">="), _BATCH, (), _GROWING
)


def _least_at_z(side: int) -> Fact:
    """The area from z to y is no less than at the level of the minimum of g."""
    show = Rel(side * (area(z, y) - phi(z) * (y - z)), ">=")
    return Fact(show, (*_FRACTION, Rel(side * (y - z), ">=")), (), (y, z, side))


def _under_chord(side: int, end: Expr) -> Use:
    """From z to an end of the optimal interval, the area between g and the level c is bounded."""
    slope = 1 - omega if side > 0 else -omega

    def margin(level: Expr, at: Expr) -> Rel:
        allowed = (level**2 - phi(z) ** 2) / (2 * slope) - z * (level - phi(z))
        return Rel(side * (allowed - (at - z) * level + area(z, at)), ">=")

    given, uses = (*_FRACTION, Rel(side * (y - z), ">=")), (Use("normal loss", {u: side * y}),)
    anywhere = Fact(margin(g(y), y), given, uses, (y, z, side))
    level = Fact(margin(c, y), (*given, Rel(c - g(y), "==")), (Use(anywhere),))
    return Use(level, {y: end})


# The whole area between g and its asymptotes is half the variance.
_BETWEEN_ASYMPTOTES = Fact(
    compare(area(-v / omega, v / (1 - omega)), "<", v**2 / (2 * SLOPE) + HALF),
    _FRACTION,
    tuple(Use("second normal loss", {u: v / share}) for share in (omega, 1 - omega)),
)


def _given_batch() -> list[Bound]:
    level, reach = Use(_LEVEL), phi(z) + SLOPE * Q
    halves = Use(_least_at_z(1), {y: x + Q}), Use(_least_at_z(-1), {y: x})
    trial = ("optimality", {y: z - (1 - omega) * Q})
    return [
        _bound(x, ">", -reach / omega, level, _OVER_LEFT),
        _bound(x, "<", reach / (1 - omega) - Q, level, _OVER_RIGHT, defining=(_IN_R,)),
        _bound(c, ">=", phi(z), *_SPANS_Z, *halves, defining=(_COST,)),
        _bound(c, ">", SLOPE * Q / 2, Use(_OVER_DETERMINISTIC, _AROUND), defining=(_COST,)),
        _bound(c, "<=", phi(z) + SLOPE * Q / 2, Use(_UNDER_SHIFTED), defining=(trial,)),
    ]


def _chosen_batch() -> list[Bound]:
    level, whole = (_IN_R, _IN_Q), (_COST, _IN_R, _IN_Q)
    left = _bound(x, ">", -c / omega, _OVER_LEFT, defining=level)
    right = _bound(x, "<", c / (1 - omega) - Q, _OVER_RIGHT, defining=level)
    narrow = _bound(Q, "<", c / SLOPE, Use(left.fact), Use(right.fact))
    positive = Use(Fact(Rel(c, ">"), uses=(Use(narrow.fact),)))
    wide = Fact(Rel(Q**2 - Q_d**2, ">="), uses=(Use(_OVER_ENDS, _AROUND),), defining=whole)
    chords = _under_chord(1, x + Q), _under_chord(-1, x)
    least, most = (SLOPE * Q_d) ** 2 + phi(z) ** 2, (SLOPE * Q_d) ** 2 + SLOPE
    above = Fact(Rel(c**2 - least, ">="), uses=(*_SPANS_Z, *chords), defining=whole)
    # This trial policy reaches from one asymptote to the other, at the level of the bound.
    top = sp.sqrt(most)
    across = ("optimality", {y: -top / omega, P: top / SLOPE})
    rival = Fact(compare(c * top, "<", most), uses=(Use(_BETWEEN_ASYMPTOTES, {v: top}),))
    divided = Fact(compare(c, "<", v), (Rel(v, ">"), compare(c * v, "<", v**2)))
    trial = ("optimality", {y: z - (1 - omega) * Q_d, P: Q_d})
    shifted = Use(_UNDER_SHIFTED, {Q: Q_d})
    return [
        left,
        right,
        _bound(Q, ">=", Q_d, Use(wide)),
        narrow,
        _bound(c, "<=", phi(z) + SLOPE * Q_d, shifted, defining=(trial,)),
        _bound(c, ">=", sp.sqrt(least), positive, Use(above)),
        _bound(c, "<", top, Use(rival), Use(divided, {v: top}), defining=(across,)),
    ]


@cache
def bounds(kind: str) -> tuple[Bound, ...]:
    """A bound on x may name Q and c, and one on Q may name c."""
    return (*_PLACES, *(_given_batch() if kind == "R" else _chosen_batch()))
