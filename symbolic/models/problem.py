"""A question in one layout, as SymPy: its domain, its claim, and the laws that it may use."""

from collections.abc import Iterator
from dataclasses import replace
from functools import cached_property

import sympy as sp

from symbolic.algebra.statements import (
    FALSE,
    Formula,
    Rel,
    Shape,
    both,
    conjuncts,
    either,
    expressions,
    guarded,
    leaves,
    rebuilt,
    smooth,
    symbols,
)
from symbolic.algebra.to_sympy import Reader
from symbolic.functions import Expr, Kink, Undefined, parts
from symbolic.language.errors import ClaimError
from symbolic.language.parse import parse
from symbolic.language.tree import Name, is_statement, names
from symbolic.models.definitions import Translator, symbol
from symbolic.models.laws import Law, declared_laws, discrete_laws
from symbolic.models.question import Question
from symbolic.serial.discrete import DISCRETE
from symbolic.serial.forms import SUMS
from symbolic.serial.stages import Cases, Layout


class Problem:
    """`holds` is the claim and `fails` its negation. Where it is undefined, neither is true.

    A question that is a quantity has its `value` instead, and `holds` says that it is defined.
    """

    def __init__(self, question: Question, layout: Layout) -> None:
        self.question, self.layout = question, layout
        self.reader = reader = Translator(question, layout)
        assumed = conjuncts(map(reader.statement, question.model.assumptions))
        if any(isinstance(leaf, Shape) for part in assumed for leaf in leaves(part)):
            raise ClaimError("an assumption is about one point: write it with d(f, x) >= 0")
        self.empty = FALSE in assumed
        self.value: Expr = None
        holds = fails = both()
        if not self.empty and is_statement(question.tree):
            holds, fails = (reader.statement(question.tree, negated) for negated in (False, True))
        elif not self.empty:
            self.value, defined = reader.quantity(question.tree)
            holds = both(*defined)
        self.declared = list(declared_laws(reader))
        self.implicit = any(unknown in reader.used for unknown in reader.unknowns)
        self.equations = self._equations() if self.implicit else ()
        self.stated = conjuncts([*self._domain(), *self.equations, *assumed])
        self.regular = guarded(Rel(reader.determinant, "!=")) if self.implicit else both()
        self.hyps = conjuncts([*self.stated, self.regular])
        self.holds, self.fails = rebuilt(holds, self._placed), rebuilt(fails, self._placed)

    @cached_property
    def symbols(self) -> list[Expr]:
        return symbols(*self.hyps, self.holds)

    @cached_property
    def arities(self) -> dict[str, int]:
        """The undefined functions that occur."""
        everything = sp.Tuple(*expressions(*self.hyps, self.holds))
        return {part.spelling: len(part.args) for part in parts(everything, Undefined)}

    @cached_property
    def laws(self) -> dict[str, Law]:
        discrete = [name for name in self.arities if name in DISCRETE and self.question.discrete]
        found = [law for name in discrete for law in discrete_laws(name, self.arities[name])]
        return {law.name: law for law in (*found, *self.declared)}

    @cached_property
    def pinned(self) -> set[Expr]:
        """The parameters that the laws name. A law holds at their own values, and at no others."""
        stated = (law for law in self.declared if law.stated)
        return {x for law in stated for x in symbols(law.conclusion) if x not in law.variables}

    @cached_property
    def plain(self) -> Reader:
        """Reads the expressions of a certificate."""
        return Reader({**self.reader.arities, **self.arities})

    def moving(self, x: Expr) -> list[Expr]:
        return self.reader.moving(x) if self.implicit else [x]

    def derivative(self, f: Expr, x: Expr, order: int = 1) -> Expr:
        for _ in range(order):
            f = self.reader.derivative(f, x) if self.implicit else f.diff(x)
        return f

    def _placed(self, leaf: Rel | Shape) -> Formula:
        if isinstance(leaf, Rel):
            return leaf
        if leaf.x in self.reader.unknowns:
            raise ClaimError(f"{leaf.x} is set by the model's conditions, so it cannot be varied")
        return replace(leaf, domain=self.hyps)

    def _equations(self) -> tuple[Formula, ...]:
        found: list[Formula] = []
        for expr, defined in self.reader.conditions:
            if expr.has(Kink):
                raise ClaimError("conditions must be smooth: they cannot use min, max or abs")
            found += [*defined, *smooth(expr, expr.free_symbols), Rel(expr, "==")]
        if self.reader.determinant == 0:
            raise ClaimError("the conditions do not determine the unknowns: their Jacobian is 0")
        return tuple(found)

    def _domain(self) -> list[Formula]:
        """The bounds of every symbol used. A bound that names another symbol brings that in too."""
        model, reader = self.question.model, self.reader
        found = list(self._stage_bounds())
        done = set(symbols(*found))
        for name in model.parameters:
            if len(names(*model.domain(name))) > 1:
                reader.read(Name(name))
        while pending := [x for x in reader.used if x not in done]:
            for x in pending:
                done.add(x)
                node = parse(x.name)
                assert isinstance(node, Name)
                for bound in model.domain(node.id):
                    found.append(reader.statement(replace(bound, args=(node, bound.args[1]))))
        return found

    def _stage_bounds(self) -> Iterator[Formula]:
        used = self.reader.used
        for segment in self.layout.segments:
            h, L, inside = (symbol(segment, letter) for letter in SUMS)
            op = ">=" if segment.may_be_empty else ">"
            yield from (Rel(x, op) for x in (h, L) if x in used or inside in used)
            yield from (Rel(x, ">=") for x in (inside, h * L - inside) if inside in used)
        optional = [segment for segment in self.layout.segments if segment.may_be_empty]
        cases = [
            both(*(
                Rel(symbol(segment, letter), ">" if filled else "==")
                for segment, filled in zip(optional, pattern, strict=True)
                for letter in "hL"
                if symbol(segment, letter) in used
            ))
            for pattern in self.layout.patterns
        ]  # fmt: skip
        if cases:
            yield either(*cases)


def problems(question: Question) -> list[Problem]:
    """The cases that together cover every system which the assumptions leave."""
    found = [Problem(question, layout) for layout in Cases(question).layouts()]
    return [problem for problem in found if not problem.empty]
