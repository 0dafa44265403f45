"""Proofs that need symbols to be whole numbers: differences, and the small cases one by one."""

from collections.abc import Callable, Iterator, Sequence
from math import ceil, floor

from symbolic.algebra.from_sympy import text_of
from symbolic.algebra.statements import Either, Rel, Shape, leaves, symbols
from symbolic.functions import Expr
from symbolic.kernel.goals import Goal
from symbolic.search.draws import numeric_range
from symbolic.search.solver import GLANCE
from symbolic.search.tactics.direct import each
from symbolic.search.tactics.protocol import Proof, Searcher
from symbolic.search.tactics.smt import is_algebraic, outright

MAX_CASES = 80
MAX_SMALL = 12  # values of one symbol that are taken singly, before all the larger ones


def prove_all(prover: Callable[[], Searcher], wanted: Sequence[Goal]) -> list[Proof] | None:
    """`prover` makes a prover over the reals, with a fresh budget."""
    return each(wanted, _Cases(prover).prove)


class _Cases:
    def __init__(self, prover: Callable[[], Searcher]) -> None:
        self.prover, self.problem, self.left = prover, prover().problem, MAX_CASES

    def prove(self, goal: Goal, small: int = MAX_SMALL) -> Proof | None:
        self.left -= 1
        if self.left < 0:
            return None
        prover = self.prover()
        if not (step := self._exact_step(goal)) and (proof := _over_reals(prover, goal)):
            return proof
        if step or (small and (step := next(self._splits(goal), None))):
            depth = small - 1 if step["rule"] == "whole" else MAX_SMALL
            return self.prover().apply(goal, step, lambda sub: self.prove(sub, depth))
        return None

    def _whole(self, goal: Goal) -> list[Expr]:
        return [x for x in symbols(goal.claim, *goal.hyps) if self.problem.is_whole(x)]

    def _exact_step(self, goal: Goal) -> Proof | None:
        """A symbol whose range has come down to one number is replaced by it."""
        for x in self._whole(goal) if not isinstance(goal.claim, Shape) else ():
            low, high = numeric_range(x, goal.hyps)
            if low is not None and low == high and goal.claim != Rel(x - low, "=="):
                return {"rule": "substitute", "at": {x.name: str(low)}}
        return None

    def _splits(self, goal: Goal) -> Iterator[Proof]:
        claim, whole = goal.claim, self._whole(goal)
        if isinstance(claim, Shape):
            yield {"rule": "differences"}
            return
        if isinstance(claim, Either):  # between m ≤ n − 1 and m ≥ n there is nothing
            rels = (leaf for leaf in leaves(claim) if isinstance(leaf, Rel))
            sides = (rel.expr + 1 if rel.op == ">=" else rel.expr for rel in rels)
            for side in filter(self.problem.takes_whole_values, sides):
                if (
                    not {Rel(-side, ">="), Rel(side - 1, ">=")} & {*goal.hyps}
                    and len(side.free_symbols) > 1
                ):
                    yield {"rule": "whole", "on": text_of(side)}
        ranges = {x: numeric_range(x, goal.hyps) for x in whole}
        for x in sorted(whole, key=lambda x: (None in ranges[x], _is_capped(x, goal))):
            low, high = ranges[x]
            if low is not None:
                yield {"rule": "whole", "on": text_of(x - (ceil(low) - 1 if low % 1 else low))}
            elif high is not None:
                yield {"rule": "whole", "on": text_of((floor(high) + 1 if high % 1 else high) - x)}
            else:
                yield {"rule": "whole", "on": x.name}


def _over_reals(prover: Searcher, goal: Goal) -> Proof | None:
    if is_algebraic(*goal.hyps, goal.claim) and not isinstance(goal.claim, Shape):
        word, step = outright(goal, GLANCE)
        if word != "unknown":
            return step and (prover.prove(goal, 0) or step)
    return prover.prove(goal)


def _is_capped(x: Expr, goal: Goal) -> bool:
    """Whether another symbol bounds x from above, so that it is better to fix that one first."""
    return any(fact.expr.diff(x) == -1 for fact in goal.facts)
