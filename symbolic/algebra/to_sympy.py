"""From a tree to SymPy, noting where each operation is defined before SymPy can cancel it."""

from collections.abc import Mapping
from dataclasses import replace
from functools import cache, lru_cache, reduce

import sympy as sp

from symbolic import functions as fn
from symbolic.algebra.polynomials import TooLarge
from symbolic.algebra.sizes import bits, raised, size
from symbolic.algebra.statements import (
    FALSE,
    Formula,
    Rel,
    Shape,
    both,
    compare,
    either,
    flip,
    needs,
    on_branches,
)
from symbolic.functions import FUNCTIONS, Expr
from symbolic.language.errors import ClaimError, nearest, quoted
from symbolic.language.parse import BUILT_IN, MAX_EXPONENT, parse
from symbolic.language.shapes import SHAPES
from symbolic.language.tree import COMPARISONS, Call, Name, Node, Num, Op, is_statement, names
from symbolic.language.unparse import as_text

MAX_BITS = 10_000
MAX_NODES = 300_000
MAX_STORED_LENGTH = 200_000


class Reader:
    """Reads a formula in which every name is a symbol, as lemmas and certificates are written.

    `arities` gives the number of arguments of each undefined function.
    """

    def __init__(self, arities: Mapping[str, int]) -> None:
        self.arities = arities
        self.guards: list[Rel] = []
        self.remarks: dict[str, None] = {}  # choices made in reading, which a result must state

    def quantity(self, node: Node) -> tuple[Expr, tuple[Rel, ...]]:
        """An expression, and where it is defined."""
        outer, self.guards = self.guards, []
        try:
            return self.read(node), tuple(dict.fromkeys(self.guards))
        finally:
            self.guards = outer

    def statement(self, node: Node, negated: bool = False) -> Formula:
        """The statement, or its negation; either one holds only where it is defined."""
        match node:
            case Op("not", (inner,)):
                return self.statement(inner, not negated)
            case Op("and" | "or" as op, args):
                join = both if (op == "and") != negated else either
                return join(*(self.statement(arg, negated) for arg in args))
            case Op(op, (left, right)) if op in COMPARISONS:
                (a, first), (b, second) = self.quantity(left), self.quantity(right)
                rel = compare(a, op, b)
                return both(*first, *second, flip(rel) if negated else rel)
            case Call(kind, args, ()) if kind in SHAPES:
                if len(args) != 2:
                    raise ClaimError(f"write {kind}(f, x): a quantity, then one parameter")
                f, defined = self.quantity(args[0])
                x = self.variable(args[1], f)
                return both(*defined, Shape(kind, f, x, defined, negated=negated))
        if isinstance(node, Call) and node.fn not in (*BUILT_IN, *self.arities):
            self.read(node)
        raise ClaimError(
            f"{quoted(as_text(node))} is a quantity, not a statement: "
            "compare it, as in f >= 0, or write increasing(f, x)"
        )

    def stored(self, text: object) -> Expr:
        """An expression from a certificate."""
        return self.quantity(parse(text, max_length=MAX_STORED_LENGTH))[0]  # type: ignore[arg-type]

    def read(self, node: Node) -> Expr:
        if is_statement(node):
            raise ClaimError(f"{quoted(as_text(node))} is a statement, where a quantity is needed")
        match node:
            case Num(value):
                return sp.Rational(value.numerator, value.denominator)
            case Name():
                return self.name(node)
            case Call():
                return _bounded(self.call(node), node)
        args = [self.read(arg) for arg in node.args]
        if node.op in ("/", "**"):
            base, exponent = args if node.op == "**" else (args[1], sp.S.NegativeOne)
            power = self.power(base, exponent, node)
            return _bounded(power if node.op == "**" else args[0] * power, node)
        return -args[0] if node.op == "neg" else _bounded(_JOIN[node.op](*args), node)

    def name(self, node: Name) -> Expr:
        return symbol_named(as_text(node))

    def variable(self, node: Node, f: Expr) -> Expr:
        """The symbol that moves in a derivative or a shape."""
        x = self.read(node)
        if not x.is_Symbol:
            raise ClaimError(f"{quoted(as_text(node))} is not a parameter, so it cannot be varied")
        return x

    def call(self, node: Call) -> Expr:
        """A model's own function comes first, so that a new built-in takes no name from it."""
        name = node.fn
        if name in self.arities and node.args:
            args = [self.read(arg) for arg in node.args]
            _count(node, self.arities[name])
            if len(node.orders) not in (0, len(args)):
                raise ClaimError(f"write a derivative of {name} with d(), as in d({name}(x, y), x)")
            return fn.undefined(name, node.orders or (0,) * len(args))(*args)
        function = FUNCTIONS.get(name)
        if function is None or node.orders or (node.args and not function.arity):
            known = [own for own, function in FUNCTIONS.items() if function.arity]
            hint = nearest(name, (*BUILT_IN, *known, *self.arities)) or (
                f"; write * for a product, or declare {name} as an undefined function"
            )
            raise ClaimError(f"{quoted(as_text(node))} is not a known function{hint}")
        if function in (fn.Min, fn.Max):
            _count(node, max(2, len(node.args)))
            return reduce(function, map(self.read, node.args))
        _count(node, function.arity)
        if function in fn.PIECEWISE:
            return self._piecewise(function, *node.args)
        args = [self.read(arg) for arg in node.args]
        if name == "sqrt":
            return self.power(args[0], sp.S.Half, node)
        if issubclass(function, fn.Shorthand):
            return _written_out(function.formula).xreplace({sp.Symbol("u"): args[0]})
        return function(*args) if self._defined(function, args, node) else sp.S.One

    def _piecewise(self, kind: type, switch: Node, above: Node, below: Node) -> Expr:
        u, (a, first), (b, second) = self.read(switch), self.quantity(above), self.quantity(below)
        self.guards += on_branches(kind, u, first, second)
        return kind(u, a, b)

    def power(self, base: Expr, exponent: Expr, node: Node) -> Expr:
        kind = sp.Pow if exponent.is_Rational else fn.Power
        if not self._defined(kind, [base, exponent], node):
            return sp.S.One
        if kind is fn.Power:
            return fn.Power(base, exponent)
        try:
            return _rational_power(base, exponent)
        except TooLarge:
            raise too_large(node) from None

    def _defined(self, kind: type, args: list[Expr], node: Node) -> bool:
        for guard in needs(kind, tuple(args)):
            if not guard.expr.is_Rational:
                self.guards.append(guard)
            elif not {">": guard.expr > 0, ">=": guard.expr >= 0}.get(guard.op, guard.expr != 0):
                if not names(node):
                    raise ClaimError(f"{quoted(as_text(node))} is undefined")
                self.guards.append(replace(FALSE, guard=True))
                return False
        return True


_JOIN = {"+": sp.Add, "*": sp.Mul}


@cache
def _written_out(formula: str) -> Expr:
    """The formula of a shorthand, which is defined for every u."""
    return Reader({}).stored(formula)


def _count(node: Call, wanted: int) -> None:
    if len(node.args) != wanted:
        arguments = "1 argument" if wanted == 1 else f"{wanted} arguments"
        raise ClaimError(f"{node.fn} takes {arguments}, not {len(node.args)}")


def _bounded(expr: Expr, node: Node) -> Expr:
    """SymPy multiplies out numbers and exponents at once, so each new one is checked."""
    if _is_past_limits(expr):
        raise too_large(node)
    return expr


@lru_cache(maxsize=4096)
def _is_past_limits(expr: Expr) -> bool:
    factors = (f for term in sp.Add.make_args(expr) for f in sp.Mul.make_args(term))
    return size(expr) > MAX_NODES or any(
        bits(f) > MAX_BITS if f.is_Rational else f.is_Pow and abs(f.exp) > MAX_EXPONENT
        for f in factors
    )


@lru_cache(maxsize=4096)
def _rational_power(base: Expr, exponent: Expr) -> Expr:
    most = max(map(bits, fn.parts(base, sp.Rational)), default=1)
    if abs(exponent) > MAX_EXPONENT or most * abs(exponent) > MAX_BITS:
        raise TooLarge
    if base.is_Pow and base.exp.is_even and exponent.q == 2:
        return fn.Abs(base.base) ** (base.exp * exponent)
    return raised(base, exponent)


@lru_cache(maxsize=4096)
def symbol_named(name: str) -> Expr:
    """SymPy works out the assumptions of a symbol anew before it consults its own cache."""
    return sp.Symbol(name)


def too_large(node: Node) -> ClaimError:
    return ClaimError(
        f"{quoted(as_text(node))} is too large: the limits are exponents of {MAX_EXPONENT:,}, "
        f"numbers of {MAX_BITS:,} bits, and {MAX_NODES:,} terms with the definitions written out"
    )
