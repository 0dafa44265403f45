"""Builds trees as a person would write them: no factor of 1, and signs in front."""

from collections.abc import Sequence
from fractions import Fraction

from symbolic.language.tree import COMPARISONS, Call, Node, Num, Op, number

ONE = number(1)
OPPOSITE = dict(zip(COMPARISONS, (">=", ">", "!=", "==", "<", "<="), strict=True))


def negative(node: Node) -> Node:
    return node.args[0] if is_negative(node) else Op("neg", (node,))  # type: ignore[union-attr]


def is_negative(node: Node) -> bool:
    return isinstance(node, Op) and node.op == "neg"


def total(terms: Sequence[Node]) -> Node:
    """A sum that opens with a positive term if it has one."""
    ordered = sorted(terms, key=is_negative)
    return Op("+", tuple(ordered)) if len(terms) > 1 else terms[0] if terms else number(0)


def fraction(coefficient: Fraction, above: Sequence[Node], below: Sequence[Node] = ()) -> Node:
    """coefficient × the product of `above` / the product of `below`."""

    def product(scale: int, factors: Sequence[Node]) -> Node:
        kept = (number(scale), *factors) if scale != 1 or not factors else tuple(factors)
        return kept[0] if len(kept) == 1 else Op("*", kept)

    if not above and not below:
        size: Node = Num(abs(coefficient))
    else:
        size = product(abs(coefficient.numerator), above)
        if below or coefficient.denominator != 1:
            size = Op("/", (size, product(coefficient.denominator, below)))
    return negative(size) if coefficient < 0 else size


def power(base: Node, exponent: Fraction) -> Node:
    if exponent == Fraction(1, 2):
        return Call("sqrt", (base,))
    return base if exponent == 1 else Op("**", (base, Num(exponent)))


def any_of(conditions: list[Node]) -> Node:
    """Cases joined: `i < j or i == j` is written `i <= j`."""
    match conditions:
        case [only]:
            return only
        case [Op(first, sides), Op(second, same)] if sides == same:
            if len(left_out := {"<", "==", ">"} - {first, second}) == 1:
                return Op(OPPOSITE[left_out.pop()], sides)
    return Op("or", tuple(conditions))


def all_of(parts: Sequence[Node]) -> Node | None:
    """The conjunction, or None if there is nothing to say."""
    return None if not parts else parts[0] if len(parts) == 1 else Op("and", tuple(parts))
