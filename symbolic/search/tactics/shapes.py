"""Steps for a shape: the interval to sign its derivative on, or a point where it fails."""

from collections.abc import Iterator
from functools import partial

import sympy as sp

from symbolic.algebra.from_sympy import text_of
from symbolic.algebra.statements import Formula, Rel, Shape, guards
from symbolic.functions import Expr, Kink, derivative_of, parts
from symbolic.kernel import shapes
from symbolic.kernel.goals import Goal, goals
from symbolic.language.shapes import PEAKS, SLOPES
from symbolic.search.tactics.protocol import Attempts, Proof, Searcher


def by_derivative(prover: Searcher, goal: Goal, splits: int) -> Attempts:
    if isinstance(goal.claim, Shape):
        for step in _shape_steps(prover, goal, goal.claim):
            yield prover.apply(goal, step, partial(prover.prove, splits=splits))


def _shape_steps(prover: Searcher, goal: Goal, shape: Shape) -> Iterator[Proof]:
    if shape.negated:
        for at in (None, "1", "0", "2", "1/2"):
            yield {"rule": "fails", "at": {shape.x.name: at} if at else {}}
        return
    if shape.kind in PEAKS:
        ways = [{"rule": "one_peak", "by": by} for by in ("turning", "pairs")]
    else:
        ways = [{"rule": "shape"}]
        if SLOPES[shape.kind][0] == 2 and len(parts(shape.f, Kink)) > 1:
            ways.append({"rule": "shape", "corners": "jointly"})
    yield from (way | {"keep": []} for way in ways)
    if kept := _kept(prover, goal, shape):
        yield from (way | {"keep": kept} for way in ways)


def _kept(prover: Searcher, goal: Goal, shape: Shape) -> list[str]:
    """Those bounds of the domain that are not linear, and yet leave an interval."""
    problem, x = prover.problem, shape.x
    moving = shapes.moving_in(problem, shape)
    fixed = [hyp for hyp in goal.hyps if not shapes.moves(hyp, problem.moving(x))]
    bounds: list[Formula] = [*shapes.linear_bounds(shape.domain, moving)]
    inequalities = [hyp for hyp in shape.domain if isinstance(hyp, Rel) and hyp.op[0] == ">"]
    kept = []
    for hyp in (hyp for hyp in inequalities if not shapes.moves(hyp, moving[1:])):
        for rel in _rescaled(prover, goal, hyp, x) if hyp not in (*fixed, *bounds) else ():
            wanted = goals([*fixed, *bounds], shapes.leaves_interval(rel, x, bounds))
            if _may_be_regular(prover, wanted, rel, x) and prover.prove_all(wanted) is not None:
                kept.append(text_of(rel))
                bounds += [*guards(rel.expr), rel]
                break
    if problem.along_branch(shape):
        bounds += [hyp for hyp in shape.domain if shapes.marks_branch(problem, hyp, moving)]
        for hyp in (hyp for hyp in inequalities if shapes.moves(hyp, moving[1:])):
            wanted = goals([*fixed, *bounds], shapes.leaves_branch(hyp, x, bounds))
            if hyp not in bounds and prover.prove_all(wanted) is not None:
                kept.append(text_of(hyp))
                bounds += [*guards(hyp.expr), hyp]
    return kept


def _may_be_regular(prover: Searcher, wanted: list[Goal], rel: Rel, x: Expr) -> bool:
    """Whether the samples leave it open that a bound is monotone or concave in x."""
    slope = derivative_of(rel.expr, x)
    return not any(
        {1, -1} <= prover.samples.signs(goal, slope)
        and 1 in prover.samples.signs(goal, derivative_of(slope, x))
        for goal in wanted
    )


def _rescaled(prover: Searcher, goal: Goal, hyp: Rel, x: Expr) -> Iterator[Rel]:
    """The same bound in forms that may be monotone or concave in x when it is not."""
    yield hyp
    core = prover.signs(goal).unsigned(goal.algebra.oriented(hyp.expr), False, 0)
    terms = [term for term in sp.Add.make_args(hyp.expr) if term.has(x)]
    scales = [term.as_independent(x, as_Add=False)[1] for term in terms[:3]]
    for form in [*(hyp.expr / scale for scale in scales), *map(goal.algebra.expr, core)]:
        if len(side := prover.samples.signs(goal, form) - {0}) == 1:
            yield Rel(side.pop() * form, hyp.op)
