"""A system in rationals, and what it means to move one of its parameters."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import cache, cached_property, lru_cache
from itertools import accumulate, pairwise, zip_longest
from typing import Any, Literal, NamedTuple

from symbolic.language.hashing import hashed_once

Variable = tuple[str, ...]  # one parameter, such as ("h[2]",), or the terms of a sum
MOMENTS = ("mu", "sigma")


def letter(key: str) -> str:
    return key.partition("[")[0]


@cache
def keys(name: str, first: int, last: int) -> Variable:
    return tuple(f"{name}[{n}]" for n in range(first, last + 1))


def displaced(values: Mapping[str, Any], variable: Variable, step: Any) -> dict[str, Any]:
    """The values that change when the variable grows by `step`."""
    group = _together(values, variable)
    if len(group) == 1:
        return {group[0]: values[group[0]] + step}
    factor = 1 + step / sum(values[key] for key in variable)
    return {key: values[key] * factor for key in group}


def _together(values: Mapping[str, Any], variable: Variable) -> Sequence[str]:
    """The terms of a sum keep their proportions, and so do all the batches."""
    return [key for key in values if key[:2] == "q["] if variable[0][:2] == "q[" else variable


class Sizes(tuple[Fraction, ...]):
    """P(Z = 1), P(Z = 2), ...; empty under Poisson demand."""

    @cached_property
    def moments(self) -> tuple[Fraction, Fraction]:
        """μ and σ²."""
        law = list(enumerate(self or (Fraction(1),), 1))
        mu, square = (sum((x**n * p for x, p in law), Fraction(0)) for n in (1, 2))
        return mu, square - mu**2

    @cached_property
    def float_moments(self) -> dict[str, float]:
        """μ and σ."""
        return {"mu": float(self.moments[0]), "sigma": math.sqrt(self.moments[1])}

    @cached_property
    def floats(self) -> tuple[float, ...]:
        return tuple(map(float, self))

    def __hash__(self) -> int:
        return hash(self.floats)


UNIT = Sizes()


class Move(NamedTuple):
    """A change of one variable.

    times   multiply it by `amount`
    plus    add `amount`: to q_1 where it is a batch, and to every size where it is μ
    lift    raise μ, by moving the share `amount` of the smallest size up by one
    spread  raise σ, by moving the share `amount` of the sizes above 1 equally down and up by one
    """

    how: Literal["times", "plus", "lift", "spread"]
    amount: Fraction


@hashed_once
@dataclass(frozen=True)
class Point:
    """`values` holds b, lam, h[n], L[n], then q[n] or k, then the user's own parameters."""

    N: int
    values: Mapping[str, Fraction]
    sizes: Sizes = UNIT

    def __hash__(self) -> int:
        pairs = frozenset((key, x.numerator, x.denominator) for key, x in self.values.items())
        return hash((pairs, self.sizes))

    def row(self, name: str) -> list[Fraction]:
        return [self.values[key] for key in keys(name, 1, self.N)]

    @cached_property
    def valid(self) -> bool:
        """Whether it lies in the domain of claims, where every parameter is positive."""
        ours = [x for key, x in self.values.items() if "[" in key or key in ("b", "lam")]
        q = self.row("q") if "q[1]" in self.values else []
        return (
            all(x.numerator > 0 for x in ours)
            and all(x.denominator == 1 for x in q)
            and all(above.numerator % below.numerator == 0 for below, above in pairwise(q))
            and (bool(q) or self.values["k"] > 0)
            and (not self.sizes or (sum(self.sizes) == 1 and min(self.sizes) >= 0))
            and 1 not in self.sizes
        )

    def changed(self, values: Mapping[str, Fraction]) -> "Point":
        return Point(self.N, {**self.values, **values}, self.sizes)

    def moved(self, variable: Variable, move: Move) -> "Point":
        how, amount = move
        if variable[0] in MOMENTS:
            return replace(self, sizes=_resized(self.sizes, move))
        if how == "times":
            scaled = _together(self.values, variable)
            return self.changed({key: self.values[key] * amount for key in scaled})
        variable = ("q[1]",) if variable[0][:2] == "q[" else variable
        return self.changed(displaced(self.values, variable, amount))

    def reaches(self, other: "Point", variable: Variable) -> bool:
        """Whether the other point differs from this one by a move of the variable alone."""
        if variable[0] in MOMENTS:
            order = stochastically_larger if variable[0] == "mu" else more_spread
            return self.values == other.values and order(other.sizes, self.sizes)
        step = sum(other.values[key] - self.values[key] for key in variable)
        return step != 0 and other == self.changed(displaced(self.values, variable, step))

    def to_dict(self) -> dict[str, str]:
        sizes = {f"size_pmf[{x}]": p for x, p in enumerate(self.sizes, 1) if p}
        return {key: str(x) for key, x in {**self.values, **sizes}.items()}


@lru_cache(maxsize=64)
def _resized(sizes: Sizes, move: Move) -> Sizes:
    if move.how == "plus":
        return Sizes((Fraction(0),) * int(move.amount) + sizes)
    result = [*sizes, Fraction(0)]
    if move.how == "lift":
        first = next(n for n, p in enumerate(sizes) if p)
        result[first] -= move.amount * sizes[first]
        result[first + 1] += move.amount * sizes[first]
    else:
        for n, p in enumerate(sizes[1:], 1):
            for step, share in ((-1, 1), (0, -2), (1, 1)):
                result[n + step] += share * move.amount * p / 2
    return Sizes(result if result[-1] else result[:-1])


def _cdf_gaps(first: Sizes, second: Sizes) -> Sequence[Fraction]:
    return list(accumulate(p - q for p, q in zip_longest(first, second, fillvalue=Fraction(0))))


def stochastically_larger(larger: Sizes, smaller: Sizes) -> bool:
    gaps = _cdf_gaps(smaller, larger)
    return any(gaps) and min(gaps) >= 0


def more_spread(wider: Sizes, narrower: Sizes) -> bool:
    """The convex order: equal means, and E[(x − Z)⁺] no smaller at any x."""
    gaps = list(accumulate(_cdf_gaps(wider, narrower)))
    return any(gaps) and min(gaps) >= 0 and gaps[-1] == 0
