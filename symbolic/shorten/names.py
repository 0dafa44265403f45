"""The names at hand for writing a result: the question's own quantities, and sums over stages."""

from collections.abc import Iterator

import sympy as sp

from symbolic.functions import Expr
from symbolic.language.errors import ClaimError
from symbolic.language.tree import (
    COMPARISONS,
    Call,
    Name,
    Node,
    Op,
    calls,
    is_shape,
    is_statement,
    names,
    number,
    walk,
)
from symbolic.language.unparse import as_text
from symbolic.models.problem import Problem
from symbolic.models.question import Question
from symbolic.typeset.style import style_of

MAX_NAMED = 40


def quantities(problem: Problem) -> Iterator[tuple[Node, Expr]]:
    """Each defined name, function value and power that the question reaches, with its value."""
    question, seen = problem.question, set[Node]()
    formals = {name for own in question.model.defined.values() for name in own.formals}
    formals -= {x.name for x in problem.symbols}
    for node in style_of(question).named():
        usable = isinstance(node, Name | Call) or (isinstance(node, Op) and node.op == "**")
        if usable and not (calls(node) & {"d", "elasticity"} or is_statement(node)):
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
            if not is_statement(node.args[0]):
                yield read(node.args[0]), node.args[0]
                yield problem.reader.variable(node.args[1], read(node.args[0])), node.args[1]
            continue
        left, right = reversed(node.args) if node.op[0] == "<" else node.args
        terms = [side for side in (left, Op("neg", (right,))) if not _is_zero(side)]
        yield (
            read(left) - read(right),
            terms[0] if len(terms) == 1 else Op("+", (left, Op("neg", (right,)))),
        )


def _is_zero(node: Node) -> bool:
    return node in (number(0), Op("neg", (number(0),)))


def statements(question: Question) -> Iterator[Call | Op]:
    """The claim's shapes and comparisons, apart from those between stages."""
    for node in walk(question.tree):
        compares = isinstance(node, Op) and node.op in COMPARISONS
        if is_shape(node) or (compares and not style_of(question).settled_by_case(node)):
            assert isinstance(node, Call | Op)
            yield node


def plain(problem: Problem, node: Node) -> Node:
    return style_of(problem.question).plain(node)


def definition(problem: Problem, name: Name) -> Node | None:
    """The formula that the model gives to a name, if it gives one."""
    body = plain(problem, style_of(problem.question).written_out(name))
    return None if isinstance(body, Name) else body


def runs(problem: Problem) -> list[tuple[Node, list[Expr]]]:
    """The sums of symbols that have a name, longest first."""
    sums = style_of(problem.question).sums(problem.layout)
    return [(name, [sp.Symbol(as_text(term)) for term in terms]) for name, terms in sums]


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
