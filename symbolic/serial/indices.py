"""Stages as a claim names them, and comparisons between two of them."""

import operator
from collections.abc import Mapping
from dataclasses import dataclass
from functools import lru_cache

from symbolic.language.tree import COMPARISONS, Name, Node, Num, Op, names, number

MAX_OFFSET = 3
INDICES = ("N", "j", "i")


@dataclass(frozen=True, order=True)
class Index:
    """A stage: `base` + `offset`, where the base is i, j, N or nothing."""

    base: str
    offset: int = 0

    def __add__(self, step: int) -> "Index":
        return Index(self.base, self.offset + step)

    @property
    def tree(self) -> Node:
        if not self.base or not self.offset:
            return Name(self.base) if self.base else number(self.offset)
        step = number(abs(self.offset))
        return Op("+", (Name(self.base), step if self.offset > 0 else Op("neg", (step,))))


FIRST, LAST = Index("", 1), Index("N")


@lru_cache(maxsize=4096)
def index_of(node: Node, j: Index) -> Index | None:
    """The stage that a tree such as `j + 1` denotes, if it denotes one."""
    match node:
        case Num(value) if value.denominator == 1:
            return Index("", int(value))
        case Name(name, ()) if name in INDICES:
            return j if name == "j" else Index(name)
        case Op("neg", (Num() as part,)) if found := index_of(part, j):
            return Index("", -found.offset)
        case Op("+", parts):
            steps = [step for part in parts if (step := index_of(part, j))]
            bases = [step.base for step in steps if step.base]
            if len(steps) == len(parts) and len(bases) <= 1:
                return Index("".join(bases), sum(step.offset for step in steps))
    return None


Stages = Mapping[str, int]  # the values of N, j and i in one system
Comparison = tuple[Index, str, Index]

_TESTS = (operator.lt, operator.le, operator.eq, operator.ne, operator.ge, operator.gt)
COMPARE = dict(zip(COMPARISONS, _TESTS, strict=True))


def value(index: Index, stages: Stages) -> int:
    return stages.get(index.base, 0) + index.offset


def stage_comparison(node: Node, j: Index) -> Comparison | None:
    """A comparison between stages, such as i < j, which each case settles."""
    if isinstance(node, Op) and node.op in COMPARISONS:
        left, right = (index_of(side, j) for side in node.args)
        if left and right and names(node):
            return left, node.op, right
    return None


def holds(test: Comparison, system: Stages) -> bool:
    left, op, right = test
    return bool(COMPARE[op](value(left, system), value(right, system)))
