"""The shape of an optimum or of its value, from the objective and with no formula for either."""

from collections.abc import Iterator
from functools import partial

from symbolic.algebra.statements import Rel, Shape
from symbolic.functions import Pick
from symbolic.kernel.errors import InvalidCertificate
from symbolic.kernel.goals import Goal
from symbolic.kernel.rules.optima import maximum_of
from symbolic.search.tactics.protocol import Attempts, Proof, Searcher


def by_optimality(prover: Searcher, goal: Goal, splits: int) -> Attempts:
    """Where there are regimes or no formula. Elsewhere a derivative tells more."""
    shape = goal.claim
    if isinstance(shape, Shape) and (shape.f.has(Pick) or prover.problem.along_branch(shape)):
        for step in _steps(prover, goal, shape):
            yield prover.apply(goal, step, partial(prover.prove, splits=splits))


def _steps(prover: Searcher, goal: Goal, shape: Shape) -> Iterator[Proof]:
    for scenario in prover.problem.question.model.solution:
        try:
            maximum = maximum_of(prover.problem, scenario)
        except InvalidCertificate:
            continue
        if shape.f in maximum.best.values():
            yield {"rule": "topkis", "scenario": scenario}
        elif maximum.value.free_symbols <= {*prover.problem.symbols}:
            for sign in (1, -1):
                if not prover.samples.refute(goal, Rel(shape.f - sign * maximum.value, "==")):
                    yield {"rule": "envelope", "scenario": scenario, "sign": sign}
