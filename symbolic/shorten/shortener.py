"""An expression as short as it can be made in the names of its question.

The exact algebra cancels and factors it, and `writer.py` proposes ways to write it.
"""

from collections.abc import Callable, Sequence

import sympy as sp

from symbolic.algebra.atoms import Algebra
from symbolic.algebra.from_sympy import tree_of
from symbolic.algebra.polynomials import (
    TooLarge,
)
from symbolic.algebra.statements import Formula, Rel
from symbolic.functions import Expr, parts
from symbolic.language.builders import is_negative, negative, total
from symbolic.language.tree import Call, Node, Num, Op, calls, names, walk
from symbolic.models.problem import Problem
from symbolic.shorten import names as named
from symbolic.shorten.equations import reduced
from symbolic.shorten.products import flat, negated, size
from symbolic.shorten.readback import Readback, rational_square
from symbolic.shorten.signs import Signs
from symbolic.shorten.tidy import product as product_of
from symbolic.shorten.tidy import tidy
from symbolic.shorten.writer import Writer, without_signed_factors


class Shortener:
    """Without `names`, it uses none of the question's: a lemma is stated in its own symbols."""

    def __init__(
        self, problem: Problem, hyps: Sequence[Formula] | None = None, names: bool = True
    ) -> None:
        self.problem = problem
        self.facts = [h for h in (problem.hyps if hyps is None else hyps) if isinstance(h, Rel)]
        self.named = list(named.quantities(problem)) if names else []
        self._readback = Readback(problem, {}, (), (), names)
        self.signs = Signs(self.facts)
        self._trees: dict[tuple[Expr, bool], Node] = {}
        self._writer: Writer | None = None

    def tree(self, expr: Expr, exact: bool = False) -> Node:
        """A short form that has been read back and found equal; otherwise the plain one.

        With `exact`, the expression as given is no candidate: all that cancels is cancelled.
        """
        if (expr, exact) not in self._trees:
            tree = tidy(self._tree(expr, exact))
            true = self._readback.equals(tree, expr, self.facts)
            self._trees[expr, exact] = tree if true else tree_of(expr)
        return self._trees[expr, exact]

    def _tree(self, expr: Expr, exact: bool) -> Node:
        for tree, value in self.named:
            if value == expr and not expr.is_Atom:
                return tree
        if expr.is_Atom:
            return self.as_given(expr)
        options = self._attempt(expr, lambda writer: writer.options(expr))
        if options and _nests_roots(options[0]) and (root := self._under_one_root(expr)):
            options = sorted([*options, root], key=size)
        if options and (exact or _has_fraction_below(expr)):
            return options[0]
        return min([*options, self.as_given(expr)], key=size)

    def _under_one_root(self, expr: Expr) -> Node | None:
        """From its square, since the algebra takes √(P − D) apart where it also has √P and √D."""
        if (square := rational_square(expr, self.facts)) is None:
            return None
        whole = self._writer_for(square)
        tree = whole.root(whole.algebra.ratio(square))
        either = (tree, negative(tree)) if tree else ()
        return next((one for one in either if self._readback.equals(one, expr, self.facts)), None)

    def as_given(self, expr: Expr) -> Node:
        return named.plain(self.problem, tree_of(expr))

    def given(self, expr: Expr, facts: Sequence[Rel]) -> Expr:
        """The expression that is shortest to write, of those that the equations make equal."""
        return reduced(expr, facts, lambda option: size(self.tree(option)))

    def comparison(self, rel: Rel, x: Expr = None) -> Node:
        """The same condition with its positive factors dropped, and a side for each sign."""
        found = self._attempt(rel.expr, lambda writer: [writer.terms_of_sign(rel.expr)])
        return sides(found[0] if found else self.tree(rel.expr), rel.op, x)

    def core(self, expr: Expr) -> Expr:
        """The numerator, without its factors that are evidently positive."""
        try:
            algebra = Algebra(self.facts, [expr])
            return algebra.expr(without_signed_factors(algebra, algebra.ratio(expr).num))
        except (TooLarge, ZeroDivisionError):
            return expr

    def groups(self, expr: Expr) -> list[Expr]:
        """The expression as terms, each with its own roots and function values."""
        writer = self._writer_for(expr)
        num, den = writer.algebra.ratio(expr)
        found = (writer.algebra.make(group, den) for group in writer.by_kernel(num))
        return [sp.factor_terms(writer.algebra.expr(group)) for group in found]

    def _writer_for(self, expr: Expr) -> Writer:
        algebra = Algebra(self.facts, [expr, *(value for _, value in self.named)])
        return Writer(self.problem, self.named, self.signs, algebra)

    def _attempt(self, expr: Expr, write: Callable[[Writer], list[Node]]) -> list[Node]:
        for fresh in (True,) if self._writer is None else (False, True):
            try:
                if fresh or self._writer is None:
                    self._writer = self._writer_for(expr)
                return write(self._writer)
            except (TooLarge, ZeroDivisionError, OverflowError):
                continue
        return []


def sides(tree: Node, op: str, x: Expr = None) -> Node:
    """`tree op 0`, with the negative terms moved across, and x or any symbol on the left."""
    terms = flat("+", [negated(negative(tree)) if is_negative(tree) else tree])
    left = total([term for term in terms if not is_negative(term)])
    right = total([negative(term) for term in terms if is_negative(term)])
    left, right = _plainer(left, right)
    moving = {x.name.split("[")[0]} if x is not None else set()
    if not names(left) or (moving & names(right) and not moving & names(left)):
        return Op(op.replace(">", "<"), (right, left))
    return Op(op, (left, right))


def _plainer(left: Node, right: Node) -> tuple[Node, Node]:
    """Two sides that compare alike: without a root or a logarithm on both, or a scale on one."""
    match left, right:
        case Call("sqrt" | "log" as name, (u,), ()), Call(other, (v,), ()) if name == other:
            return u, v
        case Op("/", (above, Num(below))), Num(bound) if bound and below > 0:
            first, *rest = flat("*", [above])
            if isinstance(first, Num) and rest and first.value > 0:
                return product_of(*rest), Num(bound * below / first.value)
            return above, Num(bound * below)
        case Num(), Op("/", _):
            return _plainer(right, left)[::-1]
    return left, right


def _has_fraction_below(expr: Expr) -> bool:
    """As 1/(δ − 4/3) has, which is short, and yet not as anyone writes it."""
    sums = (p.base for p in parts(expr, sp.Pow) if p.exp.is_negative and p.base.is_Add)
    return any(term.as_coeff_Mul()[0].q > 1 for below in sums for term in below.args)


def _nests_roots(tree: Node) -> bool:
    roots = (node for node in walk(tree) if isinstance(node, Call) and node.fn == "sqrt")
    return any("sqrt" in calls(*root.args) for root in roots)
