"""A tree as claim text, which `parse` reads back."""

import re
from fractions import Fraction
from functools import lru_cache

from symbolic.language.parse import MAX_EXPONENT
from symbolic.language.tree import COMPARISONS, CONDITIONALS, Call, Name, Node, Num, Op

CONDITIONAL, OR, AND, NOT, COMPARISON, SUM, PRODUCT, POWER, ATOM = range(9)
_LEVELS = {"or": OR, "and": AND, "not": NOT, "+": SUM, "neg": SUM, "*": PRODUCT, "/": PRODUCT}
_LEVELS |= {"**": POWER} | dict.fromkeys(COMPARISONS, COMPARISON)
_LEVELS |= dict.fromkeys(CONDITIONALS, CONDITIONAL)
# Written out, a few numbers such as 1e999 would pass the limit on the length of a claim.
_MANY_ZEROS = re.compile(rf"0{{41,{MAX_EXPONENT}}}\b")


@lru_cache(maxsize=4096)
def as_text(node: Node) -> str:
    return Text().show(node)


def level(node: Node) -> int:
    """How tightly a node binds."""
    if isinstance(node, Num):
        return SUM if node.value < 0 else ATOM if "/" not in digits(node.value) else PRODUCT
    return _LEVELS[node.op] if isinstance(node, Op) else ATOM


def digits(value: Fraction) -> str:
    """A fraction, or the decimal where that is shorter."""
    possible = range(1, 41) if value.denominator >= 10 else ()
    places = next((n for n in possible if 10**n % value.denominator == 0), None)
    if places is None:
        return str(value)
    whole, part = divmod(int(abs(value) * 10**places), 10**places)
    sign = "-" if value < 0 else ""
    return f"{sign}{whole}.{part:0{places}}"


class Text:
    """The claim language. The other two styles change only what they must."""

    def show(self, node: Node, at_least: int = CONDITIONAL) -> str:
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
        short = _MANY_ZEROS.sub(lambda zeros: f"e{len(zeros[0])}", digits(value))
        return short.replace("-", self.symbol("-"))

    def name(self, name: str, index: list[str]) -> str:
        return name + (f"[{','.join(index)}]" if index else "")

    def call(self, node: Call) -> str:
        return f"{self.function(node)}({', '.join(map(self.show, node.args))})"

    def function(self, node: Call) -> str:
        return node.fn + primes(node.orders)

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


def primes(orders: tuple[int, ...]) -> str:
    if len(orders) == 1 or not any(orders):
        return "'" * sum(orders)
    return f"[{','.join(map(str, orders))}]"
