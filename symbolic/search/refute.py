"""Points as evidence: one that satisfies the assumptions, and one at which the claim fails."""

from collections.abc import Iterator, Mapping
from fractions import Fraction
from itertools import islice, product
from typing import Any

import sympy as sp

from symbolic.algebra.from_sympy import text_of
from symbolic.algebra.statements import (
    FALSE,
    Formula,
    Rel,
    Shape,
    both,
    expressions,
    leaves,
    mapped,
    rebuilt,
    substituted,
    symbols,
)
from symbolic.functions import Expr, Undefined, parts
from symbolic.kernel import points, shapes
from symbolic.kernel.refutations import held_at
from symbolic.models.problem import Problem
from symbolic.search.draws import origin
from symbolic.search.satisfy import satisfying
from symbolic.search.tactics.prover import Prover
from symbolic.typeset.style import style_of

Evidence = dict[str, Any]

CANDIDATES, CHOICES = 40, 16


def typical(problem: Problem) -> dict[Expr, Fraction]:
    return {sp.Symbol(name): value for name, value in style_of(problem.question).typical.items()}


def point_where(
    problem: Problem, formula: Formula, effort: int, share: float = 1
) -> Evidence | None:
    """A confirmed point at which a statement about one point is true."""
    return next(_confirmed(problem, formula, formula, effort, share), None)


def counterexample(problem: Problem, effort: int, share: float = 1) -> Evidence | None:
    if points.wanted_shapes(problem) and (found := _with_shapes(problem, effort)):
        return found
    violation = points.violation(problem)
    if FALSE in getattr(violation, "parts", [violation]):
        return None

    def nearby(leaf: Rel | Shape) -> Formula:
        if isinstance(leaf, Rel):
            return leaf
        return shapes.fails_nearby(problem, leaf) if leaf.negated else FALSE

    # A point with the wrong slope tells more than a distant pair, and is easier to find.
    local = both(*problem.hyps, rebuilt(problem.fails, nearby))
    for target in dict.fromkeys((local, violation)):
        if found := _plainest(_confirmed(problem, target, violation, effort, share), effort):
            realistic = _realistic(problem)
            if points.holds_at(problem, realistic, *points.read_point(problem, found)):
                return found
            return next(_confirmed(problem, both(realistic, target), violation, 0), found)
    return None


def _plainest(found: Iterator[Evidence], effort: int) -> Evidence | None:
    """The first point if it is round; else, while points come cheaply, the roundest of a few."""

    def digits(evidence: Evidence) -> int:
        return sum(max(0, len(text) - 3) for x, text in evidence["point"].items() if "#" not in x)

    seen = []
    for evidence in islice(found, 1 if effort else CHOICES):
        seen.append(evidence)
        if digits(evidence) <= 2:
            break
    return min(seen, key=digits, default=None)


def _realistic(problem: Problem) -> Formula:
    """The ranges in which a counterexample is most telling."""
    style = style_of(problem.question)
    used = [
        (x, map(sp.Rational, ends)) for x in problem.symbols if (ends := style.realistic(x.name))
    ]
    pairs = ((Rel(x - low, ">="), Rel(high - x, ">=")) for x, (low, high) in used)
    return both(*(bound for pair in pairs for bound in pair))


def _with_shapes(problem: Problem, effort: int) -> Evidence | None:
    """Fix the other symbols, and prove the shapes that the claim denies."""
    wanted = points.wanted_shapes(problem)
    slopes = both(*(shapes.slope(problem, shape) for shape in wanted))
    hoped = points.violation(problem, wanted)
    for target in (both(hoped, slopes), hoped):
        for evidence in islice(_confirmed(problem, target, hoped, effort), 3 + 5 * effort):
            held: list[Evidence] = []
            for n, shape in enumerate(wanted) if not (problem.implicit or problem.arities) else ():
                proof = Prover(problem, {}, min(effort, 1)).prove_all(
                    held_at(problem, shape, evidence)
                )
                held += [{"shape": n, "proof": proof}] * (proof is not None)
            violation = points.violation(problem, [wanted[entry["shape"]] for entry in held])
            if points.holds_at(problem, violation, *points.read_point(problem, evidence)):
                return evidence | {"shapes": held}
    return None


def _confirmed(
    problem: Problem, target: Formula, needed: Formula, effort: int, share: float = 1
) -> Iterator[Evidence]:
    """Search where `target` is true; report those points that make `needed` true."""
    functions, usual = _polynomials(problem, needed), typical(problem)
    coefficients = [c for function in functions.values() for c in function.free_symbols]
    usual |= dict.fromkeys(coefficients, Fraction(0))
    searched = both(*_laws(problem, needed), target)
    searched = mapped(searched, lambda expr: points.instantiated(expr, functions))
    if any(expr.has(Undefined) for expr in expressions(searched)):
        return
    for found in islice(satisfying(searched, usual, effort, share), CANDIDATES):
        chosen = {c: found.get(c, sp.S.Zero) for c in coefficients}
        concrete = {name: function.xreplace(chosen) for name, function in functions.items()}
        known = {
            x: found.get(x, sp.S.One) for x in symbols(needed) if x in found or "#" not in x.name
        }
        for values in _completions(known, symbols(needed)):
            if points.holds_at(problem, needed, values, concrete):
                yield {
                    "stages": dict(problem.layout.examples[0]),
                    "point": {x.name: _text(value) for x, value in values.items()},
                    "functions": {
                        name: text_of(f.expr.xreplace(chosen)) for name, f in functions.items()
                    },
                }
                break


def _text(value: Expr) -> str:
    return str(value) if value.is_Rational else text_of(value)


def _completions(known: Mapping[Expr, Expr], needed: list[Expr]) -> Iterator[dict[Expr, Expr]]:
    """The point with other values of the moving symbols, ever closer to its own."""
    missing = [x for x in needed if x not in known]
    if not missing:
        yield dict(known)
        return
    for shrink, side in product((0, 1, 2, 3, 4, 6, 9, 14, 22, 40, 80), (1, -1)):
        values, count = dict(known), dict[Expr, int]()
        for other in missing:
            x = origin(other)
            count[x] = count.get(x, 0) + 1
            size = abs(known[x]) if known[x].is_Rational and known[x] else sp.S.One
            unit = sp.Integer(10) ** (len(str(size.p)) - len(str(size.q)) - shrink)
            values[other] = known[x] + side * count[x] * unit
        yield values


def _polynomials(problem: Problem, formula: Formula) -> dict[str, Expr]:
    """For each undefined function, a polynomial whose coefficients are to be found."""
    laws = [law.conclusion for law in problem.declared]
    applied = parts(sp.Tuple(*expressions(formula, *laws)), Undefined)
    found = {}
    for name, signature in problem.question.model.undefined.items():
        if name in problem.arities:
            degree = max([2, *(sum(part.orders) for part in applied if part.spelling == name)])
            formals = sp.symbols(signature.formals)
            powers = [
                p for p in product(range(degree + 1), repeat=len(formals)) if sum(p) <= degree
            ]
            terms = (
                sp.Symbol(f"{name}:{n}") * sp.Mul(*map(sp.Pow, formals, exponents))
                for n, exponents in enumerate(powers)
            )
            found[name] = sp.Lambda(formals, sp.Add(*terms))
    return found


def _laws(problem: Problem, formula: Formula) -> Iterator[Formula]:
    """Each stated law, strictly, at the places where the statement reads its function."""
    applied = parts(sp.Tuple(*expressions(formula)), Undefined)
    for law, part in product(problem.declared, applied):
        if law.stated and part.spelling == law.function and "#" not in str(part.free_symbols):
            at = substituted(law.conclusion, dict(zip(law.variables, part.args, strict=True)))
            yield from (
                Rel(r.expr, r.op.replace(">=", ">")) for r in leaves(at) if isinstance(r, Rel)
            )
