"""A shorter form of an expression at the points where some equations hold."""

from collections.abc import Callable, Iterator, Sequence
from functools import lru_cache

import sympy as sp

from symbolic.algebra.atoms import Algebra
from symbolic.algebra.polynomials import TooLarge, factors
from symbolic.algebra.statements import Rel
from symbolic.functions import Expr, Function, parts
from symbolic.kernel.goals import goals
from symbolic.models.problem import Problem

ROUNDS = 3
MAX_TRIED = 12  # substitutions in one round


def reduced(expr: Expr, facts: Sequence[Rel], length: Callable[[Expr], float]) -> Expr:
    """Each equation among the facts may replace one thing in which it is linear."""
    if not (solved := _solutions(tuple(facts))):
        return expr
    for _ in range(ROUNDS):
        usable = [(part, value) for part, value in solved if expr.has(part)][:MAX_TRIED]
        options = [expr.xreplace({part: value}) for part, value in usable]
        finite = (option for option in options if not option.has(sp.zoo, sp.nan))
        if (best := min([expr, *finite], key=length)) == expr:
            break
        expr = best
    return expr


@lru_cache(maxsize=256)
def _solutions(facts: tuple[Rel, ...]) -> tuple[tuple[Expr, Expr], ...]:
    return tuple(_solved(facts))


def _solved(facts: Sequence[Rel]) -> Iterator[tuple[Expr, Expr]]:
    """Values of functions first: a symbol inside an argument is seldom worth replacing."""
    marker = sp.Dummy()
    stated = [fact.expr for fact in facts if fact.op == "=="]
    equations = dict.fromkeys([*stated, *(_core(equation, facts) for equation in stated)])
    for kind in (Function, sp.Symbol):
        for equation in equations:
            for part in parts(equation, kind):
                marked = equation.xreplace({part: marker})
                rate = marked.diff(marker)
                inside = any(applied.has(marker) for applied in parts(marked, Function))
                if not (inside or rate == 0 or rate.has(marker) or goals(facts, Rel(rate, "!="))):
                    yield part, -marked.xreplace({marker: sp.S.Zero}) / rate


def _core(equation: Expr, facts: Sequence[Rel]) -> Expr:
    """An expression that vanishes with the given one, and lacks its factors that cannot."""
    try:
        algebra = Algebra(facts, [equation])
        found = factors(algebra.ratio(equation).num)[1]
    except (TooLarge, ZeroDivisionError):
        return equation
    signs = ((factor, algebra.sign(factor)) for factor, _ in found)
    kept = [algebra.expr(factor) for factor, sign in signs if not (sign and sign.strict)]
    return sp.Mul(*kept) if kept else equation


def by_envelope(problem: Problem, f: Expr) -> bool:
    """Whether f moves with unknowns, in each of which the conditions make it stationary."""
    slopes = [f.diff(unknown) for unknown in problem.unknowns.symbols if f.has(unknown)]
    if not problem.implicit or not slopes:
        return False
    conditions = [expr for expr, _ in problem.unknowns.conditions]
    try:
        algebra = Algebra([], [*slopes, *conditions])
    except TooLarge:
        return False
    zeros = [algebra.ratio(condition).num for condition in conditions]
    return all(any((algebra.ratio(s).num % zero).is_zero() for zero in zeros) for s in slopes)
