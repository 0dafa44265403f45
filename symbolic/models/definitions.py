"""Reads a question in one layout of the stages: forms, definitions, sums and derivatives."""

from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from dataclasses import replace
from functools import cached_property
from itertools import combinations

import sympy as sp

from symbolic.algebra.polynomials import TooLarge
from symbolic.algebra.sizes import replaced, size
from symbolic.algebra.statements import FALSE, TRUE, Formula, Rel, guards, smooth, untied
from symbolic.algebra.to_sympy import MAX_NODES, Reader, too_large
from symbolic.functions import Expr, Pick, Undefined, parts, undefined
from symbolic.language.errors import ClaimError, quoted
from symbolic.language.parse import MAX_NESTING
from symbolic.language.tree import Call, Name, Node, number
from symbolic.language.unparse import as_text
from symbolic.models.model import Signature
from symbolic.models.question import INDICES, LAST, Index, Question
from symbolic.serial.discrete import DISCRETE, WHOLE_VALUED
from symbolic.serial.forms import SUMS, parameters
from symbolic.serial.stages import Layout, Segment, holds, stage_comparison, value

MAX_ORDER = 8
MAX_CALLS = 2_000


def symbol(segment: Segment, letter: str) -> Expr:
    return sp.Symbol(as_text(segment.name(letter)))


class Translator(Reader):
    def __init__(self, question: Question, layout: Layout) -> None:
        self.question, self.model, self.layout = question, question.model, layout
        arities = {name: len(own.formals) for name, own in self.model.undefined.items()}
        super().__init__(arities)
        self.unknowns = [sp.Symbol(name) for name in self.model.unknowns]
        self.used: dict[Expr, None] = {}
        self._j, self._bound, self._partial = question.j, dict[str, Expr](), False
        self._open: list[str] = []
        self._calls = 0
        self._known: dict[object, tuple[Expr, tuple[Rel, ...]]] = {}

    def statement(self, node: Node, negated: bool = False) -> Formula:
        if self.model.serial and (test := stage_comparison(node, self._j)):
            return TRUE if holds(test, self.layout.examples[0]) != negated else FALSE
        return super().statement(node, negated)

    def name(self, node: Name) -> Expr:
        if not node.index and node.id in self._bound:
            return self._bound[node.id]
        if meant := self.question.meaning(node, self._j):
            key = (meant, self._partial)
            if key not in self._known:
                with self.within(node.id, meant[1], {}):
                    self._known[key] = self.quantity(meant[0])
            self.guards += self._known[key][1]
            return self._known[key][0]
        model = self.model
        if node.id in model.defined or node.id in model.undefined:
            raise ClaimError(f"{as_text(node)} does not fit how the model declares {node.id}")
        if model.serial and (found := self._serial(node)) is not None:
            return found
        own = parameters(model.kind, model.demand) if model.serial else ()
        declared = (*own, *model.parameters, *model.real, *model.unknowns)
        if (model.serial or model.parameters) and node.id not in declared:
            raise self.question.unknown_name(node.id)
        if node.index and (model.serial or any(not self.read(n).is_Integer for n in node.index)):
            raise ClaimError(f"{as_text(node)}: {node.id} does not take that index")
        index = tuple(number(int(self.read(n))) for n in node.index)
        return self._use(super().name(Name(node.id, index)))

    def variable(self, node: Node, f: Expr) -> Expr:
        """A sum such as L[1,j] moves with its last term, if `f` depends on the sum alone."""
        terms = sp.Add.make_args(self.read(node))
        if self.model.serial and all(term.is_Symbol for term in terms):
            segments = self.layout.segments
            order = [symbol(s, letter) for letter in SUMS for s in segments]
            *others, last = sorted(terms, key=lambda t: order.index(t) if t in order else -1)
            # The transit inside a block depends on each of its stages, and not on their sums.
            blocks = [s for s in segments if any(symbol(s, letter) in terms for letter in SUMS)]
            hidden = [symbol(s, "transit") for s in blocks if s.several]
            split = f.xreplace({last: last - sum(others)}) if others else f
            if split.has(*others, *hidden):
                raise ClaimError(
                    f"the quantity depends on how {as_text(node)} is split among the stages: "
                    "vary one stage, as in L[i] or h[i]"
                )
            return last
        return super().variable(node, f)

    def call(self, node: Call) -> Expr:
        if node.fn in ("d", "elasticity") and not node.orders:
            return self._derivative(node)
        if (own := self.model.defined.get(node.fn)) and len(own.formals) == len(node.args):
            return self._applied(node, own)
        if node.fn in self.model.defined or node.fn == "pick":
            raise ClaimError(f"{quoted(as_text(node))} does not fit how {node.fn} is defined")
        if node.fn in DISCRETE and self._open and self._open[-1] in self.question.table:
            return undefined(node.fn, (0,) * len(node.args))(*map(self.read, node.args))
        return super().call(node)

    @contextmanager
    def within(self, name: str, j: Index, bound: Mapping[str, Expr]) -> Iterator[None]:
        """Read the body of a definition, at a stage and with its arguments bound."""
        if name in self._open:
            raise ClaimError(f"{name} is defined in terms of itself")
        if len(self._open) > MAX_NESTING:
            raise ClaimError(f"definitions are nested too deeply; the limit is {MAX_NESTING}")
        outer = self._j, self._bound
        self._j, self._bound = j, dict(bound)
        self._open.append(name)
        try:
            yield
        finally:
            self._j, self._bound = outer
            self._open.pop()

    @cached_property
    def conditions(self) -> list[tuple[Expr, tuple[Rel, ...]]]:
        """The left side less the right of each equation that defines the unknowns."""
        outer, self._partial = (self._partial, self._open, self._bound), True
        self._open, self._bound = [], {}
        try:
            sides = [list(map(self.quantity, tree.args)) for tree in self.model.equations]  # type: ignore[union-attr]
        finally:
            self._partial, self._open, self._bound = outer
        return [(left - right, first + second) for (left, first), (right, second) in sides]

    @cached_property
    def jacobian(self) -> Expr:
        return sp.Matrix([expr for expr, _ in self.conditions]).jacobian(self.unknowns)

    @cached_property
    def determinant(self) -> Expr:
        return self.jacobian.det(method="laplace")

    def moving(self, x: Expr) -> list[Expr]:
        """The symbols that change when x does."""
        tied = self.unknowns and any(expr.has(x) for expr, _ in self.conditions)
        return [x, *self.unknowns] if tied and x not in self.unknowns else [x]

    def derivative(self, f: Expr, x: Expr) -> Expr:
        """The total derivative, by the implicit function theorem and Cramer's rule."""
        total = f.diff(x)
        for place, unknown in enumerate(self.moving(x)[1:]):
            if f.has(unknown):
                replaced = self.jacobian.copy()
                replaced[:, place] = sp.Matrix([-expr.diff(x) for expr, _ in self.conditions])
                total += f.diff(unknown) * replaced.det(method="laplace") / self.determinant
        return total

    def _applied(self, node: Call, own: Signature) -> Expr:
        """A defined function, or its derivative, at its arguments."""
        self._calls += 1
        if self._calls > MAX_CALLS:
            raise ClaimError(f"the definitions are applied too often; the limit is {MAX_CALLS:,}")
        if len(node.orders) not in (0, len(node.args)):
            raise ClaimError(f"write a derivative of {node.fn} with d(f, x)")
        formals = {name: sp.Dummy(name) for name in own.formals}
        values = dict(zip(formals.values(), map(self.read, node.args), strict=True))
        with self.within(node.fn, self._j, formals):
            body, defined = self.quantity(own.trees[0])
        for formal, order in zip(formals.values(), node.orders, strict=False):
            for _ in range(order):
                defined += self._differentiable(body, [formal])
                body = body.diff(formal)
        try:
            self.guards += [replace(g, expr=replaced(g.expr, values)) for g in defined]
            # Taken right at its corner, a derivative no longer tells which side is which.
            if any(replaced(pick.switch, values) == 0 for pick in parts(body, Pick)):
                self.guards.append(replace(FALSE, guard=True))
            return replaced(body, values)
        except TooLarge:
            raise too_large(node) from None

    def _derivative(self, node: Call) -> Expr:
        if not 2 <= len(node.args) <= (2 if node.fn == "elasticity" else MAX_ORDER + 1):
            limit = "one parameter" if node.fn == "elasticity" else f"1 to {MAX_ORDER} parameters"
            raise ClaimError(f"write {node.fn}(f, x): a quantity, then {limit}")
        f = result = self.read(node.args[0])
        if any(part.spelling in WHOLE_VALUED for part in parts(f, Undefined)):
            raise ClaimError(
                f"{as_text(node.args[0])} takes whole values and has no derivative: "
                "ask whether it is increasing or decreasing"
            )
        variables = [self.variable(arg, f) for arg in node.args[1:]]
        partial = self._partial or any(x in self.unknowns or x.is_Dummy for x in variables)
        for x in variables:
            self.guards += self._differentiable(result, [x] if partial else self.moving(x))
            result = result.diff(x) if partial else self.derivative(result, x)
            if size(result) > MAX_NODES:
                raise too_large(node)
            self.guards += guards(result)
        if node.fn == "elasticity":
            return result * self.read(node.args[1]) * self.power(f, sp.S.NegativeOne, node)
        return result

    def _differentiable(self, f: Expr, moving: list[Expr]) -> tuple[Rel, ...]:
        return (*smooth(f, moving), *untied(f, moving, Pick))

    def _use(self, found: Expr) -> Expr:
        self.used[found] = None
        return found

    def _serial(self, node: Name) -> Expr | None:
        question, layout = self.question, self.layout
        if node.id in INDICES and not node.index:
            if not layout.concrete and not (node.id == "N" and question.stages):
                raise ClaimError(f"{node.id} counts stages: give --stages to use it as a number")
            return sp.Integer(value(question.stage(node, self._j), layout.examples[0]))
        ends = [question.stage(entry, self._j) for entry in node.index if node.id in (*SUMS, "q")]
        if node.id == "q" and self.model.kind == "R":
            return self._batch(ends[0] if ends else self._j)
        if node.id not in SUMS or not ends:
            return None
        span = layout.span(ends[0], ends[-1])
        if node.id != "transit":
            return sp.Add(*(self._use(symbol(segment, node.id)) for segment in span))
        inside = [self._use(symbol(segment, "transit")) for segment in span if segment.several]
        return sp.Add(
            *inside,
            *(
                self._use(symbol(m, "L")) * self._use(symbol(n, "h"))
                for m, n in combinations(span, 2)
            ),
        )

    def _batch(self, stage: Index) -> Expr:
        """`q` belongs to the stage in question, or to stage N in a cost bound, but not to both."""
        question = self.question
        own = LAST if question.costs else question.j
        if stage != own and any(value(stage, s) != value(own, s) for s in self.layout.examples):
            raise ClaimError(
                f"a claim has one batch, q, that of stage {as_text(own.tree)}; "
                f"this one also needs that of stage {as_text(stage.tree)}"
            )
        return self._use(sp.Symbol("q"))
