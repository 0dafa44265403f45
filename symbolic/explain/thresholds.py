"""A threshold in words: its side, and its critical value as a formula or an equation's root."""

from collections.abc import Iterator, Mapping
from dataclasses import replace
from fractions import Fraction
from typing import Any

import sympy as sp

from symbolic.algebra.from_sympy import text_of, tree_of
from symbolic.explain.counterexamples import digits_of, point_words
from symbolic.explain.equilibrium import equilibrium_steps
from symbolic.explain.proofs import threshold_proof
from symbolic.explain.steps import Step, sentence
from symbolic.functions import Expr
from symbolic.kernel.points import ExactPoint
from symbolic.kernel.proofs import problem_at
from symbolic.kernel.thresholds import Line, inner
from symbolic.language.tree import Op
from symbolic.language.unparse import as_text
from symbolic.models.problem import problems
from symbolic.models.question import Question
from symbolic.shorten.shortener import Shortener
from symbolic.typeset.style import math

Record = Mapping[str, Any]

DIGITS, BISECTIONS = 6, 80


def critical_points(question: Question, certificate: Record) -> tuple[dict[str, Any], ...]:
    """For each case: the side on which the statement holds, and the critical value, as text."""
    found = []
    for case, record in zip(problems(inner(question)), certificate["cases"], strict=True):
        line, shortener = Line(question, case), Shortener(case)
        told = {"case": case.layout.label, "symbol": line.x.name, "holds": record["holds"]}
        told |= {"value": None, "equation": None, "between": None, "digits": _digits(line, record)}
        if "value" in record:
            told["value"] = as_text(shortener.tree(line.read(record, "value")))
        else:
            told["equation"] = f"{text_of(line.read(record, 'gap'))} == 0"
            told["between"] = [record["low"], record["high"]]
        found.append(told)
    return tuple(found)


def _digits(line: Line, record: Record) -> str | None:
    """Those of a critical value that is a number."""
    if "value" in record:
        value = line.read(record, "value")
        return None if value.free_symbols else digits_of(ExactPoint({}).value(value), DIGITS)
    gap, low, high = (line.read(record, key) for key in ("gap", "low", "high"))
    if sp.Tuple(gap, low, high).free_symbols != {line.x}:
        return None
    for _ in range(BISECTIONS):
        middle: Expr = sp.Rational(Fraction(digits_of(ExactPoint({}).value((low + high) / 2), 40)))
        short = ExactPoint({line.x: middle}).sign(gap) == -1
        low, high = (middle, high) if short else (low, middle)
    return digits_of(ExactPoint({}).value(low), DIGITS)


def threshold_steps(question: Question, certificate: Record) -> tuple[Step, ...]:
    if certificate["verdict"] == "refuted":
        return tuple(_refutation(question, certificate["counterexample"]))
    asked = inner(question)
    places = critical_points(question, certificate)
    steps = list(equilibrium_steps(asked))
    for case, told, record in zip(problems(asked), places, certificate["cases"], strict=True):
        if case.layout.condition and len(certificate["cases"]) > 1:
            steps.append(sentence("Case {}.", math(asked, case.layout.condition)))
        first, *rest = _place(question, told)
        steps += [replace(first, opens=True), *rest]
        steps += threshold_proof(Line(question, case), record)
    return tuple(steps)


def _place(question: Question, told: Record) -> Iterator[Step]:
    asked, read = inner(question), question.model.read
    claim, x = math(asked, asked.tree), math(asked, read(told["symbol"]))
    holds, fails = (">", "<") if told["holds"] == "above" else ("<", ">")
    about = told["digits"] and told["digits"].replace("-", "−")
    if told["value"]:
        value = read(told["value"])
        sides = (math(asked, Op(op, (x.tree, value))) for op in (holds, fails))
        yield sentence("We show that {} holds where {}, and fails where {}.", claim, *sides)
        if about and about != str(math(asked, value)):
            yield sentence(f"The critical value is about {about}.")
        yield sentence("The critical value lies inside the range of {}.", x)
        return
    other = "below" if told["holds"] == "above" else "above"
    near = f", about {about}," if about else ","
    yield sentence(
        f"We show that {{}} holds where {{}} is {told['holds']} a critical value{near} and fails "
        f"{other} it.",
        claim,
        x,
    )
    ends = (math(asked, read(end)) for end in told["between"])
    equation = math(asked, read(told["equation"]))
    yield sentence("That value is the one solution between {} and {} of", *ends, display=equation)
    yield sentence(
        "The left side is negative at the first end, positive at the second, and rises wherever "
        "it is zero."
    )


def _refutation(question: Question, evidence: Record) -> Iterator[Step]:
    asked = inner(question)
    problem = problem_at(asked, evidence, whole=True)
    line, point = Line(question, problem), evidence["point"]
    x, claim = tree_of(line.x), math(asked, asked.tree)
    others = {name: text for name, text in point.items() if name != line.x.name}
    if words := point_words(problem, {**evidence, "point": others}):
        yield Step(("Take ", *words, "."))
    if "always" in evidence:
        fate = "holds" if evidence["always"] else "fails"
        yield sentence(f"Then {{}} {fate} for every {{}} in its range.", claim, math(asked, x))
        return
    values = (point[f"{line.x}{mark}"] for mark in ("", "#1", "#2"))
    places = (math(asked, Op("==", (x, tree_of(problem.plain.stored(at))))) for at in values)
    yield sentence("Then {} changes twice, from {} to {} and on to {}.", claim, *places)
