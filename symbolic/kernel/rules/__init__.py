"""The rules of proof. Each takes a goal and a step, and returns the goals that remain."""

from collections.abc import Callable, Mapping
from fractions import Fraction
from typing import Any

import sympy as sp

from symbolic.algebra.sizes import replaced
from symbolic.algebra.statements import (
    FALSE,
    Either,
    Formula,
    Rel,
    Shape,
    both,
    conjuncts,
    expressions,
    flip,
    guarded,
    guards,
    leaves,
    negation,
    rebuilt,
    smooth,
    substituted,
    symbols,
    untied,
)
from symbolic.algebra.to_sympy import MAX_STORED_LENGTH
from symbolic.functions import Expr, Kink, Pick, Undefined, parts
from symbolic.functions.lemmas import LEMMAS
from symbolic.kernel import shapes, smt
from symbolic.kernel.errors import InvalidCertificate, entry, require
from symbolic.kernel.goals import Goal, goals
from symbolic.kernel.identities import Identity
from symbolic.kernel.intervals import positive_on
from symbolic.language.parse import parse
from symbolic.models.laws import Law, lemma
from symbolic.models.problem import Problem

Step = Mapping[str, Any]


def subgoals(problem: Problem, goal: Goal, step: Step) -> list[Goal]:
    rule = RULES.get(entry(step, "rule", str))
    if rule is None:
        raise InvalidCertificate("a step names an unknown rule")
    left = rule(problem, goal, step)
    if problem.declared and rule not in (_substitute, _branch):
        _within_laws(goal, *left)
    return left


def _within_laws(goal: Goal, *others: Goal) -> None:
    """The laws of an undefined function are assumed only where the claim reads it."""
    require(_reads(*others) <= _reads(goal), "a function is read outside the range of its laws")


def _keeps_sides(values: Mapping[Expr, Expr], *formulas: Formula) -> None:
    """Substitution could merge two corners, and take the left of one for the other's right."""
    jumps = untied(sp.Tuple(*expressions(*formulas)), values, Pick)
    require(not jumps, "a symbol is replaced in a derivative whose side is not settled")


def _reads(*some: Goal) -> set[tuple[Expr, ...]]:
    everything = [expr for goal in some for expr in expressions(*goal.hyps, goal.claim)]
    applied = parts(sp.Tuple(*everything), Undefined)
    return {(part.spelling, *map(sp.expand_mul, part.args)) for part in applied}


def read_rel(problem: Problem, text: Any) -> Rel:
    *_, rel = conjuncts([problem.plain.statement(parse(text, max_length=MAX_STORED_LENGTH))])
    if not isinstance(rel, Rel):
        raise InvalidCertificate("a step needs one comparison")
    return rel


def read_values(problem: Problem, step: Step) -> dict[Expr, Expr]:
    stored = problem.plain.stored
    return {sp.Symbol(name): stored(text) for name, text in entry(step, "at", dict).items()}


def law_of(problem: Problem, step: Step) -> Law:
    name = entry(step, "name", str)
    require(name in problem.laws or name in LEMMAS, "a step cites an unknown lemma")
    return problem.laws.get(name) or lemma(name)


def _comparison(goal: Goal) -> Rel:
    if not isinstance(goal.claim, Rel):
        raise InvalidCertificate("a rule for comparisons is used on another statement")
    return goal.claim


def _pointwise(formula: Formula) -> bool:
    return all(isinstance(leaf, Rel) for leaf in leaves(formula))


def _defined(*exprs: Expr) -> Formula:
    return both(*(guard for expr in exprs for guard in guards(expr)))


def _identity(problem: Problem, goal: Goal, step: Step) -> list[Goal]:
    _comparison(goal)
    Identity(goal, problem.plain, entry(step, "where", dict)).check(step.get("term"))
    return []


def _z3(problem: Problem, goal: Goal, step: Step) -> list[Goal]:
    facts = [*goal.facts, flip(_comparison(goal))]
    require(smt.impossible(goal.algebra, facts), "z3 does not confirm a step")
    return []


def _absurd(problem: Problem, goal: Goal, step: Step) -> list[Goal]:
    """The hypotheses contradict each other."""
    return goals(goal.hyps, FALSE)


def _either(problem: Problem, goal: Goal, step: Step) -> list[Goal]:
    """Prove one alternative where the others do not hold."""
    options = list(goal.claim.parts) if isinstance(goal.claim, Either) else []
    require(0 <= (n := entry(step, "take", int)) < len(options), "there is no such alternative")
    taken = options.pop(n)
    return goals([*goal.hyps, *map(negation, options)], taken)


def _cases(problem: Problem, goal: Goal, step: Step) -> list[Goal]:
    """Take the alternatives of a hypothesis in turn."""
    choices = [hyp for hyp in goal.hyps if isinstance(hyp, Either)]
    require(0 <= (n := entry(step, "on", int)) < len(choices), "there is no such hypothesis")
    rest = [hyp for hyp in goal.hyps if hyp != choices[n]]
    return [sub for case in choices[n].parts for sub in goals([*rest, case], goal.claim)]


def _split(problem: Problem, goal: Goal, step: Step) -> list[Goal]:
    rel = read_rel(problem, entry(step, "on", str))
    return goals(goal.hyps, _defined(rel.expr)) + goal.given(rel) + goal.given(flip(rel))


def _branch(problem: Problem, goal: Goal, step: Step) -> list[Goal]:
    """Take each side of a kink, corner included."""
    switch = problem.plain.stored(entry(step, "on", str))
    picks = parts(sp.Tuple(*expressions(*goal.hyps, goal.claim)), Pick)
    require(not any(_same(pick.switch, sp.S.Zero) for pick in picks), "a corner has no sides")
    _within_laws(goal, Goal((), Rel(switch, ">=")))
    found = goals(goal.hyps, _defined(switch))
    for side in (1, -1):
        hyps = [resolved(hyp, switch, side) for hyp in goal.hyps]
        found += goals([*hyps, Rel(side * switch, ">=")], resolved(goal.claim, switch, side))
    return found


def resolved(formula: Formula, switch: Expr, side: int) -> Formula:
    """The statement where the switch has the sign `side`."""

    def visit(expr: Expr) -> Expr:
        if not expr.has(Kink):
            return expr
        if isinstance(expr, Kink):
            for turn in (1, -1):
                if _same(expr.switch, turn * switch):
                    return visit(expr.branches[turn != side])
        return expr.func(*map(visit, expr.args))

    def change(leaf: Rel | Shape) -> Formula:
        return Rel(visit(leaf.expr), leaf.op, leaf.guard) if isinstance(leaf, Rel) else leaf

    return rebuilt(formula, change)


def _same(a: Expr, b: Expr) -> bool:
    return bool(a == b or (a.free_symbols == b.free_symbols and sp.expand_mul(a - b) == 0))


def _cut(problem: Problem, goal: Goal, step: Step) -> list[Goal]:
    """Prove a comparison, then use it."""
    rel = guarded(read_rel(problem, entry(step, "show", str)))
    return goals(goal.hyps, rel) + goal.given(rel)


def _instance(problem: Problem, goal: Goal, step: Step) -> list[Goal]:
    """Prove a comparison for all values of its symbols, then use it at some of them."""
    given = [guarded(read_rel(problem, text)) for text in entry(step, "given", list)]
    rel, values = guarded(read_rel(problem, entry(step, "show", str))), read_values(problem, step)
    _keeps_sides(values, rel, *given)
    require(not _reads(Goal(tuple(given), rel)), "a law does not hold for all values")
    premises = both(_defined(*values.values()), substituted(both(*given), values))
    return goals(given, rel) + goals(goal.hyps, premises) + goal.given(substituted(rel, values))


def _lemma(problem: Problem, goal: Goal, step: Step) -> list[Goal]:
    law, values = law_of(problem, step), read_values(problem, step)
    require(set(values) == set(law.variables), "a lemma is applied to the wrong symbols")
    conclusion = substituted(law.conclusion, values)
    premises = both(_defined(*values.values()), substituted(both(*law.premises), values))
    return goals(goal.hyps, premises) + goal.given(conclusion)


def _substitute(problem: Problem, goal: Goal, step: Step) -> list[Goal]:
    """Put in the value that the hypotheses give a symbol."""
    values = read_values(problem, step)
    require(len(values) == 1 and _pointwise(goal.claim), "one symbol is replaced, in a comparison")
    ((x, value),) = values.items()
    _keeps_sides(values, goal.claim, *goal.hyps)
    _within_laws(goal, Goal((), Rel(value, "==")))
    hyps = [substituted(hyp, values) for hyp in goal.hyps]
    equal = goals(goal.hyps, guarded(Rel(x - value, "==")))
    return equal + goals(hyps, substituted(goal.claim, values))


def _equal(problem: Problem, goal: Goal, step: Step) -> list[Goal]:
    """Zero is what is both at least and at most zero."""
    expr = _comparison(goal).expr
    require(_comparison(goal).op == "==", "the rule is for equations")
    return goals(goal.hyps, both(Rel(expr, ">="), Rel(-expr, ">=")))


def _interval(problem: Problem, goal: Goal, step: Step) -> list[Goal]:
    """The symbols lie in a box on which the expression is positive."""
    claim, box, inside = _comparison(goal), {}, []
    for name, ends in entry(step, "box", dict).items():
        require(isinstance(ends, list) and len(ends) == 2, "a range has two ends")
        x, low, high = sp.Symbol(name), *map(problem.plain.stored, ends)
        require(low.is_Rational and high.is_Rational and low <= high, "a range is two rationals")
        box[x] = Fraction(low.p, low.q), Fraction(high.p, high.q)
        inside += [Rel(x - low, ">="), Rel(high - x, ">=")]
    require(claim.op != "==" and set(symbols(claim)) <= set(box), "the box does not fit")
    require(positive_on(claim.expr, box), "subdivision does not confirm a step")
    return goals(goal.hyps, both(*inside))


def _anchor(problem: Problem, goal: Goal, step: Step) -> list[Goal]:
    """The expression has its sign at an anchor, and moves away from zero from there to x.

    A strict sign comes from the value at the anchor, or from the slope if x is not the anchor.
    """
    claim, values, side = _comparison(goal), read_values(problem, step), entry(step, "side", int)
    require(len(values) == 1 and side in (1, -1) and claim.op in (">", ">="), "a bad anchor")
    ((x, anchor),) = values.items()
    f = claim.expr
    require(not anchor.has(x) and not untied(f, [x], Pick), "the function may jump")
    require(x not in problem.pinned and not f.has(Undefined), "a law may fail on the way")
    by_slope = claim.op == ">" and entry(step, "strict", str) == "slope"
    at_anchor, sloped = (">=", ">") if by_slope else (claim.op, ">=")
    # On the way back to the anchor, the bounds on the far side of x go on holding.
    way: list[Formula] = [hyp for hyp in goal.hyps if not shapes.moves(hyp, [x])]
    way += [_defined(anchor)]
    for bound in shapes.linear_bounds(goal.hyps, [x]):
        rate = side * bound.expr.diff(x)
        way += [bound] if bound.op != "==" and rate.is_Rational and rate < 0 else []
    away = side * (x - anchor)
    derivative = guarded(Rel(side * f.diff(x), sloped))
    return [
        *goals(goal.hyps, guarded(Rel(away, sloped))),
        *goals([*way, Rel(away, ">=")], _defined(f)),
        *goals([substituted(h, values) for h in way], _at(f, values, at_anchor)),
        *goals([*way, Rel(away, ">"), _defined(f)], both(*smooth(f, [x]), derivative)),
    ]


def _at(f: Expr, values: Mapping[Expr, Expr], op: str) -> Formula:
    return guarded(Rel(replaced(f, values), op))


def _shape(problem: Problem, goal: Goal, step: Step) -> list[Goal]:
    if not isinstance(shape := goal.claim, Shape) or shape.negated:
        raise InvalidCertificate("the rule for shapes is used on another statement")
    movable = shapes.along_branch(problem, shape) or shape.x not in problem.pinned
    require(movable, "a law may fail between two points")
    kept = [read_rel(problem, text) for text in entry(step, "keep", list)]
    return shapes.obligations(problem, goal, shape, kept)


def _fails(problem: Problem, goal: Goal, step: Step) -> list[Goal]:
    """A function lacks a shape if its slope is wrong here, or at another value of x."""
    shape, values = goal.claim, read_values(problem, step)
    if not isinstance(shape, Shape) or not shape.negated or not set(values) <= {shape.x}:
        raise InvalidCertificate("the rule for missing shapes is used on another statement")
    require(not problem.pinned & set(values), "a law may fail at the other value")
    wrong = substituted(shapes.fails_nearby(problem, shape), values)
    return goals(goal.hyps, both(_defined(*values.values()), wrong))


RULES: dict[str, Callable[[Problem, Goal, Step], list[Goal]]] = {
    "identity": _identity,
    "z3": _z3,
    "absurd": _absurd,
    "either": _either,
    "cases": _cases,
    "split": _split,
    "branch": _branch,
    "cut": _cut,
    "instance": _instance,
    "lemma": _lemma,
    "substitute": _substitute,
    "equal": _equal,
    "interval": _interval,
    "anchor": _anchor,
    "shape": _shape,
    "fails": _fails,
}
