"""Searches for the steps of a proof, by trying the tactics in order."""

from collections.abc import Sequence

from symbolic.algebra.polynomials import TooLarge
from symbolic.kernel.goals import Goal
from symbolic.search.tactics import (
    calculus,
    cases,
    chains,
    equations,
    factors,
    general,
    integrals,
    optima,
    separation,
    shapes,
    smt,
    structure,
)
from symbolic.search.tactics.direct import Direct, each
from symbolic.search.tactics.protocol import GiveUp, Proof, Solver, Tactic, first

# Tried on every goal.
CHEAP: list[Tactic] = [
    chains.by_powers,
    cases.at_a_glance,
    calculus.before_corners,
    cases.at_a_corner,
    cases.directly,
    cases.one_alternative,
    structure.by_structure,
    optima.by_optimality,
    shapes.by_derivative,
    cases.by_absurdity,
    cases.by_unfolding,
    cases.both_directions,
]
# Tried after those, while case splits are left.
COSTLY: list[Tactic] = [
    smt.if_algebraic,
    equations.by_root,
    integrals.by_integrand,
    factors.by_lambert,
    calculus.in_one_symbol,
    general.by_mean_value,
    separation.by_separation,
    calculus.briefly_by_calculus,
    smt.as_last_resort,
    calculus.by_calculus,
    chains.by_constants,
    cases.by_denial,
    general.by_contraposition,
    cases.by_splitting,
]


class Prover(Direct):
    def prove_all(self, wanted: Sequence[Goal], solve: Solver | None = None) -> list[Proof] | None:
        return each(wanted, solve or self.prove)

    def prove(self, goal: Goal, splits: int | None = None) -> Proof | None:
        left = self.effort.splits if splits is None else splits
        return self._once((goal, left), lambda: self._search(goal, left))

    def _search(self, goal: Goal, splits: int) -> Proof | None:
        tactics = CHEAP + COSTLY if splits else CHEAP
        for tactic in tactics:
            try:
                if proof := first(tactic(self, goal, splits)):
                    return proof
            except (TooLarge, ZeroDivisionError):
                continue
            except GiveUp:
                break
        return None
