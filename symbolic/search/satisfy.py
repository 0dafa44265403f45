"""Looks for points at which a statement is true, and makes them small and round."""

import math
from collections.abc import Iterator, Mapping
from fractions import Fraction
from itertools import islice, product

import sympy as sp
from flint import arb

from symbolic.algebra.atoms import Algebra
from symbolic.algebra.balls import Point, at_precision
from symbolic.algebra.polynomials import TooLarge
from symbolic.algebra.statements import Both, Either, Formula, Rel, both, conjuncts, expressions
from symbolic.functions import Expr, Function, Kink, parts
from symbolic.kernel import smt
from symbolic.kernel.points import ExactPoint
from symbolic.search.draws import Space, Values
from symbolic.search.effort import EFFORTS, z3_solver
from symbolic.search.equations import Plan

SMALL = 25  # parts of a statement; a larger one gets fewer draws
CALCULATOR_BITS = 24


def satisfying(
    formula: Formula, typical: Mapping[Expr, Fraction], effort: int, share: float = 1
) -> Iterator[dict[Expr, Expr]]:
    """Exact points, which the caller confirms. This search gets a `share` of the effort."""
    branches = _branches(formula)
    for branch in branches:
        space = Space(branch, typical, seed=effort)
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
    if effort.z3_steps:
        # Of a function, z3 knows nothing: its model is then no more than a guess.
        guess = any(not isinstance(part, Kink) for part in parts(whole, Function))
        yield from _models(space, math.ceil(effort.z3_steps * share / (10 if guess else 1)))
    share *= min(1, SMALL / len(parts(whole)))
    draws, descents = max(EFFORTS[0].draws, int(effort.draws * share)), int(effort.descents * share)
    tried: list[tuple[tuple[int, float], Values, Plan]] = []
    for values, plan in space.draws(draws if space.symbols else 1, reaching=level > 0):
        point = space.point(values, plan)
        if point.truth(space.rest) is not False:
            yield values, plan
        if descents and len(tried) < 400:
            tried.append(
                (_shortfall(point, space.rest, relative=len(tried) % 2 == 0), values, plan)
            )
    for relative in (True, False):
        starts = sorted(tried[not relative :: 2], key=lambda entry: entry[0])
        for _, values, plan in starts[: 60 : 60 // descents] if starts else ():
            yield _descend(space, values, plan, relative), plan


def _true(space: Space, values: Values, plan: Plan, bits: int | None = None) -> bool:
    """With `bits`, true by a margin that so few digits show."""
    truth = space.point(values, plan, bits or 96).truth(space.rest)
    if truth is None and bits is None:
        truth = space.point(values, plan, 1024).truth(space.rest)
        if truth is None and all(_height(value) < 40 for value in values.values()):
            truth = ExactPoint(space.exact(values, plan)).truth(space.rest)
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
        moved = values | {x: values[x] + steps[x]}
        score = _shortfall(space.point(moved, plan, 192), space.rest, relative)
        if score < best:
            values, best, steps[x] = moved, score, 2 * steps[x]
        else:
            steps[x] /= -2
        if not best[0]:
            break
    return values


def _models(space: Space, steps: int) -> Iterator[tuple[Values, Plan]]:
    """z3's model, with every function that is not algebraic left free."""
    exprs = expressions(*space.parts)
    kinks = parts(sp.Tuple(*exprs), Kink)
    links = [
        Either((both(Rel(k.switch, ">"), Rel(k - k.branches[0], "==")),
                both(Rel(-k.switch, ">="), Rel(k - k.branches[1], "=="))))
        for k in kinks
    ]  # fmt: skip
    try:
        facts = [part for part in space.parts if isinstance(part, Rel)]
        algebra = Algebra(facts, [*exprs, *expressions(*links)])
        solver = z3_solver(algebra, [_smt(algebra, f) for f in (*space.parts, *links)], steps)
    except (TooLarge, ZeroDivisionError):
        return
    if str(solver.check()) != "sat":
        return
    model = solver.model()
    found = {name.name(): model[name] for name in model.decls()}
    values = dict.fromkeys(space.symbols, Fraction(1))
    for n, atom in enumerate(algebra.atoms):
        if atom.base in values and atom.kind != "root" and f"t{n}" in found:
            value = found[f"t{n}"]
            near = value.approx(60) if hasattr(value, "approx") else value
            values[atom.base] = Fraction(near.as_fraction()) ** atom.scale
    yield from ((values, plan) for plan in space.plans)


def _smt(algebra: Algebra, formula: Formula) -> str:
    if isinstance(formula, Rel):
        return smt.comparison(algebra, formula)
    assert isinstance(formula, Both | Either)
    head = "and true" if isinstance(formula, Both) else "or false"
    return f"({head} {' '.join(_smt(algebra, part) for part in formula.parts)})"


def _height(value: Fraction) -> int:
    return abs(value.numerator).bit_length() + value.denominator.bit_length()


def _simplified(space: Space, values: Values, plan: Plan) -> Values:
    """Move each symbol toward its typical value, on round numbers, while the statement holds."""
    fixed = {x for x, _ in plan}
    for _ in range(3 if len(values) < 30 else 1):
        before = values
        for x in (x for x in space.symbols if x not in fixed):
            visible = CALCULATOR_BITS if _true(space, values, plan, CALCULATOR_BITS) else None
            for value in _rounder(values[x], space.usual[x]):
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
