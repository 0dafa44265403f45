"""The equilibrium of each scenario of a model, regime by regime."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass
from functools import partial
from typing import Any

import sympy as sp

from symbolic.algebra.statements import Formula, Rel, conjuncts, symbols
from symbolic.deadline import OutOfTime, within
from symbolic.explain.legend import phrase, setting, supposing
from symbolic.functions import Expr, Kink, Where, parts
from symbolic.kernel.certificate import ON_Z3
from symbolic.kernel.goals import goals
from symbolic.kernel.responses import at_leaf, put
from symbolic.language.builders import all_of
from symbolic.language.errors import ClaimError
from symbolic.language.tree import Name, Op, number
from symbolic.models.domain import Domain, domain_of
from symbolic.models.implicit import Unknowns
from symbolic.models.model import Model
from symbolic.models.problem import Problem, problem_in
from symbolic.models.question import Question
from symbolic.models.scenarios import NotSolved
from symbolic.search.solving import Unsolved, with_scenario
from symbolic.search.solving.binding import needed
from symbolic.search.tactics.prover import Prover
from symbolic.shorten.regimes import Leaf, Solved
from symbolic.shorten.shortener import Shortener
from symbolic.typeset.blocks import Block, Definitions, Heading, Paragraph, prose
from symbolic.typeset.formulas import Math
from symbolic.typeset.markdown import markdown
from symbolic.typeset.style import style_of


@dataclass(frozen=True)
class Regime:
    """Where `condition` holds, `values` are the decisions and the defined quantities.

    `equations` settle the decisions that have no formula, and `binding` are the limits that bind.
    """

    condition: Math | None
    values: dict[str, Math]
    equations: tuple[Math, ...] = ()
    binding: tuple[Math, ...] = ()

    @property
    def shown(self) -> list[Math]:
        given = (Math(Op("==", (Name(x), v.tree)), v.notation) for x, v in self.values.items())
        return [*self.equations, *given]

    def to_dict(self) -> dict[str, Any]:
        return {
            "condition": self.condition and self.condition.text,
            "values": {name: value.text for name, value in self.values.items()},
            "equations": [equation.text for equation in self.equations],
            "binding": [limit.text for limit in self.binding],
        }


@dataclass(frozen=True)
class Outcome:
    """One scenario; the model itself has the name "". Without regimes, `unsolved` says why."""

    name: str
    regimes: tuple[Regime, ...] = ()
    unique: bool = False
    unsolved: str = ""

    @property
    def title(self) -> str:
        return f"Scenario {self.name}" if self.name else "Equilibrium"

    def to_dict(self) -> dict[str, Any]:
        regimes = [regime.to_dict() for regime in self.regimes]
        found = {"name": self.name, "regimes": regimes, "unique": self.unique}
        return found | {"unsolved": self.unsolved or None}


@dataclass(frozen=True)
class Equilibria:
    """What `solve` finds for a model. Every optimum in it has been proved global."""

    model: Model
    scenarios: tuple[Outcome, ...]
    domain: Domain
    notes: tuple[str, ...]

    def __getitem__(self, scenario: str) -> Outcome:
        return {outcome.name: outcome for outcome in self.scenarios}[scenario]

    def to_dict(self) -> dict[str, Any]:
        scenarios = [outcome.to_dict() for outcome in self.scenarios]
        return {"model": self.model.to_dict(), "scenarios": scenarios, "notes": list(self.notes)}

    def blocks(self, headings: bool = True) -> list[Block]:
        math = style_of(self.model).math
        given = [math(tree) for tree in self.model.assumptions]
        regimes = [regime for outcome in self.scenarios for regime in outcome.regimes]
        used = [value for regime in regimes for value in regime.values.values()]
        opening = [*setting(self.model, [*used, *given] or [math(number(0))], self.domain)]
        found: list[Block] = [Paragraph([*opening, *supposing(given)])]
        for outcome in self.scenarios:
            if headings and len(self.scenarios) > 1:
                found.append(Heading(outcome.title, 2))
            if outcome.unsolved:
                found.append(Paragraph([outcome.unsolved]))
            for regime in outcome.regimes:
                lead = ["If ", *phrase(regime.condition), ", then"] if regime.condition else []
                found.append(Paragraph([*(lead or ["In equilibrium,"]), Definitions(regime.shown)]))
        return [*found, Paragraph(prose(ON_Z3))] if ON_Z3 in self.notes else found

    def __str__(self) -> str:
        lines = []
        for outcome in self.scenarios:
            lines += [outcome.title, *([f"  {outcome.unsolved}"] if outcome.unsolved else [])]
            for regime in outcome.regimes:
                binds = (
                    f" (binding: {', '.join(map(str, regime.binding))})" if regime.binding else ""
                )
                if regime.condition:
                    lines.append(f"  if {regime.condition}{binds}:")
                indent = "    " if regime.condition else "  "
                lines += [f"{indent}{equation}" for equation in regime.shown]
        if given := [str(style_of(self.model).math(tree)) for tree in self.model.assumptions]:
            lines.append(f"Assuming {'; '.join(given)}.")
        return "\n".join([*lines, *(f"Note: {note}" for note in self.notes)])

    __repr__ = __str__

    def _repr_markdown_(self) -> str:
        return markdown(self.blocks())


def equilibria(model: Model, timeout: float) -> Equilibria:
    """The time limit is for each scenario."""
    model = Question(number(0), model).model
    if not (model.has_equilibria or model.unknowns):
        raise ClaimError("the model has nothing to solve: give it decisions, or unknowns")
    outcomes, domain = [], Domain()
    for scenario in ("", *model.scenarios):
        try:
            model, outcome, problem = within(timeout, partial(_outcome, model, scenario))
            domain |= domain_of(problem.question, [problem], nonsingular=True)
            domain |= domain_of(Question(number(0), model), [])
        except Unsolved as failure:
            outcome = Outcome(scenario, unsolved=str(failure))
        except OutOfTime:
            outcome = Outcome(scenario, unsolved=f"The time limit of {timeout:g} s ran out.")
        outcomes.append(outcome)
    notes = [*model.remarks, *domain.sentences()]
    if any(equilibrium.uses_z3 for equilibrium in model.solution.values()):
        notes.append(ON_Z3)
    return Equilibria(model, tuple(outcomes), domain, tuple(notes))


def _outcome(model: Model, scenario: str) -> tuple[Model, Outcome, Problem]:
    if not model.has_equilibria:
        return model, *_of_conditions(model)
    if not model.scenario(scenario).choices:
        if model.scenario(scenario).unknowns:
            with suppress(NotSolved):  # They rest on what another scenario decides.
                found = _unknowns_in(model, scenario) if scenario else _of_conditions(model)
                return model, *found
        return (
            model,
            Outcome(scenario, unsolved="Nothing is decided in it."),
            problem_in(Question(number(0), model), {}),
        )
    model = with_scenario(model, scenario)
    solved = Solved(model, scenario)
    decided = model.scenario(scenario).decided
    quantities = {x: solved.game.quantity(x) for x in solved.game.named if x not in decided}
    if solved.implicit:
        regimes = [_regime(solved, Leaf((), solved.implicit_outcome(), ()), quantities)]
    else:
        regimes = [_regime(solved, leaf, quantities) for leaf in solved.leaves()]
    return model, Outcome(scenario, tuple(regimes), solved.equilibrium.every), solved.game


def _regime(solved: Solved, leaf: Leaf, quantities: dict[str, Expr]) -> Regime:
    game, math = solved.game, style_of(solved.game.question).math
    slopes, chosen = solved.slopes(), dict(leaf.values)
    if not solved.implicit:  # a root, in the regimes that name it
        slopes = {x: e for x, e in slopes.items() if sp.Tuple(*chosen.values()).has(x)}
        slopes = {x: _on_one_side(game, leaf, slope) for x, slope in slopes.items()}
    unknowns = Unknowns(list(slopes), [(slope, ()) for slope in slopes.values()])
    if unknowns.solved:
        chosen, slopes = {x: put(value, unknowns.solved) for x, value in chosen.items()}, {}
    exprs = {x.name: value for x, value in chosen.items() if x not in slopes}
    exprs |= {name: put(expr, at_leaf(game, chosen)) for name, expr in quantities.items()}
    condition = all_of([solved.comparison(rel) for rel in needed(game, leaf.conditions)])
    shortener = Shortener(game, [*game.hyps, *leaf.conditions])
    return Regime(
        math(condition) if condition else None,
        {x: math(shortener.tree(_on_one_side(game, leaf, e))) for x, e in exprs.items()},
        tuple(math(Op("==", (shortener.tree(slope), number(0)))) for slope in slopes.values()),
        tuple(math(solved.equation(limit)) for limit in leaf.binding),
    )


def _on_one_side(problem: Problem, leaf: Leaf, expr: Expr) -> Expr:
    """The expression without the kinks whose side the regime is shown to settle."""
    hyps, tried = [*problem.hyps, *leaf.conditions], set[Expr]()
    while kink := next((k for k in parts(expr, Kink) if k not in tried), None):
        tried.add(kink)
        for side, branch in zip((1, -1), kink.branches, strict=True):
            wanted = goals(
                hyps, Rel(side * kink.switch, ">" if isinstance(kink, Where) and side < 0 else ">=")
            )
            if Prover(problem, {}, 1).prove_all(wanted) is not None:
                expr = expr.xreplace({kink: branch})
                break
    return expr


def _unknowns_in(model: Model, scenario: str) -> tuple[Outcome, Problem]:
    """A scenario without decisions: its unknowns, as a claim reads them."""
    named = {x: Name(f"{scenario}.{x}") for x in model.scenario(scenario).unknowns}
    try:
        problem = problem_in(Question(Op("+", tuple(named.values())), model), {})
    except NotSolved:
        raise
    except ClaimError as error:
        raise Unsolved(f"Not solved: {error}.") from None
    math, shortener = style_of(problem.question).math, Shortener(problem)
    values = {x: problem.reader.quantity(name)[0] for x, name in named.items()}
    shown = {x: math(shortener.tree(value)) for x, value in values.items()}
    defined = [rel for rel in conjuncts([problem.holds]) if isinstance(rel, Rel)]
    condition = _condition(problem, problem.hyps, defined)
    return Outcome(scenario, (Regime(condition, shown),), True), problem


def _condition(problem: Problem, domain: Sequence[Formula], needs: Sequence[Rel]) -> Math | None:
    """Those of the comparisons that the domain is not shown to give."""
    open_ = [r for r in needs if Prover(problem, {}, 1).prove_all(goals(domain, r)) is None]
    condition = all_of([Shortener(problem, domain).comparison(rel) for rel in open_])
    return style_of(problem.question).math(condition) if condition else None


def _of_conditions(model: Model) -> tuple[Outcome, Problem]:
    """A model without decisions: linear conditions are solved, and any others are shown."""
    question = Question(Op("+", tuple(map(Name, model.unknowns))), model)
    problem, math = problem_in(question, {}), style_of(question).math
    values, shortener = problem.unknowns.solved, Shortener(problem)
    if not values:
        regime = Regime(None, {}, tuple(map(math, model.equations)))
        return Outcome(
            "", (regime,), unsolved="The conditions are not linear; they stay implicit."
        ), problem
    plain = style_of(model).quantities()
    exprs = {x: problem.reader.quantity(Name(x))[0] for x in (*model.unknowns, *plain)}
    shown = {name: math(shortener.tree(put(expr, values))) for name, expr in exprs.items()}
    given = [hyp for hyp in problem.stated if hyp not in problem.equations]
    limits = [
        Rel(put(rel.expr, values), rel.op)
        for rel in (*given, Rel(problem.unknowns.determinant, "!="))
        if isinstance(rel, Rel) and (rel.expr.has(*values) or rel.op == "!=")
    ]
    domain = [hyp for hyp in given if not {*symbols(hyp)} & {*values}]
    return Outcome("", (Regime(_condition(problem, domain, limits), shown),), True), problem
