"""An outline of a proof names the facts on the way. The prover finds the steps between them."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from functools import partial

from symbolic.algebra.from_sympy import text_of
from symbolic.algebra.statements import Rel, substituted, symbols
from symbolic.functions import Expr
from symbolic.kernel.goals import Goal
from symbolic.search.tactics.protocol import Proof, Searcher, Solver

MAX_DERIVATIVES = 2

Condition = tuple[str, Mapping[Expr, Expr]]  # a law of the optimum, and the rival policy in it


@dataclass(frozen=True, eq=False)
class Fact:
    """A comparison, and how to go about it.

    given     its hypotheses
    uses      what to establish first; with `start`, for the sign of the derivative
    start     a symbol, the value from which it moves, and the side to which: 1 is up
    denied    whether to suppose the opposite, and look for a contradiction
    defining  the conditions of the optimum that it needs
    """

    show: Rel
    given: tuple[Rel, ...] = ()
    uses: tuple["Use", ...] = ()
    start: tuple[Expr, Expr, int] | None = None
    denied: bool = False
    defining: tuple[Condition, ...] = ()

    def reached(self) -> Iterator["Fact"]:
        """This fact, and those about the same symbols that it rests on."""
        for use in self.uses:
            if isinstance(use.fact, Fact) and not use.at:
                yield from use.fact.reached()
        yield self


@dataclass(frozen=True, eq=False)
class Use:
    """A fact, or a trusted lemma by its name, at some values. With none it is taken as it is."""

    fact: Fact | str
    at: Mapping[Expr, Expr] = field(default_factory=dict)


class Follower:
    """Turns outlines into proofs. `side` proves the premises that a step meets on the way."""

    def __init__(self, prover: Searcher, side: Solver) -> None:
        self.prover, self.side = prover, side

    def using(self, goal: Goal, uses: Sequence[Use], finish: Solver) -> Proof | None:
        """Establish each use in turn, and then prove the goal by `finish`."""
        if not uses:
            return finish(goal)
        fact, at = uses[0].fact, uses[0].at
        rest: Callable[[Goal], Proof | None] = partial(self.using, uses=uses[1:], finish=finish)
        values = {symbol.name: text_of(value) for symbol, value in at.items()}
        step: Proof
        if isinstance(fact, str):
            step = {"rule": "lemma", "name": fact, "at": values}
        elif substituted(fact.show, at) in goal.hyps:
            return rest(goal)
        elif at:
            given = [text_of(rel) for rel in fact.given]
            step = {"rule": "instance", "given": given, "show": text_of(fact.show), "at": values}
        else:
            step = {"rule": "cut", "show": text_of(fact.show)}

        def solve(sub: Goal) -> Proof | None:
            if sub.claim == goal.claim and set(goal.hyps) < set(sub.hyps):
                return rest(sub)
            if isinstance(fact, Fact) and sub.claim == fact.show:
                return self.prove(sub, fact)
            return self.side(sub)

        return self.prover.apply(goal, step, solve)

    def prove(self, goal: Goal, fact: Fact) -> Proof | None:
        if fact.start:
            return self._from_start(goal, fact, MAX_DERIVATIVES)
        if not fact.denied:
            return self.using(goal, fact.uses, self.prover.direct)
        absurd = partial(self.prover.apply, step={"rule": "absurd"}, solve=self.prover.direct)
        step = {"rule": "split", "on": text_of(fact.show)}
        return self.prover.apply(goal, step, partial(self.using, uses=fact.uses, finish=absurd))

    def _from_start(self, goal: Goal, fact: Fact, derivatives: int) -> Proof | None:
        """The comparison holds at the start, and its margin grows from there."""
        assert fact.start and isinstance(goal.claim, Rel)
        moving, start, side = fact.start

        def solve(sub: Goal) -> Proof | None:
            assert isinstance(sub.claim, Rel)
            if sub.claim.guard or moving not in symbols(sub.claim):
                return self.side(sub)
            found = self.using(sub, fact.uses, self.prover.direct)
            return found or (
                self._from_start(sub, fact, derivatives - 1) if derivatives > 1 else None
            )

        step = {"rule": "anchor", "at": {moving.name: text_of(start)}, "side": side}
        if goal.claim.op == ">":
            step["strict"] = "slope"
        return self.prover.apply(goal, step, solve)
