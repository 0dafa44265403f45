"""The last touches to a tree: no double minus, no factor on both sides of the line."""

import re
from fractions import Fraction
from typing import TypeGuard

from symbolic.language.builders import ONE, is_negative, negative, power, total
from symbolic.language.tree import Call, Node, Num, Op, number, transformed
from symbolic.language.unparse import as_text
from symbolic.shorten.products import flat

ZERO = number(0)


def tidy(tree: Node) -> Node:
    return transformed(tree, _tidied)


def product(*factors: Node) -> Node:
    kept = [factor for factor in flat("*", factors) if factor != ONE] or [ONE]
    return kept[0] if len(kept) == 1 else Op("*", tuple(kept))


def _tidied(node: Node) -> Node:
    match node:
        case Op("neg", (inner,)):
            return inner if inner == ZERO else negative(inner)
        case Op("+", terms) if ZERO in terms:
            return total([term for term in terms if term != ZERO])
        case Op("**", (Op("neg", (base,)), Num(exponent) as raised)) if exponent % 2 == 0:
            return Op("**", (base, raised))
        case Op("**", (Call("sqrt", (base,), ()), Num(exponent))) if exponent == 2:
            return base
        case Call("exp", (exponent,), ()):
            return _as_power_of(exponent) or node
        case Op("*", factors):
            return _quotient(list(factors), [])
        case Op("/", (above, below)):
            return _quotient([above], [below])
    return node


def _as_power_of(exponent: Node) -> Node | None:
    """exp(a·log(x)) is x to the a."""
    factors = flat("*", [negative(exponent) if is_negative(exponent) else exponent])
    logs = [factor for factor in factors if isinstance(factor, Call) and factor.fn == "log"]
    if len(logs) != 1 or len(factors) < 2:
        return None
    rest = product(*(factor for factor in factors if factor != logs[0]))
    return Op("**", (logs[0].args[0], negative(rest) if is_negative(exponent) else rest))


def _is_quotient(node: Node) -> TypeGuard[Op]:
    return isinstance(node, Op) and node.op == "/"


def _as_power(node: Node) -> tuple[Node, Fraction]:
    match node:
        case Op("**", (base, Num(count))) if count.denominator == 1:
            return base, count
    return node, Fraction(1)


def _quotient(above: list[Node], below: list[Node]) -> Node:
    turned = sum(map(is_negative, (*above, *below))) % 2
    above, below = (
        flat("*", (negative(factor) if is_negative(factor) else factor for factor in side))
        for side in (above, below)
    )
    for inner in [factor for factor in above if _is_quotient(factor)] if below else ():
        above.remove(inner)
        above += flat("*", inner.args[:1])
        below += flat("*", inner.args[1:])
    for inner in [factor for factor in below if _is_quotient(factor)]:
        below.remove(inner)
        below += flat("*", inner.args[:1])
        above += flat("*", inner.args[1:])
    if {base for base, _ in map(_as_power, above)} & {base for base, _ in map(_as_power, below)}:
        counts: dict[Node, Fraction] = {}
        for side, factors in ((1, above), (-1, below)):
            for base, count in map(_as_power, factors):
                counts[base] = counts.get(base, Fraction(0)) + side * count
        above = [power(base, count) for base, count in counts.items() if count > 0]
        below = [power(base, -count) for base, count in counts.items() if count < 0]
    found = product(*above)
    if product(*below) != ONE:
        found = Op("/", (found, product(*below)))
    return negative(found) if turned else found


def letters(tree: Node) -> tuple[str, ...]:
    """What a formula is made of, whatever its order, its signs and its brackets."""
    return tuple(sorted(re.findall(r"\w+|[*/^']", as_text(tree))))
