"""The rules of proof. Each takes a goal and a step, and returns the goals that remain.

A goal says that its claim holds at every point where its hypotheses do. A rule is sound if its goal
is true whenever those that it leaves are. Stored certificates rely on the names below, and on the
order of the goals that each rule leaves.
"""

from symbolic.kernel.errors import InvalidCertificate, entry
from symbolic.kernel.goals import Goal
from symbolic.kernel.rules import (
    cases,
    facts,
    integrals,
    limits,
    monotone,
    optima,
    powers,
    shapes,
    signs,
    smt,
    structure,
    uphill,
    whole,
)
from symbolic.kernel.rules.base import Remaining, Rule, Step, read_rel, read_values, within_laws
from symbolic.kernel.rules.facts import law_of
from symbolic.kernel.sides import resolved
from symbolic.models.problem import Problem

__all__ = [
    "RULES",
    "Remaining",
    "Step",
    "law_of",
    "read_rel",
    "read_values",
    "remaining",
    "resolved",
    "subgoals",
]

RULES: dict[str, Rule] = {
    "identity": signs.identity,
    "interval": signs.interval,
    "z3": smt.z3,
    "absurd": cases.absurd,
    "either": cases.either,
    "cases": cases.cases,
    "split": cases.split,
    "branch": cases.branch,
    "cut": facts.cut,
    "instance": facts.instance,
    "lemma": facts.lemma,
    "substitute": facts.substitute,
    "equal": facts.equal,
    "anchor": monotone.anchor,
    "mean value": monotone.mean_value,
    "limit": limits.limit,
    "crossing": limits.crossing,
    "expansion": limits.expansion,
    "power": powers.power,
    "integrand": integrals.integrand,
    "envelope": optima.envelope,
    "topkis": optima.topkis,
    "shape": shapes.shape,
    "fails": shapes.fails,
    "one_peak": shapes.one_peak,
    "differences": shapes.differences,
    "monotone": structure.monotone,
    "whole": whole.whole,
    "uphill": uphill.uphill,
}


def remaining(problem: Problem, goal: Goal, step: Step) -> Remaining:
    rule = RULES.get(entry(step, "rule", str))
    if rule is None:
        raise InvalidCertificate("a step names an unknown rule")
    left = rule(problem, goal, step)
    if problem.declared and not left.reads_checked:
        within_laws(goal, *left.premises, *left.rest)
    return left


def subgoals(problem: Problem, goal: Goal, step: Step) -> list[Goal]:
    """The goals that a step leaves, in the order in which a certificate proves them."""
    left = remaining(problem, goal, step)
    return [*left.premises, *left.rest]
