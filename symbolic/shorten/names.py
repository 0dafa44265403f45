"""The names at hand for writing a result: the question's own quantities, and sums over stages."""

from collections.abc import Iterator
from dataclasses import replace
from itertools import combinations

import sympy as sp

from symbolic.functions import Expr
from symbolic.language.errors import ClaimError
from symbolic.language.parse import parse
from symbolic.language.shapes import SHAPES
from symbolic.language.tree import COMPARISONS, Call, Name, Node, Op, is_statement, names, walk
from symbolic.language.unparse import as_text
from symbolic.models.definitions import symbol
from symbolic.models.problem import Problem
from symbolic.models.question import FIRST, LAST, Question
from symbolic.serial.forms import SINGLE_STAGE
from symbolic.serial.stages import stage_comparison, sum_name

MAX_NAMED = 40
_BARE = {parse(long): Name(short) for short, long in SINGLE_STAGE.items()}
_BARE |= {
    Name(long[:-1] + "u"): Name(short) for short, long in SINGLE_STAGE.items() if "_l" in long
}


def quantities(problem: Problem) -> Iterator[tuple[Node, Expr]]:
    """Each defined name, function value and power that the question reaches, with its value."""
    question, seen = problem.question, set[Node]()
    formals = {name for own in question.model.defined.values() for name in own.formals}
    formals -= {x.name for x in problem.symbols}
    for node, j in question.nodes():
        named = (
            isinstance(node, Name)
            and question.meaning(node, j)
            and node.id not in _spelled_out(problem)
        )
        written = isinstance(node, Call) or (isinstance(node, Op) and node.op == "**")
        derived = any(isinstance(n, Call) and n.fn in ("d", "elasticity") for n in walk(node))
        if (named or written) and j == question.j and not (derived or is_statement(node)):
            tree = plain(problem, node)
            if tree not in seen and not names(node) & formals and len(seen) < MAX_NAMED:
                seen.add(tree)
                try:
                    yield tree, problem.reader.quantity(node)[0]
                except ClaimError:
                    continue  # the inside of a discrete bound


def claimed(problem: Problem) -> Iterator[tuple[Expr, Node]]:
    """The claim's own functions, and the left side less the right of each of its comparisons."""

    def read(node: Node) -> Expr:
        return problem.reader.quantity(node)[0]

    for node in statements(problem.question):
        if isinstance(node, Call):
            yield read(node.args[0]), node.args[0]
            continue
        left, right = node.args[:: -1 if node.op[0] == "<" else 1]
        terms = [side for side in (left, Op("neg", (right,))) if read(side) != 0]
        yield (
            read(left) - read(right),
            terms[0] if len(terms) == 1 else Op("+", (left, Op("neg", (right,)))),
        )


def statements(question: Question) -> Iterator[Call | Op]:
    """The claim's shapes and comparisons, apart from those between stages."""
    for node in walk(question.tree):
        if isinstance(node, Call) and node.fn in SHAPES:
            yield node
        elif isinstance(node, Op) and node.op in COMPARISONS:
            yield from (
                () if question.model.serial and stage_comparison(node, question.j) else (node,)
            )


def _spelled_out(problem: Problem) -> tuple[str, ...]:
    """Names that are no shorter than what they stand for."""
    poisson = problem.question.model.demand == "poisson"
    return ("mean", "h_local", "L_tilde", *["variance"] * poisson)


def plain(problem: Problem, node: Node) -> Node:
    """With the plainest names spelled out, and in the notation of §2 when there is one stage."""
    question = problem.question
    if isinstance(node, Call | Op):
        return replace(node, args=tuple(plain(problem, arg) for arg in node.args))
    if not isinstance(node, Name) or not question.model.serial:
        return node
    if node.id in _spelled_out(problem) and not node.index:
        return plain(problem, question.table[node.id].tree)
    if question.stages == 1:
        return Name(node.id) if node.id in ("h", "L") else _BARE.get(node, node)
    return Name(node.id, tuple(question.j.tree if n == Name("j") else n for n in node.index))


def runs(problem: Problem) -> list[tuple[Node, list[Expr]]]:
    """The sums of h or L over adjacent segments, longest first."""
    segments, found = problem.layout.segments, list[tuple[Node, list[Expr]]]()
    ends = (
        combinations(range(len(segments)), 2) if len(segments) <= 20 else [(0, len(segments) - 1)]
    )
    for start, stop in sorted(ends, key=lambda pair: pair[0] - pair[1]):
        first = FIRST if start == 0 else segments[start].first
        last = segments[stop].last
        if stop == len(segments) - 1 and not problem.layout.concrete:
            last = LAST
        for letter in "hL":
            members = [symbol(segment, letter) for segment in segments[start : stop + 1]]
            found.append((sum_name(letter, first, last), members))
    return found


def merged(expr: Expr, sums: list[tuple[Node, list[Expr]]]) -> Expr:
    """An expanded polynomial with each run of like terms written as one sum."""

    for name, members in sums:
        if expr.has(members[0]):
            terms = set(sp.Add.make_args(expr))
            for term in sorted(terms, key=str):
                alike = {term / members[0] * member for member in members}
                if (
                    term.has(members[0])
                    and alike <= terms
                    and not (term / members[0]).has(*members)
                ):
                    terms = terms - alike | {term / members[0] * sp.Symbol(as_text(name))}
            expr = sp.Add(*terms)
    return expr
