"""What it takes for a function to have a shape, and what shows that it has not.

A shape speaks of the function, at any two or three points of its domain. The sign of a derivative
gives it only on an interval on which the function is continuous.
"""

from collections.abc import Sequence
from dataclasses import replace
from itertools import permutations

import sympy as sp

from symbolic.algebra.statements import (
    FALSE,
    Either,
    Formula,
    Rel,
    Shape,
    both,
    conjuncts,
    either,
    expressions,
    flip,
    guarded,
    guards,
    rebuilt,
    signed,
    smooth,
    substituted,
    untied,
)
from symbolic.functions import Expr, Function, Kink, Pick, Where, parts
from symbolic.functions.regimes import Regime
from symbolic.kernel.errors import require
from symbolic.kernel.goals import Goal, goals
from symbolic.kernel.sides import resolved
from symbolic.language.shapes import PEAKS, SLOPES, order_of
from symbolic.models.problem import Problem


def moves(formula: Formula, moving: Sequence[Expr]) -> bool:
    return any(expr.has(*moving) for expr in expressions(formula))


def is_linear(expr: Expr, x: Expr) -> bool:
    """Whether x enters only through sums, and through products with things that lack it."""
    inside = [arg for arg in expr.args if arg.has(x)]
    if inside and (isinstance(expr, Function | sp.Pow) or (expr.is_Mul and len(inside) > 1)):
        return False
    return all(is_linear(arg, x) for arg in inside)


def linear_bounds(hyps: Sequence[Formula], moving: Sequence[Expr]) -> list[Rel]:
    """The hypotheses that bound the first moving symbol linearly, and so leave it an interval."""
    x, *others = moving
    rels = (hyp for hyp in hyps if isinstance(hyp, Rel) and hyp.op != "!=" and hyp.expr.has(x))
    return [rel for rel in rels if is_linear(rel.expr, x) and not rel.expr.has(*others)]


def moving_in(problem: Problem, shape: Shape) -> list[Expr]:
    """The symbol of a shape, and the unknowns if they move with it and bear on the shape."""
    x, *unknowns = problem.moving(shape.x)
    tied = shape.f.has(*unknowns) or any(moves(bound, unknowns) for bound in shape.domain)
    return [x, *unknowns] if tied else [x]


def slope(problem: Problem, shape: Shape) -> Rel:
    """The sign of a derivative that is enough for the shape."""
    order, sign = SLOPES.get(shape.kind) or (2, -PEAKS[shape.kind])
    return signed(problem.derivative(shape.f, shape.x, order), sign)


def leaves_interval(rel: Rel, x: Expr, interval: Sequence[Formula]) -> Formula:
    """What is enough for a bound to cut an interval out of an interval."""
    kinds = ("increasing", "decreasing", "concave")
    return Either(tuple(Shape(kind, rel.expr, x, (), tuple(interval)) for kind in kinds))


def leaves_branch(rel: Rel, x: Expr, branch: Sequence[Formula]) -> Formula:
    """The same along a branch, where it is also enough that the branch never meets the bound."""
    return either(leaves_interval(rel, x, branch), guarded(Rel(rel.expr, "!=")))


def marks_branch(problem: Problem, bound: Formula, moving: Sequence[Expr]) -> bool:
    """The conditions, and linear bounds on the unknowns, say which solution is meant.

    Any other assumption may cut a gap out of a branch, and the shape must hold across it.
    """
    if bound in conjuncts([*problem.equations, problem.regular, *problem.standing]):
        return True
    if not isinstance(bound, Rel) or bound.op == "!=" or not bound.expr.has(*moving[1:]):
        return False
    return all(is_linear(bound.expr, unknown) for unknown in moving[1:])


class Interval:
    """The domain of a shape, widened to an interval in x or to an unbroken branch.

    It is cut out by the domain's linear bounds and by `kept`. `premises` are the goals that each of
    those follows from the domain and leaves an interval, and that f is defined on all of it.
    """

    def __init__(self, problem: Problem, goal: Goal, shape: Shape, kept: Sequence[Rel]) -> None:
        x, self.moving = shape.x, moving_in(problem, shape)
        unknowns = self.moving[1:]
        self.fixed = [hyp for hyp in goal.hyps if not moves(hyp, problem.moving(x))]
        self.bounds: list[Formula] = [*linear_bounds(shape.domain, self.moving)]
        self.premises: list[Goal] = []
        for rel in (rel for rel in kept if not rel.expr.has(*unknowns)):
            self._keep(rel, shape, leaves_interval(rel, x, self.bounds))
        if problem.along_branch(shape):
            self.bounds += [b for b in shape.domain if marks_branch(problem, b, self.moving)]
        for rel in (rel for rel in kept if rel.expr.has(*unknowns)):
            require(problem.along_branch(shape) and not rel.expr.has(Pick), "not an interval")
            self._keep(rel, shape, leaves_branch(rel, x, self.bounds))
        self.premises += goals([*self.fixed, *self.bounds], both(*guards(shape.f)))
        inner = (_interior(bound, self.moving, self.fixed) for bound in self.bounds)
        self.inside = [*self.fixed, *inner, *guards(shape.f)]

    def _keep(self, rel: Rel, shape: Shape, unbroken: Formula) -> None:
        require(rel.op in (">", ">="), "not an interval")
        self.premises += goals([*self.fixed, *shape.domain], guarded(rel))
        self.premises += goals([*self.fixed, *self.bounds], unbroken)
        self.bounds += [*guards(rel.expr), rel]


def obligations(
    problem: Problem, goal: Goal, shape: Shape, kept: Sequence[Rel], jointly: bool
) -> list[Goal]:
    """Sign the derivative inside the interval, and each corner or jump on the way.

    With `jointly`, kinks that have one switch need only bend the right way together.
    """
    interval, f = Interval(problem, goal, shape, kept), shape.f
    moving, inside = interval.moving, interval.inside
    order, sign = SLOPES[shape.kind]
    found = interval.premises + steps(problem, interval, f, sign if order == 1 else 0)
    regular = smooth(f, moving)
    for kink in parts(f, Kink) if order == 2 else ():
        if not kink.switch.has(*moving):
            continue
        if jointly or isinstance(kink, Pick):
            rising = problem.derivative(f, shape.x)
            found += _step(problem, [*inside, *regular], rising, kink.switch, shape.x, sign)
        else:
            # Across a corner the slope jumps by ∂f/∂kink times the kink's own jump.
            weight = f.xreplace({kink: (m := sp.Dummy())}).diff(m).xreplace({m: kink})
            corner = [*inside, *regular, Rel(kink.switch, "==")]
            found += goals(corner, guarded(signed(weight * kink.bend, sign)))
    return found + goals(inside, both(*regular, guarded(slope(problem, shape))))


def steps(problem: Problem, interval: Interval, f: Expr, sign: int) -> list[Goal]:
    """Wherever f may jump, it steps up (1), or down (−1), or does not step at all (0)."""
    found = []
    for jump in parts(f, Pick):
        if jump.switch.has(*interval.moving) and jump not in problem.reader.continuous:
            require(type(jump) is not Pick, "the function may jump")
            hyps = [*interval.fixed, *interval.bounds]
            found += _step(problem, hyps, f, jump.switch, interval.moving[0], sign)
    return found


def _step(
    problem: Problem, hyps: Sequence[Formula], f: Expr, switch: Expr, x: Expr, sign: int
) -> list[Goal]:
    """Where the switch is zero, the two sides of f agree; or the switch crosses zero, and f steps
    the right way. Other switches that are zero there count with both their sides.
    """
    either_side = Rel(f.replace(Where, Regime), "==")
    switch = switch.replace(Where, Regime)
    above, below = expressions(*(resolved(either_side, switch, side) for side in (1, -1)))
    options = [guarded(Rel(above - below, "=="))]
    if sign:
        crossing = problem.derivative(switch, x)
        options.append(guarded(Rel(sign * (above - below) * crossing, ">")))
    return goals([*hyps, *guards(switch), Rel(switch, "==")], either(*options))


def _interior(bound: Formula, moving: Sequence[Expr], fixed: Sequence[Formula]) -> Formula:
    """Inside an interval, a linear bound whose slope is not zero holds strictly."""
    x, *others = moving
    if isinstance(bound, Rel) and bound.op == ">=" and not others and is_linear(bound.expr, x):
        return bound if goals(fixed, Rel(bound.expr.diff(x), "!=")) else Rel(bound.expr, ">")
    return bound


def fails_nearby(problem: Problem, shape: Shape) -> Formula:
    """The point is inside the domain, the function is smooth there, and its slope is wrong.

    For a whole number x, the function is out of shape on x and the next one or two.
    """
    moving = moving_in(problem, shape)
    if problem.is_whole(shape.x):
        if len(moving) > 1 or shape.x in problem.pinned:
            return FALSE
        return fails_between(shape, [shape.x + n for n in range(1, order_of(shape.kind) + 1)])

    def opened(leaf: Rel | Shape) -> Formula:
        assert isinstance(leaf, Rel)
        if not leaf.expr.has(*moving) or (leaf.op == "==" and leaf in problem.equations):
            return leaf
        strict = FALSE if leaf.op == "==" else replace(leaf, op=leaf.op.replace(">=", ">"))
        return both(*smooth(leaf.expr, moving), *untied(leaf.expr, moving, Pick), strict)

    inside = rebuilt(both(*shape.domain, *shape.guards, *guards(shape.f)), opened)
    wrong = guarded(flip(slope(problem, shape)))
    if shape.kind in PEAKS:
        wrong = both(guarded(Rel(problem.derivative(shape.f, shape.x), "==")), wrong)
    return both(inside, *untied(shape.f, moving), wrong)


def other_points(shape: Shape) -> int:
    return order_of(shape.kind)


def fails_between(shape: Shape, others: Sequence[Expr]) -> Formula:
    """The function is out of shape on x and one or two other points of the domain, in any order."""
    f, x = shape.f, shape.x
    points = [x, *others]
    values = [f.xreplace({x: point}) for point in points]
    inside = [substituted(both(*shape.domain, *shape.guards), {x: point}) for point in points]
    if shape.kind in PEAKS:
        between = Rel((points[1] - x) * (x - points[2]), ">")
        dips = (Rel(PEAKS[shape.kind] * (value - values[0]), ">") for value in values[1:])
        return both(*inside, between, *dips)
    # The divided difference of f, times the square of the product of the points' differences.
    if len(others) == 1:
        difference = (values[1] - values[0]) * (points[1] - x)
    else:
        turns = [turn for turn in permutations(range(3)) if (turn[1] - turn[0]) % 3 == 1]
        difference = sum(values[a] * (points[c] - points[b]) for a, b, c in turns)
        difference *= (points[1] - x) * (points[2] - points[1]) * (points[2] - x)
    return both(*inside, flip(signed(difference, SLOPES[shape.kind][1])))
