"""Polynomials made shorter by multiples of those that are zero, which keeps their values."""

from collections.abc import Sequence

from symbolic.algebra.polynomials import Poly, Ring, times

MAX_MULTIPLES = 200  # that are tried, of one equation for one polynomial


def reduced(ring: Ring, facts: Sequence[tuple[Poly, str]]) -> list[tuple[Poly, str]]:
    """Comparisons with 0 that follow from the given ones: a variable that an equation gives
    without division is eliminated with it, and then the other equations cancel what they can.
    """
    found = sorted(facts, key=lambda fact: len(fact[0]))
    place = 0
    while place < len(found):
        equation, op = found[place]
        linear = (n for n, degree in ring.degrees(equation).items() if degree == 1 and op == "==")
        n = next((n for n in linear if ring.coefficients(equation, n)[1].is_constant()), None)
        if n is None:
            place += 1
            continue
        offset, rate = ring.coefficients(found.pop(place)[0], n)
        found = [(_substituted(ring, poly, n, -offset / rate), op) for poly, op in found]
    for place in (place for place, (_, op) in enumerate(found) if op == "=="):
        for other in (other for other in range(len(found)) if other != place):
            found[other] = _shortened(found[other][0], found[place][0]), found[other][1]
    return found


def _substituted(ring: Ring, poly: Poly, n: int, value: Poly) -> Poly:
    result = 0 * poly
    for coefficient in reversed(ring.coefficients(poly, n)):
        result = times(result, value) + coefficient
    return result


def _shortened(poly: Poly, zero: Poly) -> Poly:
    if zero.is_constant():
        return poly
    make = poly.context().from_dict
    lead = make({zero.monomial(0): zero.leading_coefficient()})
    for exponents, coefficient in list(divmod(poly, lead)[0].terms())[:MAX_MULTIPLES]:
        if len(shorter := poly - make({exponents: coefficient}) * zero) < len(poly):
            poly = shorter
    return poly
