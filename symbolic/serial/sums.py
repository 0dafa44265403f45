"""Reads the paper's names in one layout of the stages: forms, the sums h[a,b] and L[a,b], and q."""

from collections.abc import Iterator
from functools import cached_property, lru_cache
from itertools import combinations
from typing import Any

import sympy as sp

from symbolic.algebra.statements import FALSE, TRUE, Formula, Rel, both, either
from symbolic.algebra.to_sympy import symbol_named
from symbolic.functions import Expr, Undefined, parts, undefined
from symbolic.language.errors import ClaimError
from symbolic.language.tree import Call, Name, Node, names
from symbolic.language.unparse import as_text
from symbolic.models.definitions import Translator
from symbolic.models.question import Question
from symbolic.serial.discrete import DISCRETE, WHOLE_VALUED
from symbolic.serial.forms import SINGLE_STAGE, SUMS
from symbolic.serial.indices import INDICES, LAST, Index, holds, stage_comparison, value
from symbolic.serial.names import serial
from symbolic.serial.optimum import STANDARD
from symbolic.serial.stages import Segment, StageLayout


@lru_cache(maxsize=4096)
def symbol(segment: Segment, letter: str) -> Expr:
    return sp.Symbol(as_text(segment.name(letter)))


@lru_cache(maxsize=64)
def _owners(segments: tuple[Segment, ...]) -> tuple[dict[Expr, Segment], dict[Expr, int]]:
    """The segment that each symbol belongs to, and its place among the symbols."""
    owners = {symbol(segment, letter): segment for letter in SUMS for segment in segments}
    return owners, {x: place for place, x in enumerate(owners)}


class SerialTranslator(Translator):
    def __init__(self, question: Question, layout: StageLayout) -> None:
        super().__init__(question)
        self.names, self.layout = serial(question), layout
        self._j = self.names.j
        if self.names.optima:  # a proof may need those that the claim does not
            self.arities = {**self.arities, **dict.fromkeys(STANDARD, 2)}

    def statement(self, node: Node, negated: bool = False) -> Formula:
        if test := stage_comparison(node, self._j):
            return TRUE if holds(test, self.layout.examples[0]) != negated else FALSE
        return super().statement(node, negated)

    def symbol(self, node: Name) -> Expr:
        if (argument := self._argument(node)) is not None:
            return argument
        if node.index or node.id in self.names.table or node.id in self.names.optima:
            self._refuse_arguments(node)
        if meant := self.names.meaning(node, self._j):
            outer, self._j = self._j, meant[1]
            try:
                shared = node.id in self.names.table and not (self.bound or self.model.declared)
                return (self._form if shared else self.meaning)(node.id, meant[0])
            finally:
                self._j = outer
        if (found := self._staged(node)) is not None:
            return found
        if node.id not in (*self.names.parameters, *self.model.declared):
            raise self.names.unknown_name(node.id)
        if node.index:
            raise ClaimError(f"{as_text(node)}: {node.id} does not take that index")
        return self.use(symbol_named(node.id))

    def meaning(self, name: str, body: Node, place: object = None) -> Expr:
        return super().meaning(name, body, self._j)

    @cached_property
    def _shared_forms(self) -> dict[tuple[str, Index], Any]:
        """The readings so far, under all that they depend on. A form may use any other."""
        own = self.names
        key = (*own.table.values(), own.stages, own.j, own.costs)
        return self.layout.forms.setdefault(key, {})

    def _form(self, name: str, body: Node) -> Expr:
        """A form where no argument and no name of the model's own can change how it reads.

        All questions in one layout share it, with its guards and the symbols that it uses.
        """
        known, key = self._shared_forms, (name, self._j)
        if key not in known:
            outer, self.used = self.used, {}
            try:
                with self.within(name, {}):
                    known[key] = (*self.quantity(body), self.used)
            finally:
                self.used = outer
        found, guards, used = known[key]
        self.guards += guards
        self.used |= used
        return found

    def variable(self, node: Node, f: Expr) -> Expr:
        """A sum such as L[1,j] moves with its last term, if `f` depends on the sum alone."""
        terms = sp.Add.make_args(self.read(node))
        if not all(term.is_Symbol for term in terms):
            return super().variable(node, f)
        owners, order = _owners(self.layout.segments)
        *others, last = sorted(terms, key=lambda term: order.get(term, -1))
        # The transit inside a block depends on each of its stages, and not on their sums.
        blocks = [owners[term] for term in terms if term in owners]
        hidden = [symbol(s, "transit") for s in blocks if s.several]
        split = f.xreplace({last: last - sum(others)}) if others else f
        if (others or hidden) and split.has(*others, *hidden):
            raise ClaimError(
                f"the quantity depends on how {as_text(node)} is split among the stages: "
                "vary one stage, as in L[i] or h[i]"
            )
        self.sums.setdefault((f, last), set()).update(others)
        return last

    def call(self, node: Call) -> Expr:
        if body := self.names.written_out(node):
            with self.within(node.fn, {}):
                return self.read(body)
        inside = self.open[-1] if self.open else ""
        standard = node.fn in STANDARD and bool(self.names.optima)
        if standard and inside not in self.names.optima:
            raise ClaimError(f"{node.fn} is for proofs alone: write r_normal or cost_normal")
        if standard or (node.fn in DISCRETE and inside in self.names.table):
            if moved := self.bound.keys() & self.model.reserved:
                raise ClaimError(f"an argument cannot set {min(moved)} in a discrete bound")
            return undefined(node.fn, (0,) * len(node.args))(*map(self.read, node.args))
        return super().call(node)

    def differentiable(self, node: Node) -> Expr:
        f = self.read(node)
        if any(part.spelling in WHOLE_VALUED for part in parts(f, Undefined)):
            raise ClaimError(
                f"{as_text(node)} takes whole values and has no derivative: "
                "ask whether it is increasing or decreasing"
            )
        return f

    def bounds(self) -> Iterator[Formula]:
        for segment in self.layout.segments:
            h, L, inside = (symbol(segment, letter) for letter in SUMS)
            op = ">=" if segment.may_be_empty else ">"
            yield from (Rel(x, op) for x in (h, L) if x in self.used or inside in self.used)
            if inside in self.used:
                yield from (Rel(inside, ">="), Rel(h * L - inside, ">="))
        optional = [segment for segment in self.layout.segments if segment.may_be_empty]
        cases = [
            both(*(
                Rel(symbol(segment, letter), ">" if filled else "==")
                for segment, filled in zip(optional, pattern, strict=True)
                for letter in "hL"
                if symbol(segment, letter) in self.used
            ))
            for pattern in self.layout.patterns
        ]  # fmt: skip
        if cases:
            yield either(*cases)

    def _refuse_arguments(self, node: Name) -> None:
        """The stages are laid out once, so no argument can change their number or a whole row."""
        rows = set() if self.names.stages == 1 else {"h", "L"}
        inside_form = any(
            name in self.names.table or name in self.names.optima for name in self.open
        )
        if node.id in rows & self.bound.keys() and inside_form:
            raise ClaimError(
                f"an argument cannot set {node.id} in a form: there are several stages"
            )
        if "N" in self.bound and (not node.index or "N" in names(*node.index)):
            raise ClaimError(f"an argument cannot set N in {as_text(node)}")

    def _argument(self, node: Name) -> Expr | None:
        """With one stage, an argument named omega is also omega_l and omega_u."""
        if self.names.stages != 1 or node.id[-2:] not in ("_l", "_u"):
            return None
        bare = node.id[:-2]
        return self.bound.get(bare) if bare in SINGLE_STAGE else None

    def _staged(self, node: Name) -> Expr | None:
        own, layout = self.names, self.layout
        if node.id in INDICES and not node.index:
            if not layout.concrete and not (node.id == "N" and own.stages):
                raise ClaimError(f"{node.id} counts stages: give --stages to use it as a number")
            return sp.Integer(value(own.stage(node, self._j), layout.examples[0]))
        if node.id not in (*SUMS, "q"):
            return None
        ends = [own.stage(entry, self._j) for entry in node.index]
        if node.id == "q":
            return self._batch(ends[0] if ends else self._j) if own.kind == "R" else None
        if not ends:
            return None
        span = layout.span(ends[0], ends[-1])
        if node.id != "transit":
            return sp.Add(*(self._term(segment, node.id) for segment in span))
        inside = [self.use(symbol(segment, "transit")) for segment in span if segment.several]
        across = (self._term(m, "L") * self._term(n, "h") for m, n in combinations(span, 2))
        return sp.Add(*inside, *across)

    def _term(self, segment: Segment, letter: str) -> Expr:
        """With one stage, an argument named h or L is that stage's."""
        if self.names.stages == 1 and letter in self.bound:
            return self.bound[letter]
        return self.use(symbol(segment, letter))

    def _batch(self, stage: Index) -> Expr:
        """`q` belongs to the stage in question, or to stage N in a cost bound, but not to both."""
        own = LAST if self.names.costs else self.names.j
        systems = self.layout.systems if stage != own else ()
        if any(value(stage, system) != value(own, system) for system in systems):
            raise ClaimError(
                f"a claim has one batch, q, that of stage {as_text(own.tree)}; "
                f"this one also needs that of stage {as_text(stage.tree)}"
            )
        return self.bound["q"] if "q" in self.bound else self.use(symbol_named("q"))
