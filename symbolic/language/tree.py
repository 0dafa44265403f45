"""The tree of a claim."""

from collections.abc import Iterator
from dataclasses import dataclass
from fractions import Fraction

from symbolic.language.shapes import SHAPES

COMPARISONS = ("<", "<=", "==", "!=", ">=", ">")
CONNECTIVES = ("and", "or", "not")


@dataclass(frozen=True)
class Num:
    value: Fraction


@dataclass(frozen=True)
class Name:
    """`b`, `h[i]`, or the sum `h[1,j]`."""

    id: str
    index: tuple["Node", ...] = ()


@dataclass(frozen=True)
class Call:
    """`fn(args)`. With `orders` it is a derivative of `fn`, as in `G'(y)` or `F[0,1](x, y)`."""

    fn: str
    args: tuple["Node", ...]
    orders: tuple[int, ...] = ()


@dataclass(frozen=True)
class Op:
    """`+`, `*`, `and`, `or` of many; `/`, `**` or a comparison of two; `neg` or `not` of one."""

    op: str
    args: tuple["Node", ...]


Node = Num | Name | Call | Op


def number(value: int | Fraction) -> Num:
    return Num(Fraction(value))


def walk(node: Node) -> Iterator[Node]:
    """Every node, parents first. Indices are not entered."""
    yield node
    if isinstance(node, Call | Op):
        for arg in node.args:
            yield from walk(arg)


def names(*nodes: Node) -> set[str]:
    return {part.id for node in nodes for part in walk(node) if isinstance(part, Name)}


def is_statement(node: Node) -> bool:
    """Whether the node is true or false, as opposed to a quantity."""
    if isinstance(node, Op):
        return node.op in COMPARISONS or node.op in CONNECTIVES
    return isinstance(node, Call) and node.fn in SHAPES
