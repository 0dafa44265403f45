"""From a point whose functions obey their laws nearby, to one whose functions do so everywhere."""

import random
from collections.abc import Callable, Iterator
from functools import cached_property
from itertools import islice
from typing import Any

from symbolic.algebra.balls import Point, rational
from symbolic.kernel import points
from symbolic.kernel.errors import InvalidCertificate
from symbolic.kernel.lawful import HALF_LINES, kept_within, law_goals, laws_of
from symbolic.models.problem import Problem
from symbolic.search.draws import typical
from symbolic.search.families import families, grid, seems_lawful
from symbolic.search.tactics.prover import Prover

Evidence = dict[str, Any]

CHOICES = (10, 50, 150)  # of a family for each function, by the end of each level of effort
POINTS = 3  # from each choice


class Lawful:
    """The search for lawful functions in one problem."""

    def __init__(self, problem: Problem) -> None:
        self.problem = problem
        self._listed: dict[str, list[Any]] = {name: [] for name in problem.arities}
        self._families: dict[str, Iterator[Any]] = {}

    def find(
        self, search: Callable[[points.Functions], Iterator[Evidence]], effort: int
    ) -> Evidence | None:
        """`search` gives points for a choice of families."""
        for functions in islice(self._choices(), CHOICES[effort]):
            for evidence in islice(search(functions), POINTS):
                if found := self.certified(evidence):
                    return found
        return None

    def certified(self, evidence: Evidence) -> Evidence | None:
        """The point with a proof of its functions' laws."""
        if not self.problem.arities:
            return evidence
        problem, (ranges, proof) = self.problem, self._ranges
        values, functions = points.read_point(problem, evidence)
        numbers = {x: Point({}).value(value) for x, value in values.items()}
        for name in problem.arities:
            function = functions[name]
            there = grid(function.variables, ranges[name])
            if not seems_lawful(laws_of(problem, name, function), there, numbers):
                return None
        try:
            wanted = law_goals(problem, values, functions, ranges)
        except InvalidCertificate:
            return None
        for effort in (0, 1):
            if (steps := Prover(problem, {}, effort).prove_all(wanted)) is not None:
                return evidence | {"ranges": ranges, "laws": proof + steps}
        return None

    @cached_property
    def _ranges(self) -> tuple[dict[str, list[str]], list[Any]]:
        """The narrowest range that each argument is shown to keep to, and the proofs."""
        problem, steps = self.problem, []
        ranges: dict[str, list[str]] = {name: [] for name in problem.arities}
        for name, count in problem.arities.items():
            for place in range(count):
                for word in (*HALF_LINES, "real"):
                    wanted = kept_within(problem, name, place, word)
                    if (
                        proof := Prover(problem, typical(problem), 0).prove_all(wanted)
                    ) is not None:
                        ranges[name].append(word)
                        steps += proof
                        break
        return ranges, steps

    def _choices(self) -> Iterator[points.Functions]:
        """The nth family of every function together; in between, mixtures of those so far."""
        chance, seen, names = random.Random(0), set(), list(self._listed)
        for n in range(CHOICES[-1]):
            lists = [self._first(name, n + 1) for name in names]
            if not all(lists):
                return
            mixtures = (tuple(map(chance.choice, lists)) for _ in names[1:] * 2)
            for choice in (tuple(some[n % len(some)] for some in lists), *mixtures):
                if choice not in seen:
                    seen.add(choice)
                    yield dict(zip(names, choice, strict=True))

    def _first(self, name: str, count: int) -> list[Any]:
        if name not in self._families:
            usual = typical(self.problem)
            parameters = {x: rational(usual.get(x, 1)) for x in self.problem.pinned}
            self._families[name] = families(self.problem, name, self._ranges[0][name], parameters)
        listed = self._listed[name]
        listed += islice(self._families[name], max(0, count - len(listed)))
        return listed[:count]


def lawful_in(problem: Problem) -> Lawful:
    """One search for each problem, so that its families and ranges are found once."""
    found: dict[Problem, Lawful] = problem.question.view(_searches)
    return found.setdefault(problem, Lawful(problem))


def _searches(question: object) -> dict[Problem, Lawful]:
    return {}
