"""The partial expectations of each law: E[g(X); X ≤ t], for a g without corners.

A polynomial needs only the partial moments Iₙ(t) = E[(t − X)ⁿ; X ≤ t]/n!, since by Taylor's
formula about t the expectation is the sum of (−1)ⁿ g⁽ⁿ⁾(t) Iₙ(t).
"""

from dataclasses import dataclass
from math import comb, factorial

import sympy as sp

from symbolic.algebra.integration.antiderivatives import normal_partial
from symbolic.algebra.integration.forms import coefficients, exponential_terms
from symbolic.algebra.integration.workings import Unsupported, Workings
from symbolic.functions import Exp, Expr, Log, Phi, Power
from symbolic.functions.general import MAX_MOMENT, GeneralLaw
from symbolic.functions.lognormal import Leftover, level


@dataclass
class Distribution:
    work: Workings

    @property
    def support(self) -> tuple[Expr, Expr]:
        raise NotImplementedError

    @property
    def positive(self) -> list[Expr]:
        """What must be positive for the law to exist."""
        return []

    @property
    def certain(self) -> Expr:
        """The one value of a variable whose spread is written as 0, and otherwise None."""
        return None

    def moment(self, n: int) -> Expr:
        raise NotImplementedError

    def partial(self, n: int, t: Expr) -> Expr:
        raise NotImplementedError

    def density(self, x: Expr) -> Expr:
        """Inside the support, if integrating against it can do more than `between` does."""
        return None

    def between(self, g: Expr, x: Expr, low: Expr, high: Expr) -> Expr:
        """E[g(X); low < X ≤ high]."""
        if (polynomial := coefficients(g, x)) is None:
            return self.of_other(g, x, low, high)
        return self.below(polynomial, high) - self.below(polynomial, low)

    def below(self, polynomial: list[Expr], t: Expr) -> Expr:
        if t == -sp.oo or polynomial == [0]:
            return sp.S.Zero
        if t == sp.oo:
            return sp.Add(*(c * self.moment(n) for n, c in enumerate(polynomial)))
        total = sp.S.Zero
        for n in range(len(polynomial)):
            slope = sum(c * comb(k, n) * t ** (k - n) for k, c in enumerate(polynomial) if k >= n)
            total += (-1) ** n * factorial(n) * slope * self.partial(n, t)
        return total

    def of_other(self, g: Expr, x: Expr, low: Expr, high: Expr) -> Expr:
        raise Unsupported("it is not a polynomial in each piece")


@dataclass
class Normal(Distribution):
    mean: Expr
    deviation: Expr

    @property
    def support(self) -> tuple[Expr, Expr]:
        return -sp.oo, sp.oo

    @property
    def positive(self) -> list[Expr]:
        return [self.deviation]

    @property
    def certain(self) -> Expr:
        return self.mean if self.deviation == 0 else None

    def moment(self, n: int) -> Expr:
        central = ((k, sp.factorial2(k - 1) * self.deviation**k) for k in range(0, n + 1, 2))
        return sp.Add(*(comb(n, k) * self.mean ** (n - k) * value for k, value in central))

    def partial(self, n: int, t: Expr) -> Expr:
        return self.deviation**n * normal_partial(n, (t - self.mean) / self.deviation)

    def of_other(self, g: Expr, x: Expr, low: Expr, high: Expr) -> Expr:
        """exp(ax) times the density is a multiple of the density with the mean moved by aσ²."""
        if (terms := exponential_terms(g, x)) is None:
            raise Unsupported("it is not made of polynomials and exponentials")
        total = sp.S.Zero
        for rate, polynomial in terms.items():
            shift = rate * self.deviation**2
            moved = Normal(self.work, self.mean + shift, self.deviation)
            scale = Exp(sp.expand_mul(rate * (self.mean + shift / 2)))
            total += scale * (moved.below(polynomial, high) - moved.below(polynomial, low))
        return total


@dataclass
class Lognormal(Distribution):
    mean: Expr  # of the log
    deviation: Expr

    @property
    def support(self) -> tuple[Expr, Expr]:
        return sp.S.Zero, sp.oo

    @property
    def positive(self) -> list[Expr]:
        return [self.deviation]

    @property
    def certain(self) -> Expr:
        return Exp(self.mean) if self.deviation == 0 else None

    def moment(self, n: int) -> Expr:
        return _without_logs(Exp(sp.expand_mul(n * self.mean + (n * self.deviation) ** 2 / 2)))

    def partial(self, n: int, t: Expr) -> Expr:
        def inside() -> Expr:
            ratio, s = t / self.moment(1), self.deviation
            if n == 1:
                return self.moment(1) * Leftover(ratio, s)
            below = (self.moment(k) * Phi(level(ratio, s) - k * s) for k in range(n + 1))
            terms = ((-1) ** k * comb(n, k) * t ** (n - k) * own for k, own in enumerate(below))
            return sp.Add(*terms) / factorial(n)

        return self.work.cases(-t, lambda: sp.S.Zero, inside)

    def of_other(self, g: Expr, x: Expr, low: Expr, high: Expr) -> Expr:
        """In terms of log X, which is normal."""
        normal, in_log = Normal(self.work, self.mean, self.deviation), _at_exp(g, x)
        if exponential_terms(in_log, x) is None:
            raise Unsupported("it is not made of powers and logarithms")

        def below(t: Expr) -> Expr:
            def inside() -> Expr:
                return normal.of_other(in_log, x, -sp.oo, t if t == sp.oo else Log(t))

            return self.work.cases(-t, lambda: sp.S.Zero, inside)

        return _without_logs(below(high) - below(low))


def _at_exp(g: Expr, x: Expr) -> Expr:
    """g at exp(x). A product splits under a power or a log, as its constant must be positive."""
    if not g.has(x):
        return g
    if g == x:
        return Exp(x)
    args = [_at_exp(arg, x) for arg in g.args]
    constant, moving = args[0].as_independent(x, as_Add=False)
    if isinstance(moving, Exp) and isinstance(g, Log):
        return Log(constant) + moving.args[0]
    if isinstance(moving, Exp) and (g.is_Pow or isinstance(g, Power)):
        return (1 if constant == 1 else g.func(constant, args[1])) * Exp(moving.args[0] * args[1])
    return g.func(*args)


def _without_logs(expr: Expr) -> Expr:
    """exp(log(m) + u) as m·exp(u), since the mean of the log is often written with log(m)."""

    def split(u: Expr) -> Expr:
        terms = [term.as_coeff_Mul() for term in sp.Add.make_args(u)]
        logs = [(n, rest) for n, rest in terms if isinstance(rest, Log) and n.is_Integer]
        powers = (log.args[0] ** n for n, log in logs)
        return sp.Mul(*powers) * Exp(u - sum(n * log for n, log in logs))

    return expr.replace(Exp, split)


@dataclass
class Uniform(Distribution):
    low: Expr
    high: Expr

    @property
    def support(self) -> tuple[Expr, Expr]:
        return self.low, self.high

    @property
    def positive(self) -> list[Expr]:
        return [self.high - self.low]

    @property
    def certain(self) -> Expr:
        return self.low if self.low == self.high else None

    def moment(self, n: int) -> Expr:
        return sp.Add(*(self.low**k * self.high ** (n - k) for k in range(n + 1))) / (n + 1)

    def partial(self, n: int, t: Expr) -> Expr:
        first, second = (self.work.positive_part(t - end) ** (n + 1) for end in self.support)
        return (first - second) * self.density(t) / factorial(n + 1)

    def density(self, x: Expr) -> Expr:
        return 1 / (self.high - self.low)


@dataclass
class Exponential(Distribution):
    rate: Expr

    @property
    def support(self) -> tuple[Expr, Expr]:
        return sp.S.Zero, sp.oo

    @property
    def positive(self) -> list[Expr]:
        return [self.rate]

    def moment(self, n: int) -> Expr:
        return factorial(n) / self.rate**n

    def partial(self, n: int, t: Expr) -> Expr:
        reach = self.work.positive_part(t)
        if n == 0:
            return 1 - Exp(-self.rate * reach)
        return reach**n / factorial(n) - self.partial(n - 1, t) / self.rate

    def density(self, x: Expr) -> Expr:
        return self.rate * Exp(-self.rate * x)


@dataclass
class General(Distribution):
    """That of shift + scale·Y, where Y has the general law."""

    law: GeneralLaw
    shift: Expr = sp.S.Zero
    scale: Expr = sp.S.One

    @property
    def support(self) -> tuple[Expr, Expr]:
        ends = (self.law.low, self.law.high)
        low, high = (self.shift + self.scale * end if end.is_finite else end for end in ends)
        return low, high

    @property
    def positive(self) -> list[Expr]:
        return [self.scale]

    def moment(self, n: int) -> Expr:
        about_zero = self.law.beyond(_low_order(n), -self.shift / self.scale)
        return sp.expand((-self.scale) ** n * factorial(n) * about_zero, deep=False)

    def partial(self, n: int, t: Expr) -> Expr:
        return self.scale**n * self.law.partial(_low_order(n))((t - self.shift) / self.scale)


def _low_order(n: int) -> int:
    if n > MAX_MOMENT:
        raise Unsupported(f"a general law has no formula for a power above {MAX_MOMENT}")
    return n


NAMED = {"normal": Normal, "uniform": Uniform, "exponential": Exponential, "lognormal": Lognormal}
