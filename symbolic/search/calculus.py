"""Where algebra stops: monotonicity from an anchor, and subdivision in one variable."""

from collections.abc import Iterator
from fractions import Fraction
from typing import TYPE_CHECKING, Any

import sympy as sp

from symbolic.algebra import Algebra
from symbolic.functions import Exp, Expr, Function, Log, Phi, Phi_inv, Undefined, parts, phi
from symbolic.kernel.goals import Goal, goals
from symbolic.kernel.points import ExactPoint
from symbolic.kernel.shapes import linear_bounds
from symbolic.logic import Rel, both, guards, symbols
from symbolic.search.draws import fraction, numeric_range, solutions
from symbolic.writing import text_of

if TYPE_CHECKING:
    from symbolic.search.direct import Proof, Solver
    from symbolic.search.prover import Prover

MAX_DERIVATIVES = 8
REACHES = (1, 4, 32, 1024, 2**20)


def ways(prover: "Prover", goal: Goal, splits: int) -> Iterator["Proof | None"]:
    """Sign each factor that algebra leaves open."""
    assert isinstance(goal.claim, Rel)
    if not goal.claim.expr.has(Undefined):

        def attempt(sub: Goal) -> "Proof | None":
            return next(filter(None, _analytic(prover, sub, splits)), None)

        yield _by_factors(prover, goal, attempt)


def _by_factors(prover: "Prover", goal: Goal, solve: "Solver", x: Expr = None) -> "Proof | None":
    claim, algebra = goal.claim, goal.algebra
    assert isinstance(claim, Rel)
    op = ">=" if claim.op == ">=" else ">"
    cores = []
    for factor in prover.signs(goal).unsigned(algebra.oriented(claim.expr), op == ">", 1):
        core = _isolated(prover, goal, factor, x)
        sides = prover.samples.signs(goal, core) - {0}
        if len(sides) != 1:
            return None
        cores.append(Rel(sides.pop() * core, op))

    def cut(current: Goal, left: list[Rel]) -> "Proof | None":
        if not left:
            return prover.direct(current)

        def part(sub: Goal) -> "Proof | None":
            if sub.claim == claim and len(sub.hyps) > len(current.hyps):
                return cut(sub, left[1:])
            return prover.direct(sub) or solve(sub)

        if left[0] == claim:
            return solve(current)
        return prover.apply(current, {"rule": "cut", "show": text_of(left[0])}, part)

    return cut(goal, cores)


def _isolated(prover: "Prover", goal: Goal, factor: Any, x: Expr) -> Expr:
    """The factor over the coefficient of its log or Φ, which the next derivative then removes."""
    algebra = goal.algebra
    for n, degree in reversed(algebra.ring.degrees(factor).items()):
        atom = algebra.atoms[n]
        if (
            atom.kind in (Log, Phi)
            and degree == 1
            and (atom.base.has(x) if x else atom.base.free_symbols)
        ):
            lead = algebra.ring.coefficients(factor, n)[1]
            if not prover.signs(goal).unsigned(lead, True, 1):
                rest = algebra.make(factor - lead * atom.poly, lead)
                return atom.expr + algebra.expr(rest)
    return algebra.expr(factor)


def _analytic(prover: "Prover", goal: Goal, splits: int) -> Iterator["Proof | None"]:
    assert isinstance(goal.claim, Rel)
    f, variables = goal.claim.expr, symbols(goal.claim)
    yield _on_box(prover, goal)
    if len(variables) == 1:
        yield _one_variable(prover, goal, variables[0])
    elif f.has(Function) and len(variables) > 1:
        yield from _through_one_variable(prover, goal, splits)
        for x in variables[:4]:
            for anchor in _anchors(goal, x):
                yield _about(prover, goal, x, anchor)


def _on_box(prover: "Prover", goal: Goal) -> "Proof | None":
    ranges = {x: numeric_range(x, goal.hyps) for x in symbols(goal.claim)}
    if len(ranges) > 3 or any(None in ends for ends in ranges.values()):
        return None
    box = {x.name: [str(end) for end in ends] for x, ends in ranges.items()}
    return prover.apply(goal, {"rule": "interval", "box": box}, prover.direct)


def _anchors(goal: Goal, x: Expr) -> list[Expr]:
    ends = [end for bound in linear_bounds(goal.hyps, [x]) for end in solutions(bound.expr, x)]
    others = [y for y in symbols(goal.claim) if y != x]
    return list(dict.fromkeys([*ends, sp.S.Zero, sp.S.One, *others]))[:6]


def _about(prover: "Prover", goal: Goal, x: Expr, anchor: Expr) -> "Proof | None":
    """Monotone away from the anchor, on the side or sides on which x lies."""
    assert isinstance(goal.claim, Rel)
    if prover.samples.refute(goal, Rel(goal.claim.expr.diff(x) * (x - anchor), ">=")):
        return None

    def one_side(sub: Goal) -> "Proof | None":
        sides = prover.samples.signs(sub, x - anchor) - {0}
        return _monotone(prover, sub, x, anchor, sides.pop()) if len(sides) == 1 else None

    if {1, -1} <= prover.samples.signs(goal, x - anchor):
        step = {"rule": "split", "on": text_of(Rel(x - anchor, ">"))}
        return prover.apply(goal, step, lambda sub: prover.direct(sub) or one_side(sub))
    return one_side(goal)


def _monotone(
    prover: "Prover", goal: Goal, x: Expr, anchor: Expr, side: Any, left: int = MAX_DERIVATIVES
) -> "Proof | None":
    """Differentiate until algebra or subdivision signs what is left."""
    assert isinstance(goal.claim, Rel)
    if not left or prover.samples.refute(goal, Rel(side * goal.claim.expr.diff(x), ">=")):
        return None

    def deeper(sub: Goal) -> "Proof | None":
        return _on_box(prover, sub) or _monotone(prover, sub, x, anchor, side, left - 1)

    def solve(sub: Goal) -> "Proof | None":
        assert isinstance(sub.claim, Rel)
        if (proof := prover.prove(sub, 0)) or prover.samples.refute(sub):
            return proof
        if x not in symbols(sub.claim):
            return prover.prove(sub, 1) if left == MAX_DERIVATIVES else None
        return _by_factors(prover, sub, deeper, x)

    step = {"rule": "anchor", "at": {x.name: text_of(anchor)}, "side": side}
    for strict in ("value", "slope") if goal.claim.op == ">" else ("",):
        if proof := prover.apply(goal, step | ({"strict": strict} if strict else {}), solve):
            return proof
    return None


def _one_variable(prover: "Prover", goal: Goal, x: Expr) -> "Proof | None":
    """Subdivide, after cutting off the tails and the points at which the expression is zero."""
    assert isinstance(goal.claim, Rel)
    f, (low, high) = goal.claim.expr, numeric_range(x, goal.hyps)

    def rest(sub: Goal) -> "Proof | None":
        if proof := prover.prove(sub, 0) or _on_box(prover, sub):
            return proof
        narrower = numeric_range(x, sub.hyps) != (low, high) and sub.claim == goal.claim
        return _one_variable(prover, sub, x) if narrower else None

    def positive(at: Fraction) -> bool:
        point = ExactPoint({x: sp.Rational(at)})
        return bool(point.truth(both(*guards(f), Rel(f, ">")))) and bool(
            point.truth(both(*(Rel(g.expr, "!=") for g in guards(f))))
        )

    roots = [root for part in parts(f, sp.Add) for root in solutions(part, x) if root.is_Rational]
    marks = {Fraction(0), Fraction(1), Fraction(-1), *map(fraction, roots)}
    for mark in sorted(marks):
        if (low is None or low < mark) and (high is None or mark < high) and not positive(mark):
            step = {"rule": "split", "on": text_of(Rel(x - sp.Rational(mark), ">"))}
            return prover.apply(goal, step, rest)
    for end, other, side in ((low, high, 1), (high, low, -1)):
        if end is not None and (proof := _monotone(prover, goal, x, sp.Rational(end), side)):
            return proof
        if end is not None and positive(end):
            continue
        if end is None:
            borders = [(other or 0) - side * Fraction(reach) for reach in REACHES]
        else:
            width = Fraction(1) if other is None else min(abs(other - end) / 2, Fraction(1))
            borders = [end + side * width / reach for reach in REACHES]
        for border in map(sp.Rational, borders):
            near = Rel(side * (border - x), ">=")
            anchors = [(border, -side), *([] if end is None else [(sp.Rational(end), side)])]
            proofs = prover.prove_all(
                goal.given(near), lambda sub, anchors=anchors: _near(prover, sub, x, anchors)
            )
            if proofs is not None:
                step = {"rule": "split", "on": text_of(near)}
                return prover.apply(
                    goal, step, lambda sub, p=proofs, n=near: p[0] if n in sub.hyps else rest(sub)
                )
        return None
    return None


def _near(prover: "Prover", goal: Goal, x: Expr, anchors: list[tuple[Expr, int]]) -> "Proof | None":
    attempts = (_monotone(prover, goal, x, anchor, side) for anchor, side in reversed(anchors))
    return prover.prove(goal, 0) or next(filter(None, attempts), None)


def _through_one_variable(prover: "Prover", goal: Goal, splits: int) -> Iterator["Proof | None"]:
    """If the symbols matter only through one argument t, such as z or λT, prove it for every t."""
    claim = goal.claim
    assert isinstance(claim, Rel)
    t = sp.Symbol("t" + "_" * any(x.name == "t" for x in symbols(*goal.hyps, claim)))
    found = [
        p if isinstance(p, Phi_inv) else p.args[0]
        for p in parts(claim.expr, Exp | Log | Phi | phi | Phi_inv)
    ]
    logs = [p.args[0] for p in parts(claim.expr, Log)]
    found += [a / b for n, a in enumerate(logs) for b in logs[:n]]
    for u in list(dict.fromkeys(u for u in found if len(u.free_symbols) > 1 or u.has(Phi_inv)))[:3]:
        equation = u.args[0] - Phi(t) if isinstance(u, Phi_inv) else u - t
        bounds = [Rel(s * (t - c), op) for c in (0, 1) for s in (1, -1) for op in (">", ">=")]
        given = [
            b
            for b in bounds
            if prover.prove_all(_goals_at(goal, b, t, u), prover.direct) is not None
        ]
        options = [(x, value) for x in symbols(Rel(u, ">")) for value in solutions(equation, x)]
        for x, value in options[:2]:
            moved = claim.expr.xreplace({u: t}).xreplace({x: value})
            facts = [*given, *(fact for fact in goal.facts if not fact.expr.has(x))]
            algebra = Algebra(facts, [moved])
            open_ = prover.signs(Goal(tuple(facts), Rel(moved, claim.op))).unsigned
            for factor in map(algebra.expr, open_(algebra.oriented(moved), claim.op == ">", 0)):
                sides = prover.samples.signs(goal, factor.xreplace({t: u})) - {0}
                if factor.free_symbols == {t} and len(sides) == 1:
                    step = {
                        "rule": "instance",
                        "show": text_of(Rel(sides.pop() * factor, claim.op)),
                        "given": [text_of(bound) for bound in given],
                        "at": {t.name: text_of(u)},
                    }
                    yield prover.apply(
                        goal,
                        step,
                        lambda sub: prover.prove(sub, splits if t in symbols(sub.claim) else 0),
                    )
                    return


def _goals_at(goal: Goal, bound: Rel, t: Expr, u: Expr) -> list[Goal]:
    return goals(goal.hyps, Rel(bound.expr.xreplace({t: u}), bound.op))
