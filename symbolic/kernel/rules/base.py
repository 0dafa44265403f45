"""What a rule returns, and what rules share: reading a step, and conditions on using one."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import sympy as sp

from symbolic.algebra.statements import Formula, Rel, both, conjuncts, expressions, guards, untied
from symbolic.algebra.to_sympy import MAX_STORED_LENGTH
from symbolic.functions import Expr, Pick, Undefined, parts
from symbolic.kernel.errors import InvalidCertificate, entry, require
from symbolic.kernel.goals import Goal
from symbolic.language.parse import parse
from symbolic.models.problem import Problem

Step = Mapping[str, Any]


@dataclass(frozen=True)
class Remaining:
    """The goals that a step leaves: `premises` justify the step, and `rest` go on from it.

    They may read an undefined function only where the goal does, unless the rule says by
    `reads_checked` that it has itself kept them within the range of the function's laws.
    """

    premises: Sequence[Goal] = ()
    rest: Sequence[Goal] = ()
    reads_checked: bool = False


Rule = Callable[[Problem, Goal, Step], Remaining]


def read_rel(problem: Problem, text: Any) -> Rel:
    *_, rel = conjuncts([problem.plain.statement(parse(text, max_length=MAX_STORED_LENGTH))])
    if not isinstance(rel, Rel):
        raise InvalidCertificate("a step needs one comparison")
    return rel


def read_values(problem: Problem, step: Step) -> dict[Expr, Expr]:
    stored = problem.plain.stored
    return {sp.Symbol(name): stored(text) for name, text in entry(step, "at", dict).items()}


def comparison(goal: Goal) -> Rel:
    if not isinstance(goal.claim, Rel):
        raise InvalidCertificate("a rule for comparisons is used on another statement")
    return goal.claim


def defined(*exprs: Expr) -> Formula:
    return both(*(guard for expr in exprs for guard in guards(expr)))


def reads(*some: Goal) -> set[tuple[Expr, ...]]:
    """Each undefined function with each list of arguments that it is given."""
    everything = [expr for goal in some for expr in expressions(*goal.hyps, goal.claim)]
    applied = parts(sp.Tuple(*everything), Undefined)
    return {(part.spelling, *map(sp.expand_mul, part.args)) for part in applied}


def within_laws(goal: Goal, *others: Goal) -> None:
    """The laws of an undefined function are known to hold where the goal reads it."""
    require(reads(*others) <= reads(goal), "a function is read outside the range of its laws")


def keeps_sides(values: Mapping[Expr, Expr], *formulas: Formula) -> None:
    """Substitution could merge two corners, and take the left of one for the other's right."""
    jumps = untied(sp.Tuple(*expressions(*formulas)), values, Pick)
    require(not jumps, "a symbol is replaced in a derivative whose side is not settled")
