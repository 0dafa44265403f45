"""Signed polynomials with the terms that show their signs, and division of one by another."""

from collections.abc import Iterator
from fractions import Fraction
from functools import reduce
from typing import Any, NamedTuple

import sympy as sp

from symbolic.algebra.atoms import Algebra
from symbolic.algebra.from_sympy import text_of
from symbolic.algebra.polynomials import Poly, Ring, TooLarge, times
from symbolic.algebra.to_sympy import MAX_STORED_LENGTH
from symbolic.functions import parts
from symbolic.language.builders import fraction, power, total
from symbolic.language.tree import Name
from symbolic.language.unparse import as_text

Term = tuple[Any, ...]  # as in kernel.identities, with polynomials in place of texts


class Fact(NamedTuple):
    poly: Poly
    strict: bool
    term: Term


def added(*facts: Fact) -> Fact:
    kept = [fact for fact in facts if fact.strict or not fact.poly.is_zero()] or facts[:1]
    term = ("add", *(fact.term for fact in kept)) if len(kept) > 1 else kept[0].term
    return Fact(sum(fact.poly for fact in kept), any(fact.strict for fact in kept), term)


def multiplied(*facts: Fact) -> Fact:
    kept = [fact for fact in facts if not fact.poly.is_one()] or facts[:1]
    term = ("mul", *(fact.term for fact in kept)) if len(kept) > 1 else kept[0].term
    poly = reduce(times, (fact.poly for fact in kept))
    return Fact(poly, all(fact.strict for fact in kept), term)


def divided(poly: Poly, above: Fact, below: Fact) -> Fact:
    """`poly`, which is `above` over the positive `below`."""
    term = above.term if below.poly.is_one() else ("div", poly, above.term, below.term)
    return Fact(poly, above.strict, term)


def square(poly: Poly) -> Fact:
    return Fact(times(poly, poly), False, ("square", poly))


def vanishing(equation: Fact, multiple: Poly) -> Fact:
    """Any multiple of an equation. An equation's term is ("zero", p, m), or that over a divisor."""

    def scaled(term: Term) -> Term:
        if term[0] == "zero":
            return ("zero", term[1], times(term[2], multiple))
        return ("div", times(term[1], multiple), scaled(term[2]), term[3])

    return Fact(times(equation.poly, multiple), False, scaled(equation.term))


def pseudo_divide(ring: Ring, poly: Poly, by: Poly, n: int) -> tuple[Poly, Poly, Poly]:
    """m, Q, R with m·poly = Q·by + R, and R of lower degree than `by` in generator n."""
    *lower, lead = ring.coefficients(by, n)
    multiplier, quotient = ring.one, ring.one * 0
    while len(row := ring.coefficients(poly, n)) > len(lower):
        common = row[-1].gcd(lead)
        scale = lead / common
        step = row[-1] / common * ring.generator(n) ** (len(row) - len(lower) - 1)
        poly = times(scale, poly) - times(step, by)
        multiplier, quotient = times(multiplier, scale), times(quotient, scale) + step
    return ring.reduce(multiplier), ring.reduce(quotient), ring.reduce(poly)


def cited(term: Term) -> Iterator[Poly]:
    """The hypotheses that a term uses."""
    if term[0] in ("given", "nonzero", "zero"):
        yield term[1]
    for part in term[1:]:
        if isinstance(part, tuple):
            yield from cited(part)


def identity_step(algebra: Algebra, term: Term) -> dict[str, Any]:
    """The term as a step of a certificate."""
    where: dict[str, str] = {}
    names: dict[int, Name] = {}
    prefix = "t"
    taken = [x.name for atom in algebra.atoms for x in parts(atom.base, sp.Symbol)]
    while any(name.startswith(prefix + "_") for name in taken):
        prefix += "t"

    def name(n: int) -> Name:
        if n not in names:
            expr = algebra.atoms[n].expr
            names[n] = Name(expr.name if expr.is_Symbol else f"{prefix}_{len(where) + 1}")
            if not expr.is_Symbol:
                where[names[n].id] = text_of(expr)
        return names[n]

    def written(part: Any) -> Any:
        if isinstance(part, str | tuple):
            return part if isinstance(part, str) else [written(inner) for inner in part]
        terms = [
            fraction(c, [power(name(n), Fraction(e)) for n, e in powers])
            for powers, c in algebra.ring.terms(algebra.ring.reduce(part))
        ]
        if len(text := as_text(total(terms))) > MAX_STORED_LENGTH:
            raise TooLarge
        return text

    return {"rule": "identity", "term": written(term), "where": where, "then": []}
