"""`limit(f, x, point)`, which is replaced by its value as it is read.

Where the value depends on the sign of something that the assumptions leave open, it is written with
`where`. A limit is taken from both sides, unless the point is an end of the range of x, or f is
defined on one side only. Where there is no limit it is undefined, and so is an infinite one, except
as a whole side of a comparison.
"""

from collections.abc import Callable, Iterator
from contextlib import suppress
from dataclasses import replace
from typing import Any, NamedTuple

import sympy as sp

from symbolic.algebra.asymptotics import Approach, Inconclusive, Outside, Unsigned, limit, sign_near
from symbolic.algebra.asymptotics.coefficients import Coefficients
from symbolic.algebra.polynomials import TooLarge
from symbolic.algebra.sizes import replaced
from symbolic.algebra.statements import Formula, Rel, both, compare, conjuncts, flip, guards
from symbolic.functions import Expr, Undefined, Where, parts
from symbolic.language.errors import ClaimError, quoted
from symbolic.language.tree import COMPARISONS, INFINITY, Bind, Call, Node, Op
from symbolic.language.unparse import as_text

Translator = Any  # that of `definitions`, which calls this module

MAX_CASES = 4  # signs on which one limit may depend
INFINITE = (sp.oo, -sp.oo)
_AMONG_FACTS = "the facts of a limit"


class Cases(NamedTuple):
    """The limit where an expression is positive, zero and negative."""

    on: Expr
    positive: Any
    zero: Any
    negative: Any


class _Nested(Exception):
    """An assumption has a limit in it, so it must not help to find that limit."""


def is_limit(reader: Translator, node: Node) -> bool:
    own = (*reader.model.defined, *reader.model.undefined)
    return isinstance(node, Call) and node.fn == "limit" and "limit" not in own


def read_limit(reader: Translator, node: Call) -> Expr:
    found = _outcome(reader, node)
    value = _joined(found, lambda v: sp.S.Zero if v is None or v in INFINITE else v)
    reader.guards += [*_only_where(found, lambda v: v is not None and v not in INFINITE)]
    reader.guards += guards(value)
    return value


def read_comparison(reader: Translator, node: Node, negated: bool) -> Formula | None:
    """A comparison with a limit as one side, in which the limit or the other side may be ±inf."""
    if not isinstance(node, Op) or node.op not in COMPARISONS:
        return None
    places = [n for n, side in enumerate(node.args) if is_limit(reader, side)]
    if len(places) != 1:
        return None
    outer, reader.guards = reader.guards, []
    try:
        found = _outcome(reader, node.args[places[0]])
        other = _point(reader, node.args[1 - places[0]])
        defined = reader.guards
    finally:
        reader.guards = outer

    def excess(value: Expr) -> Expr:
        """Something with the sign of the limit less the other side."""
        if value is None or value == other:
            return sp.S.Zero
        if value in INFINITE:
            return sp.sign(value)
        return -sp.sign(other) if other in INFINITE else value - other

    gap = _joined(found, excess)
    rel = compare(gap, node.op, sp.S.Zero) if places == [0] else compare(sp.S.Zero, node.op, gap)
    exists = _only_where(found, lambda value: value is not None)
    rel = flip(rel) if negated else rel
    if rel.op == "==" and gap.has(Where):  # it may hold on a whole range, with nothing to solve
        return both(*defined, *exists, *guards(gap), Rel(gap, ">="), Rel(-gap, ">="))
    return both(*defined, *exists, *guards(gap), rel)


def _joined(found: Any, leaf: Callable[[Expr], Expr]) -> Expr:
    if not isinstance(found, Cases):
        return leaf(found)
    positive, zero, negative = (_joined(case, leaf) for case in found[1:])
    if zero == positive:
        return Where(found.on, positive, negative)
    return Where(-found.on, Where(found.on, zero, negative), positive)


def _only_where(found: Any, holds: Callable[[Expr], bool]) -> list[Rel]:
    mark = _joined(found, lambda value: sp.S.One if holds(value) else sp.S.Zero)
    return [] if mark == 1 else [*guards(mark), Rel(mark, ">", guard=True)]


def _point(reader: Translator, node: Node) -> Expr:
    if INFINITY.id not in (*reader.model.declared, *reader.model.defined):
        if node == INFINITY:
            return sp.oo
        if node == Op("neg", (INFINITY,)):
            return -sp.oo
    return reader.read(node)


def _outcome(reader: Translator, node: Node) -> Any:
    """The limit, None if there is none, or `Cases` of those."""
    if not isinstance(node, Bind):
        raise ClaimError("write limit(f, x, point): a quantity, a name, and a point, inf or -inf")
    if _AMONG_FACTS in reader.open:
        raise _Nested
    name, x = node.variable, sp.Dummy(node.variable)
    if name in (*reader.model.defined, *reader.model.unknowns):
        raise ClaimError(f"{name} is not a parameter, so it cannot be varied")
    point = _point(reader, node.ends[0])
    with reader.within(f"limit {len(reader.open)}", {name: x}):
        f, defined = reader.quantity(node.body)
    implicit = any(symbol.name in reader.model.unknowns for symbol in f.free_symbols)
    if implicit and f.has(*reader.unknowns.moving(sp.Symbol(name))[1:]):
        raise ClaimError(f"{quoted(as_text(node))} needs a formula, and an unknown has none")
    if any(p.has(x) and p.spelling not in reader.model.undefined for p in parts(f, Undefined)):
        raise ClaimError(f"{quoted(as_text(node))} is about a function that jumps")
    reader.guards += [guard for guard in defined if not guard.expr.has(x)]
    known = list(_facts(reader, name, sp.Tuple(f, point).free_symbols - {x}))
    ends = [replace(rel, expr=replaced(rel.expr, {sp.Symbol(name): x})) for rel in known]
    moving = [guard for guard in defined if guard.expr.has(x)]
    task = _Limit(f, moving, x, point, [end for end in ends if end.expr.has(x)], set())
    try:
        found = task.cases(tuple(rel for rel in known if rel.op == ">"), MAX_CASES)
    except (Inconclusive, TooLarge, ZeroDivisionError):
        raise ClaimError(f"{quoted(as_text(node))} is beyond the methods for limits") from None
    if len(task.sides) == 1 and point not in INFINITE:
        side = "above" if 1 in task.sides else "below"
        reader.remarks[f"The limit as {name} → {as_text(node.ends[0])} is from {side}."] = None
    return found


def _facts(reader: Translator, name: str, others: set[Expr]) -> Iterator[Rel]:
    """The inequalities that the model states, as bounds of the symbols or as assumptions."""
    model = reader.model
    plain = {name, *(x.name for x in others if not x.is_Dummy and x.name.isidentifier())}
    trees = [bound for own in sorted(plain) for bound in model.domain(own)]
    outer = reader.open, reader.bound, reader.used
    found = list(reader.bounds())
    try:
        for tree in (*trees, *model.assumptions):
            reader.open, reader.bound, reader.used = [_AMONG_FACTS], {name: sp.Symbol(name)}, {}
            with suppress(_Nested):
                found.append(reader.statement(tree))
    finally:
        reader.open, reader.bound, reader.used = outer
    yield from (rel for rel in conjuncts(found) if isinstance(rel, Rel) and rel.op in (">", ">="))


class _Limit(NamedTuple):
    f: Expr
    guards: list[Rel]
    x: Expr
    point: Expr
    bounds: list[Rel]  # on x
    sides: set[int]  # those that have been used

    def cases(self, facts: tuple[Rel, ...], left: int) -> Any:
        try:
            return self._value(facts)
        except Unsigned as question:
            if not left:
                raise
            on = question.expr
        signs = (Rel(on, ">"), Rel(on, "=="), Rel(-on, ">"))
        return Cases(on, *(self.cases((*facts, sign), left - 1) for sign in signs))

    def _value(self, facts: tuple[Rel, ...]) -> Expr:
        sides = [-int(sp.sign(self.point))] if self.point in INFINITE else [1, -1]
        values = []
        for approach in (Approach(self.x, self.point, side) for side in sides):
            with suppress(Outside):
                if not self._past_an_end(approach, facts) and self._defined(approach, facts):
                    values.append(limit(self.f, approach, facts))
                    self.sides.add(approach.side)
        if len(set(values)) == 2:
            if any(value in INFINITE for value in values):
                return None
            return None if Coefficients(facts).sign(values[0] - values[1]) else values[0]
        return values[0] if values else None

    def _past_an_end(self, approach: Approach, facts: tuple[Rel, ...]) -> bool:
        """Whether a bound on x stops right at the point, and leaves out this side of it."""
        if approach.infinite:
            return False
        there = {self.x: self.point}
        stopping = (b for b in self.bounds if sp.expand_mul(b.expr.xreplace(there)) == 0)
        return any(sign_near(bound.expr, approach, facts) < 0 for bound in stopping)

    def _defined(self, approach: Approach, facts: tuple[Rel, ...]) -> bool:
        allowed = {">": (1,), ">=": (0, 1), "!=": (-1, 1)}
        return all(sign_near(g.expr, approach, facts) in allowed[g.op] for g in self.guards)
