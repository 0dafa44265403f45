"""A counterexample in numbers that one can check on a calculator."""

from collections.abc import Iterator, Mapping
from functools import cmp_to_key
from typing import Any

import sympy as sp
from flint import arb

from symbolic.algebra.balls import at_precision
from symbolic.algebra.from_sympy import tree_of
from symbolic.algebra.statements import Rel, symbols
from symbolic.algebra.to_sympy import Reader
from symbolic.explain.steps import Step, sentence
from symbolic.functions import Expr
from symbolic.kernel import points
from symbolic.kernel.proofs import problem_at
from symbolic.language.parse import parse
from symbolic.language.shapes import PEAKS, order_of
from symbolic.language.tree import Call, Name, Node, Op, names, unfolded
from symbolic.models.problem import Problem
from symbolic.models.question import Question
from symbolic.shorten.names import plain, statements
from symbolic.typeset.formulas import Math
from symbolic.typeset.style import math, style_of

Evidence = Mapping[str, Any]

ROOT_DIGITS = 10


def whole_point(question: Question, evidence: Evidence) -> dict[str, str]:
    """The point, with ordinary values for the parameters of a theory that do not matter."""
    found = _bearing(problem_at(question, evidence, whole=True), evidence)
    return style_of(question).whole_point(evidence["stages"], found)


def _bearing(problem: Problem, evidence: Evidence) -> dict[str, str]:
    """The values of the claim's symbols, and of those that assumptions and conditions tie to them.

    An unknown that only its own condition names ties nothing.
    """
    point = {name: text for name, text in evidence["point"].items() if "#" not in name}
    named = names(*problem.question.with_definitions(problem.question.tree))
    used = {*symbols(problem.holds), *problem.pinned, *map(sp.Symbol, named & point.keys())}
    if evidence["stages"] or not used:
        return point
    equations = [e for e in problem.equations if isinstance(e, Rel) and not e.guard]
    ties = [set(symbols(hyp)) for hyp in problem.stated if hyp not in problem.equations]
    conditions = [set(symbols(equation)) for equation in equations]
    idle = set(problem.unknowns.symbols) - used - set(symbols(*problem.assumed))
    while lone := [u for u in idle if sum(u in condition for condition in conditions) == 1]:
        conditions = [condition for condition in conditions if lone[0] not in condition]
    while joined := [tie for tie in (*ties, *conditions) if tie & used and tie - used]:
        used = used.union(*joined)
    return {name: text for name, text in point.items() if sp.Symbol(name) in used}


def other_points(evidence: Evidence) -> tuple[dict[str, str], ...]:
    return tuple(
        {name.split("#")[0]: text} for name, text in evidence["point"].items() if "#" in name
    )


def point_words(problem: Problem, evidence: Evidence) -> list[str | Math]:
    """N = 1, b = 9, ... and the functions, as the words of a sentence."""
    question = problem.question
    shown = {name: str(n) for name, n in style_of(question).shown_size(evidence["stages"]).items()}
    shown |= _bearing(problem, evidence)
    words: list[str | Math] = []
    for name, text in shown.items():
        symbol = plain(problem, parse(name))
        if name in evidence.get("root", ()):
            near = digits_of(points.ExactPoint({}).value(Reader({}).stored(text)), ROOT_DIGITS)
            words += [math(question, symbol), f" ≈ {near.replace('-', '−')}", ", "]
        else:
            words += [math(question, Op("==", (symbol, _number(text)))), ", "]
    for name, text in evidence["functions"].items():
        if name in question.model.variables:
            words += [math(question, Name(name)), f" with the law {text}", ", "]
        else:
            head = Call(name, tuple(map(Name, question.model.undefined[name].formals)))
            words += [math(question, Op("==", (head, parse(text)))), ", "]
    return words[:-1]


def _caveats(evidence: Evidence) -> Iterator[Step]:
    if "root" in evidence:
        yield sentence(
            "Each value given in decimals stands for an exact solution of the equations, "
            "which is enclosed to 25 digits."
        )
    if "ranges" in evidence:
        whole = all(word == "real" for words in evidence["ranges"].values() for word in words)
        where = "everywhere" if whole else "over the whole range of their arguments"
        yield sentence(f"The functions are proved to obey their laws {where}.")


def _number(text: str) -> Node:
    return tree_of(Reader({}).stored(text))


def counterexample_steps(question: Question, certificate: Evidence) -> tuple[Step, ...]:
    evidence = certificate["counterexample"]
    problem = problem_at(question, evidence, whole=True)
    words = point_words(problem, evidence)
    steps = [Step(("Take ", *words, "."))] if words else []
    steps += (*_Numbers(problem, evidence).steps(), *_caveats(evidence))
    return (*steps, Step(("These values are confirmed in exact or ball arithmetic.",)))


class _Numbers:
    def __init__(self, problem: Problem, evidence: Evidence) -> None:
        self.problem, self.math = problem, style_of(problem.question).math
        self.values, self.functions = points.read_point(problem, evidence)

    def steps(self) -> Iterator[Step]:
        for node in statements(self.problem.question):
            if isinstance(node, Call):
                yield from self._shape(node)
                continue
            found = zip(self._numbers([(side, {}) for side in node.args]), node.args, strict=False)
            yield from self._sentence([words for words, side in found if not self._literal(side)])

    def _literal(self, side: Node) -> bool:
        return not names(side) and bool(self.problem.reader.quantity(side)[0].is_Rational)

    def _shape(self, typed: Call) -> Iterator[Step]:
        node = unfolded(typed)
        assert isinstance(node, Call)
        (f, moved), reader = node.args, self.problem.reader
        x = reader.variable(moved, reader.quantity(f)[0])
        others = [at for name, at in self.values.items() if name.name.startswith(f"{x}#")]
        if not others:
            orders = (1, 2) if node.fn in PEAKS else (order_of(node.fn),)
            slopes = [Call("d", (f, *(moved for _ in range(order)))) for order in orders]
            yield from self._sentence(self._numbers([(slope, {}) for slope in slopes]))
            return
        here = points.ExactPoint({}, 2048)

        def compare(a: Expr, b: Expr) -> int:
            return here.sign(a - b) or 0

        places = sorted({self.values[x], *others}, key=cmp_to_key(compare))
        name = plain(self.problem, tree_of(x))
        found = zip(self._numbers([(f, {x: at}) for at in places]), places, strict=False)
        yield from self._sentence(
            [(*words, " at ", self.math(Op("==", (name, tree_of(at))))) for words, at in found]
        )

    def _sentence(self, clauses: list[tuple[str | Math, ...]]) -> Iterator[Step]:
        words: list[str | Math] = []
        for n, clause in enumerate(clauses):
            words += ["Then " if n == 0 else ", and " if n == len(clauses) - 1 else ", ", *clause]
        if words:
            yield Step((*words, "."))

    def _numbers(self, wanted: list[tuple[Node, dict[Expr, Expr]]]) -> list[tuple[str | Math, ...]]:
        """Each quantity, with enough digits to tell them apart; nothing if one is undefined."""
        found = []
        for node, moved in wanted:
            expr = self.problem.reader.quantity(node)[0]
            if moved and self.problem.implicit:
                expr = expr.xreplace(self.problem.unknowns.solved)
            expr = points.instantiated(expr, self.functions)
            at = dict.fromkeys(expr.free_symbols, sp.S.One) | self.values | moved
            found.append(points.ExactPoint(at, 2048).value(expr))
        if not all(arb(ball).is_finite() for ball in found):
            return []
        distinct = len({digits_of(ball, 60) for ball in found})
        digits = (
            next(n for n in range(4, 61) if len({digits_of(b, n) for b in found}) >= distinct) + 1
        )
        return [
            (self.math(node), f" is {digits_of(ball, digits)}".replace("is -", "is −"))
            for (node, _), ball in zip(wanted, found, strict=True)
        ]


def digits_of(value: Any, count: int) -> str:
    ball = at_precision(2048, arb, value)
    shown = "0" if ball.contains(0) else str(ball.mid().str(count, radius=False))
    mantissa, e, exponent = shown.partition("e")
    return (mantissa.rstrip("0").rstrip(".") if "." in mantissa else mantissa) + e + exponent
