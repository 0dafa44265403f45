"""A tree as LaTeX, for a display or for a line of text."""

import re
from fractions import Fraction
from itertools import pairwise

from symbolic.language.tree import (
    Bind,
    Call,
    Name,
    Node,
    Num,
    Op,
)
from symbolic.language.unparse import (
    ATOM,
    CONDITIONAL,
    POWER,
    PRODUCT,
    SUM,
    as_text,
    digits,
    level,
    primes,
)
from symbolic.typeset.printer import (
    CONNECTIVES,
    MOMENTS,
    PIECEWISE,
    Printer,
    is_list,
    is_said,
    not_negative,
    powers,
    predicate,
)


class Latex(Printer):
    def level(self, node: Node) -> int:
        """A fraction needs brackets only under an exponent."""
        if isinstance(node, Bind):
            return SUM if node.fn == "limit" else PRODUCT
        if isinstance(node, Call):
            return POWER if self.built_in(node) in ("d", "exp", "pos") else ATOM
        fraction = isinstance(node, Num) or (isinstance(node, Op) and node.op == "/")
        return POWER if fraction and level(node) == PRODUCT else level(node)

    def show(self, node: Node, at_least: int = CONDITIONAL) -> str:
        match node:
            case Op("/", (Op("neg", (above,)), below)):
                node = Op("neg", (Op("/", (above, below)),))
        return super().show(node, at_least)

    def bracket(self, shown: str, node: Node) -> str:
        return _fenced(shown, "(", ")")

    def symbol(self, op: str) -> str:
        if op.isalpha():
            return r"\text{not }" if op == "not" else rf"\text{{ {CONNECTIVES.get(op, op)} }}"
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
        if self.built_in(node) in MOMENTS:
            return rf"\operatorname{{{node.fn}}}"
        if of_law := self.notation.law_function(node.fn):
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
        if self.built_in(node) in PIECEWISE and len(rest) == 2:
            rows = r" \cr ".join(self.branches(node))
            return rf"\begin{{cases}} {rows} \end{{cases}}"
        if node.fn == "sqrt":
            return rf"\sqrt{{{inside}}}"
        if node.fn == "abs":
            return _fenced(inside, r"\lvert ", r"\rvert")
        if node.fn == "exp":
            if "e" in self.notation.own or "frac" in inside or len(inside) >= 30:
                return r"\exp" + _fenced(inside, "(", ")")
            return "e" if inside == "1" else f"e^{{{inside}}}"
        if node.fn == "d":
            if isinstance(first, Name) or self.is_short_call(first):
                return self.partial(tuple(rest), f" {self.show(first)}")
            return f"{self.partial(tuple(rest))} {_fenced(self.show(first), '(', ')')}"
        if is_said(node):
            return rf"{self.show(first)} \text{{{predicate(node)}}} {self.show(rest[0])}"
        fences = (r"\{", r"\}") if node.fn in ("min", "max") else ("(", ")")
        return self.function(node) + _fenced(inside, *fences)

    def branches(self, node: Node, word: str = "if") -> list[str]:
        """The rows of a piecewise formula. One in its last branch goes on in further rows."""
        if not (
            isinstance(node, Call) and self.built_in(node) in PIECEWISE and len(node.args) == 3
        ):
            return [rf"{self.show(node)} & \text{{otherwise}}"]
        switch, above, below = node.args
        row = rf"{self.show(above)} & \text{{{word} }} {self.show(not_negative(switch))}"
        return [row, *self.branches(below, "else if")]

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
        below = r"\, ".join(rf"\partial {self.show(x)}" for x in powers(variables))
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
        below = r"\, ".join(rf"\partial {self.show(x)}" for x in powers(tuple(variables)))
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
