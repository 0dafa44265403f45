"""Ways to satisfy equations: which symbols they fix, by a formula or by Newton's method."""

import random
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import islice

import sympy as sp
from flint import fmpq

from symbolic.algebra.balls import Point
from symbolic.algebra.sizes import size
from symbolic.functions import Expr, parts
from symbolic.search.equations import zeros

MAX_PLANS = 6
MANY = 12  # equations, past which each plan is costly
MAX_SIZE, GROWTH = 200, 30  # of an equation into which a formula is put, and of a larger one
MAX_OPTIONS = 8  # of the symbols to solve one equation for


@dataclass(frozen=True)
class Plan:
    """First the `equations` are solved for the `numeric` symbols. Then each formula of `closed`
    gives one more symbol, from those before it.
    """

    closed: tuple[tuple[Expr, Expr], ...] = ()
    numeric: tuple[Expr, ...] = ()
    equations: tuple[Expr, ...] = ()

    @cached_property
    def fixed(self) -> set[Expr]:
        return {*self.numeric, *(x for x, _ in self.closed)}


def plans(equations: Sequence[Expr], order: Sequence[Expr], unknowns: Sequence[Expr]) -> list[Plan]:
    """Those in rational formulas come first. The last may solve for the model's own unknowns."""
    wanted = MAX_PLANS if len(equations) <= MANY else 2
    found = list(islice(_Elimination(order, len(equations)).plans(equations, ()), wanted))
    own = [x for x in unknowns if x in order]
    if len(own) > 2 or (own and not found):
        found += islice(by_newton(equations, [*own, *(x for x in order if x not in own)]), 1)
    return list(dict.fromkeys(found))


def by_newton(equations: Sequence[Expr], order: Sequence[Expr]) -> Iterator[Plan]:
    """Give each equation a symbol of its own, the earlier symbols first, by augmenting paths."""
    uses = [equation.free_symbols for equation in equations]

    def place(x: Expr, tried: set[int]) -> bool:
        for n in (n for n, used in enumerate(uses) if x in used and n not in tried):
            tried.add(n)
            if n not in chosen or place(chosen[n], tried):
                chosen[n] = x
                return True
        return False

    present = [x for x in order if any(x in used for used in uses)]
    for turn in range(min(3, len(present) - len(equations) + 1)):
        chosen: dict[int, Expr] = {}
        for x in (*present[turn:], *present[:turn]):
            place(x, set())
        if len(chosen) == len(equations):
            yield Plan((), tuple(chosen.values()), tuple(equations))


class _Elimination:
    def __init__(self, order: Sequence[Expr], count: int) -> None:
        self.order, self.left = order, 40 + 3 * count + MAX_PLANS * min(count, MANY)
        draw = random.Random(0)
        self.anywhere = Point({x: fmpq(draw.randint(1000, 9000), 9973) for x in order})

    def plans(self, pending: Sequence[Expr], stuck: Sequence[Expr]) -> Iterator[Plan]:
        """The `stuck` equations have no closed form in any symbol."""
        self.left -= 1
        if not pending:
            yield from by_newton(stuck, self.order) if stuck else [Plan()]
            return
        first, *rest = sorted(pending, key=size) if len(pending) > 2 else pending
        if self._vanishes(first):
            yield from self.plans(rest, stuck)
            return
        found = False
        for x, value in self._options(first, [*rest, *stuck]):
            after, still = ([e.xreplace({x: value}) for e in some] for some in (rest, stuck))
            grown = (
                (new, old)
                for new, old in zip(after + still, [*rest, *stuck], strict=True)
                if new != old
            )
            if self.left > 0 and all(
                size(new) <= max(MAX_SIZE, size(old) + GROWTH) and not new.has(sp.nan, sp.zoo)
                for new, old in grown
            ):
                for later in islice(self.plans(after, still), 2):
                    found = True
                    yield replace(later, closed=(*later.closed, (x, value)))
        if not found and first.free_symbols and self.left > 0:
            yield from self.plans(rest, [*stuck, first])

    def _options(self, equation: Expr, others: Sequence[Expr]) -> list[tuple[Expr, Expr]]:
        """A symbol that the other equations lack is solved for at no cost to them."""
        used, elsewhere = equation.free_symbols, [other.free_symbols for other in others]
        present = [x for x in self.order if x in used]
        present.sort(key=lambda x: sum(x in symbols for symbols in elsewhere))
        found = [(x, value) for x in present[:MAX_OPTIONS] for value in zeros(equation, x)]
        return sorted(found, key=lambda option: _irrational(option[1]))

    def _vanishes(self, equation: Expr) -> bool:
        """Whether the equation says nothing, as judged at one point."""
        value = self.anywhere.value(equation)
        if isinstance(value, fmpq):
            return bool(value == 0)
        return bool(value.contains(0) and abs(value) < 1e-20)


def _irrational(expr: Expr) -> int:
    return sum(p.is_Function or (p.is_Pow and not p.exp.is_Integer) for p in parts(expr))
