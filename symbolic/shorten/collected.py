"""A long polynomial gathered by the powers of one symbol, as (a − c)² − K(n + 1)³ is."""

from collections.abc import Callable
from fractions import Fraction

from symbolic.algebra.polynomials import Poly, Ring, as_fraction, factors
from symbolic.language.builders import fraction, is_negative, negative, power, total
from symbolic.language.tree import Node, Op
from symbolic.shorten.products import flat, negated, size

MIN_TERMS, MAX_TERMS, MAX_SYMBOLS = 4, 24, 8
GAIN = 0.75  # the most of its expanded size that a gathered form may have


Expanded = Callable[[Poly], Node]


def collected(ring: Ring, poly: Poly, expanded: Expanded, sign: Callable[[Poly], int]) -> Node:
    """The shortest way of gathering it, if that is clearly shorter than multiplying it out.

    `sign` gives 1 or −1 for a factor whose sign is known, and else 0.
    """
    plain, symbols = expanded(poly), ring.degrees(poly)
    if not (MIN_TERMS <= len(poly) <= MAX_TERMS and 1 < len(symbols) <= MAX_SYMBOLS):
        return plain
    options = []
    for n in symbols:
        groups: dict[int, Poly] = {}
        for powers, c in ring.terms(poly):
            degree = dict(powers).get(n, 0)
            groups[degree] = groups.get(degree, 0) + ring.monomial(powers) * ring.constant(c)
        length = sum(size(_factored(group, expanded, lambda _: 0)) for group in groups.values())
        options.append((length, n, list(groups.values())))
    length, _, best = min(options)
    if length > GAIN * size(plain):
        return plain
    terms = flat("+", (_factored(group, expanded, sign) for group in best))
    # Only a difference can take in a minus sign from outside.
    differs = any(map(is_negative, terms)) or not any(map(is_negative, flat("+", [plain])))
    return total(terms) if differs or sign(poly) else plain


def _factored(poly: Poly, expanded: Expanded, sign: Callable[[Poly], int]) -> Node:
    constant, found = factors(poly)
    scale, trees = as_fraction(constant), []
    for factor, count in sorted(found, key=lambda entry: len(entry[0])):
        tree = expanded(factor)
        if len(factor) > 1 and sign(factor) < 0:
            scale, tree = scale * (-1) ** count, negated(tree)
        trees.append(power(tree, Fraction(count)))
    whole = fraction(scale, trees)
    inner = negative(whole) if is_negative(whole) else None
    return negated(inner) if isinstance(inner, Op) and inner.op == "+" else whole
