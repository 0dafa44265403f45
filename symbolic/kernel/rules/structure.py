"""The rule that reads the direction of a function off its formula, with no derivative."""

from collections.abc import Callable, Mapping
from dataclasses import replace
from functools import lru_cache
from math import prod
from typing import Any, NamedTuple

from symbolic.algebra.statements import Rel, Shape, both, conjuncts, guards, signed
from symbolic.algebra.to_sympy import MAX_STORED_LENGTH, Reader
from symbolic.functions import LEMMAS, Expr, Pick, Undefined
from symbolic.kernel import shapes
from symbolic.kernel.errors import InvalidCertificate, entry, require
from symbolic.kernel.goals import Goal, goals
from symbolic.kernel.rules.base import Remaining, Step
from symbolic.language.parse import parse
from symbolic.language.tree import Call, Name, Node, Op
from symbolic.models.problem import Problem

DIRECTIONS = {"increasing": 1, "decreasing": -1}
KINDS = {way: kind for kind, way in DIRECTIONS.items()}
_RISING = ("sqrt", "max", "min", "pos")  # beside those with a lemma that says so

Move = tuple[Node, int]  # a formula, and 1 if it never falls as x rises, or −1 if it never rises


class Reason(NamedTuple):
    """A formula moves as it should if the `inner` ones do, and each of `signs` is true."""

    inner: list[Move]
    signs: dict[Node, Rel]


def monotone(problem: Problem, goal: Goal, step: Step) -> Remaining:
    """Sums, compositions, and products of factors of fixed sign keep the order of two points.

    `form` is the function, in names that `where` defines. Its direction is read off as
    `Composition.reason` says, down to x itself and to the formulas in `parts`. A factor is taken to
    be at least 0, or at most 0 if it is in `negative`. Premises, on the whole domain of the shape:
    both are defined, they are equal, and the factors have those signs. Left to show: the direction
    of each part. The domain need not be an interval, nor the function continuous.
    """
    claim = goal.claim
    if not isinstance(claim, Shape) or claim.negated or claim.kind not in DIRECTIONS:
        raise InvalidCertificate("the rule for monotone parts is used on another statement")
    require(claim.x not in problem.pinned, "a law may fail between two points")
    form, composition, moves = argument(problem, claim, step)
    value, defined = composition.quantity(form)
    moving = problem.moving(claim.x)
    for expr in (claim.f, *composition.values.values()):
        require(not expr.has(Pick, *moving[1:]), "a part may jump, or move with an unknown")
    fixed = (hyp for hyp in goal.hyps if not shapes.moves(hyp, moving))
    domain = conjuncts([*claim.domain, *fixed])
    signs = [rel for reason in moves.values() if reason for rel in reason.signs.values()]
    premises = both(*guards(claim.f), *defined, Rel(claim.f - value, "=="), *signs)
    left = []
    for (node, way), reason in moves.items():
        if reason is None:
            f = composition.value(node)
            left.append(Goal(goal.hyps, replace(claim, kind=KINDS[way], f=f, guards=guards(f))))
    return Remaining(goals(domain, premises), left)


def argument(
    problem: Problem, claim: Shape, step: Step
) -> tuple[Node, "Composition", dict[Move, Reason | None]]:
    """Each move that the step relies on, after those that it rests on. A part has no reason."""
    where = {_tree(name): _tree(text) for name, text in entry(step, "where", dict).items()}
    parts, negative = ({*map(_tree, entry(step, key, list))} for key in ("parts", "negative"))
    composition = Composition(problem, claim.x, where, negative.__contains__)
    found: dict[Move, Reason | None] = {}

    def visit(move: Move) -> None:
        if move in found or not composition.moves(move[0]):
            return
        reason = None if move[0] in parts else composition.reason(*move)
        require(reason or move[0] in parts, "a direction cannot be read off the formula")
        for inner in reason.inner if reason else ():
            visit(inner)
        found[move] = reason

    form = _tree(entry(step, "form", str))
    visit((form, DIRECTIONS[claim.kind]))
    return form, composition, found


def _tree(text: Any) -> Node:
    require(isinstance(text, str), "a formula is not a text")
    return parse(text, max_length=MAX_STORED_LENGTH)


@lru_cache(maxsize=64)
def _readings(where: object, arities: object) -> dict[Node, tuple[Expr, tuple[Rel, ...]]]:
    """The value and the guards of each tree read so far. They depend on these two alone."""
    return {}


class Composition(Reader):
    """Formulas in the names of `where`, as functions of x."""

    def __init__(
        self,
        problem: Problem,
        x: Expr,
        where: Mapping[Node, Node],
        is_negative: Callable[[Node], bool],
    ) -> None:
        super().__init__(problem.plain.arities)
        self.problem, self.x, self.is_negative = problem, x, is_negative
        self.where = dict(where)
        self.values: dict[Node, Expr] = {}
        self._known = _readings(frozenset(where.items()), frozenset(self.arities.items()))

    def read(self, node: Node) -> Expr:
        if (known := self._known.get(node)) is None:
            start = len(self.guards)
            named = isinstance(node, Name) and node in self.where
            value = self.read(self.where[node]) if named else super().read(node)
            self._known[node] = value, tuple(dict.fromkeys(self.guards[start:]))
            return value
        self.guards += known[1]
        return known[0]

    def value(self, node: Node) -> Expr:
        if node not in self.values:
            self.values[node] = self.quantity(node)[0]
        return self.values[node]

    def moves(self, node: Node) -> bool:
        return bool(self.value(node).has(self.x))

    def reason(self, node: Node, way: int) -> Reason | None:
        """What makes a formula that has x move the given way, if its outermost operation says."""
        match node:
            case Name() if node in self.where:
                return Reason([(self.where[node], way)], {})
            case Name():
                return Reason([], {}) if way > 0 else None  # x itself
            case Op("+", terms):
                return Reason([(term, way) for term in terms], {})
            case Op("neg", (inner,)):
                return Reason([(inner, -way)], {})
            case Op("*", factors):
                return self._product([(factor, 1) for factor in factors], way)
            case Op("/", (above, below)):
                return self._product([(above, 1), (below, -1)], way)
            case Op("**", (base, exponent)) if not self.moves(exponent):
                return self._power(base, exponent, way)
            case Call(name, args, ()) if name in self.arities:
                return self._by_laws(node, way)
            case Call(name, args, ()) if name in _RISING or f"{name} rises" in LEMMAS:
                return Reason([(arg, way) for arg in args], {})
        return None

    def _side(self, node: Node) -> int:
        return -1 if self.is_negative(node) else 1

    def _product(self, factors: list[tuple[Node, int]], way: int) -> Reason:
        """Each factor has the power 1 or −1. The size of the product moves with theirs.

        A factor above the line needs no sign if it alone moves.
        """
        moving = [factor for factor in factors if self.moves(factor[0])]
        size = way * prod(self._side(node) for node, _ in factors)
        signs = {
            node: Rel(self._side(node) * self.value(node), ">=" if power > 0 else ">")
            for node, power in factors
            if moving != [(node, 1)] or power < 0
        }
        return Reason([(node, size * power * self._side(node)) for node, power in moving], signs)

    def _power(self, base: Node, exponent: Node, way: int) -> Reason | None:
        """u^p rises with u ≥ 0 if p ≥ 0, and falls if p ≤ 0. For an even p it is also (−u)^p."""
        side, turn, p = self._side(base), self._side(exponent), self.value(exponent)
        if side < 0 and not (p.is_Integer and p % 2 == 0):
            return None
        signs = {base: signed(self.value(base), side), exponent: signed(p, turn)}
        return Reason([(base, way * side * turn)], signs)

    def _by_laws(self, node: Call, way: int) -> Reason | None:
        """A function that the theory knows to be monotone, everywhere, in each moving argument."""
        ways = {}
        for law in self.problem.laws.values():
            if law.function == node.fn and not law.premises and law not in self.problem.declared:
                sign, slope = law.conclusion.expr.as_coeff_Mul()
                plain = isinstance(slope, Undefined) and slope.args == law.variables
                first = plain and (slope.spelling, sum(slope.orders)) == (node.fn, 1)
                if first and law.conclusion.op == ">=":
                    ways[slope.orders.index(1)] = 1 if sign > 0 else -1
        moving = [place for place, arg in enumerate(node.args) if self.moves(arg)]
        if not set(moving) <= set(ways):
            return None
        return Reason([(node.args[place], way * ways[place]) for place in moving], {})
