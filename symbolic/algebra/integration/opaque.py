"""An integral with no closed form, as a function of its ends and of what its integrand names.

The integrand, with a placeholder for each part that lacks the bound variable, is the function's
`template`. So the bound variable is in no argument, and no substitution can capture it.
"""

from collections.abc import Callable, Sequence
from functools import cache
from itertools import count, product
from typing import Any, ClassVar

import sympy as sp

from symbolic.algebra.balls import Point
from symbolic.algebra.integration.forms import is_zero, line, summands
from symbolic.algebra.integration.quadrature import in_balls, in_floats
from symbolic.algebra.integration.tails import cut_off, decaying
from symbolic.algebra.integration.workings import plain_sign
from symbolic.algebra.sizes import replaced
from symbolic.algebra.statements import Rel, guards
from symbolic.functions import Expr, Function, Kink, Undefined, parts, standard
from symbolic.functions.enclosures import NAN, Value
from symbolic.language.tree import INFINITY, Bind, Node

X = sp.Symbol("#x")
LOW, HIGH = sp.symbols("#low #high")


def _placeholder(n: int) -> Expr:
    return sp.Symbol(f"#p{n}")


class Integral(Function, abstract=True):
    """Its arguments are the two ends, the `size` parts, and last each undefined function of the
    integrand at both ends, which shows every rule where that function is read.

    It is defined where the integrand is defined and continuous on all of the closed range. If it
    is `endless`, it runs to infinity in place of its second argument, and the integrand must decay.
    """

    spelling, pretty, latex = "integral", "∫", r"\int"
    lemmas = ()
    template: ClassVar[Expr]
    size: ClassVar[int]
    endless: ClassVar[bool]

    @classmethod
    def _ends(cls, args: Sequence[Expr]) -> tuple[Expr, Expr]:
        return args[0], sp.oo if cls.endless else args[1]

    @property
    def ends(self) -> tuple[Expr, Expr]:
        return self._ends(self.args)

    def tree(self, convert: Callable[[Expr], Node]) -> Node:
        x, (low, high) = bound_symbol(self.args), self.ends
        top = INFINITY if self.endless else convert(high)
        return Bind("integral", (*map(convert, (self.integrand(self.args, x), x, low)), top))

    @classmethod
    def integrand(cls, args: Sequence[Expr], at: Expr) -> Expr:
        return cls._filled(cls.template, args, at)

    @classmethod
    def _named(cls, args: Sequence[Any]) -> dict[Expr, Any]:
        return {LOW: args[0], HIGH: args[1]} | {
            _placeholder(n): args[2 + n] for n in range(cls.size)
        }

    @classmethod
    def _filled(cls, expr: Expr, args: Sequence[Expr], at: Expr) -> Expr:
        return replaced(expr, cls._named(args) | {X: at})

    @classmethod
    def eval(cls, *args: Expr) -> Expr:
        """One integrand has one form, however it came about."""
        x = _unused(args)
        return opaque(cls.integrand(args, x), x, *cls._ends(args))

    @classmethod
    def must_be_positive(cls, *args: Expr) -> list[Expr]:
        unknown = _at_ends(cls.template, cls.endless) is None
        return [sp.S.Zero] if unknown else cls._bounds(args, ">")

    @classmethod
    def must_not_be_negative(cls, *args: Expr) -> list[Expr]:
        return [u for u in cls._bounds(args, ">=") if not is_zero(u)]

    @classmethod
    def _bounds(cls, args: Sequence[Expr], op: str) -> list[Expr]:
        needs = _at_ends(cls.template, cls.endless) or ()
        return [replaced(need.expr, cls._named(args)) for need in needs if need.op == op]

    def derivative(self, *args: Expr) -> tuple[Expr, ...]:
        """Leibniz's rule."""
        low, high, x = *self._ends(args), _unused(args)
        slopes = (self.template.diff(_placeholder(n)) for n in range(self.size))
        inside = [opaque(self._filled(slope, args, x), x, low, high) for slope in slopes]
        at_top = sp.S.Zero if self.endless else self.integrand(args, high)
        found = (-self.integrand(args, low), at_top, *inside)
        return (*found, *[sp.S.Zero] * (len(args) - len(found)))

    @classmethod
    def enclose(cls, args: Sequence[Value], wide: bool) -> Value:
        values = cls._named(args)
        needs, there = _at_ends(cls.template, cls.endless), Point(values)
        if needs is None or not all(map(there.truth, needs)):
            return NAN
        high, rest = cut_off(cls.template, X, args[0], values) if cls.endless else (args[1], 0)
        return in_balls(cls.template, X, args[0], high, values) + rest

    @classmethod
    def floats(cls, *args: Any) -> Any:
        values = cls._named(args)
        return in_floats(cls.template, X, args[0], None if cls.endless else args[1], values)

    @classmethod
    def in_sympy(cls, *args: Expr) -> Expr:
        x = bound_symbol(args)
        values = cls._named(args)
        return sp.Integral(standard(cls.template).xreplace(values | {X: x}), (x, *cls._ends(args)))

    def __reduce_ex__(self, protocol: Any) -> Any:
        x = _unused(self.args)
        return opaque, (self.integrand(self.args, x), x, *self.ends)


def bound_symbol(args: Sequence[Expr]) -> Expr:
    """A symbol for the bound variable that none of the arguments has."""
    taken = {x.name for x in sp.Tuple(*args).free_symbols}
    names = ("t", "u", "v", "s", *(f"t_{n}" for n in range(1, len(taken) + 1)))
    return sp.Symbol(next(name for name in names if name not in taken))


def _unused(exprs: Sequence[Expr]) -> Expr:
    """A symbol of no formula's own. The arguments of an inner integral may have the outer's."""
    taken = sp.Tuple(*exprs).free_symbols
    return next(x for n in count() if (x := sp.Symbol(f"#y{n}")) not in taken)


def opaque(g: Expr, x: Expr, low: Expr, high: Expr) -> Expr:
    """The integral of a g without corners, term by term and with constants taken out."""
    if low == high:
        return sp.S.Zero
    own = x if x.name.startswith("#y") else _unused([g])  # the order of parts depends on its name
    g, x, total = replaced(g, {x: own}), own, sp.S.Zero
    endless = high == sp.oo
    ends = (low, sp.S.Zero if endless else high)
    for term in summands(g, x) if g != 0 else ():
        factor, moving = term.as_independent(x, as_Add=False)
        if not moving.has(x):
            total += term * (high - low)
            continue
        named: dict[Expr, Expr] = {}
        template = _lifted(moving, x, named)
        unknown = [part for part in parts(moving, Undefined) if part.has(x)]
        reads = [replaced(part, {x: end}) for part in unknown for end in ends]
        total += factor * _kind(template, len(named), endless)(
            *ends, *named, *reads, evaluate=False
        )
    return total


def is_supported(expr: Expr) -> bool:
    """Whether it is known where each integral in the expression is defined."""
    return all(_at_ends(part.template, part.endless) is not None for part in parts(expr, Integral))


def _lifted(expr: Expr, x: Expr, named: dict[Expr, Expr]) -> Expr:
    if expr == x:
        return X
    if not expr.has(x):
        number, rest = expr.as_coeff_Mul()
        return number if rest == 1 else number * named.setdefault(rest, _placeholder(len(named)))
    args = expr.args
    if expr.is_Add or expr.is_Mul:
        fixed = expr.func(*(arg for arg in args if not arg.has(x)))
        args = (fixed, *(arg for arg in args if arg.has(x)))
    return expr.func(*(_lifted(arg, x, named) for arg in args))


@cache
def _kind(template: Expr, size: int, endless: bool) -> Any:
    """SymPy orders functions by the names of their classes, so the name shows the template."""
    attributes = {"template": template, "size": size, "endless": endless}
    return type(f"Integral[{template}, {endless}]", (Integral,), attributes, abstract=True)


@cache
def _at_ends(template: Expr, endless: bool) -> tuple[Rel, ...] | None:
    """What must be positive, or not negative, for the integral from LOW to HIGH to be defined."""
    form = decaying(template, X) if endless else None
    if (needs := _needs(template)) is None or (endless and form is None):
        return None
    found = [Rel(-form.exponent[-1], ">")] if form else []
    for need in needs:
        first, second = (replaced(need.expr, {X: end}) for end in (LOW, HIGH))
        if endless and need.expr.has(X):
            second = need.expr.diff(X)  # far out, a line has the sign of its slope
        if need.op == "!=":
            found.append(Rel(first * second, ">"))
        else:
            found += [Rel(first, need.op), Rel(second, ">" if endless else need.op)]
    return tuple(found)


def _needs(template: Expr) -> tuple[Rel, ...] | None:
    """Conditions, linear in the bound variable, that are enough for the integrand to be defined."""
    moving = (u for part in parts(template, Undefined) for u in part.args)
    if template.has(Kink) or not all(line(u, X) for u in moving):
        return None
    found: list[Rel] = []
    for need in guards(template):
        own = [need] if line(need.expr, X) else _enough_for(need)
        if own is None:
            return None
        found += own
    return tuple(dict.fromkeys(found))


def _enough_for(need: Rel) -> list[Rel] | None:
    """The fewest signs of its symbols that make a condition plain."""
    others = [Rel(p, ">") for p in sorted(need.expr.free_symbols - {X}, key=str)]
    for given, own in product(([], others), ([], [Rel(X, ">=")], [Rel(X, ">")])):
        sign = plain_sign(need.expr, given + own)
        if sign and sign.strict and (sign.value > 0 or need.op == "!="):
            return given + own
    return None
