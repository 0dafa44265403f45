"""threshold(A, x): at each value of the other symbols, the range of x splits into two intervals,
neither empty. A holds on one and fails on the other, the critical point aside.
"""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any

import sympy as sp

from symbolic.algebra.statements import (
    Formula,
    Rel,
    both,
    conjuncts,
    either,
    guarded,
    guards,
    leaves,
    smooth,
    substituted,
    symbols,
)
from symbolic.functions import Expr, Pick, Undefined
from symbolic.kernel import points, shapes
from symbolic.kernel.errors import entry, require
from symbolic.kernel.goals import Goal, goals
from symbolic.kernel.proofs import Checker, problem_at
from symbolic.kernel.refutations import lawful_point, worded
from symbolic.language.errors import ClaimError, quoted
from symbolic.language.tree import Call, is_statement
from symbolic.language.unparse import as_text
from symbolic.models.domain import Domain, domain_of
from symbolic.models.problem import Problem, problems
from symbolic.models.question import Question

SIDES = {"above": 1, "below": -1}  # where A holds


def inner(question: Question) -> Question:
    """The question whose claim is A."""
    tree = question.tree
    assert isinstance(tree, Call)
    if len(tree.args) != 2 or not is_statement(tree.args[0]):
        raise ClaimError("write threshold(A, x): a statement, then one parameter")
    return replace(question, tree=tree.args[0])


class Line:
    """The statement A along x, in one case. Linear conditions are solved, and others refused."""

    def __init__(self, question: Question, problem: Problem) -> None:
        assert isinstance(question.tree, Call)
        node, self.problem = question.tree.args[1], problem
        self.x = x = problem.reader.quantity(node)[0]
        if not x.is_Symbol or x in problem.unknowns.symbols:
            raise ClaimError(f"{quoted(as_text(node))} is not a parameter, so it has no threshold")
        if x not in problem.symbols:
            raise ClaimError(f"{as_text(question.tree.args[0])} does not depend on {x}")
        require(not problem.is_whole(x), f"{x} is a whole number")
        require(x not in problem.pinned, f"a function's law names {x}")
        require(not problem.reader.unsettled, "there may be other equilibria")
        self.hyps, self.holds, self.fails = problem.hyps, problem.holds, problem.fails
        self.premises: list[Goal] = []
        if len(problem.moving(x)) > 1:
            solved, regular = problem.unknowns.solved, problem.unknowns.regular
            require(solved, f"an unknown that has no formula moves with {x}")
            self.premises = goals(problem.stated, regular)
            conditions = [h for h in problem.equations if isinstance(h, Rel) and h.op == "=="]
            kept = (hyp for hyp in self.hyps if hyp not in conditions)
            self.hyps = conjuncts([regular, substituted(both(*kept), solved)])
            self.holds, self.fails = (substituted(f, solved) for f in (self.holds, self.fails))
        self.fixed = [hyp for hyp in self.hyps if not shapes.moves(hyp, [x])]
        self.linear = [h for h in shapes.linear_bounds(self.hyps, [x]) if h.op != "=="]
        self.curved = [hyp for hyp in self.hyps if hyp not in (*self.fixed, *self.linear)]

    def at(self, formula: Formula, value: Expr) -> Formula:
        return substituted(formula, {self.x: value})

    def read(self, record: Any, key: str) -> Expr:
        found = self.problem.plain.stored(entry(record, key, str))
        require(not found.has(Pick, Undefined), "a threshold is given by a continuous formula")
        require(key == "gap" or not found.has(self.x), "a threshold's place depends on its symbol")
        return found

    def cutting(self, record: Any) -> list[Rel]:
        """The bounds on x, besides the linear ones, that the others do not imply."""
        found = [self.curved[n] for n in range(len(self.curved)) if n in entry(record, "cut", list)]
        bounds = [
            h for h in found if isinstance(h, Rel) and h.op[0] == ">" and not h.expr.has(Pick)
        ]
        require(bounds == found, "the range is not an interval")
        return bounds

    def interval_goals(self, cutting: Sequence[Rel]) -> list[Goal]:
        """The range of x is the interval that its linear bounds and `cutting` leave."""
        bounds: list[Formula] = [*self.linear]
        found = list(self.premises)
        for rel in cutting:
            unbroken = both(*guards(rel.expr), shapes.leaves_interval(rel, self.x, bounds))
            found += goals([*self.fixed, *bounds], unbroken)
            bounds.append(rel)
        return found + goals([*self.fixed, *bounds], both(*self.curved))

    def inside(self, cutting: Sequence[Rel], value: Expr) -> Formula:
        """The value is defined, and the range goes on to both sides of it."""
        bounds = (guarded(Rel(rel.expr, ">")) for rel in (*self.linear, *cutting))
        return both(*guards(value), self.at(both(*bounds), value))

    def reaches(self, cutting: Sequence[Rel], value: Expr) -> Formula:
        """The value is defined, and is in the range or is an end of it."""
        bounds = (*(Rel(rel.expr, ">=") for rel in self.linear), *map(guarded, cutting))
        return both(*guards(value), self.at(both(*bounds), value))

    def proof_goals(self, record: Any) -> dict[str, list[Goal]]:
        """The critical point is a `value` inside the range. Or it is the zero of a `gap` that is
        continuous from `low` to `high`, negative at the one and positive at the other, and rises
        wherever it is zero: by the intermediate value theorem there is just one.
        """
        require((side := entry(record, "holds", str)) in SIDES, "A holds above, or below")
        cutting, x = self.cutting(record), self.x
        upper, lower = (self.holds, self.fails) if SIDES[side] > 0 else (self.fails, self.holds)
        found = {"interval": self.interval_goals(cutting)}
        if "value" in record:
            value = self.read(record, "value")
            given = [*self.hyps, *guards(value)]
            return found | {
                "inside": goals(self.hyps, self.inside(cutting, value)),
                "above": goals([*given, Rel(x - value, ">")], upper),
                "below": goals([*given, Rel(value - x, ">")], lower),
            }
        gap, low, high = (self.read(record, key) for key in ("gap", "low", "high"))
        ends = both(self.end(cutting, gap, low, -1), self.end(cutting, gap, high, 1))
        apart = (*guards(low), *guards(high), Rel(high - low, ">"))
        closed = [*self.fixed, *apart, Rel(x - low, ">="), Rel(high - x, ">=")]
        between = [*apart, Rel(x - low, ">"), Rel(high - x, ">"), *guards(gap)]
        rises = both(*smooth(gap, [x]), guarded(Rel(gap.diff(x), ">")))
        return found | {
            "inside": goals(self.hyps, both(ends, *apart)) + goals(closed, both(*guards(gap))),
            "once": goals([*self.fixed, *between, Rel(gap, "==")], rises),
            "above": goals([*self.hyps, *apart, Rel(x - high, ">=")], upper)
            + goals([*self.hyps, *between, Rel(gap, ">")], upper),
            "below": goals([*self.hyps, *apart, Rel(low - x, ">=")], lower)
            + goals([*self.hyps, *between, Rel(-gap, ">")], lower),
        }

    def end(self, cutting: Sequence[Rel], gap: Expr, value: Expr, sign: int) -> Formula:
        return both(self.reaches(cutting, value), self.at(guarded(Rel(sign * gap, ">")), value))

    def alternation(self) -> Formula:
        """A changes twice on x < x#1 < x#2, and so on two of them that are not the critical one."""
        places = [self.x, *(sp.Symbol(f"{self.x}#{n}") for n in (1, 2))]
        inside = (self.at(both(*self.hyps), place) for place in places)
        ordered = (Rel(places[1] - places[0], ">"), Rel(places[2] - places[1], ">"))
        turns = ((self.holds, self.fails, self.holds), (self.fails, self.holds, self.fails))
        return both(*inside, *ordered, either(*(both(*map(self.at, t, places)) for t in turns)))

    def throughout(self, evidence: Any, holds: bool) -> list[Goal]:
        """With the other symbols as at the point, A holds for every x, or fails for every x."""
        values, functions = points.read_point(self.problem, evidence)
        require(not (functions or values.root or self.problem.arities), "the point is not explicit")
        claim = self.holds if holds else self.fails
        others = {y: values[y] for y in symbols(*self.hyps, claim) if y != self.x and y in values}
        # A symbol that a shape moves is not held fixed.
        moved = {leaf.x for leaf in leaves(claim) if not isinstance(leaf, Rel)}
        others = {y: value for y, value in others.items() if y not in moved}
        return goals([substituted(both(*self.hyps), others)], substituted(claim, others))


def check(checker: Checker, question: Question, certificate: Mapping[str, Any]) -> Domain:
    asked = inner(question)
    if certificate["verdict"] == "refuted":
        return _refuted(checker, question, entry(certificate, "counterexample", dict))
    witness = entry(certificate, "witness", dict)
    sample = problem_at(asked, witness)
    satisfied = points.holds_at(sample, both(*sample.hyps), *points.read_point(sample, witness))
    require(satisfied, "the witness does not satisfy the assumptions")
    cases, given = problems(asked), entry(certificate, "cases", list)
    require(len(cases) == len(given), "a threshold must be given for each case")
    for problem, record in zip(cases, given, strict=True):
        line = Line(question, problem)
        for part, wanted in line.proof_goals(record).items():
            checker.proves(problem, wanted, entry(entry(record, "proof", dict), part, list))
        place = record.get("value") or "the zero of {gap} between {low} and {high}".format(**record)
        checker.confirmed.append(f"Threshold: it holds for {line.x} {record['holds']} {place}")
    return domain_of(asked, cases)


def _refuted(checker: Checker, question: Question, evidence: Any) -> Domain:
    problem = problem_at(asked := inner(question), evidence, whole=True)
    line = Line(question, problem)
    checker.proves(problem, line.premises, evidence.get("nonsingular", []))
    if "always" in evidence:
        lawful_point(checker, problem, both(*line.hyps), evidence)
        wanted = line.throughout(evidence, entry(evidence, "always", bool))
        checker.proves(problem, wanted, entry(evidence, "proof", list))
    else:
        lawful_point(checker, problem, line.alternation(), evidence)
    checker.confirmed.append(f"Counterexample: {worded(evidence)}")
    return domain_of(asked, [problem], nonsingular=True)
