"""The rule that trusts the solver z3."""

from symbolic.algebra.statements import flip, negation
from symbolic.kernel import smt
from symbolic.kernel.errors import entry, require
from symbolic.kernel.goals import Goal
from symbolic.kernel.rules.base import Remaining, Step, comparison
from symbolic.models.problem import Problem


def z3(problem: Problem, goal: Goal, step: Step) -> Remaining:
    """A claim holds if no real numbers satisfy the hypotheses together with its negation.

    `smt.Query` admits more points than the functions do, so z3's "unsatisfiable" covers the true
    ones. A step that names no `method` uses the comparisons alone, with each kink left free.
    """
    if "method" in step:
        require((method := entry(step, "method", str)) in smt.METHODS, "z3 has no such method")
        query = denial(goal)
    else:
        facts = [*goal.facts, flip(comparison(goal))]
        method, query = "cells", smt.Query(facts, goal.algebra, linked=False)
    word = smt.solve(query, method).word
    if word == "unknown":
        raise smt.NotChecked("the certificate was not checked: z3 ran out of resources")
    require(word == "unsat", "z3 does not confirm a step")
    return Remaining()


def denial(goal: Goal) -> smt.Query:
    return smt.Query.of([*goal.hyps, negation(goal.claim)])
