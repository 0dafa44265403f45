"""Why a claim is undecided, in the user's terms."""

from collections.abc import Iterator, Mapping
from typing import Any

from symbolic.algebra.statements import FALSE, Both, Either, Formula, Rel
from symbolic.explain.counterexamples import point_words
from symbolic.explain.steps import Step, sentence
from symbolic.language.tree import Call, Node, Op
from symbolic.models.problem import Problem
from symbolic.shorten.names import claimed
from symbolic.shorten.shortener import Shortener, sides
from symbolic.typeset.style import math

Evidence = Mapping[str, Any]

MAX_SHOWN = 400  # characters of a goal


def undefined_at(problem: Problem, evidence: Evidence) -> Step:
    where = point_words(problem, evidence)
    return Step(("The claim is undefined on part of the domain, as at ", *where, "."))


def needs(problem: Problem, guard: Rel) -> Iterator[Step]:
    if guard.expr.free_symbols:
        base = guard.expr.base if guard.op == "!=" and guard.expr.is_Pow else guard.expr
        needed = sides(Shortener(problem).tree(base), guard.op)
        yield sentence("It needs {}.", math(problem.question, needed))


def fails_locally(problem: Problem, evidence: Evidence) -> Step:
    return Step((
        "The claim fails at ", *point_words(problem, evidence),
        ". But those functions are known to obey their laws only near that point, and no "
        "counterexample was found whose functions obey them everywhere.",
    ))  # fmt: skip


def fails_across_gap(problem: Problem, evidence: Evidence) -> Step:
    words: list[Any] = [
        "The claim holds along each unbroken branch of solutions, but it fails across a gap, "
        "as between ", *point_words(problem, evidence),
    ]  # fmt: skip
    for mark in ("#1", "#2"):
        if other := {x[:-2]: at for x, at in evidence["point"].items() if x.endswith(mark)}:
            root = [x[:-2] for x in evidence.get("root", ()) if x.endswith(mark)]
            words += [" and ", *point_words(problem, {**evidence, "point": other, "root": root})]
    return Step((*words, "."))


def left_to_show(problem: Problem, goal: Formula, given: tuple[Formula, ...]) -> Iterator[Step]:
    """`given` are the goal's own hypotheses, beyond the domain."""
    if goal == FALSE:
        return
    question, case = problem.question, problem.layout.condition
    conditions = [*([case] if case else []), *(_written(problem, part) for part in given)]
    words: list[Any] = ["Left to show: ", math(question, _written(problem, goal))]
    for n, condition in enumerate(conditions):
        words += [" and " if n else ", where ", math(question, condition)]
    if len(str(step := Step((*words, ".")))) <= MAX_SHOWN:
        yield step


def _written(problem: Problem, formula: Formula) -> Node:
    if isinstance(formula, Both | Either):
        inner = tuple(_written(problem, part) for part in formula.parts)
        return Op("and" if isinstance(formula, Both) else "or", inner)
    shortener = Shortener(problem)
    if isinstance(formula, Rel):
        return shortener.comparison(formula)
    f = dict(claimed(problem)).get(formula.f) or shortener.tree(formula.f)
    shape = Call(formula.kind, (f, shortener.tree(formula.x)))
    return Op("not", (shape,)) if formula.negated else shape
