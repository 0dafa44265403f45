"""A question in one of its cases, as SymPy: its domain, its claim, and the laws it may use."""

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
    expressions,
    leaves,
    rebuilt,
    substituted,
    symbols,
)
from symbolic.algebra.to_sympy import Reader
from symbolic.functions import Expr, Undefined, derivative_of, parts
from symbolic.language.errors import ClaimError
from symbolic.language.parse import parse
from symbolic.language.tree import Name, is_statement, names
from symbolic.models.definitions import Translator
from symbolic.models.expectations import StoredReader
from symbolic.models.laws import Law, declared_laws
from symbolic.models.question import Question
from symbolic.models.theory import Layout, Size, theory_of
from symbolic.models.variable_laws import laws_of


class Problem:
    """`holds` is the claim and `fails` its negation. Where it is undefined, neither is true.

    A question that is a quantity has its `value` instead, and `holds` says that it is defined.

    `stated` is the domain, and `hyps` adds that the Jacobian is `regular` where the claim moves an
    unknown. A proof leaves out the conditions of unknowns that nothing else names. With `whole`
    they count too, as they must for a counterexample.
    """

    def __init__(self, question: Question, layout: Layout, whole: bool = False) -> None:
        self.question, self.layout, self.theory = question, layout, theory_of(question)
        self.reader = reader = self._translator()
        self.standing = conjuncts(reader.standing())
        self.assumed = conjuncts(
            [*map(reader.statement, question.model.assumptions), *self.standing]
        )
        if any(isinstance(leaf, Shape) for part in self.assumed for leaf in leaves(part)):
            raise ClaimError("an assumption is about one point: write it with d(f, x) >= 0")
        self.empty = FALSE in self.assumed
        self.value: Expr = None
        holds, fails = (both(), both()) if self.empty else self._read()
        self.declared = list(declared_laws(reader))
        self.unknowns = reader.unknowns
        self.implicit = self._reaches_unknowns(whole)
        self.equations = self.unknowns.equations if self.implicit else ()
        stated = conjuncts([*self._domain(), *self.equations, *self.assumed])
        self.stated = conjuncts([*stated, *filter(None, map(self._sharper, stated))])
        shapes = (leaf for leaf in leaves(holds) if isinstance(leaf, Shape))
        self.moves_unknowns = bool(reader.differentiated) or any(map(self.along_branch, shapes))
        self.regular = self.unknowns.regular if self.moves_unknowns else both()
        self.hyps = conjuncts([*self.stated, self.regular])
        alone = conjuncts([holds])
        self.holds = rebuilt(holds, lambda leaf: self._placed(leaf, leaf in alone))
        self.fails = rebuilt(fails, lambda leaf: self._placed(leaf, False))

    @cached_property
    def symbols(self) -> list[Expr]:
        return symbols(*self.hyps, self.holds)

    @property
    def decided(self) -> tuple[str, ...]:
        """The bare names that are decisions here. One that only a scenario decides is not."""
        return self.question.model.decided

    @cached_property
    def arities(self) -> dict[str, int]:
        """The undefined functions that occur."""
        everything = sp.Tuple(*expressions(*self.hyps, self.holds))
        return {part.spelling: len(part.args) for part in parts(everything, Undefined)}

    @cached_property
    def laws(self) -> dict[str, Law]:
        known = (*self.theory.laws(self.arities), *laws_of(self.question.model), *self.declared)
        return {law.name: law for law in known}

    @cached_property
    def pinned(self) -> set[Expr]:
        """The parameters that the laws name. A law holds at their own values, and at no others."""
        stated = (law for law in self.declared if law.stated)
        return {x for law in stated for x in symbols(law.conclusion) if x not in law.variables}

    @cached_property
    def plain(self) -> Reader:
        """Reads the expressions of a certificate."""
        return StoredReader({**self.reader.arities, **self.arities}, self.question.model)

    def moving(self, x: Expr) -> list[Expr]:
        """The symbols that change when x does."""
        return self.unknowns.moving(x) if self.implicit else [x]

    def along_branch(self, shape: Shape) -> bool:
        """Whether the function moves through unknowns, so that the shape is about each branch."""
        return bool(shape.f.has(*self.moving(shape.x)[1:]))

    def derivative(self, f: Expr, x: Expr, order: int = 1) -> Expr:
        for _ in range(order):
            f = self.unknowns.derivative(f, x) if self.implicit else derivative_of(f, x)
        return f

    def is_whole(self, x: Expr) -> bool:
        """Whether a symbol, or the one of which x#1 is another value, takes only whole values."""
        return self.question.model.is_whole(self.theory.parameter(x.name.partition("#")[0]))

    def takes_whole_values(self, expr: Expr) -> bool:
        """Whether it is a polynomial with whole coefficients in whole numbers."""

        def keeps_whole(part: Expr) -> bool:
            power = part.is_Pow and part.exp.is_Integer and part.exp > 0
            plain = part.is_Integer or part.is_Add or part.is_Mul or power
            return bool(plain or (part.is_Symbol and self.is_whole(part)))

        return all(map(keeps_whole, parts(expr)))

    @cached_property
    def _has_whole(self) -> bool:
        model = self.question.model
        return any(map(model.is_whole, (*model.integer, *model.parameters)))

    def _sharper(self, hyp: Formula) -> Rel | None:
        """A whole number that is positive is at least 1."""
        if self._has_whole and isinstance(hyp, Rel) and hyp.op == ">" and not hyp.expr.is_number:
            return Rel(hyp.expr - 1, ">=") if self.takes_whole_values(hyp.expr) else None
        return None

    def _translator(self) -> Translator:
        return self.theory.translator(self.layout)

    def _read(self) -> tuple[Formula, Formula]:
        """Where the claim holds, and where it fails."""
        tree, reader = self.question.tree, self.reader
        if is_statement(tree):
            return reader.statement(tree), reader.statement(tree, negated=True)
        self.value, defined = reader.quantity(tree)
        return both(*defined), both()

    def _placed(self, leaf: Rel | Shape, alone: bool) -> Formula:
        """A shape is given the domain over which its symbol moves. `alone`: under no `or`."""
        if isinstance(leaf, Rel):
            return leaf
        if leaf.x in self.unknowns.symbols:
            raise ClaimError(f"{leaf.x} is set by the model's conditions, so it cannot be varied")
        others = self.reader.sums.get((leaf.f, leaf.x))
        if others and not leaf.negated and not (alone and self._last_term_is_free(leaf.x, others)):
            return self._over_whole_sum(leaf, others)
        if self.along_branch(leaf) and self.unknowns.solved:
            return self._explicit(leaf)
        return replace(leaf, domain=self.hyps)

    def _explicit(self, shape: Shape) -> Formula:
        """Linear conditions are solved, so that the shape speaks of a function, gaps and all."""
        solved = [hyp for hyp in self.equations if isinstance(hyp, Rel) and hyp.op == "=="]
        domain = tuple(hyp for hyp in self.hyps if hyp not in solved)
        return substituted(replace(shape, domain=domain), self.unknowns.solved)

    def _last_term_is_free(self, x: Expr, others: set[Expr]) -> bool:
        """Whether x alone can carry the sum from any of its values to any larger one.

        It can if the assumptions bound x only through the sum.
        """
        given = (e for e in expressions(*self.assumed, *self.equations) if e.has(x))
        return not any(expr.xreplace({x: x - sum(others)}).has(*others) for expr in given)

    def _over_whole_sum(self, shape: Shape, others: set[Expr]) -> Shape:
        """The shape with x standing for the whole sum, on a range that has all of its values."""
        x = shape.x

        def in_sum(formula: Formula) -> Formula:
            return substituted(formula, {x: x - sum(others)})

        domain = [hyp for hyp in map(in_sum, self.hyps) if not others & set(symbols(hyp))]
        filled = any(Rel(term, ">") in self.hyps for term in (x, *others))
        domain.append(Rel(x, ">" if filled else ">="))
        defined = tuple(g for g in map(in_sum, shape.guards) if isinstance(g, Rel))
        f = shape.f.xreplace({x: x - sum(others)})
        return replace(shape, f=f, guards=defined, domain=tuple(domain))

    def _reaches_unknowns(self, whole: bool) -> bool:
        """Whether the conditions count. If so, their symbols are in use."""
        model, reader = self.question.model, self.reader
        for name in model.parameters:
            if len(names(*model.domain(name))) > 1:
                reader.read(Name(name))
        for name in (name for name in model.parameters if sp.Symbol(name) in reader.used):
            for bound in model.domain(name):
                reader.statement(bound)
        found = any(whole or unknown in reader.used for unknown in self.unknowns.symbols)
        if found:
            reader.used |= dict.fromkeys(reader.in_conditions)
        return found

    def _domain(self) -> list[Formula]:
        """The bounds of every symbol used. A bound that names another symbol brings that in too."""
        model, reader = self.question.model, self.reader
        found = list(reader.bounds())
        done = {*symbols(*found), *reader.made_up}
        while pending := [x for x in reader.used if x not in done]:
            for x in pending:
                done.add(x)
                node = parse(x.name)
                assert isinstance(node, Name)
                for bound in model.domain(node.id):
                    found.append(reader.statement(replace(bound, args=(node, bound.args[1]))))
        return found


def problems(question: Question) -> list[Problem]:
    """The cases that together cover every system which the assumptions leave."""
    found = [Problem(question, layout) for layout in theory_of(question).layouts()]
    return [problem for problem in found if not problem.empty]


def problem_in(question: Question, size: Size, whole: bool = False) -> Problem:
    """The question in one system. A free model has only one, whose size is empty."""
    if (layout := theory_of(question).layout_at(size)) is None:
        raise ClaimError("the point's stages do not fit the claim")
    return Problem(question, layout, whole)
