"""The last touches to a tree: no double minus, no factor on both sides of the line."""

import re
from fractions import Fraction
from math import lcm, prod
from typing import TypeGuard

from symbolic.language.builders import ONE, fraction, is_negative, negative, power, total
from symbolic.language.tree import Call, Name, Node, Num, Op, number, transformed
from symbolic.language.unparse import as_text
from symbolic.shorten.products import flat, negated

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
        case Op("+", _):
            return _over_one_number(node)
        case Op("**", (Op("neg", (base,)), Num(exponent) as raised)) if exponent % 2 == 0:
            return Op("**", (base, raised))
        case Op("**", (Op("/", (above, Num(below))), Num(count) as raised)) if count in (2, 3):
            return Op("/", (Op("**", (above, raised)), Num(below ** int(count))))
        case Op("**", (Call("sqrt", (base,), ()), Num(exponent))) if exponent == 2:
            return base
        case Op("**", (base, exponent)) if not isinstance(exponent, Num):
            return Op("**", (_absorbed(base), exponent))
        case Call("sqrt" | "log" as name, (inside,), ()):
            return Call(name, (_absorbed(inside),))
        case Call("exp", (exponent,), ()):
            return _as_power_of(exponent) or node
        case Op("*", factors):
            if any(_is_sum_over_number(factor) for factor in factors):
                return _quotient(list(factors), [ONE])
            return _quotient(list(factors), [])
        case Op("/", (above, below)):
            return _quotient([above], [below])
    return node


def _absorbed(node: Node) -> Node:
    """−(a − b)/c as (b − a)/c."""
    match node:
        case Op("neg", (Op("/", (Op("+", terms) as above, below)),)) if any(
            map(is_negative, terms)
        ):
            return Op("/", (negated(above), below))
    return node


def _as_power_of(exponent: Node) -> Node | None:
    """exp(a·log(x) − a·log(y)) is x/y to the a."""
    bases: dict[Node, tuple[list[Node], list[Node]]] = {}
    for term in flat("+", [exponent]):
        factors = flat("*", [unsigned(term)])
        logs = [factor for factor in factors if isinstance(factor, Call) and factor.fn == "log"]
        if len(logs) != 1 or len(factors) < 2:
            return None
        rest = product(*(factor for factor in factors if factor != logs[0]))
        bases.setdefault(rest, ([], []))[is_negative(term)].append(logs[0].args[0])
    powers = (
        (_quotient(above, below), rest) if above else (product(*below), negative(rest))
        for rest, (above, below) in bases.items()
    )
    return product(*(Op("**", pair) for pair in powers))


def _over_one_number(node: Op) -> Node:
    """a/2 − w/2 as (a − w)/2; and a/2 + c/2 − w likewise, as each term has only one symbol."""
    terms = [(is_negative(term), *_scaled(unsigned(term))) for term in node.args]
    below = [scale.denominator for _, scale, _ in terms]
    linear = all(len(rest) < 2 and all(isinstance(f, Name) for f in rest) for _, _, rest in terms)
    plain = not any(isinstance(f, Op) and f.op in ("+", "/") for *_, rest in terms for f in rest)
    if sum(n > 1 for n in below) < 2 or not (linear or (plain and len(set(below)) == 1)):
        return node
    common = lcm(*below)
    above = (
        fraction(-scale * common if minus else scale * common, rest) for minus, scale, rest in terms
    )
    return Op("/", (Op("+", tuple(above)), number(common)))


def _scaled(term: Node) -> tuple[Fraction, list[Node]]:
    """The number in a term, and its other factors."""
    above, below = term, Fraction(1)
    if _is_quotient(term) and isinstance(term.args[1], Num) and term.args[1].value:
        above, below = term.args[0], term.args[1].value
    factors = flat("*", [above])
    numbers = [factor.value for factor in factors if isinstance(factor, Num)]
    return prod(numbers) / below, [factor for factor in factors if not isinstance(factor, Num)]


def unsigned(node: Node) -> Node:
    return negative(node) if is_negative(node) else node


def _is_quotient(node: Node) -> TypeGuard[Op]:
    return isinstance(node, Op) and node.op == "/"


def _is_sum_over_number(node: Node) -> bool:
    if not _is_quotient(node):
        return False
    return len(flat("+", node.args[:1])) > 1 and isinstance(node.args[1], Num)


def _as_power(node: Node) -> tuple[Node, Fraction]:
    match node:
        case Op("**", (base, Num(count))) if count.denominator == 1:
            return base, count
    return node, Fraction(1)


def _quotient(above: list[Node], below: list[Node]) -> Node:
    turned = sum(map(is_negative, (*above, *below))) % 2
    above, below = (flat("*", map(unsigned, side)) for side in (above, below))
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
    above, below = map(_one_number, (above, below))
    found = product(*above)
    if product(*below) != ONE:
        found = Op("/", (found, product(*below)))
    return negative(found) if turned else found


def _one_number(factors: list[Node]) -> list[Node]:
    """With the whole numbers among them multiplied, in front."""
    whole = [f for f in factors if isinstance(f, Num) and f.value.denominator == 1 and f != ONE]
    if not whole:
        return factors
    return [Num(Fraction(prod(f.value for f in whole))), *(f for f in factors if f not in whole)]


def letters(tree: Node) -> tuple[str, ...]:
    """What a formula is made of, whatever its order, its signs and its brackets."""
    return tuple(sorted(re.findall(r"\w+|[*/^']", as_text(tree))))
