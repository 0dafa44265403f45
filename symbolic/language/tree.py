"""The tree of a claim."""

from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass, replace
from fractions import Fraction
from typing import TypeGuard

from symbolic.language.hashing import hashed_once
from symbolic.language.shapes import COMPOSED, SHAPES

COMPARISONS = ("<", "<=", "==", "!=", ">=", ">")
CONNECTIVES = ("and", "or", "not")
CONDITIONALS = ("implies", "iff")
BINDERS = {"integral": 2, "limit": 1}  # each with its number of ends


@hashed_once
@dataclass(frozen=True)
class Num:
    value: Fraction


@hashed_once
@dataclass(frozen=True)
class Name:
    """`b`, `h[i]`, the sum `h[1,j]`, or `alone.w`, which is w in the scenario `alone`."""

    id: str
    index: tuple["Node", ...] = ()


@hashed_once
@dataclass(frozen=True)
class Call:
    """`fn(args)`. With `orders` it is a derivative of `fn`, as in `G'(y)` or `F[0,1](x, y)`.

    Orders that are all zero mark a model's own function, where a built-in has the same name.
    """

    fn: str
    args: tuple["Node", ...]
    orders: tuple[int, ...] = ()


@hashed_once
@dataclass(frozen=True)
class Bind(Call):
    """`fn(body, x, *ends)`, an integral or a limit. It binds x in the body, but not in the ends."""

    @property
    def body(self) -> "Node":
        return self.args[0]

    @property
    def variable(self) -> str:
        assert isinstance(self.args[1], Name)
        return self.args[1].id

    @property
    def ends(self) -> tuple["Node", ...]:
        return self.args[2:]


@hashed_once
@dataclass(frozen=True)
class Op:
    """`+`, `*`, `and`, `or` of many; `neg` or `not` of one; any other operator of two."""

    op: str
    args: tuple["Node", ...]


Node = Num | Name | Call | Op

INFINITY = Name("inf")  # as an end of a `Bind`, unless the model has a symbol of that name


def number(value: int | Fraction) -> Num:
    return Num(Fraction(value))


def walk(node: Node) -> Iterator[Node]:
    """Every node, parents first. Indices are not entered."""
    yield node
    if isinstance(node, Call | Op):
        for arg in node.args:
            yield from walk(arg)


def names(*nodes: Node) -> set[str]:
    """The free names: a bound variable is none of them."""
    found: set[str] = set()
    for node in nodes:
        if isinstance(node, Bind):
            found |= names(node.body) - {node.variable} | names(*node.ends) - {INFINITY.id}
        elif isinstance(node, Call | Op):
            found |= names(*node.args)
        elif isinstance(node, Name):
            found.add(node.id)
    return found


def calls(*nodes: Node) -> set[str]:
    """The names of the functions that are applied."""
    return {part.fn for node in nodes for part in walk(node) if isinstance(part, Call)}


def transformed(node: Node, change: Callable[[Node], Node]) -> Node:
    """The tree with each node changed, the innermost first."""
    if isinstance(node, Call | Op):
        node = replace(node, args=tuple(transformed(arg, change) for arg in node.args))
    return change(node)


def with_values(node: Node, values: Mapping[str, Node]) -> Node:
    """The tree with trees for its free names, in indices too. No value's name becomes bound."""
    if isinstance(node, Bind):
        inside = {name: value for name, value in values.items() if name != node.variable}
        variable = node.variable
        while variable in names(*inside.values()) | names(node.body) - {node.variable}:
            variable += "_"
        body = with_values(node.body, inside | {node.variable: Name(variable)})
        return Bind(node.fn, (body, Name(variable), *(with_values(e, values) for e in node.ends)))
    if isinstance(node, Call | Op):
        return replace(node, args=tuple(with_values(arg, values) for arg in node.args))
    if isinstance(node, Name) and node.index:
        return Name(node.id, tuple(with_values(entry, values) for entry in node.index))
    return values.get(node.id, node) if isinstance(node, Name) else node


def is_statement(node: Node) -> bool:
    """Whether the node is true or false, as opposed to a quantity."""
    if isinstance(node, Op):
        return node.op in COMPARISONS or node.op in CONNECTIVES or node.op in CONDITIONALS
    return is_shape(node) or is_threshold(node)


def is_threshold(node: Node) -> TypeGuard[Call]:
    return isinstance(node, Call) and node.fn == "threshold" and not node.orders


def is_shape(node: Node) -> TypeGuard[Call]:
    return isinstance(node, Call) and node.fn in SHAPES and not node.orders


def unfolded(node: Node) -> Node:
    """`implies`, `iff` or a composed shape in plainer terms. Any other node stays as it is."""
    if is_shape(node) and node.fn in COMPOSED and node.args:
        function, shape = COMPOSED[node.fn]
        return Call(shape, (Call(function, node.args[:1]), *node.args[1:]))
    if not (isinstance(node, Op) and node.op in CONDITIONALS):
        return node
    first, second = node.args
    forward = Op("or", (Op("not", (first,)), second))
    if node.op == "implies":
        return forward
    return Op("and", (forward, Op("or", (Op("not", (second,)), first))))
