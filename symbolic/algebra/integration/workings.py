"""The signs that a calculation uses, and the conditions under which its result is defined."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import replace
from functools import partial
from math import prod

import sympy as sp

from symbolic.algebra.atoms import Algebra
from symbolic.algebra.polynomials import Sign, factors
from symbolic.algebra.sizes import replaced
from symbolic.algebra.statements import FALSE, Rel, guards, needs, on_branches
from symbolic.algebra.values import Values
from symbolic.functions import Expr, Kink, Max, Min, Pick, Pos, Where

Later = Callable[[], Expr]

ENDLESS = (sp.oo, -sp.oo)


class Unsupported(Exception):
    """There is no formula here. The message says what stands in the way."""


class Workings:
    """The `facts` only keep the result short. Each one that is used joins the `conditions`, so
    the result is right wherever those hold, whether the facts were true or not.
    """

    def __init__(self, facts: Sequence[Rel]) -> None:
        self.facts = facts
        self.conditions: list[Rel] = []

    def require(self, expr: Expr, op: str) -> None:
        if expr.is_Pow and expr.exp == 2 and op == ">":
            expr, op = expr.base, "!="
        self.conditions += guards(expr)
        if not expr.is_Rational:
            self.conditions.append(Rel(expr, op, guard=True))
        elif not {">": expr > 0, ">=": expr >= 0, "!=": expr != 0}[op]:
            self.undefined()

    def require_defined(self, expr: Expr) -> None:
        """Like `guards`, but without those of a branch that its own switch makes plain."""
        if not expr.has(Where) or (isinstance(expr, Pick) and not isinstance(expr, Where)):
            self.conditions += guards(expr)
        elif isinstance(expr, Where):
            self.require_defined(expr.switch)
            above, below = (partial(self.require_defined, branch) for branch in expr.branches)
            first = self._supposing(Rel(expr.switch, ">="), above)[1]
            second = self._supposing(Rel(-expr.switch, ">"), below)[1]
            self.conditions += on_branches(Where, expr.switch, first, second)
        else:
            for arg in expr.args:
                self.require_defined(arg)
            self.conditions += needs(expr.func, expr.args)

    def undefined(self) -> Expr:
        self.conditions.append(replace(FALSE, guard=True))
        return sp.S.Zero

    def about(self, expr: Expr, bound: Sequence[Rel] = ()) -> list[Rel]:
        """The facts that speak of nothing but the symbols of the expression and of `bound`."""
        own = expr.free_symbols.union(*(rel.expr.free_symbols for rel in bound))
        return [fact for fact in self.facts if fact.expr.free_symbols <= own]

    def rely_on(self, facts: Iterable[Rel]) -> None:
        self.conditions += [replace(fact, guard=True) for fact in facts]

    def sign(self, expr: Expr, bound: Sequence[Rel] = ()) -> Sign | None:
        """The sign, where it is plain. `bound` is what is known of a bound variable."""
        if expr in ENDLESS:
            return Sign(1 if expr == sp.oo else -1, True)
        facts = self.about(expr, bound)
        if (found := plain_sign(expr, bound)) is not None and found.strict:
            return found
        if (found := plain_sign(expr, [*facts, *bound])) is not None:
            self.rely_on(facts)
        return found

    def strict_sign(self, expr: Expr, bound: Sequence[Rel] = ()) -> int:
        """1 or −1, or else 0."""
        found = self.sign(expr, bound)
        return found.value if found and found.strict else 0

    def ordered(self, first: Expr, second: Expr) -> tuple[Expr, Expr]:
        """The smaller and the larger."""
        if first == second:
            return first, second
        if sign := self.sign(_gap(first, second)):
            return (first, second) if sign.value > 0 else (second, first)
        return Min(first, second), Max(first, second)

    def positive_part(self, u: Expr) -> Expr:
        if sign := self.sign(u):
            return u if sign.value > 0 else sp.S.Zero
        return Pos(u)

    def settled(self, expr: Expr) -> Expr:
        """The expression without the corners whose side is plain."""
        if not expr.has(Kink):
            return expr
        if isinstance(expr, Kink) and (sign := self.sign(self.settled(expr.switch))):
            closed = isinstance(expr, Where) and sign.value > 0
            if sign.strict or closed or not isinstance(expr, Pick):
                return self.settled(expr.branches[0 if sign.value > 0 else 1])
        return replaced(expr, {arg: self.settled(arg) for arg in expr.args})

    @property
    def nowhere_defined(self) -> bool:
        return FALSE in self.conditions

    def apart(self, compute: Later) -> tuple[Expr, list[Rel]]:
        """A value with its own conditions, which are not yet required."""
        outer, self.conditions = self.conditions, []
        try:
            return compute(), list(dict.fromkeys(self.conditions))
        finally:
            self.conditions = outer

    def open_among(self, conditions: Sequence[Rel]) -> list[Rel]:
        """Those of the conditions that are not plain from the facts."""
        return [rel for rel in conditions if not self.holds(rel)]

    def holds(self, rel: Rel, bound: Sequence[Rel] = ()) -> bool:
        squares = (Rel(u**2, ">") for u in (rel.expr, -rel.expr))
        for same in (rel, *squares) if rel.op == "!=" else (rel,):
            if same in self.facts:
                self.rely_on([same])
                return True
        sign = None if rel.op == "==" else self.sign(rel.expr, bound)
        return bool(sign and (sign.strict or rel.op == ">=") and (sign.value > 0 or rel.op == "!="))

    def cases(self, switch: Expr, above: Later, below: Later, kind: type = Where) -> Expr:
        """One value where the switch is at least 0, and another where it is negative."""
        sign = self.sign(switch)
        if sign and sign.value > 0 and (sign.strict or kind is Where):
            return above()
        if sign and sign.strict:
            return below()
        self.conditions += guards(switch)
        apart = self.holds(Rel(switch, "!="))
        first, own = self._supposing(Rel(switch, ">" if apart else ">="), above)
        second, others = self._supposing(Rel(-switch, ">" if kind is Where else ">="), below)
        if kind is Where and FALSE in (*own, *others):  # so only one side counts
            self.require(*((switch, ">=") if FALSE in others else (-switch, ">")))
            self.conditions += own if FALSE in others else others
            return first if FALSE in others else second
        self.conditions += on_branches(Where, switch, own, others)
        return kind(switch, first, second)

    def unless_zero(self, u: Expr, at_zero: Later, elsewhere: Later) -> Expr:
        return self.cases(-(u**2), at_zero, elsewhere)

    def by_sign(self, u: Expr, compute: Later) -> Expr:
        """A value that can be found once the sign of u is known."""

        def at_zero() -> Expr:
            value, own = self._supposing(Rel(u, "=="), compute)
            self.conditions += own
            return value

        return self.cases(u, lambda: self.cases(-u, at_zero, compute), compute)

    def _supposing(self, fact: Rel, compute: Later) -> tuple[Expr, list[Rel]]:
        """A value where the fact holds, and what else must hold there."""

        def narrowed() -> Expr:
            value, conditions = self.apart(compute)
            self.conditions += self.open_among(conditions)
            return value

        outer, self.facts = self.facts, [*self.facts, fact]
        try:
            value, conditions = self.apart(narrowed)
        finally:
            self.facts = outer
        self.rely_on(rel for rel in conditions if rel in outer)
        return value, [rel for rel in conditions if rel != fact and rel not in outer]


def _gap(low: Expr, high: Expr) -> Expr:
    if high in ENDLESS:
        return high
    return -low if low in ENDLESS else high - low


def plain_sign(expr: Expr, facts: Sequence[Rel]) -> Sign | None:
    """Zero counts as weakly positive."""
    if expr.is_number and (side := Values({}).sign(expr)) is not None:
        return Sign(side or 1, side != 0)
    try:
        algebra = Algebra(facts, [expr])
        poly = algebra.oriented(expr)
    except ZeroDivisionError:
        return None
    if found := algebra.sign(poly):
        return found
    constant, pieces = factors(poly)
    signs = []
    for factor, count in pieces:
        sign = algebra.sign(factor) or (None if count % 2 else Sign(1, False))
        if sign is None:
            return None
        signs.append(Sign(sign.value**count, sign.strict))
    value = prod(sign.value for sign in signs) * (1 if constant > 0 else -1)
    return Sign(value, all(sign.strict for sign in signs))
