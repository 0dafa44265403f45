"""Numbers: exact fractions where they can be, mpmath at 300 digits where not, and dual numbers."""

from dataclasses import dataclass
from fractions import Fraction
from functools import reduce

import mpmath

mp = mpmath.mp.clone()
mp.dps = 300
NOISE = mp.mpf(10) ** -240
ZERO, HALF, ONE = Fraction(0), Fraction(1, 2), Fraction(1)


class Undefined(Exception):
    """The formula has no value here."""


class Unsure(Exception):
    """Rounding could decide the matter."""


@dataclass(frozen=True)
class Dual:
    """value + slope·ε, for an infinitesimal ε > 0. Both parts hold only ε of lower levels."""

    level: int
    value: object
    slope: object


def level(*numbers):
    return max(number.level if isinstance(number, Dual) else 0 for number in numbers)


def split(number, at):
    return (number.value, number.slope) if level(number) == at else (number, ZERO)


def dual(at, value, slope):
    return value if slope == 0 else Dual(at, value, slope)


def standard(number):
    """The number without its infinitesimals."""
    return standard(number.value) if isinstance(number, Dual) else number


def real(number):
    if isinstance(number, Fraction):
        return mp.mpf(number.numerator) / number.denominator
    return number


def alike(*numbers):
    return numbers if all(isinstance(n, Fraction) for n in numbers) else tuple(map(real, numbers))


def total(*terms):
    if at := level(ZERO, *terms):
        values, slopes = zip(*(split(term, at) for term in terms), strict=True)
        return dual(at, total(*values), total(*slopes))
    terms = alike(ZERO, *terms)
    found = sum(terms)
    if not isinstance(found, Fraction) and abs(found) <= NOISE * max(map(abs, terms)):
        raise Unsure
    return found


def times(a, b):
    if at := level(a, b):
        (a, da), (b, db) = split(a, at), split(b, at)
        return dual(at, times(a, b), total(times(a, db), times(da, b)))
    if a == 0 or b == 0:
        return ZERO
    a, b = alike(a, b)
    return a * b


def product(*factors):
    return reduce(times, factors)


def negative(a):
    return times(-ONE, a)


def minus(a, b):
    return total(a, negative(b))


def over(a, b):
    return times(a, power(b, -ONE))


def sign(number):
    if isinstance(number, Dual):
        return sign(number.value) or sign(number.slope)
    return (number > 0) - (number < 0)


def power(base, exponent):
    if isinstance(exponent, Dual):
        if standard(base) == 0:
            raise Unsure
        return function("exp", times(exponent, function("log", base)))
    whole = isinstance(exponent, Fraction) and exponent.denominator == 1
    if isinstance(base, Dual):
        value = power(base.value, exponent)
        if exponent == 0:
            return value
        if standard(base) == 0 and not whole:
            raise Unsure  # sqrt(x^4) has a slope at 0, and sqrt(x) has none
        slope = product(exponent, power(base.value, minus(exponent, ONE)), base.slope)
        return dual(base.level, value, slope)
    if base == 0 and exponent == 0:
        raise Unsure
    if (base == 0 and exponent < 0) or (base < 0 and not whole):
        raise Undefined
    if whole and abs(exponent) < 200:
        return base ** int(exponent)
    if base in (0, 1):
        return base
    if abs(exponent) > 1e70:
        raise Unsure
    found = real(base) ** real(exponent)
    return exact_root(found, base, exponent)


def exact_root(found, base, exponent):
    if isinstance(base, Fraction) and isinstance(exponent, Fraction):
        small = max(abs(exponent.numerator), exponent.denominator) < 10 and 1e-6 < found < 1e6
        guess = Fraction(float(found)).limit_denominator(10**4) if small else ZERO
        if guess > 0 and guess**exponent.denominator == base**exponent.numerator:
            return guess
    return found


def quantile(p):
    if not p > 0 or not minus(ONE, p) > 0:
        raise Undefined
    if not isinstance(p, Fraction) and min(1 - p, abs(2 * p - 1)) < 1e-40:
        raise Unsure  # most digits of p cancel
    if 2 * p >= 1:
        return -quantile(1 - p) if 2 * p > 1 else ZERO
    p = real(p)
    z = -mp.sqrt(-2 * mp.log(p))
    for _ in range(60):
        cdf = mp.ncdf(z)
        z -= (step := mp.log(cdf / p) * cdf / mp.npdf(z))
        if abs(step) < NOISE:
            return z
    raise Unsure


def logarithm(u):
    if u <= 0:
        raise Undefined
    return ZERO if minus(u, ONE) == 0 else mp.log(real(u))


def lambert(u):
    if total(u, mp.exp(-1)) <= 0:
        raise Undefined
    return ZERO if u == 0 else mp.lambertw(real(u)).real


def entire(evaluate, at_zero=None):
    def value(u):
        if abs(u) > 1e70:
            raise Unsure
        return at_zero if u == 0 and at_zero is not None else evaluate(real(u))

    return value


def bell(u):
    return times(2 / mp.sqrt(mp.pi), function("exp", product(-ONE, u, u)))


# For each function, its value at u, and its slope given u and the value v.
FUNCTIONS = {
    "exp": (entire(mp.exp, ONE), lambda u, v: v),
    "log": (logarithm, lambda u, v: over(ONE, u)),
    "Phi": (entire(mp.ncdf, HALF), lambda u, v: function("phi", u)),
    "phi": (entire(mp.npdf), lambda u, v: product(-ONE, u, v)),
    "Phi_inv": (quantile, lambda u, v: over(ONE, function("phi", v))),
    "erf": (entire(mp.erf, ZERO), lambda u, v: bell(u)),
    "erfc": (entire(mp.erfc, ONE), lambda u, v: negative(bell(u))),
    "lambertw": (lambert, lambda u, v: over(function("exp", negative(v)), total(ONE, v))),
}


def function(name, u):
    evaluate, slope = FUNCTIONS[name]
    if not isinstance(u, Dual):
        return evaluate(u)
    value = function(name, u.value)
    return dual(u.level, value, times(slope(u.value, value), u.slope))
