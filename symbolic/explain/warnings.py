"""Signs that a true verdict may not answer the question that was meant."""

from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress
from typing import Any

import sympy as sp

from symbolic.algebra.statements import Rel, both, leaves
from symbolic.functions import Abs, Expr, parts
from symbolic.kernel import points
from symbolic.kernel.goals import goals
from symbolic.kernel.proofs import problem_at
from symbolic.language.errors import ClaimError
from symbolic.language.tree import (
    COMPARISONS,
    Call,
    Name,
    Node,
    Num,
    Op,
    calls,
    is_shape,
    names,
    walk,
)
from symbolic.language.unparse import as_text
from symbolic.models.domain import Domain
from symbolic.models.problem import Problem
from symbolic.models.question import Question

_CONSTANTS = {"e": ("Euler's number", "exp(1)"), "pi": ("3.14159…", "pi()")}
_CONSTANTS["π"] = _CONSTANTS["pi"]


def warnings_for(
    question: Question,
    cases: Sequence[Problem],
    domain: Domain,
    counterexample: Mapping[str, Any] | None = None,
) -> tuple[str, ...]:
    found = [
        *_nothing_moves(question, cases),
        *_cut_ranges(question, cases[0], domain),
        *_constants(question),
        *_held_unknowns(question),
        *_idle_arguments(question, cases[0]),
        *_narrowed(question, domain),
        *domain.assumed,
    ]
    if counterexample and _is_singular(question, counterexample):
        found.append("The Jacobian of the conditions is singular at this counterexample.")
    return tuple(dict.fromkeys(found))


def _varied(question: Question) -> Iterator[tuple[Call, Node, Node]]:
    """Each shape or derivative of the claim, with its quantity and each symbol that moves."""
    for node in walk(question.tree):
        if is_shape(node) or (isinstance(node, Call) and node.fn in ("d", "elasticity")):
            assert isinstance(node, Call)
            yield from ((node, node.args[0], x) for x in node.args[1:])


def _nothing_moves(question: Question, cases: Sequence[Problem]) -> Iterator[str]:
    for node, f, x in _varied(question):
        try:
            read = [(case, *_read(case, f, x)) for case in cases]
        except ClaimError:
            continue  # its symbol is bound further out
        quantity, symbol = as_text(f), as_text(x)
        pins = [[rel for rel in _equations(case) if rel.expr.has(s)] for case, _, s in read]
        tied = (
            rel.expr.has(*value.free_symbols - {s})
            for (_, value, s), own in zip(read, pins, strict=True)
            for rel in own
        )
        if any(tied) or (is_shape(node) and all(pins)):
            yield (
                f"An assumed equation pins {symbol}, so it does not move {quantity} as it would "
                "on paper. Give the equation as a definition, or as the condition of an unknown."
            )
        elif not any(case.reader.unsettled or v.has(*case.moving(s)) for case, v, s in read):
            used = {y.name for _, value, _ in read for y in value.free_symbols}
            hint = _slip(symbol, used)
            if hint or not _says_independent(question, node, x):
                yield f"{quantity} does not depend on {symbol}{hint or '.'}"


def _read(case: Problem, f: Node, x: Node) -> tuple[Expr, Expr]:
    value = case.reader.quantity(f)[0]
    return value, case.reader.variable(x, value)


def _equations(case: Problem) -> list[Rel]:
    return [part for part in case.assumed if isinstance(part, Rel) and part.op == "=="]


def _says_independent(question: Question, node: Call, x: Node) -> bool:
    """Whether independence is what is claimed, of a symbol that the model does have."""
    model = question.model
    others = (*question.stated[1:], *(own.trees[0] for own in model.defined.values()))
    known = names(x) <= {*model.declared, *model.reserved, *names(*others)}
    equations = (n for n in walk(question.tree) if isinstance(n, Op) and n.op == "==")
    equated = any(node in walk(equation) for equation in equations)
    return known and (node.fn == "constant" or equated)


def _slip(symbol: str, used: set[str]) -> str:
    """The slip of typing that would explain why a symbol is missing."""
    for name in sorted(used):
        if name != symbol and name.lower() == symbol.lower():
            return f"; did you mean {name}?"
    for name in sorted(used):
        if len(name) <= 3 and name.isalpha() and len(symbol) == 1 and symbol in name:
            return f"; {name} is one name, so did you mean {'*'.join(name)}?"
    return ""


def _cut_ranges(question: Question, case: Problem, domain: Domain) -> Iterator[str]:
    """A comparison that tells of values at or below 0, for a symbol that is positive by default."""
    default = [sp.Symbol(name) for name in domain.positive if name not in question.model.reserved]
    stated = [leaf for part in case.assumed for leaf in leaves(part)]
    if any(isinstance(n, Op) and n.op in ("or", "implies", "iff") for n in walk(question.tree)):
        stated += [leaf for leaf in leaves(case.fails) if isinstance(leaf, Rel) and _bound(leaf)]
    signs = [Rel(x, ">") for x in default]
    for rel in (leaf for leaf in stated if isinstance(leaf, Rel) and not leaf.guard):
        for x in (x for x in default if rel.expr.has(x)):
            if _reaches_zero(rel, x, signs):
                yield (
                    f"{x} is taken to be positive, which cuts the range stated for it. "
                    f"For the whole range, name {x} as real (--real {x})."
                )


def _bound(rel: Rel) -> bool:
    return len(rel.expr.free_symbols) == 1


def _reaches_zero(rel: Rel, x: Expr, signs: list[Rel]) -> bool:
    if any(kink.args[0] == x for kink in parts(rel.expr, Abs)):
        return True
    rate, offset = rel.expr.diff(x), rel.expr.xreplace({x: sp.S.Zero})
    if not rate.is_Rational or not rate or not offset.is_polynomial():
        return False
    end = -offset / rate
    if end == 0:
        return rel.op == "!=" or (rel.op, bool(rate > 0)) != (">", True)
    lower_bound = rel.op in (">", ">=") and rate > 0
    return (end.is_Rational or lower_bound) and not goals(signs, Rel(-end, ">"))


def _constants(question: Question) -> Iterator[str]:
    model = question.model
    nodes = [node for tree in question.typed for node in walk(tree)]
    formals = {formal for own in model.defined.values() for formal in own.formals}
    meant = {*model.declared, *formals, *names(*(x for _, _, x in _varied(question)))}
    for name in sorted(names(*question.typed) & _CONSTANTS.keys() - model.defined.keys()):
        powers = (n for n in nodes if isinstance(n, Op) and n.op == "**")
        raised = any(n.args[0] == Name("e") == Name(name) and names(n.args[1]) for n in powers)
        if raised or name not in meant:
            constant, written = _CONSTANTS[name]
            yield f"{name} is a symbol here, and not {constant}; for that, write {written}."


def _held_unknowns(question: Question) -> Iterator[str]:
    """An argument named like a parameter moves the definitions, but solves nothing again."""
    model = question.model
    settled = set(model.unknowns)
    behind = names(*question.with_definitions(*model.equations)) - settled
    for node in walk(question.tree):
        if isinstance(node, Call) and (own := model.defined.get(node.fn)):
            held = names(*question.with_definitions(*own.trees)) & settled - set(own.formals)
            moved = [
                formal
                for formal, arg in zip(own.formals, node.args, strict=False)
                if formal in behind and (arg != Name(formal) or any(node.orders))
            ]
            if held and moved:
                yield (
                    f"In {as_text(node)}, {', '.join(sorted(held))} stays as it is: "
                    f"the argument {moved[0]} does not solve the model again."
                )


def _idle_arguments(question: Question, case: Problem) -> Iterator[str]:
    """A function whose body never meets one of its arguments."""
    for name in sorted(calls(question.tree) & question.model.defined.keys()):
        own = question.model.defined[name]
        nodes = (node for tree in question.with_definitions(*own.trees) for node in walk(tree))
        indices = names(*(n for node in nodes if isinstance(node, Name) for n in node.index))
        if {*own.formals} & {*indices, *question.model.reserved}:
            continue  # the theory gives such an argument its meaning
        marks = {formal: sp.Dummy(formal) for formal in own.formals}
        idle = []
        with suppress(ClaimError), case.reader.within(name, marks):
            body = case.reader.quantity(own.trees[0])[0]
            idle = [formal for formal, mark in marks.items() if not body.has(mark)]
        yield from (f"{name} does not depend on its argument {formal}." for formal in idle)


def _narrowed(question: Question, domain: Domain) -> Iterator[str]:
    """That i + 1 must be a stage goes without warning, unless the claim compares stages itself."""
    for condition in domain.narrowing:
        bounded = names(condition)
        compared = any(
            isinstance(node, Op) and node.op in COMPARISONS and _only(node, bounded)
            for node in walk(question.tree)
        )
        if compared or "i" not in bounded:
            yield f"Naming a stage leaves out every system but those with {as_text(condition)}."


def _only(node: Op, allowed: set[str]) -> bool:
    plain = all(isinstance(part, Name | Num | Op) for part in walk(node))
    return plain and bool(names(node)) and names(node) <= allowed | {"j"}


def _is_singular(question: Question, evidence: Mapping[str, Any]) -> bool:
    if not question.model.unknowns:
        return False
    problem = problem_at(question, evidence, whole=True)
    singular = both(Rel(problem.unknowns.determinant, "=="))
    return points.holds_at(problem, singular, *points.read_point(problem, evidence))
