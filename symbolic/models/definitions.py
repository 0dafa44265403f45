"""Reads the names of a question: its definitions, their arguments, and derivatives."""

from collections.abc import Container, Iterable, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import replace
from functools import cached_property

import sympy as sp

from symbolic.algebra.polynomials import TooLarge
from symbolic.algebra.sizes import replaced, size
from symbolic.algebra.statements import FALSE, Formula, Rel, guards, smooth
from symbolic.algebra.to_sympy import MAX_NODES, Reader, too_large
from symbolic.functions import Expr, Pick, derivative_of, parts
from symbolic.language.errors import ClaimError, nearest, quoted
from symbolic.language.parse import MAX_NESTING
from symbolic.language.tree import Call, Name, Node, Op, is_threshold, number, unfolded
from symbolic.language.unparse import as_text
from symbolic.models import expectations, limits
from symbolic.models.implicit import Condition, Unknowns
from symbolic.models.model import Signature
from symbolic.models.question import Question

MAX_ORDER = 8
MAX_CALLS = 2_000


class Translator(Reader):
    """A definition is read as if its body stood in its place, as on paper. So the argument of a
    function reaches every definition that its body uses.
    """

    def __init__(self, question: Question) -> None:
        self.question, self.model = question, question.model
        super().__init__({name: len(own.formals) for name, own in self.model.undefined.items()})
        self.used: dict[Expr, None] = {}  # the symbols that have been read
        self.differentiated: dict[Expr, None] = {}  # the symbols that have moved the unknowns
        # (f, x) → the other terms of the sum, where f is varied in a sum whose last term is x
        self.sums: dict[tuple[Expr, Expr], set[Expr]] = {}
        self.unsettled: dict[str, None] = {}  # decisions read that may differ between equilibria
        self.made_up: set[Expr] = set()  # symbols that the model gives no range
        self.continuous: set[Expr] = set()  # regimes whose two formulas are known to meet
        self.in_conditions: list[Expr] = []
        self.bound: dict[str, Expr] = {}
        self.open: list[str] = []
        self._partial = False
        self._calls = 0
        self._known: dict[object, tuple[Expr, tuple[Rel, ...]]] = {}

    def statement(self, node: Node, negated: bool = False) -> Formula:
        if is_threshold(node):
            raise ClaimError("threshold(A, x) must be the whole claim")
        node = unfolded(node)
        return limits.read_comparison(self, node, negated) or super().statement(node, negated)

    def name(self, node: Name) -> Expr:
        if not node.index and node.id in self.bound:
            return self.bound[node.id]
        if (own := self.model.defined.get(node.id)) and not own.formals and not node.index:
            return self.meaning(node.id, own.trees[0])
        if (found := expectations.read_name(self, node)) is not None:
            return found
        model = self.model
        if node.id in model.defined or node.id in model.undefined:
            raise ClaimError(f"{as_text(node)} does not fit how the model declares {node.id}")
        if "." in node.id:
            scenario = node.id.partition(".")[0]
            raise ClaimError(
                f"{node.id} is not part of the claim language here: there is no scenario {scenario}"
            )
        return self.symbol(node)

    def symbol(self, node: Name) -> Expr:
        """A name that stands for nothing but itself."""
        declared = self.model.declared
        if self.model.parameters and node.id not in declared:
            hint = nearest(node.id, declared)
            raise ClaimError(f"{node.id} is not among the model's parameters{hint}")
        entries = [self.read(entry) for entry in node.index]
        if not all(entry.is_Integer for entry in entries):
            raise ClaimError(f"{as_text(node)}: {node.id} does not take that index")
        return self.use(super().name(Name(node.id, tuple(number(int(n)) for n in entries))))

    def use(self, found: Expr) -> Expr:
        self.used[found] = None
        return found

    def bounds(self) -> Iterable[Formula]:
        """The bounds of those symbols read so far that a theory made up."""
        return ()

    def standing(self) -> Iterable[Formula]:
        """What the model assumes besides its assumptions and its ranges."""
        return ()

    def meaning(self, name: str, body: Node, place: object = None) -> Expr:
        """The value of a definition. A theory may read one body at several places."""
        key = (body, place, self._partial, tuple(self.bound.items()))
        if key not in self._known:
            with self.within(name, {}):
                self._known[key] = self.quantity(body)
        self.guards += self._known[key][1]
        return self._known[key][0]

    def call(self, node: Call) -> Expr:
        if not node.args:
            return super().call(node)
        if node.fn in ("d", "elasticity") and not node.orders:
            return self._derivative(node)
        if (own := self.model.defined.get(node.fn)) and len(own.formals) == len(node.args):
            return self._applied(node, own)
        if own or (node.fn in ("pick", "regime") and node.fn not in self.arities):
            raise ClaimError(f"{quoted(as_text(node))} does not fit how {node.fn} is defined")
        if limits.is_limit(self, node):
            return limits.read_limit(self, node)
        if (
            node.fn not in self.model.undefined
            and (found := expectations.read_call(self, node)) is not None
        ):
            return found
        return super().call(node)

    @contextmanager
    def within(self, name: str, bound: Mapping[str, Expr]) -> Iterator[None]:
        """Read the body of a definition, with further arguments bound."""
        if name in self.open:
            raise ClaimError(f"{name} is defined in terms of itself")
        if len(self.open) > MAX_NESTING:
            raise ClaimError(f"definitions are nested too deeply; the limit is {MAX_NESTING}")
        outer, self.bound = self.bound, self.bound | dict(bound)
        self.open.append(name)
        try:
            yield
        finally:
            self.bound = outer
            self.open.pop()

    @cached_property
    def unknowns(self) -> Unknowns:
        """Reading their conditions uses no symbol: a claim that needs them brings those in."""
        outer = self._partial, self.open, self.bound, self.used
        self._partial, self.open, self.bound, self.used = True, [], {}, {}
        try:
            conditions = [self.condition(tree) for tree in self.model.equations]
            self.in_conditions = list(self.used)
        finally:
            self._partial, self.open, self.bound, self.used = outer
        return Unknowns([sp.Symbol(name) for name in self.model.unknowns], conditions)

    def condition(self, tree: Node) -> Condition:
        """The left side of an equation less its right."""
        assert isinstance(tree, Op)
        (left, first), (right, second) = map(self.quantity, tree.args)
        return left - right, first + second

    def _applied(self, node: Call, own: Signature) -> Expr:
        """A defined function, or its derivative, at its arguments."""
        self._calls += 1
        if self._calls > MAX_CALLS:
            raise ClaimError(f"the definitions are applied too often; the limit is {MAX_CALLS:,}")
        if len(node.orders) not in (0, len(node.args)):
            raise ClaimError(f"write a derivative of {node.fn} with d(f, x)")
        formals = {name: sp.Dummy(name) for name in own.formals}
        values = dict(zip(formals.values(), map(self.read, node.args), strict=True))
        with self.within(node.fn, formals):
            body, defined = self.quantity(own.trees[0])
        for formal, order in zip(formals.values(), node.orders, strict=False):
            for _ in range(order):
                defined += self._has_slope(body, [formal])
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
        f = result = self.differentiable(node.args[0])
        variables = [self.variable(arg, f) for arg in node.args[1:]]
        in_unknown = any(x.is_Dummy or x.name in self.model.unknowns for x in variables)
        for x in variables:
            moving = [x] if self._partial or in_unknown else self.unknowns.moving(x)
            self.guards += self._has_slope(result, moving)
            if result.has(*moving[1:]):
                self.differentiated[x] = None
                self.guards += self.unknowns.smooth(moving)
                result = self.unknowns.derivative(result, x)
            else:
                result = derivative_of(result, x)
            if size(result) > MAX_NODES:
                raise too_large(node)
            self.guards += guards(result)
        if node.fn == "elasticity":
            return result * self.read(node.args[1]) * self.power(f, sp.S.NegativeOne, node)
        return result

    def differentiable(self, node: Node) -> Expr:
        """A quantity whose derivative is asked for. A theory refuses those that have none."""
        return self.read(node)

    def _has_slope(self, f: Expr, moving: list[Expr]) -> tuple[Rel, ...]:
        """Where f has a derivative on each side: no root is at zero, and nothing jumps."""
        return (*smooth(f, moving), *jumps(f, moving, self.continuous))


def jumps(f: Expr, moving: Iterable[Expr], continuous: Container[Expr]) -> list[Rel]:
    """That no moving part of f which may jump is at its switch."""
    switches = (pick.switch for pick in parts(f, Pick) if pick not in continuous)
    return [Rel(switch, "!=", guard=True) for switch in switches if switch.has(*moving)]
