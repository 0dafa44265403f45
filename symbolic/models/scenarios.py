"""Reads a model with decisions. A decision's name is its equilibrium value, in each scenario."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from functools import cached_property

import sympy as sp

from symbolic.algebra.sizes import replaced
from symbolic.algebra.statements import Formula, Rel, conjuncts, guards, symbols
from symbolic.algebra.to_sympy import MAX_STORED_LENGTH, Reader
from symbolic.functions import Expr, parts
from symbolic.functions.regimes import Regime
from symbolic.language.errors import ClaimError, nearest
from symbolic.language.parse import parse
from symbolic.language.tree import Call, Name, Node, names
from symbolic.models.decisions import Decision
from symbolic.models.definitions import Translator
from symbolic.models.equilibrium import Equilibrium
from symbolic.models.expectations import StoredReader
from symbolic.models.implicit import Unknowns
from symbolic.models.premises import assumptions_for, closed_in, differentiated, premises
from symbolic.models.question import Question

FROM_INSIDE = "On the edge of the assumptions, the equilibrium has its derivative from inside."
UNBOUNDED = "In a scenario an unknown is the solution of the conditions, even outside its range."


class NotSolved(ClaimError):
    """A name needs the equilibrium of a scenario, and the model carries none."""

    def __init__(self, scenario: str) -> None:
        super().__init__(f"{scenario or 'the model'} has not been solved")
        self.scenario = scenario


def rival(name: str) -> Expr:
    """What each of the other identical players chooses."""
    return sp.Symbol(f"others.{name}")


class ScenarioTranslator(Translator):
    """`choosing` names the scenario that is being solved. Its decisions are symbols."""

    def __init__(self, question: Question, choosing: str | None = None) -> None:
        super().__init__(question)
        self.base, self.choosing = question.model, choosing
        self.scenario = ""
        # While choosing: whether a decision was read, and whether with a parameter replaced.
        self.names_decisions = self.moves_equilibrium = False
        self._in_settled = False
        self._fixing: set[str] = set()
        self._outcomes: dict[tuple[str, str], Expr] = {}

    @contextmanager
    def in_scenario(self, name: str) -> Iterator[None]:
        if name and name not in self.base.scenarios:
            raise ClaimError(
                f"the model has no scenario {name}{nearest(name, self.base.scenarios)}"
            )
        outer = self.scenario, self.model, self.open, self._in_settled
        self.scenario, self.model, self._in_settled = name, self.base.scenario(name), False
        self.open = [label for label in self.open if "." in label]
        try:
            yield
        finally:
            self.scenario, self.model, self.open, self._in_settled = outer

    def name(self, node: Name) -> Expr:
        scenario, _, inner = node.id.rpartition(".")
        if scenario:
            with self.within(node.id, {}), self.in_scenario(scenario):
                return self.name(replace(node, id=inner))
        if node.index or node.id in self.bound:
            return super().name(node)
        solved = self.base.solution.get(self.scenario)
        if solved and node.id in solved.settled and not (self.bound or self._in_settled):
            self._in_settled = True
            try:
                return self.name(node)
            finally:
                self._in_settled = False
        if node.id in self._fixing:
            return self.use(sp.Symbol(node.id))
        if node.id in self.model.decided:
            return self._decided(node.id)
        if node.id in self.model.unknowns and (self.base.decisions or self.scenario):
            return self._settled(node.id)
        if node.id in self.model.defined and node.id not in (
            *self.base.defined,
            *self.base.decided,
        ):
            return self._fixed(node)
        return super().name(node)

    def meaning(self, name: str, body: Node, place: object = None) -> Expr:
        return super().meaning(name, body, (self.scenario, self._in_settled, *self._fixing))

    def call(self, node: Call) -> Expr:
        scenario, _, inner = node.fn.rpartition(".")
        if scenario:
            # The arguments are read here, and only the function in the scenario.
            values = {f"argument {n}": self.read(arg) for n, arg in enumerate(node.args)}
            with self.within(node.fn, values), self.in_scenario(scenario):
                return self.call(Call(inner, tuple(map(Name, values)), node.orders))
        if node.fn == "others" and node.fn not in self.model.declared and not node.orders:
            return self._others(node)
        return super().call(node)

    def variable(self, node: Node, f: Expr) -> Expr:
        if isinstance(node, Name) and node.id not in self.bound and self.choosing is None:
            scenario, _, name = node.id.rpartition(".")
            with self.in_scenario(scenario or self.scenario):
                if name in self.model.decided:
                    raise ClaimError(
                        f"{node.id} is a decision, so it cannot be varied: define a function such "
                        'as "profit(y)", or fix the decision to a parameter in a scenario'
                    )
        return super().variable(node, f)

    def standing(self) -> Iterator[Formula]:
        for scenario, solved in self.base.solution.items():
            for text in solved.assumed:
                tree = parse(text, max_length=MAX_STORED_LENGTH)
                yield self._plain.statement(tree)
                self._use_parameters(sp.Tuple(*map(sp.Symbol, names(tree))))
            for name in self.base.unknowns if not scenario else ():
                yield from map(self.statement, self.base.domain(name))

    @cached_property
    def unknowns(self) -> Unknowns:
        """The decisions that are known only by their first-order conditions, in any scenario.

        A model that decides nothing outside its scenarios keeps its own unknowns instead.
        """
        solved = [equilibrium.implicit for equilibrium in self.base.solution.values()]
        slopes = {name: self._plain.stored(text) for each in solved for name, text in each.items()}
        if self.base.unknowns and not self.base.decisions:
            if slopes:
                raise ClaimError(
                    f"{min(slopes)} has no formula, which is not supported in a model with "
                    "unknowns and no decisions of its own: give the unknowns as definitions"
                )
            with self.in_scenario(""):
                return super().unknowns
        self.made_up.update(map(sp.Symbol, slopes))
        self.in_conditions = sorted(sp.Tuple(*slopes.values()).free_symbols, key=str)
        conditions = [(slope, guards(slope)) for slope in slopes.values()]
        return Unknowns([*map(sp.Symbol, slopes)], conditions, clipped=True)

    @cached_property
    def _plain(self) -> Reader:
        return StoredReader(self.arities, self.base)

    def _fixed(self, node: Name) -> Expr:
        """In a scenario with c = "2*c", the c on the right is the parameter itself."""
        self._fixing.add(node.id)
        try:
            return self.meaning(node.id, self.model.defined[node.id].trees[0])
        finally:
            self._fixing.remove(node.id)

    def _decided(self, name: str) -> Expr:
        if self.scenario == self.choosing:
            self.names_decisions = True
            self.moves_equilibrium |= any(x in self.base.parameters for x in self.bound)
            return sp.Symbol(name)
        equilibrium = self._equilibrium()
        if not (equilibrium.every or (self._in_settled and equilibrium.settled)):
            self.unsettled[f"{self.scenario}.{name}".lstrip(".")] = None
        if (key := (self.scenario, name)) not in self._outcomes:
            value = self._outcomes[key] = self._plain.stored(equilibrium.outcome[name])
            self.continuous.update(parts(value, Regime) if equilibrium.continuous else ())
            self._use_parameters(value)
        return self._at_arguments(name, self._outcomes[key])

    def _at_arguments(self, name: str, value: Expr) -> Expr:
        """An argument or a bound variable that is named like a parameter moves the equilibrium.

        The value is then defined only within the domain on which the model was solved.
        """
        equilibrium = self._equilibrium()
        bound = {sp.Symbol(x): to for x, to in self.bound.items() if x not in self.model.decided}
        slopes = sp.Tuple(*map(self._plain.stored, equilibrium.implicit.values()))
        if value.has(*map(sp.Symbol, equilibrium.implicit)) and slopes.has(*bound):
            raise ClaimError(f"{name} has no formula, so an argument or a limit cannot move it")
        if not value.has(*bound):
            return value
        for text in equilibrium.domain:
            rel = self._plain.statement(parse(text, max_length=MAX_STORED_LENGTH))
            for part in conjuncts([rel]):
                if isinstance(part, Rel) and part.expr.has(*bound):
                    self.guards.append(Rel(replaced(part.expr, bound), part.op, guard=True))
                    self._use_parameters(part.expr)
                elif not isinstance(part, Rel) and {*symbols(part)} & {*bound}:
                    raise ClaimError(f"an argument cannot move {name} past an assumption with or")
        return replaced(value, bound)

    def _equilibrium(self) -> Equilibrium:
        equilibrium = self.base.solution.get(self.scenario)
        if equilibrium is None:
            raise NotSolved(self.scenario)
        # What an equilibrium assumes would narrow the domain beyond the premises too.
        given = self._assumptions if equilibrium.assumed else self._assumptions | self._premises
        if not {*equilibrium.assuming} <= given:
            raise NotSolved(self.scenario)
        if pinned := self._moved & {*equilibrium.pinned}:
            raise ClaimError(
                f"two bounds leave {min(pinned)} no room to move: assume an equation instead"
            )
        if any(closed_in(self.base, text, self._moved) for text in equilibrium.assuming):
            self.remarks[FROM_INSIDE] = None
        return equilibrium

    @cached_property
    def _moved(self) -> set[str]:
        return differentiated(self.base, self.question.stated)

    @cached_property
    def _assumptions(self) -> set[str]:
        return {*assumptions_for(self.base, self._moved)}

    @cached_property
    def _premises(self) -> set[str]:
        return {*premises(self.question)}

    def _use_parameters(self, expr: Expr) -> None:
        for x in sorted(expr.free_symbols, key=str):
            self.use(x)

    def _settled(self, name: str) -> Expr:
        """An unknown is settled after all decisions, by conditions that are linear in it."""
        marks = {unknown: sp.Dummy(unknown) for unknown in self.model.unknowns}
        outer, self.open = self.open, []
        try:
            with self.within("the conditions", marks):
                conditions = [self.condition(tree) for tree in self.model.equations]
        finally:
            self.open = outer
        unknowns = Unknowns(list(marks.values()), conditions)
        if not unknowns.solved:
            raise ClaimError(
                "in a scenario or a model with decisions, conditions that are not linear in the "
                "unknowns are not supported: solve them, and give the result as a definition"
            )
        if self.scenario and self.model.domain(name):
            self.remarks[UNBOUNDED] = None
        defined = (guard for _, each in conditions for guard in each)
        self.guards += [replace(g, expr=g.expr.xreplace(unknowns.solved)) for g in defined]
        self.guards.append(Rel(unknowns.determinant, "!=", guard=True))
        return unknowns.solved[marks[name]]

    def _others(self, node: Call) -> Expr:
        """The sum over the other players, each of whom chooses the same."""
        if len(node.args) != 1:
            raise ClaimError("write others(f), the sum of f over the other players")
        decision = self._group(node.args[0])
        assert decision.players is not None
        choosing = self.scenario == self.choosing
        theirs = {x: rival(x) if choosing else self._decided(x) for x in decision.names}
        # An argument stands for this player's choice, and not for the others'.
        outer = self.bound, self.open
        self.bound, self.open = self.bound | theirs, []
        try:
            return (self.read(decision.players) - 1) * self.read(node.args[0])
        finally:
            self.bound, self.open = outer

    def _group(self, summed: Node) -> Decision:
        groups = [decision for decision in self.model.choices if decision.players]
        reached = names(*Question(summed, self.model).with_definitions(summed))
        meant = [group for group in groups if reached & {*group.names}] or groups
        if len(meant) != 1:
            raise ClaimError(
                "others(f) needs f to be about one decision that has `players`; "
                "where a scenario fixes that decision, replace the definition too"
            )
        return meant[0]
