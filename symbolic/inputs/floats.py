"""A Python float as the number that its author meant."""

from fractions import Fraction

import sympy as sp

from symbolic.functions import Expr

DOUBLE_BITS = 53
TYPED_DIGITS = 12
# Of the floats that are no fraction at all, fewer than one in ten thousand lie within rounding of a
# fraction whose numerator times denominator is this small.
SIMPLE = 10**10


def meant_by(number: Expr) -> Fraction:
    """1/3 for 0.333…, and 3/10 for 1 − 0.7. Any other float is the decimal that it prints as."""
    bits = number._prec
    shown = repr(float(number)) if bits == DOUBLE_BITS and 1e-300 < abs(number) < 1e300 else number
    decimal = Fraction(str(shown))
    if len(str(shown).partition("e")[0].replace(".", "").strip("-0")) <= TYPED_DIGITS:
        return decimal
    exact = Fraction(*map(int, sp.Rational(number).as_numer_denom()))
    simple = exact.limit_denominator(10**6)
    # A difference such as 1 − 0.999 has the rounding error of its terms, and not of its own size.
    scale = max(abs(exact), Fraction(1)) if simple.denominator <= 10**4 else abs(exact)
    near = abs(simple - exact) <= scale * Fraction(8, 2**bits)
    return simple if near and 0 < abs(simple.numerator) * simple.denominator <= SIMPLE else decimal
