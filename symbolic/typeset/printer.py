"""What the printers for people share, and the printer for the terminal."""

import re
from collections.abc import Sequence
from itertools import groupby, pairwise
from typing import Any, TypeGuard

from symbolic.functions import FUNCTIONS
from symbolic.language.tree import (
    INFINITY,
    Bind,
    Call,
    Name,
    Node,
    Op,
    is_shape,
    is_threshold,
    number,
    walk,
)
from symbolic.language.unparse import (
    ATOM,
    POWER,
    PRODUCT,
    Text,
    level,
    primes,
)
from symbolic.typeset.notation import Notation

_ADJECTIVES = {"logconcave": "log-concave", "logconvex": "log-convex"}
CONNECTIVES = {"iff": "if and only if"}
_CHAINED = ("<", "<=", ">", ">=", "==")
PIECEWISE = ("where", "pick", "regime")
MOMENTS = ("E", "Var", "Pr")


def is_list(node: Op) -> bool:
    """Whether it is several equations, which a display sets with commas."""
    return node.op == "and" and all(isinstance(arg, Op) and arg.op == "==" for arg in node.args)


def _is_ordering(node: Node) -> TypeGuard[Op]:
    return isinstance(node, Op) and node.op in _CHAINED and node.op != "=="


def chained(parts: Sequence[Node]) -> list[Node]:
    """a ≤ b and b ≤ c as a ≤ b ≤ c."""
    found: list[Node] = []
    for part in parts:
        last = found[-1] if found else None
        links = [p for p in (last, part) if isinstance(p, Op) and p.op in _CHAINED]
        ways = {node.op[0] for link in links for node in walk(link) if _is_ordering(node)}
        if len(links) == 2 and len(ways) < 2 and links[0].args[-1] == links[1].args[0]:
            found[-1] = Op(links[1].op, (links[0], links[1].args[1]))
        else:
            found.append(part)
    return found


def not_negative(tree: Node) -> Node:
    """`tree` ≥ 0, or a ≥ b for a difference."""
    match tree:
        case Op("+", (first, Op("neg", (second,)))):
            return Op(">=", (first, second))
    return Op(">=", (tree, number(0)))


def powers(variables: tuple[Node, ...]) -> list[Node]:
    """x, x, y as x², y."""
    runs = [(variable, len(list(run))) for variable, run in groupby(variables)]
    return [x if count == 1 else Op("**", (x, number(count))) for x, count in runs]


def is_said(node: Node) -> TypeGuard[Call]:
    """Whether a statement is printed in words: a shape, or a threshold."""
    return is_shape(node) or is_threshold(node)


def predicate(shape: Call) -> str:
    """The words between the two arguments of a shape."""
    if shape.fn == "threshold":
        return " holds on just one side of a threshold in "
    return f" is {adjective(shape)} in "


def adjective(shape: Call) -> str:
    return _ADJECTIVES.get(shape.fn, shape.fn)


class Printer(Text):
    """What the two ways of printing for people share."""

    def __init__(self, notation: Notation) -> None:
        self.notation = notation

    def built_in(self, node: Node) -> str:
        """The name that a node calls, unless the model has taken that name for itself."""
        if not isinstance(node, Call) or node.orders or node.fn in self.notation.own:
            return ""
        return node.fn

    def known(self, node: Call) -> Any:
        return self.notation.law_function(node.fn) or FUNCTIONS.get(self.built_in(node))

    def end(self, node: Node, infinity: str) -> str:
        """An end of an integral, or the point of a limit."""
        if INFINITY.id not in self.notation.own and node in (INFINITY, Op("neg", (INFINITY,))):
            return infinity if node == INFINITY else self.symbol("-") + infinity
        return self.show(node)


class Pretty(Printer):
    def level(self, node: Node) -> int:
        return PRODUCT if isinstance(node, Bind) or self.built_in(node) == "d" else level(node)

    def bracket(self, shown: str, node: Node) -> str:
        return f"({shown.replace(' ', '')})" if len(shown) <= 5 else f"({shown})"

    def symbol(self, op: str) -> str:
        return {"-": "−", "<=": "≤", ">=": "≥", "==": "=", "!=": "≠", **CONNECTIVES}.get(op, op)

    def name(self, name: str, index: list[str]) -> str:
        return self.notation.pretty(name, index)

    def function(self, node: Call) -> str:
        known: str = self.known(node).pretty if self.known(node) else self.name(node.fn, [])
        if len(node.orders) > 1:
            places = (
                chr(ord("₁") + n % 9) for n, order in enumerate(node.orders) for _ in range(order)
            )
            return "".join(f"∂{place}" for place in places) + known
        return known + primes(node.orders).replace("'''", "‴").replace("''", "″").replace("'", "′")

    def call(self, node: Call) -> str:
        if not node.args:
            return self.function(node)
        if isinstance(node, Bind):
            return self.bound(node)
        first, *rest = node.args
        if self.built_in(node) == "pos":
            return self.show(first, ATOM) + "⁺"
        if self.built_in(node) in ("pick", "regime") and len(rest) == 2:
            above, below = map(self.show, rest)
            return f"({above} if {self.show(not_negative(first))}, else {below})"
        if self.built_in(node) in ("E", "Var"):
            return f"{node.fn}[{self.show(first)}]"
        if node.fn == "sqrt":
            return "√" + self.show(first, ATOM)
        if node.fn == "abs":
            return f"|{self.show(first)}|"
        if node.fn == "d":
            above = self.power(Name("∂"), number(len(rest))) if len(rest) > 1 else "∂"
            below = "".join(f"∂{self.show(x)}" for x in powers(tuple(rest)))
            return f"{above}{self.show(first, ATOM)}/{below}"
        if is_said(node):
            return self.show(first) + predicate(node) + self.show(rest[0])
        return super().call(node)

    def bound(self, node: Bind) -> str:
        x, body = self.show(node.args[1]), self.show(node.body, PRODUCT)
        ends = [self.end(end, "∞") for end in node.ends]
        if node.fn == "limit":
            return f"lim[{x} → {ends[0]}] {body}"
        return f"∫[{ends[0]}, {ends[1]}] {body} d{x}"

    def product(self, factors: tuple[Node, ...]) -> str:
        shown = [self.show(factor, POWER) for factor in factors]
        result = shown[0]
        for before, after in pairwise(shown):
            closed = re.fullmatch(r"\w[²³]?|[\d.]+|.*\)[²³]?", before)
            opens = re.fullmatch(r"[^\W\d][²³]?(\(.*|[_^′̃].*)?|[(√].*", after)
            result += after if closed and opens else f"·{after}"
        return result

    def power(self, base: Node, exponent: Node) -> str:
        superscripts: dict[Node, str] = {number(2): "²", number(3): "³"}
        raised, small = self.show(base, ATOM), superscripts.get(exponent)
        if "^" in raised and isinstance(base, Name):
            raised = f"({raised})"
        return raised + (small or f"^{self.show(exponent, ATOM)}")
