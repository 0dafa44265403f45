"""A counterexample in numbers that one can check on a calculator."""

from collections.abc import Iterator, Mapping
from typing import Any

import sympy as sp
from flint import arb

from symbolic.balls import precision
from symbolic.display.named import plain
from symbolic.forms import parameters
from symbolic.functions import Expr
from symbolic.kernel import points
from symbolic.kernel.certificate import problem_at, question_of
from symbolic.logic import SLOPES
from symbolic.printing import Math
from symbolic.problem import Problem
from symbolic.question import LAST, Question
from symbolic.results import Step
from symbolic.search.refute import TYPICAL
from symbolic.stages import stage_comparison, value
from symbolic.syntax import COMPARISONS, SHAPES, Call, Name, Node, Op, names, parse, walk
from symbolic.writing import tree_of

Evidence = Mapping[str, Any]


def whole_point(question: Question, evidence: Evidence) -> dict[str, str]:
    """The point, with ordinary values for the parameters that do not matter."""
    model, stages = question.model, dict(evidence["stages"])
    found = {name: text for name, text in evidence["point"].items() if "#" not in name}
    if not model.serial:
        return found
    stages.setdefault("j", value(question.j, stages) or value(LAST, stages))
    each = [f"{letter}[{n}]" for letter in "hL" for n in range(1, stages["N"] + 1)]
    usual = {
        name: str(TYPICAL.get(name, 1)) for name in (*each, *parameters(model.kind, model.demand))
    }
    return {name: str(n) for name, n in stages.items()} | usual | found


def other_points(evidence: Evidence) -> tuple[dict[str, str], ...]:
    return tuple(
        {name.split("#")[0]: text} for name, text in evidence["point"].items() if "#" in name
    )


def point_words(problem: Problem, evidence: Evidence) -> list[str | Math]:
    """N = 1, b = 9, ... and the functions, as the words of a sentence."""
    question = problem.question
    shown = {name: str(n) for name, n in evidence["stages"].items() if not question.notation.single}
    shown |= {name: text for name, text in evidence["point"].items() if "#" not in name}
    pairs = [(parse(name), parse(text)) for name, text in shown.items()]
    for name, text in evidence["functions"].items():
        formals = question.model.undefined[name].formals
        pairs.append((Call(name, tuple(map(Name, formals))), parse(text)))
    words: list[str | Math] = []
    for name, text in pairs:
        words += [question.math(Op("==", (name, text))), ", "]
    return words[:-1]


def counterexample_steps(certificate: Evidence) -> tuple[Step, ...]:
    evidence = certificate["counterexample"]
    problem = problem_at(question_of(certificate), evidence)
    words = point_words(problem, evidence)
    steps = [Step(("Take ", *words, "."))] if words else []
    steps += _Numbers(problem, evidence).steps()
    return (*steps, Step(("These values are confirmed in exact or ball arithmetic.",)))


class _Numbers:
    def __init__(self, problem: Problem, evidence: Evidence) -> None:
        self.problem, self.math = problem, problem.question.math
        self.values, self.functions = points.read_point(problem, evidence)

    def steps(self) -> Iterator[Step]:
        question = self.problem.question
        for node in walk(question.tree):
            if isinstance(node, Call) and node.fn in SHAPES:
                yield from self._shape(node)
            elif isinstance(node, Op) and node.op in COMPARISONS:
                if not (question.model.serial and stage_comparison(node, question.j)):
                    found = self._numbers([(side, {}) for side in node.args])
                    yield from self._sentence(
                        [
                            [*entry]
                            for entry, side in zip(found, node.args, strict=False)
                            if names(side) or not self._literal(side)
                        ]
                    )

    def _literal(self, side: Node) -> bool:
        return bool(self.problem.reader.quantity(side)[0].is_Rational)

    def _shape(self, node: Call) -> Iterator[Step]:
        f, reader = node.args[0], self.problem.reader
        x = reader.variable(node.args[1], reader.quantity(f)[0])
        others = [at for name, at in self.values.items() if name.name.startswith(f"{x}#")]
        slope = Call("d", (f, *[node.args[1]] * SLOPES[node.fn][0]))
        if not others:
            yield from self._sentence([[*entry] for entry in self._numbers([(slope, {})])])
            return
        places = sorted(
            {self.values[x], *others},
            key=lambda at: (
                points.ExactPoint({}).value(at).mid() if not at.is_Rational else arb(at.p) / at.q
            ),
        )
        found = self._numbers([(f, {x: at}) for at in places])
        where = [
            self.math(Op("==", (plain(self.problem, tree_of(x)), tree_of(at)))) for at in places
        ]
        yield from self._sentence(
            [[*entry, " at ", at] for entry, at in zip(found, where, strict=False)]
        )

    def _sentence(self, clauses: list[list[str | Math]]) -> Iterator[Step]:
        words: list[str | Math] = []
        for n, clause in enumerate(clauses):
            words += ["Then " if n == 0 else ", and " if n == len(clauses) - 1 else ", ", *clause]
        if words:
            yield Step((*words, "."))

    def _numbers(self, wanted: list[tuple[Node, dict[Expr, Expr]]]) -> list[tuple[str | Math, ...]]:
        """Each quantity with enough digits to tell the values apart; nothing if one is undefined."""
        found = []
        for node, moved in wanted:
            expr = points.instantiated(self.problem.reader.quantity(node)[0], self.functions)
            at = dict.fromkeys(expr.free_symbols, sp.S.One) | self.values | moved
            found.append(points.ExactPoint(at, 2048).value(expr))
        if not all(arb(ball).is_finite() for ball in found):
            return []
        distinct = len({_digits(ball, 60) for ball in found})
        digits = (
            next(n for n in range(4, 61) if len({_digits(b, n) for b in found}) >= distinct) + 1
        )
        return [
            (self.math(node), f" is {_digits(ball, digits)}")
            for (node, _), ball in zip(wanted, found, strict=True)
        ]


def _digits(value: Any, count: int) -> str:
    with precision(2048):
        ball = arb(value)
        shown = "0" if ball.contains(0) else str(ball.mid().str(count, radius=False))
    mantissa, e, exponent = shown.partition("e")
    return (mantissa.rstrip("0").rstrip(".") if "." in mantissa else mantissa) + e + exponent
