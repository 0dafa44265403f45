"""The last touches to a tree: no double minus, no factor on both sides of the line."""

from symbolic.language.builders import ONE, is_negative, negative, total
from symbolic.language.tree import Node, Op, number, transformed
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
        case Op("*", factors):
            return _quotient(list(factors), [])
        case Op("/", (above, below)):
            return _quotient([above], [below])
    return node


def _quotient(above: list[Node], below: list[Node]) -> Node:
    turned = sum(map(is_negative, (*above, *below))) % 2
    above, below = (
        flat("*", (negative(factor) if is_negative(factor) else factor for factor in side))
        for side in (above, below)
    )
    for factor in list(below):
        if factor in above:
            above.remove(factor)
            below.remove(factor)
    found = product(*above)
    if product(*below) != ONE:
        found = Op("/", (found, product(*below)))
    return negative(found) if turned else found
