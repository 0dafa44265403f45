"""Every N and j in finitely many cases.

A question singles out a few stages, its marks. The stages between two marks enter only through
their sums, so one layout of marks and blocks covers all systems in which the marks come in the
same order. The orders are found by listing small systems: a gap wider than any offset in the
question can be narrowed without changing an order, a comparison or an empty block.

A system must have each stage that the question names. An empty sum names none, so the marks at its
ends may lie outside the chain.
"""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cached_property, lru_cache
from itertools import pairwise
from typing import Any

from symbolic.language.builders import OPPOSITE, all_of
from symbolic.language.errors import ClaimError
from symbolic.language.hashing import hashed_once
from symbolic.language.tree import Name, Node, Op, number
from symbolic.language.unparse import as_text
from symbolic.models.model import MAX_STAGES
from symbolic.models.question import Question
from symbolic.models.theory import Layout
from symbolic.serial.forms import SUMS
from symbolic.serial.indices import (
    FIRST,
    INDICES,
    LAST,
    MAX_OFFSET,
    Comparison,
    Index,
    Stages,
    holds,
    stage_comparison,
    value,
)
from symbolic.serial.names import serial


@hashed_once
@dataclass(frozen=True)
class Segment:
    """One marked stage, or a block of stages."""

    first: Index
    last: Index
    marks: tuple[Index, ...] = ()
    may_be_empty: bool = False
    several: bool = False

    def name(self, letter: str) -> Name:
        return sum_name(letter, self.first, self.last)


def sum_name(letter: str, first: Index, last: Index) -> Name:
    return Name(letter, (first.tree,) if first == last else (first.tree, last.tree))


@dataclass(frozen=True)
class StageLayout(Layout):
    segments: tuple[Segment, ...] = ()
    systems: tuple[Stages, ...] = ()  # all the listed systems that belong to the case
    concrete: bool = False
    outside: tuple[Index, ...] = ()  # the marks before stage 1 or after stage N
    # Which of the blocks that may be empty are filled together, unless every pattern occurs.
    patterns: tuple[tuple[bool, ...], ...] = ()

    @cached_property
    def forms(self) -> dict[object, dict[Any, Any]]:
        """Where the translator keeps the forms that it has read in this layout."""
        return {}

    def span(self, first: Index, last: Index) -> tuple[Segment, ...]:
        """The segments from one stage to another."""
        here = self.examples[0]
        if self.concrete:
            return self.segments[max(0, value(first, here) - 1) : max(0, value(last, here))]
        place = {mark: n for n, segment in enumerate(self.segments) for mark in segment.marks}
        if first == last and first in place:
            return (self.segments[place[first]],)

        def cut(mark: Index, after: bool) -> int:
            if mark in self.outside:
                return 0 if value(mark, here) < 1 else len(self.segments)
            if mark in place:
                return place[mark] + 1 if after else place[mark]
            # The ends of a block are no marks, but a written proof names the block by them.
            for n, segment in enumerate(self.segments):
                if (segment.last == mark) if after else (segment.first == mark):
                    return n + 1 if after else n
                if (segment.first == mark + 1) if after else (segment.last + 1 == mark):
                    return n if after else n + 1
            raise ClaimError(f"this case does not single out the stage {as_text(mark.tree)}")

        lower, upper = _mark_of_first(first), _mark_of_last(last)
        start = 0 if lower is None else cut(lower, after=lower != first)
        stop = len(self.segments) if upper is None else cut(upper, after=upper == last)
        return self.segments[start:stop]


def _mark_of_first(first: Index) -> Index | None:
    """A sum from j + 1 begins just after the mark j, and so exists when j = N."""
    return None if first == FIRST else first + -1 if first.offset > 0 else first


def _mark_of_last(last: Index) -> Index | None:
    return None if last == LAST else last + 1 if last.offset < 0 or last == Index("") else last


def concrete(stages: Stages) -> StageLayout:
    """One system, with a symbol for each of its stages."""
    return _concrete(tuple(stages.items()))


@lru_cache(maxsize=64)
def _concrete(size: tuple[tuple[str, int], ...]) -> StageLayout:
    stages = dict(size)
    each = (Index("", n) for n in range(1, stages["N"] + 1))
    return StageLayout(None, (stages,), tuple(Segment(n, n) for n in each), (stages,), True)


def cases_of(question: Question) -> "Cases":
    names = serial(question)
    marks, sums, tests, used = set[Index](), set[tuple[Index, Index]](), set[Comparison](), {"N"}
    for node, j in names.nodes():
        if test := stage_comparison(node, j):
            tests.add(test)
        elif isinstance(node, Name) and node.id in INDICES:
            used.add(names.stage(node, j).base)
        elif isinstance(node, Name) and node.index and node.id in (*SUMS, "q"):
            ends = [names.stage(entry, j) for entry in node.index]
            marks.update(_marks_of(node, ends))
            sums.add((ends[0], ends[-1]))
        elif isinstance(node, Name) and node.index and (meant := names.meaning(node, j)):
            sums.add((meant[1], meant[1]))
    indices = {*marks, *(side for test in tests for side in test[::2])}
    indices |= {first for first, last in sums if first == last}
    if names.system.stage:
        indices.add(names.j)
        sums.add((Index("", names.system.stage),) * 2)
    for index in indices:
        if abs(index.offset) > (MAX_OFFSET if index.base else MAX_STAGES):
            raise ClaimError(f"the stage {as_text(index.tree)} is past the limit for claims")
    given = [part for tree in question.model.assumptions for part in _conjuncts(tree)]
    assumed = [test for part in given if (test := stage_comparison(part, names.j))]
    found = Cases(
        stages=names.stages,
        marks=frozenset(marks),
        sums=frozenset(sums),
        tests=frozenset(tests),
        assumed=(*assumed, (LAST, ">=", Index("", names.system.stage or 1))),
        indices=frozenset(indices),
        used=frozenset((used | {index.base for index in indices}) - {""}),
    )
    return _first_alike(found)


@lru_cache(maxsize=64)
def _first_alike(cases: "Cases") -> "Cases":
    """The equal one that was made first, which may have its layouts already."""
    return cases


def _marks_of(node: Name, ends: list[Index]) -> Iterator[Index]:
    if len(ends) > (1 if node.id == "q" else 2):
        raise ClaimError(f"{as_text(node)} has too many indices")
    marks = ends if len(ends) == 1 else (_mark_of_first(ends[0]), _mark_of_last(ends[1]))
    return filter(None, marks)


@dataclass(frozen=True)
class Cases:
    """What a question says of stages, and the layouts that follow. Many questions say the same."""

    stages: int | None  # N, where it is given
    marks: frozenset[Index]
    sums: frozenset[tuple[Index, Index]]  # one stage is the sum from it to itself
    tests: frozenset[Comparison]
    assumed: tuple[Comparison, ...]
    indices: frozenset[Index]  # every stage that is named
    used: frozenset[str]  # of N, j and i

    @cached_property
    def layouts(self) -> list[StageLayout]:
        systems = list(filter(self.admits, self._systems()))
        if not systems:
            named = ", ".join(sorted(as_text(mark.tree) for mark in self.marks))
            raise ClaimError(f"no system of the stated size has all the stages named: {named}")
        N = self.stages
        if N and (N <= 4 or (N <= 12 and "j" not in self.used)):
            return [self._listed(system, systems) for system in systems]
        groups: dict[object, list[Stages]] = {}
        for system in systems:
            key = self._order(system), self._outside(system), self._truths(system)
            groups.setdefault(key, []).append(system)
        layouts = [self._layout(members) for members in groups.values()]
        if len(layouts) == 1:
            return [replace(layouts[0], condition=None)]
        return sorted(layouts, key=lambda case: (len(case.outside), _i_less_j(case.examples[0])))

    def admits(self, system: Stages) -> bool:
        """Whether the question is about this system."""
        if set(system) != self.used or any(type(n) is not int for n in system.values()):
            return False
        N = system["N"]
        sized = self.stages in (None, N) and N <= 2 * MAX_STAGES
        return sized and all(1 <= n <= N for n in system.values()) and not self._lacks(system)

    @cached_property
    def narrowing(self) -> list[Op]:
        """What the named stages ask of N, j and i, beyond what the user's own comparisons do."""
        meant = (s for s in self._systems() if all(holds(test, s) for test in self.assumed))
        lacking = {test for system in meant for test in self._lacks(system)}
        # Of several stages on one side of one index, the furthest says it all.
        furthest = {(a.base, op): (a, op, b) for a, op, b in sorted(lacking, key=_reach)}
        return [
            Op(op, (a.tree, b.tree)) if a.base else Op(">=", (b.tree, a.tree))
            for a, op, b in furthest.values()
        ]

    def _lacks(self, system: Stages) -> list[Comparison]:
        """The ends, of sums that are not empty, that are no stage of the system."""
        lacking: list[Comparison] = []
        for a, b in self.sums:
            if (first := value(a, system)) <= (last := value(b, system)):
                lacking += [(a, ">=", FIRST)] if first < 1 else []
                lacking += [(b, "<=", LAST)] if last > system["N"] else []
        return lacking

    def _systems(self) -> Iterator[Stages]:
        width = 3 + 2 * max((abs(index.offset) for index in self.indices if index.base), default=0)
        anchors = {1, *(index.offset for index in self.indices if not index.base)}

        def near(name: str, reach: int, known: Stages) -> list[Stages]:
            if name not in self.used:
                return [known]
            steps = range(-reach * width, reach * width + 1)
            values = {anchor + step for anchor in (*anchors, *known.values()) for step in steps}
            return [{**known, name: n} for n in sorted(values) if 1 <= n <= known.get("N", n)]

        given = self.stages
        for size in [{"N": given}] if given else near("N", 3, {}):
            for with_j in near("j", 2, size):
                yield from near("i", 1, with_j)

    def _order(self, system: Stages) -> tuple[tuple[Index, ...], ...]:
        """The marks from the first stage to the last, equal ones together, j before the others."""
        at: dict[int, list[Index]] = {}
        for mark in sorted(self.marks, key=lambda m: (("j", "N", "", "i").index(m.base), m.offset)):
            at.setdefault(value(mark, system), []).append(mark)
        return tuple(tuple(at[n]) for n in sorted(at) if 1 <= n <= system["N"])

    def _outside(self, system: Stages) -> tuple[Comparison, ...]:
        beyond = (t for mark in sorted(self.marks) for t in ((mark, "<", FIRST), (mark, ">", LAST)))
        return tuple(test for test in beyond if holds(test, system))

    def _truths(self, system: Stages) -> tuple[bool, ...]:
        return tuple(holds(test, system) for test in sorted(self.tests))

    def _listed(self, system: Stages, systems: list[Stages]) -> StageLayout:
        varying = [name for name in system if len({other[name] for other in systems}) > 1]
        condition = all_of([Op("==", (Name(name), number(system[name]))) for name in varying])
        outside = tuple(mark for mark, _, _ in self._outside(system))
        return replace(concrete(system), condition=condition, outside=outside)

    def _layout(self, members: list[Stages]) -> StageLayout:
        order = self._order(members[0])
        posts = [Index(""), *(marks[0] for marks in order), LAST + 1]
        gaps = [
            [value(after, system) - value(before, system) - 1 for before, after in pairwise(posts)]
            for system in members
        ]
        segments, optional = [], []
        for n, (before, after) in enumerate(pairwise(posts)):
            sizes = {row[n] for row in gaps}
            if sizes != {0}:
                segments.append(Segment(before + 1, after + -1, (), 0 in sizes, max(sizes) > 1))
            if 0 in sizes and len(sizes) > 1:
                optional.append(n)
            if n < len(order):
                segments.append(Segment(after, after, order[n]))
        patterns = {tuple(row[n] > 0 for n in optional) for row in gaps}
        examples: dict[object, Stages] = {}
        for system, row in zip(members, gaps, strict=True):
            examples.setdefault(tuple(size > 0 for size in row), system)
        roomy = max(zip(gaps, members, strict=True), key=lambda p: sum(min(n, 2) for n in p[0]))[1]
        if roomy not in examples.values():
            examples["roomy"] = roomy
        return StageLayout(
            self._condition(order, members[0]),
            tuple(examples.values()),
            tuple(segments),
            tuple(members),
            outside=tuple(mark for mark, _, _ in self._outside(members[0])),
            patterns=() if len(patterns) == 2 ** len(optional) else tuple(sorted(patterns)),
        )

    def _condition(self, order: tuple[tuple[Index, ...], ...], system: Stages) -> Node | None:
        links = [(other, "==", marks[0]) for marks in order for other in marks[1:]]
        tied = [{a.base, b.base} for a, _, b in links]
        steps = ((before[0], "<", after[0]) for before, after in pairwise(order))
        links += [(a, op, b) for a, op, b in steps if {a.base, b.base} not in tied]
        links = [(b, ">", a) if (b.base, op) == ("i", "<") else (a, op, b) for a, op, b in links]
        for test in sorted(self.tests):
            left, op, right = test
            if not {left, right} <= {mark for marks in order for mark in marks}:
                links.append((left, op if holds(test, system) else OPPOSITE[op], right))
        links += self._outside(system)
        return all_of([Op(op, (a.tree, b.tree)) for a, op, b in links if a.base != b.base])


def _conjuncts(tree: Node) -> tuple[Node, ...]:
    return tree.args if isinstance(tree, Op) and tree.op == "and" else (tree,)


def _reach(test: Comparison) -> tuple[int, Comparison]:
    return abs(test[0].offset), test


def _i_less_j(system: Stages) -> int:
    difference = system.get("i", 0) - system.get("j", system["N"])
    return (difference > 0) - (difference < 0)
