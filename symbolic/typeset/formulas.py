"""A tree as Unicode for the terminal, or as LaTeX."""

import re
from dataclasses import dataclass, field
from fractions import Fraction
from itertools import groupby, pairwise
from typing import Any, TypeGuard

from symbolic.functions import FUNCTIONS
from symbolic.language.tree import (
    INFINITY,
    Bind,
    Call,
    Name,
    Node,
    Num,
    Op,
    is_shape,
    is_threshold,
    number,
)
from symbolic.language.unparse import (
    ATOM,
    POWER,
    PRODUCT,
    SUM,
    Text,
    as_text,
    digits,
    level,
    primes,
)
from symbolic.typeset.notation import Notation

_ADJECTIVES = {"logconcave": "log-concave", "logconvex": "log-convex"}
_CONNECTIVES = {"iff": "if and only if"}
_PIECEWISE = ("where", "pick", "regime")
_MOMENTS = ("E", "Var", "Pr")


@dataclass(frozen=True)
class Math:
    """A formula with its notation. It renders in Jupyter."""

    tree: Node
    notation: Notation = field(default_factory=Notation)

    @property
    def text(self) -> str:
        """In the claim language, so that it can be typed back."""
        return as_text(self.tree)

    @property
    def latex(self) -> str:
        """A math-mode fragment that needs only amsmath."""
        return Latex(self.notation).show(self.tree)

    @property
    def inline(self) -> str:
        """LaTeX for a line of text, where a fraction is written with a slash."""
        return InlineLatex(self.notation).show(self.tree)

    def __str__(self) -> str:
        return Pretty(self.notation).show(self.tree)

    __repr__ = __str__

    def _repr_latex_(self) -> str:
        return f"$\\displaystyle {self.latex}$"


def is_list(node: Op) -> bool:
    """Whether it is several equations, which a display sets with commas."""
    return node.op == "and" and all(isinstance(arg, Op) and arg.op == "==" for arg in node.args)


def _not_negative(tree: Node) -> Node:
    """`tree` ≥ 0, or a ≥ b for a difference."""
    match tree:
        case Op("+", (first, Op("neg", (second,)))):
            return Op(">=", (first, second))
    return Op(">=", (tree, number(0)))


def _powers(variables: tuple[Node, ...]) -> list[Node]:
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
    return f" is {_ADJECTIVES.get(shape.fn, shape.fn)} in "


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
        return self.notation.functions.get(node.fn) or FUNCTIONS.get(self.built_in(node))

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
        return {"-": "−", "<=": "≤", ">=": "≥", "==": "=", "!=": "≠", **_CONNECTIVES}.get(op, op)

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
            return f"({above} if {self.show(_not_negative(first))}, else {below})"
        if self.built_in(node) in ("E", "Var"):
            return f"{node.fn}[{self.show(first)}]"
        if node.fn == "sqrt":
            return "√" + self.show(first, ATOM)
        if node.fn == "abs":
            return f"|{self.show(first)}|"
        if node.fn == "d":
            above = self.power(Name("∂"), number(len(rest))) if len(rest) > 1 else "∂"
            below = "".join(f"∂{self.show(x)}" for x in _powers(tuple(rest)))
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


class Latex(Printer):
    def level(self, node: Node) -> int:
        """A fraction needs brackets only under an exponent."""
        if isinstance(node, Bind):
            return SUM if node.fn == "limit" else PRODUCT
        if isinstance(node, Call):
            return POWER if self.built_in(node) in ("d", "exp", "pos") else ATOM
        fraction = isinstance(node, Num) or (isinstance(node, Op) and node.op == "/")
        return POWER if fraction and level(node) == PRODUCT else level(node)

    def bracket(self, shown: str, node: Node) -> str:
        return _fenced(shown, "(", ")")

    def symbol(self, op: str) -> str:
        if op.isalpha():
            return r"\text{not }" if op == "not" else rf"\text{{ {_CONNECTIVES.get(op, op)} }}"
        return {"<=": r"\le", ">=": r"\ge", "==": "=", "!=": r"\ne"}.get(op, op)

    def operation(self, node: Op) -> str:
        return (
            r", \quad ".join(map(self.show, node.args))
            if is_list(node)
            else super().operation(node)
        )

    def number(self, value: Fraction) -> str:
        if "/" not in digits(value):
            return digits(value)
        sign = "-" if value < 0 else ""
        return rf"{sign}\tfrac{{{abs(value.numerator)}}}{{{value.denominator}}}"

    def name(self, name: str, index: list[str]) -> str:
        return self.notation.latex(name, index)

    def function(self, node: Call) -> str:
        if self.built_in(node) in _MOMENTS:
            return rf"\operatorname{{{node.fn}}}"
        if of_law := self.notation.functions.get(node.fn):
            shown = self.of_law(of_law.pretty)
        else:
            shown = self.known(node).latex if self.known(node) else self.name(node.fn, [])
        if not any(node.orders):
            return shown
        shown, marks = f"{{{shown}}}" if "^" in shown else shown, primes(node.orders)
        return shown + (marks if len(node.orders) == 1 else f"^{{({marks[1:-1]})}}")

    def call(self, node: Call) -> str:
        if not node.args:
            return self.function(node)
        if isinstance(node, Bind):
            before, after = self.binder(node)
            return f"{before} {self.show(node.body, PRODUCT)}{after}"
        first, *rest = node.args
        inside = ", ".join(map(self.show, node.args))
        if self.built_in(node) == "pos":
            return _fenced(inside, "(", ")") + "^{+}"
        if self.built_in(node) in ("E", "Var"):
            return self.function(node) + _fenced(inside, "[", "]")
        if self.built_in(node) in _PIECEWISE and len(rest) == 2:
            above = rf"{self.show(rest[0])} & \text{{if }} {self.show(_not_negative(first))}"
            below = rf"{self.show(rest[1])} & \text{{otherwise}}"
            return rf"\begin{{cases}} {above} \cr {below} \end{{cases}}"
        if node.fn == "sqrt":
            return rf"\sqrt{{{inside}}}"
        if node.fn == "abs":
            return _fenced(inside, r"\lvert ", r"\rvert")
        if node.fn == "exp":
            small = "frac" not in inside and len(inside) < 30
            return f"e^{{{inside}}}" if small else r"\exp" + _fenced(inside, "(", ")")
        if node.fn == "d":
            if isinstance(first, Name) or self.is_short_call(first):
                return self.partial(tuple(rest), f" {self.show(first)}")
            return f"{self.partial(tuple(rest))} {_fenced(self.show(first), '(', ')')}"
        if is_said(node):
            return rf"{self.show(first)} \text{{{predicate(node)}}} {self.show(rest[0])}"
        fences = (r"\{", r"\}") if node.fn in ("min", "max") else ("(", ")")
        return self.function(node) + _fenced(inside, *fences)

    def of_law(self, pretty: str) -> str:
        """A function that comes with a random variable: F, F₁, F⁻¹ or E(D)."""
        if moment := re.fullmatch(r"(\w+)\((.*)\)", pretty):
            return rf"\operatorname{{{moment[1]}}}[{self.name(moment[2], [])}]"
        marks = {"₁": "_{1}", "₂": "_{2}", "⁻¹": "^{-1}"}
        mark = next((mark for mark in marks if pretty.endswith(mark)), "")
        name = self.name(pretty.removesuffix(mark), [])
        return f"{{{name}}}{marks[mark]}" if mark else name

    def is_short_call(self, node: Node) -> bool:
        """Like G(r), which fits above the line of a derivative."""
        plain = isinstance(node, Call) and self.level(node) == ATOM and node.fn != "sqrt"
        return plain and len(self.show(node)) < 20

    def binder(self, node: Bind) -> tuple[str, str]:
        """What stands before the body, and what after it."""
        x, ends = self.show(node.args[1]), [self.end(end, r"\infty") for end in node.ends]
        if node.fn == "limit":
            return rf"\lim_{{{x} \to {ends[0]}}}", ""
        return rf"\int_{{{ends[0]}}}^{{{ends[1]}}}", rf"\, d{x}"

    def partial(self, variables: tuple[Node, ...], of: str = "") -> str:
        above = r"\partial" + (f"^{{{len(variables)}}}" if len(variables) > 1 else "")
        below = r"\, ".join(rf"\partial {self.show(x)}" for x in _powers(variables))
        of = rf"\,{of}" if of.startswith(r" \math") else of
        return rf"\frac{{{above}{of}}}{{{below}}}"

    def product(self, factors: tuple[Node, ...]) -> str:
        result = self.show(factors[0], PRODUCT)
        for before, factor in pairwise(factors):
            shown = self.show(factor, PRODUCT)
            numeric = re.match(r"\d|\\tfrac", shown) or (
                isinstance(before, Num) and shown.startswith(r"\frac")
            )
            spaced = isinstance(before, Call) or "\\math" in shown[:6] or "\\mathit" in result[-20:]
            result += (r" \cdot " if numeric else r"\, " if spaced else " ") + shown
        return result

    def quotient(self, above: Node, below: Node) -> str:
        return rf"\frac{{{self.show(above)}}}{{{self.show(below)}}}"

    def power(self, base: Node, exponent: Node) -> str:
        raised = self.show(base, ATOM)
        if isinstance(base, Name) and re.search(r"['^]", raised):
            raised = f"({raised})"
        flat = isinstance(exponent, Num)
        return f"{raised}^{{{as_text(exponent) if flat else self.show(exponent)}}}"


class InlineLatex(Latex):
    def level(self, node: Node) -> int:
        sloped = self.built_in(node) == "d" or (isinstance(node, Op) and node.op == "/")
        return PRODUCT if sloped else super().level(node)

    def operation(self, node: Op) -> str:
        return Printer.operation(self, node)

    def call(self, node: Call) -> str:
        if self.built_in(node) != "d":
            return super().call(node)
        f, *variables = node.args
        above = r"\partial" + (f"^{{{len(variables)}}}" if len(variables) > 1 else "")
        below = r"\, ".join(rf"\partial {self.show(x)}" for x in _powers(tuple(variables)))
        shown = self.show(f, ATOM)
        space = r"\, " if shown.startswith(r"\math") else " "
        return f"{above}{space}{shown}/{below}"

    def product(self, factors: tuple[Node, ...]) -> str:
        """A quotient among the factors keeps its brackets."""
        if any(self.level(f) == PRODUCT and not _is_product(f) for f in factors):
            return r"\, ".join(self.show(factor, POWER) for factor in factors)
        return super().product(factors)

    def quotient(self, above: Node, below: Node) -> str:
        top = self.show(above, PRODUCT if _is_product(above) else POWER)
        return f"{top}/{self.show(below, POWER)}"


def _is_product(node: Node) -> bool:
    return isinstance(node, Op) and node.op == "*"


def _fenced(inside: str, left: str, right: str) -> str:
    if re.search(r"\\(frac|sqrt|int|begin)\b|\\int_", inside):
        return rf"\left{left}{inside}\right{right}"
    return f"{left}{inside}{right}"
