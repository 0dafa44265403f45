"""The names at hand for writing a result: the question's own quantities, and sums over stages."""

from collections.abc import Iterator

import sympy as sp

from symbolic.functions import Expr, Function, Kink
from symbolic.language.builders import negative
from symbolic.language.errors import ClaimError
from symbolic.language.tree import (
    CONDITIONALS,
    CONNECTIVES,
    Call,
    Name,
    Node,
    Num,
    Op,
    calls,
    is_shape,
    is_statement,
    names,
    number,
    unfolded,
)
from symbolic.language.unparse import as_text
from symbolic.models.problem import Problem
from symbolic.models.question import Question
from symbolic.models.random.declarations import OPERATORS
from symbolic.typeset.style import style_of

MAX_NAMED = 40


def quantities(problem: Problem) -> Iterator[tuple[Node, Expr]]:
    """Each defined name, function value and power that the question reaches, with its value."""
    question, seen = problem.question, set[Node]()
    formals = {name for own in question.model.defined.values() for name in own.formals}
    formals -= {x.name for x in problem.symbols}
    compared = {side for node in statements(question) if isinstance(node, Op) for side in node.args}
    for node in style_of(question).named():
        whole = isinstance(node, Op) and node.op == "**" and not isinstance(node.args[1], Num)
        if (isinstance(node, Name | Call) or whole) and not _is_no_value(node):
            tree = plain(problem, node)
            if tree not in seen and not names(node) & formals and len(seen) < MAX_NAMED:
                seen.add(tree)
                try:
                    value = problem.reader.quantity(node)[0]
                except ClaimError:
                    continue  # the inside of a discrete bound
                if not _hides(question, node, value, compared):
                    yield tree, value


def _is_no_value(node: Node) -> bool:
    return bool(calls(node) & {"d", "elasticity"}) or is_statement(node)


def _hides(question: Question, node: Node, value: Expr, compared: set[Node]) -> bool:
    """Whether a name would hide what a proof should show: a side of the claim, or the parameters
    of a solved model.
    """
    if not question.model.solution:
        own = node.fn if isinstance(node, Call) else node.id if isinstance(node, Name) else ""
        return node in compared and own in (*question.model.defined, *OPERATORS)
    defined = isinstance(node, Name) and node.id.rpartition(".")[2] not in question.model.decided
    return defined or not isinstance(value, Function) or bool(value.has(Kink))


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
        label = terms[0] if len(terms) == 1 else Op("+", (left, Op("neg", (right,))))
        yield read(right) - read(left), negative(label)  # for where the comparison fails
        yield read(left) - read(right), label


def _is_zero(node: Node) -> bool:
    return node in (number(0), Op("neg", (number(0),)))


def statements(question: Question) -> Iterator[Call | Op]:
    """The claim's shapes and comparisons, apart from those between stages."""
    pending = [question.tree]
    while pending:
        node = unfolded(pending.pop(0)) if is_shape(pending[0]) else pending.pop(0)
        if isinstance(node, Op) and node.op in (*CONNECTIVES, *CONDITIONALS):
            pending[:0] = node.args
        elif is_shape(node):
            yield node
        elif is_statement(node) and not style_of(question).settled_by_case(node):
            assert isinstance(node, Op)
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
