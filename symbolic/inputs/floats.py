"""A Python float as the number that its author meant."""

from fractions import Fraction

import sympy as sp

from symbolic.functions import Expr

DOUBLE_BITS = 53


def meant_by(number: Expr) -> Fraction:
    """1/3 for 0.333…, and 3/10 for 1 − 0.7. Any other float is the decimal that it prints as.

    A fraction is simple if it takes at most 5/8 of the float's bits to write, so that few floats
    lie within rounding of one by chance.
    """
    bits = number._prec
    in_python = bits == DOUBLE_BITS and 1e-300 < abs(number) < 1e300
    shown = repr(float(number)) if in_python else str(number)
    digits = shown.partition("e")[0].replace(".", "").strip("-0")
    if len(digits) <= bits * 0.23:  # 12 of a double's 16, and so typed as it stands
        return Fraction(shown)
    exact = Fraction(*map(int, sp.Rational(number).as_numer_denom()))
    simple = exact.limit_denominator(2 ** (bits * 3 // 8))
    # A difference such as 1 − 0.999 has the rounding error of its terms, and not of its own size.
    scale = max(abs(exact), Fraction(1)) if simple.denominator <= 10**4 else abs(exact)
    near = abs(simple - exact) <= scale * Fraction(8, 2**bits)
    short = 0 < abs(simple.numerator) * simple.denominator <= 2 ** (bits * 5 // 8)
    return simple if near and short else Fraction(shown)
