"""A tree as claim text, as Unicode for the terminal, or as LaTeX."""

import re
from dataclasses import dataclass, field
from fractions import Fraction
from itertools import groupby, pairwise

from symbolic.notation import Notation
from symbolic.syntax import COMPARISONS, SHAPES, Call, Name, Node, Num, Op, number

OR, AND, NOT, COMPARISON, SUM, PRODUCT, POWER, ATOM = range(8)
_LEVELS = {"or": OR, "and": AND, "not": NOT, "+": SUM, "neg": SUM, "*": PRODUCT, "/": PRODUCT}
_LEVELS |= {"**": POWER} | dict.fromkeys(COMPARISONS, COMPARISON)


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

    def __str__(self) -> str:
        return Pretty(self.notation).show(self.tree)

    __repr__ = __str__

    def _repr_latex_(self) -> str:
        return f"$\\displaystyle {self.latex}$"


def as_text(node: Node) -> str:
    return Text().show(node)


def level(node: Node) -> int:
    """How tightly a node binds."""
    if isinstance(node, Num):
        return SUM if node.value < 0 else ATOM if "/" not in _digits(node.value) else PRODUCT
    return _LEVELS[node.op] if isinstance(node, Op) else ATOM


def _digits(value: Fraction) -> str:
    """A fraction, or the decimal where that is shorter."""
    places = next((n for n in range(1, 41) if 10**n % value.denominator == 0), None)
    if value.denominator < 10 or places is None:
        return str(value)
    whole, part = divmod(int(abs(value) * 10**places), 10**places)
    return f"{'-' * (value < 0)}{whole}.{part:0{places}}"


class Text:
    """The claim language. The other two styles change only what they must."""

    def show(self, node: Node, at_least: int = OR) -> str:
        match node:
            case Num(value):
                shown = self.number(value)
            case Name(name, index):
                shown = self.name(name, [as_text(entry).replace(" ", "") for entry in index])
            case Call():
                shown = self.call(node)
            case Op():
                shown = self.operation(node)
        return self.bracket(shown, node) if self.level(node) < at_least else shown

    def level(self, node: Node) -> int:
        return level(node)

    def bracket(self, shown: str, node: Node) -> str:
        return f"({shown})"

    def symbol(self, op: str) -> str:
        return op

    def number(self, value: Fraction) -> str:
        return _digits(value).replace("-", self.symbol("-"))

    def name(self, name: str, index: list[str]) -> str:
        return name + (f"[{','.join(index)}]" if index else "")

    def call(self, node: Call) -> str:
        return f"{self.function(node)}({', '.join(map(self.show, node.args))})"

    def function(self, node: Call) -> str:
        return node.fn + _primes(node.orders)

    def operation(self, node: Op) -> str:
        first, *rest = node.args
        if node.op == "neg":
            return self.symbol("-") + self.show(first, PRODUCT)
        if node.op == "not":
            return f"{self.symbol('not')} {self.show(first, NOT)}"
        if node.op == "+":
            return " ".join([self.show(first, SUM), *map(self.term, rest)])
        if node.op == "*":
            return self.product(node.args)
        if node.op == "/":
            return self.quotient(first, rest[0])
        if node.op == "**":
            return self.power(first, rest[0])
        # A comparison of comparisons is a chain, as in a = b ≥ 0.
        parts = (self.show(arg, min(level(node) + 1, COMPARISON)) for arg in node.args)
        return f" {self.symbol(node.op)} ".join(parts)

    def term(self, node: Node) -> str:
        """A term after the first, with its sign."""
        if isinstance(node, Op) and node.op == "neg":
            return f"{self.symbol('-')} {self.show(node.args[0], PRODUCT)}"
        return f"+ {self.show(node, PRODUCT)}"

    def product(self, factors: tuple[Node, ...]) -> str:
        return "*".join(self.show(factor, PRODUCT) for factor in factors)

    def quotient(self, above: Node, below: Node) -> str:
        negated = isinstance(above, Op) and above.op == "neg"
        return f"{self.show(above, SUM if negated else PRODUCT)}/{self.show(below, POWER)}"

    def power(self, base: Node, exponent: Node) -> str:
        return f"{self.show(base, ATOM)}^{self.show(exponent, ATOM)}"


def _primes(orders: tuple[int, ...]) -> str:
    if len(orders) == 1 or not any(orders):
        return "'" * sum(orders)
    return f"[{','.join(map(str, orders))}]"


def _powers(variables: tuple[Node, ...]) -> list[Node]:
    """x, x, y as x², y."""
    runs = [(variable, len(list(run))) for variable, run in groupby(variables)]
    return [x if count == 1 else Op("**", (x, number(count))) for x, count in runs]


class Pretty(Text):
    def __init__(self, notation: Notation) -> None:
        self.notation = notation

    def level(self, node: Node) -> int:
        return PRODUCT if isinstance(node, Call) and node.fn == "d" else level(node)

    def bracket(self, shown: str, node: Node) -> str:
        return f"({shown.replace(' ', '')})" if len(shown) <= 5 else f"({shown})"

    def symbol(self, op: str) -> str:
        return {"-": "−", "<=": "≤", ">=": "≥", "==": "=", "!=": "≠"}.get(op, op)

    def name(self, name: str, index: list[str]) -> str:
        return self.notation.pretty(name, index)

    def function(self, node: Call) -> str:
        known = {"Phi_inv": "Φ⁻¹"}.get(node.fn, self.name(node.fn, []))
        if len(node.orders) > 1:
            places = (
                chr(ord("₁") + n % 9) for n, order in enumerate(node.orders) for _ in range(order)
            )
            return "".join(f"∂{place}" for place in places) + known
        return known + _primes(node.orders).replace("'''", "‴").replace("''", "″").replace("'", "′")

    def call(self, node: Call) -> str:
        first, *rest = node.args
        if node.fn == "sqrt":
            return "√" + self.show(first, ATOM)
        if node.fn == "abs":
            return f"|{self.show(first)}|"
        if node.fn == "d":
            above = self.power(Name("∂"), number(len(rest))) if len(rest) > 1 else "∂"
            below = "".join(f"∂{self.show(x)}" for x in _powers(tuple(rest)))
            return f"{above}{self.show(first, ATOM)}/{below}"
        if node.fn in SHAPES:
            return f"{self.show(first)} is {node.fn} in {self.show(rest[0])}"
        return super().call(node)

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


class Latex(Text):
    def __init__(self, notation: Notation) -> None:
        self.notation = notation

    def level(self, node: Node) -> int:
        """A fraction needs brackets only under an exponent."""
        if isinstance(node, Call):
            return POWER if node.fn in ("d", "exp") else ATOM
        fraction = isinstance(node, Num) or (isinstance(node, Op) and node.op == "/")
        return POWER if fraction and level(node) == PRODUCT else level(node)

    def bracket(self, shown: str, node: Node) -> str:
        return _fenced(shown, "(", ")")

    def symbol(self, op: str) -> str:
        if op in ("and", "or", "not"):
            return rf"\text{{{' ' * (op != 'not')}{op} }}"
        return {"<=": r"\le", ">=": r"\ge", "==": "=", "!=": r"\ne"}.get(op, op)

    def number(self, value: Fraction) -> str:
        if "/" not in _digits(value):
            return _digits(value)
        return "-" * (value < 0) + rf"\tfrac{{{abs(value.numerator)}}}{{{value.denominator}}}"

    def name(self, name: str, index: list[str]) -> str:
        return self.notation.latex(name, index)

    def function(self, node: Call) -> str:
        known = {"Phi_inv": r"\Phi^{-1}", "log": r"\ln", "min": r"\min", "max": r"\max"}
        shown = known.get(node.fn) or self.name(node.fn, [])
        if not any(node.orders):
            return shown
        shown, marks = f"{{{shown}}}" if "^" in shown else shown, _primes(node.orders)
        return shown + (marks if len(node.orders) == 1 else f"^{{({marks[1:-1]})}}")

    def call(self, node: Call) -> str:
        first, *rest = node.args
        inside = ", ".join(map(self.show, node.args))
        if node.fn == "sqrt":
            return rf"\sqrt{{{inside}}}"
        if node.fn == "abs":
            return _fenced(inside, r"\lvert ", r"\rvert")
        if node.fn == "exp":
            small = "frac" not in inside and len(inside) < 30
            return f"e^{{{inside}}}" if small else r"\exp" + _fenced(inside, "(", ")")
        if node.fn == "d":
            if isinstance(first, Name):
                return self.partial(tuple(rest), f" {self.show(first)}")
            return f"{self.partial(tuple(rest))} {_fenced(self.show(first), '(', ')')}"
        if node.fn in SHAPES:
            return rf"{self.show(first)} \text{{ is {node.fn} in }} {self.show(rest[0])}"
        fences = (r"\{", r"\}") if node.fn in ("min", "max") else ("(", ")")
        return self.function(node) + _fenced(inside, *fences)

    def partial(self, variables: tuple[Node, ...], of: str = "") -> str:
        above = r"\partial" + (f"^{{{len(variables)}}}" if len(variables) > 1 else "")
        below = r"\, ".join(rf"\partial {self.show(x)}" for x in _powers(variables))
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


def _fenced(inside: str, left: str, right: str) -> str:
    if r"\frac" in inside or r"\sqrt" in inside:
        return rf"\left{left}{inside}\right{right}"
    return f"{left}{inside}{right}"
