"""Reads a formula back before it is printed, to check exactly that it is what was proved."""

from collections.abc import Iterator, Mapping, Sequence
from functools import lru_cache, reduce
from itertools import islice

import sympy as sp

from symbolic.algebra.atoms import Algebra
from symbolic.algebra.polynomials import TooLarge
from symbolic.algebra.sizes import replaced
from symbolic.algebra.statements import Rel
from symbolic.algebra.to_sympy import Reader
from symbolic.functions import Expr, Function, parts, roots_in
from symbolic.kernel.rules import resolved
from symbolic.language.errors import ClaimError
from symbolic.language.tree import COMPARISONS, Call, Name, Node, Op
from symbolic.models.problem import Problem
from symbolic.shorten.signs import Signs

Side = tuple[Expr, int]  # the switch of a kink, and the sign that it is known to have

# What a proved comparison allows to be printed.
_IMPLIED = {">": (">", ">=", "!="), ">=": (">=",), "==": ("==", ">="), "!=": ("!=",)}


class Readback(Reader):
    """Reads the model's names as the model does, and a certificate's symbols as themselves.

    `local` has the names that a proof has introduced, `sides` the corners that it has settled, and
    `put` the values that it has given. Without `named`, the model's names are mere symbols.
    """

    def __init__(
        self,
        problem: Problem,
        local: Mapping[Node, Expr],
        sides: Sequence[Side],
        put: Sequence[tuple[Expr, Expr]],
        named: bool,
    ) -> None:
        super().__init__(problem.plain.arities)
        self.problem, self.local, self.sides, self.named = problem, local, sides, named
        self.put = put

    def name(self, node: Name) -> Expr:
        if node in self.local:
            return self.local[node]
        symbol = super().name(node)
        if not self.named or symbol in self.problem.symbols:
            return symbol
        try:
            return self.problem.reader.quantity(node)[0]
        except ClaimError:
            return symbol

    def call(self, node: Call) -> Expr:
        if node.fn == "d" and node.args[0] in self.local:
            return self.local[node.args[0]].diff(*map(self.read, node.args[1:]))
        try:
            return super().call(node)
        except ClaimError:
            return self.problem.reader.quantity(node)[0]

    def value(self, tree: Node) -> Expr:
        return self.here(self.quantity(tree)[0])

    def here(self, expr: Expr) -> Expr:
        """The expression on the known sides of its corners, and at the values put in."""
        rel = Rel(expr, "==")
        for switch, side in self.sides:
            rel = resolved(rel, switch, side)  # type: ignore[assignment]
        return reduce(lambda expr, pair: replaced(expr, dict([pair])), self.put, rel.expr)

    def equals(self, tree: Node, expr: Expr, facts: Sequence[Rel]) -> bool:
        try:
            return same(self.value(tree), self.here(expr), facts)
        except ClaimError:
            return False

    def says(self, chain: Node, known: Rel, facts: Sequence[Rel], *forms: Expr) -> bool:
        """Whether a = b = … ≥ z is the known comparison, for each of a, b and so on.

        `forms` are other expressions for the known one, equal to it by the equations at hand.
        """
        if not isinstance(chain, Op) or chain.op not in COMPARISONS:
            return False
        left, right = chain.args if chain.op != "==" else (chain, chain.args[-1])
        equal = left.args if isinstance(left, Op) and left.op == "==" else (left,)
        if chain.op.replace("<", ">") not in _IMPLIED[known.op]:
            return False
        turns = (1, -1) if chain.op in ("==", "!=") else (-1,) if chain.op[0] == "<" else (1,)
        wanted = [turn * form for form in (known.expr, *forms) for turn in turns]
        return all(
            any(self.equals(Op("+", (term, Op("neg", (right,)))), e, facts) for e in wanted)
            for term in equal
            if term != right
        )

    def agrees(self, comparison: Node, facts: Sequence[Rel], known: Rel, *forms: Expr) -> bool:
        """Whether a comparison is the known one, but for a factor that is evidently positive."""
        if not isinstance(comparison, Op) or comparison.op.replace("<", ">") != known.op:
            return False
        if len(comparison.args) != 2:
            return False
        left, right = reversed(comparison.args) if comparison.op[0] == "<" else comparison.args
        try:
            shown = self.value(left) - self.value(right)
        except ClaimError:
            return False
        return any(proportional(form, shown, facts) for form in (known.expr, *forms))


def proportional(first: Expr, second: Expr, facts: Sequence[Rel]) -> bool:
    """Whether one expression is the other times something that is evidently positive."""
    try:
        ratio = quotient(first, second, facts)
        algebra = Algebra(facts, [first, second, ratio])
        above, below = map(algebra.sign, algebra.ratio(ratio))
    except (TooLarge, ZeroDivisionError):
        return False
    return bool(above and above.strict and above == below)


def quotient(first: Expr, second: Expr, facts: Sequence[Rel]) -> Expr:
    """Read off the coefficients of a function's value, where roots may hide a common factor."""
    marker = sp.Dummy()
    for value in parts(second, Function)[-1:] if roots_in(second) else ():
        above, below = (expr.xreplace({value: marker}).diff(marker) for expr in (first, second))
        plain = above != 0 and below != 0 and not (above / below).has(marker)
        if plain and same(first * below, second * above, facts):
            return above / below
    return first / second


def same(first: Expr, second: Expr, facts: Sequence[Rel]) -> bool:
    """Whether exact algebra finds two expressions equal wherever the facts hold."""
    return bool(first == second) or _same(first, second, tuple(facts))


@lru_cache(maxsize=4096)
def _same(first: Expr, second: Expr, facts: tuple[Rel, ...]) -> bool:
    try:
        for shift in ({}, *_margins_as_symbols(sp.Tuple(first, second), facts)):
            pair = [expr.xreplace(shift) for expr in (first, second)]
            algebra = Algebra([Rel(fact.expr.xreplace(shift), fact.op) for fact in facts], pair)
            a, b = map(algebra.ratio, pair)
            if algebra.ring.reduce(a.num * b.den - b.num * a.den).is_zero():
                return True
    except (TooLarge, ZeroDivisionError):
        return False
    squares = [rational_square(expr, facts) for expr in (first, second)]
    if None in squares or not same(squares[0], squares[1], facts):
        return False
    one, other = map(Signs(facts).of, (first, second))
    return bool(one and other and one.sign == other.sign)


def _margins_as_symbols(expr: Expr, facts: Sequence[Rel]) -> Iterator[dict[Expr, Expr]]:
    """P as D + t, if P − D > 0 is under a root: the algebra would factor it in √P and √D."""
    rooted = {part for root in roots_in(expr) for part in root.base.atoms(sp.Add)}
    for margin in (fact.expr for fact in facts if fact.op == ">" and fact.expr in rooted):
        free = (term for term in margin.args if term.is_Symbol and not (margin - term).has(term))
        yield from ({x: sp.Dummy() - (margin - x)} for x in islice(free, 1))


def rational_square(expr: Expr, facts: Sequence[Rel]) -> Expr | None:
    """The square of an expression that has the root of a sum, if that square has no root."""
    if expr.has(Function) or not any(p.base.has(sp.Add) for p in roots_in(expr)):
        return None
    try:
        algebra = Algebra(facts, [expr])
        square = algebra.expr(algebra.multiply(algebra.ratio(expr), algebra.ratio(expr)))
    except (TooLarge, ZeroDivisionError):
        return None
    return None if roots_in(square) else square
