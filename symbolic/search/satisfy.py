"""Looks for points at which a statement is true, and makes them small and round."""

import math
from collections.abc import Iterator, Mapping, Sequence
from fractions import Fraction
from itertools import islice, product

import sympy as sp
from flint import arb

from symbolic.algebra.balls import Point, at_precision, rational
from symbolic.algebra.polynomials import TooLarge
from symbolic.algebra.statements import (
    Both,
    Either,
    Formula,
    Rel,
    both,
    conjuncts,
    expressions,
    symbols,
)
from symbolic.functions import Expr, Function, Kink, parts
from symbolic.kernel.points import ExactPoint, Place
from symbolic.kernel.smt import Query
from symbolic.search.draws import NEWTON_COST, Space, Values, fraction
from symbolic.search.effort import EFFORTS
from symbolic.search.plans import Plan, by_newton
from symbolic.search.solver import ask

SMALL = 25  # parts of a statement; a larger one gets fewer draws
CALCULATOR_BITS = 24
MAX_ROUNDED = 30  # symbols; z3's model of more is taken as it is
IRRATIONAL = 150  # bits of a fraction that only approximates a number in z3's model


def satisfying(
    formula: Formula, typical: Mapping[Expr, Fraction], effort: int, share: float = 1
) -> Iterator[Place]:
    """Points, which the caller confirms. This search gets a `share` of the effort.

    Groups of conditions that share no symbol are satisfied apart. Only the last one's point varies.
    """
    *others, last = _apart(conjuncts([formula]))
    fixed: list[Place] = []
    for found in _points(last, typical, effort, share):
        for other in others[len(fixed) :]:
            tries = (next(_points(other, typical, n, share), None) for n in range(effort + 1))
            if (point := next((p for p in tries if p is not None), None)) is None:
                return
            fixed.append(point)
        joined = Place({x: value for part in (*fixed, found) for x, value in part.items()})
        joined.root = tuple(x for part in (*fixed, found) for x in part.root)
        yield joined


def _apart(conditions: Sequence[Formula]) -> list[Formula]:
    """The last condition's group comes last. The groups in one symbol without equations are one."""
    groups: list[set[Expr]] = []
    for used in filter(None, (set(symbols(condition)) for condition in conditions)):
        tied = [group for group in groups if group & used]
        groups = [*(group for group in groups if not group & used), used.union(*tied)]
    found: dict[int, list[Formula]] = {n: [] for n in range(-1, max(len(groups), 1))}
    place = {x: n for n, group in enumerate(groups) for x in group}
    for condition in conditions:
        used = set(symbols(condition))
        found[place[used.pop()] if used else max(found)].append(condition)
    for n in range(len(groups) - 1):
        if len(found[n]) == 1 and isinstance(bound := found[n][0], Rel) and bound.expr.is_Symbol:
            found[-1] += found.pop(n)
    return [both(*group) for group in found.values() if group] or [both()]


def _points(
    formula: Formula, typical: Mapping[Expr, Fraction], effort: int, share: float
) -> Iterator[Place]:
    if steps := EFFORTS[effort].z3_steps:
        # Of a function, z3 knows nothing: its model is then no more than a guess.
        whole = sp.Tuple(*expressions(formula))
        guess = any(not isinstance(part, Kink) for part in parts(whole, Function))
        yield from modelled(formula, typical, math.ceil(steps * share / (10 if guess else 1)))
    branches = _branches(formula)
    for branch in branches:
        space = Space(branch, typical, seed=effort, whole=True)
        for values, plan in _candidates(space, effort, share / len(branches)):
            if _true(space, values, plan):
                yield space.exact(_simplified(space, values, plan), plan)


def _branches(formula: Formula) -> list[Formula]:
    """One conjunction for each way of taking the alternatives, if there are few."""
    found = conjuncts([formula])
    choices = [part.parts if isinstance(part, Either) else (part,) for part in found]
    if math.prod(map(len, choices)) > 12:
        return [formula]
    return [both(*choice) for choice in product(*choices)]


def _candidates(space: Space, level: int, share: float) -> Iterator[tuple[Values, Plan]]:
    effort, whole = EFFORTS[level], sp.Tuple(*expressions(*space.parts))
    share *= min(1, SMALL / len(parts(whole)))
    draws, descents = max(EFFORTS[0].draws, int(effort.draws * share)), int(effort.descents * share)
    if any(plan.numeric for plan in space.plans):
        descents //= NEWTON_COST
    # The starts of a descent, in turn by their relative miss and by their absolute one.
    tried: dict[bool, list[tuple[tuple[int, float], Values, Plan]]] = {True: [], False: []}
    for values, plan in space.draws(draws if space.symbols else 1, reaching=level > 0):
        point = space.point(values, plan)
        if space.fails(point, plan):
            continue
        if point.truth(space.rest) is not False:
            yield values, plan
        if descents and len(tried[False]) < 200:
            relative = len(tried[True]) == len(tried[False])
            tried[relative].append((_shortfall(point, space.rest, relative), values, plan))
    for relative, starts in tried.items() if descents else ():
        starts.sort(key=lambda entry: entry[0])
        for _, values, plan in starts[: 60 : 60 // descents]:
            yield _descend(space, values, plan, relative), plan


def _true(space: Space, values: Values, plan: Plan, bits: int | None = None) -> bool:
    """With `bits`, true by a margin that so few digits show."""
    point = space.point(values, plan, bits or 96)
    if space.fails(point, plan):
        return False
    truth = point.truth(space.rest)
    if truth is None and bits is None:
        truth = space.point(values, plan, 1024).truth(space.rest)
        if truth is None and all(_height(value) < 40 for value in values.values()):
            exact = space.exact(values, plan)
            truth = not exact.root and ExactPoint(exact).truth(space.rest)
    return bool(truth)


def _shortfall(point: Point, formula: Formula, relative: bool) -> tuple[int, float]:
    """How many conditions are left from the first that fails, and the logarithm of its miss."""
    if isinstance(formula, Either):
        return min(_shortfall(point, part, relative) for part in formula.parts)
    if isinstance(formula, Both):
        for n, part in enumerate(formula.parts):
            if not point.truth(part):
                return len(formula.parts) - n, _shortfall(point, part, relative)[1]
        return 0, 0.0
    assert isinstance(formula, Rel)
    return 1, at_precision(point.bits, _log_miss, point, formula.expr, relative)


def _log_miss(point: Point, expr: Expr, relative: bool) -> float:
    miss = abs(arb(point.value(expr)))
    if relative and expr.is_Add:
        miss /= sum(abs(arb(point.value(term))) for term in expr.args)
    return float(miss.log()) if miss > 0 else math.inf


def _descend(space: Space, values: Values, plan: Plan, relative: bool) -> Values:
    """Coordinate search, with a step for each symbol that grows on success and else shrinks."""
    best = _shortfall(space.point(values, plan, 192), space.rest, relative)
    steps = {x: (abs(value) or Fraction(1)) / 4 for x, value in values.items()}
    for x in islice((x for _ in range(120) for x in steps), 500):
        move = Fraction(round(steps[x])) if x in space.whole else steps[x]
        moved = values | {x: values[x] + move}
        score = _shortfall(space.point(moved, plan, 192), space.rest, relative)
        if score < best:
            values, best, steps[x] = moved, score, 2 * steps[x]
        else:
            steps[x] /= -2
        if not best[0]:
            break
    return values


def modelled(formula: Formula, typical: Mapping[Expr, Fraction], steps: int) -> Iterator[Place]:
    """z3's model, with every function that is not algebraic left free."""
    try:
        query = Query.of([formula])
        answer = ask(query, steps)[1]
    except (TooLarge, ZeroDivisionError):
        return
    if answer.word != "sat":
        return
    values = dict.fromkeys(symbols(formula), Fraction(1))
    for n, atom in enumerate(query.algebra.atoms):
        if atom.base in values and atom.kind != "root" and n in answer.model:
            values[atom.base] = answer.model[n] ** atom.scale
    there = Point({x: rational(value) for x, value in values.items()}, 512)
    exact = [_place(values)] if there.truth(formula) else []
    if len(values) > MAX_ROUNDED:
        yield from exact
    space = Space(_taken(formula, there), typical, also=list(values), whole=True)
    values |= {x: space.nearest_whole(x, values[x]) for x in space.whole}
    irrational = [x for x, value in values.items() if _height(value) > IRRATIONAL]
    tied = [equation for equation in space.equations if equation.has(*irrational)]
    for plan in (*space.plans, *(by_newton(tied, irrational) if tied else ())):
        if _true(space, values, plan):
            rounded = _simplified(space, values, plan) if plan in space.plans else values
            yield space.exact(rounded, plan)
            break
    yield from exact


def _place(values: Values) -> Place:
    return Place({x: sp.Rational(*value.as_integer_ratio()) for x, value in values.items()})


def _taken(formula: Formula, point: Point) -> Formula:
    """The statement with only those alternatives that the point comes nearest to satisfying."""
    if isinstance(formula, Either):
        options = (_taken(part, point) for part in formula.parts)
        return min(options, key=lambda option: _worst_miss(point, option))
    return (
        both(*(_taken(p, point) for p in formula.parts)) if isinstance(formula, Both) else formula
    )


def _worst_miss(point: Point, conjunction: Formula) -> float:
    failing = (part for part in conjuncts([conjunction]) if not point.truth(part))
    return max((_shortfall(point, part, False)[1] for part in failing), default=-math.inf)


def _height(value: Fraction) -> int:
    return abs(value.numerator).bit_length() + value.denominator.bit_length()


def _simplified(space: Space, values: Values, plan: Plan) -> Values:
    """Move each symbol toward its typical value, on round numbers, while the statement holds."""
    if plan.numeric:  # start Newton's method at the solution from now on
        solved = space.exact(values, plan)
        values = values | {x: fraction(solved[x]) for x in plan.numeric}
    for _ in range(3 if len(values) < 30 else 1):
        before = values
        for x in (x for x in space.symbols if x not in plan.fixed and values[x] != space.usual[x]):
            visible = CALCULATOR_BITS if _true(space, values, plan, CALCULATOR_BITS) else None
            for value in _rounder(values[x], space.usual[x]):
                if x in space.whole and value.denominator != 1:
                    continue
                if value == values[x] or _true(space, values | {x: value}, plan, visible):
                    values = values | {x: value}
                    break
        if values == before:
            break
    return values


def _rounder(value: Fraction, usual: Fraction) -> Iterator[Fraction]:
    yield from (usual, Fraction(1), Fraction(-1))
    if not value:
        return
    side, size = (1 if value > 0 else -1), abs(value)
    decade = round(math.log10(size.numerator) - math.log10(size.denominator))
    start = round(math.log10(usual)) if usual > 0 else 0
    stride = (1 + abs(decade - start) // 12) * (1 if decade >= start else -1)
    for exponent in range(start, decade + stride, stride):
        leads = (1, 2, 5) if stride > 0 else (5, 2, 1)
        yield from (side * lead * Fraction(10) ** exponent for lead in leads)
    if value.denominator < 10:
        yield from (Fraction(round(value)), value)
    for digits in range(40):
        unit = Fraction(10) ** (decade - digits)
        if _height(unit) > _height(value) + 8:
            return
        yield from (math.floor(value / unit) * unit, math.ceil(value / unit) * unit)
