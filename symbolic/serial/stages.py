"""Every N and j in finitely many cases.

A question singles out a few stages, its marks. The stages between two marks enter only through
their sums, so one layout of marks and blocks covers all systems in which the marks come in the
same order. The orders are found by listing small systems: a gap wider than any offset in the
question can be narrowed without changing an order, a comparison or an empty block.
"""

import operator
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from itertools import pairwise

from symbolic.language.errors import ClaimError
from symbolic.language.tree import COMPARISONS, Name, Node, Op, names, number
from symbolic.language.unparse import as_text
from symbolic.models.model import MAX_STAGES
from symbolic.models.question import FIRST, INDICES, LAST, Index, Question, index_of
from symbolic.serial.forms import SUMS

_TESTS = (operator.lt, operator.le, operator.eq, operator.ne, operator.ge, operator.gt)
COMPARE = dict(zip(COMPARISONS, _TESTS, strict=True))
OPPOSITE = dict(zip(COMPARISONS, (">=", ">", "!=", "==", "<", "<="), strict=True))

Stages = Mapping[str, int]  # the values of N, j and i in one system


def value(index: Index, stages: Stages) -> int:
    return stages.get(index.base, 0) + index.offset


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
class Layout:
    """One case: its stages, the condition that defines it, and small systems that belong to it."""

    segments: tuple[Segment, ...] = ()
    condition: Node | None = None
    examples: tuple[Stages, ...] = ({},)
    concrete: bool = False
    # Which of the blocks that may be empty are filled together, unless every pattern occurs.
    patterns: tuple[tuple[bool, ...], ...] = ()

    @property
    def label(self) -> str:
        return as_text(self.condition) if self.condition else "all"

    def span(self, first: Index, last: Index) -> tuple[Segment, ...]:
        """The segments from one stage to another."""
        if self.concrete:
            here = self.examples[0]
            return self.segments[value(first, here) - 1 : value(last, here)]
        place = {mark: n for n, segment in enumerate(self.segments) for mark in segment.marks}
        if first == last and first in place:
            return (self.segments[place[first]],)
        lower, upper = _mark_of_first(first), _mark_of_last(last)
        start = 0 if lower is None else place[lower] + (lower != first)
        stop = len(self.segments) if upper is None else place[upper] + (upper == last)
        return self.segments[start:stop]


def _mark_of_first(first: Index) -> Index | None:
    """A sum from j + 1 begins just after the mark j, and so exists when j = N."""
    return None if first == FIRST else first + -1 if first.offset > 0 else first


def _mark_of_last(last: Index) -> Index | None:
    return None if last == LAST else last + 1 if last.offset < 0 or last == Index("") else last


def stage_comparison(node: Node, j: Index) -> tuple[Index, str, Index] | None:
    """A comparison between stages, such as i < j, which each case settles."""
    if isinstance(node, Op) and node.op in COMPARISONS:
        left, right = (index_of(side, j) for side in node.args)
        if left and right and names(node):
            return left, node.op, right
    return None


def concrete(stages: Stages) -> Layout:
    """One system, with a symbol for each of its stages."""
    if not stages:
        return Layout()
    each = (Index("", n) for n in range(1, stages["N"] + 1))
    return Layout(tuple(Segment(n, n) for n in each), None, (stages,), concrete=True)


class Cases:
    """The marks and stage comparisons of a question, and the layouts that follow from them."""

    def __init__(self, question: Question) -> None:
        self.question = question
        self.marks: set[Index] = set()
        self.tests: set[tuple[Index, str, Index]] = set()
        self.used = {"N"}
        for node, j in question.nodes() if question.model.serial else ():
            if test := stage_comparison(node, j):
                self.tests.add(test)
            elif isinstance(node, Name) and node.id in INDICES:
                self.used.add(question.stage(node, j).base)
            elif isinstance(node, Name) and node.index and node.id in (*SUMS, "q"):
                self._mark(node, [question.stage(entry, j) for entry in node.index])
        self.indices = {*self.marks, *(side for test in self.tests for side in test[::2])}
        if question.model.stage:
            self.indices.add(question.j)
        self.used = (self.used | {index.base for index in self.indices}) - {""}
        for index in self.indices:
            if abs(index.offset) > (MAX_STAGES if not index.base else 3):
                raise ClaimError(f"the stage {as_text(index.tree)} is past the limit for claims")

    def _mark(self, node: Name, ends: list[Index]) -> None:
        if len(ends) > (1 if node.id == "q" else 2):
            raise ClaimError(f"{as_text(node)} has too many indices")
        marks = ends if len(ends) == 1 else (_mark_of_first(ends[0]), _mark_of_last(ends[1]))
        self.marks.update(mark for mark in marks if mark)

    def layouts(self) -> list[Layout]:
        if not self.question.model.serial:
            return [Layout()]
        systems = list(self._systems())
        if not systems:
            named = ", ".join(sorted(as_text(mark.tree) for mark in self.marks))
            raise ClaimError(f"no system of the stated size has all the stages named: {named}")
        N = self.question.stages
        if N and (N <= 4 or (N <= 12 and "j" not in self.used)):
            return [self._listed(system, systems) for system in systems]
        groups: dict[object, list[Stages]] = {}
        for system in systems:
            groups.setdefault((self._order(system), self._truths(system)), []).append(system)
        layouts = [self._layout(members) for members in groups.values()]
        if len(layouts) == 1:
            return [replace(layouts[0], condition=None)]
        return sorted(layouts, key=lambda layout: _i_less_j(layout.examples[0]))

    def admits(self, system: Stages) -> bool:
        """Whether the question is about this system, which must have every stage that it names."""
        question = self.question
        if not question.model.serial:
            return not system
        if set(system) != self.used or any(type(n) is not int for n in system.values()):
            return False
        named = (question.model.stage or 1, *(value(mark, system) for mark in self.marks))
        inside = all(1 <= n <= system["N"] for n in (*named, *system.values()))
        return inside and question.stages in (None, system["N"]) and system["N"] <= 2 * MAX_STAGES

    def _systems(self) -> Iterator[Stages]:
        width = 3 + 2 * max((abs(index.offset) for index in self.indices if index.base), default=0)
        anchors = {1, *(index.offset for index in self.indices if not index.base)}

        def near(name: str, reach: int, known: Stages) -> list[Stages]:
            if name not in self.used:
                return [known]
            steps = range(-reach * width, reach * width + 1)
            values = {anchor + step for anchor in (*anchors, *known.values()) for step in steps}
            return [{**known, name: n} for n in sorted(values) if 1 <= n <= known.get("N", n)]

        given = self.question.stages
        for size in [{"N": given}] if given else near("N", 3, {}):
            for with_j in near("j", 2, size):
                yield from filter(self.admits, near("i", 1, with_j))

    def _order(self, system: Stages) -> tuple[tuple[Index, ...], ...]:
        """The marks from the first stage to the last, equal ones together, j before the others."""
        at: dict[int, list[Index]] = {}
        for mark in sorted(self.marks, key=lambda m: (("j", "N", "", "i").index(m.base), m.offset)):
            at.setdefault(value(mark, system), []).append(mark)
        return tuple(tuple(at[n]) for n in sorted(at))

    def _truths(self, system: Stages) -> tuple[bool, ...]:
        return tuple(holds(test, system) for test in sorted(self.tests))

    def _listed(self, system: Stages, systems: list[Stages]) -> Layout:
        varying = [name for name in system if len({other[name] for other in systems}) > 1]
        condition = _all([Op("==", (Name(name), number(system[name]))) for name in varying])
        return replace(concrete(system), condition=condition)

    def _layout(self, members: list[Stages]) -> Layout:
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
                optional += [n] * (0 in sizes)
            if n < len(order):
                segments.append(Segment(after, after, order[n]))
        patterns = {tuple(row[n] > 0 for n in optional) for row in gaps}
        examples: dict[object, Stages] = {}
        for system, row in zip(members, gaps, strict=True):
            examples.setdefault(tuple(size > 0 for size in row), system)
        roomy = max(zip(gaps, members, strict=True), key=lambda p: sum(min(n, 2) for n in p[0]))[1]
        return Layout(
            tuple(segments),
            self._condition(order, members[0]),
            (*examples.values(), *[roomy] * (roomy not in examples.values())),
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
            if not {left, right} <= self.marks:
                links.append((left, op if holds(test, system) else OPPOSITE[op], right))
        return _all([Op(op, (a.tree, b.tree)) for a, op, b in links if a.base != b.base])


def holds(test: tuple[Index, str, Index], system: Stages) -> bool:
    left, op, right = test
    return bool(COMPARE[op](value(left, system), value(right, system)))


def _i_less_j(system: Stages) -> int:
    difference = system.get("i", 0) - system.get("j", system["N"])
    return (difference > 0) - (difference < 0)


def any_of(conditions: list[Node]) -> Node:
    """Cases joined: `i < j or i == j` is written `i <= j`."""
    match conditions:
        case [only]:
            return only
        case [Op(first, sides), Op(second, same)] if sides == same:
            if len(left_out := {"<", "==", ">"} - {first, second}) == 1:
                return Op(OPPOSITE[left_out.pop()], sides)
    return Op("or", tuple(conditions))


def _all(parts: list[Op]) -> Node | None:
    return None if not parts else parts[0] if len(parts) == 1 else Op("and", tuple(parts))
