"""What every function of the claim language must supply.

SymPy's own `exp`, `log` and `Max` rewrite themselves, and can spend any time doing so, as in
exp(10**9*log(9)). They also take the sign of a constant from floats. Ours stay as written, and
have no float value as far as SymPy knows; `standard` turns them into SymPy's for outside use.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import lru_cache
from itertools import starmap
from typing import Any, ClassVar

import sympy as sp
from flint import arb, fmpq

from symbolic.functions.enclosures import Value, over

Expr = Any  # SymPy ships no annotations

PARTS = (
    *("spelling", "pretty", "latex", "lemmas"),
    *("must_be_positive", "derivative", "ball", "floats", "in_sympy"),
)


@dataclass(frozen=True)
class Lemma:
    """A fact that a proof may use unproved. It holds wherever it is defined and `given` is true."""

    name: str
    statement: str
    reason: str
    given: str = ""


def rising(name: str, reason: str) -> tuple[Lemma, Lemma]:
    """The lemmas of a function that rises strictly."""
    return (
        Lemma(f"{name} rises", f"{name}(u) >= {name}(v)", reason, "u >= v"),
        Lemma(f"{name} rises strictly", f"{name}(u) > {name}(v)", reason, "u > v"),
    )


class Function(sp.Function):  # type: ignore[misc]
    """A subclass is refused unless it has all of `PARTS`, or is declared with `abstract=True`.

    spelling, pretty, latex   its name in a claim, in Unicode and in LaTeX
    lemmas                    what a proof may assume of it
    must_be_positive(*args)   its domain: the expressions that must be positive, perhaps none
    derivative(self, *args)   its derivative; with several arguments, a tuple of the partial ones
    ball(*args)               its value in Arb, and NaN unless it is certainly defined
    floats(*args)             its value in NumPy
    in_sympy(*args)           the same function for SymPy's users

    Unless it is a `Kink`, it must have derivatives of all orders on its domain.
    """

    spelling: ClassVar[str]
    pretty: ClassVar[str]
    latex: ClassVar[str]
    lemmas: ClassVar[tuple[Lemma, ...]]

    arity: ClassVar[int] = 1
    legend: ClassVar[str] = ""  # what a reader is told it is, if the name does not say
    positive: ClassVar[bool] = False  # whether all its values are
    turns: ClassVar[tuple[int, ...]] = ()  # it is monotone between these arguments
    exact: ClassVar[tuple[tuple[Expr, Expr], ...]] = ()  # rational arguments with rational values
    orders: ClassVar[tuple[int, ...]] = ()  # see `Undefined`

    def __init_subclass__(cls, abstract: bool = False) -> None:
        super().__init_subclass__()
        missing = [part for part in PARTS if not hasattr(cls, part)]
        if missing and not abstract:
            raise TypeError(f"the function {cls.__name__} lacks {', '.join(missing)}")
        cls._exact = [(fmpq(u.p, u.q), fmpq(v.p, v.q)) for u, v in cls.exact]

    @classmethod
    def eval(cls, *args: Expr) -> Expr:
        return next((value for at, value in cls.exact if args[0] == at), None)

    @classmethod
    def enclose(cls, args: Sequence[Value], wide: bool) -> Value:
        """The value, exactly if it is known. With `wide` the argument is a whole interval."""
        (u,) = args
        for at, value in cls._exact:
            if u == at:
                return value
        found = over(cls.ball, u, wide)
        for turn in cls.turns:
            if wide and isinstance(u, arb) and u.contains(turn):
                found = found.union(cls.ball(fmpq(turn)))
        return found

    @classmethod
    def must_not_be_negative(cls, *args: Expr) -> list[Expr]:
        """Closed ends of its domain. There it is continuous and may lack a slope, as a root is."""
        return []

    @classmethod
    def smooth_where(cls, *args: Expr) -> list[Expr]:
        """What must be positive for it to have a slope, if being defined is not enough."""
        return []

    def restated(self) -> Expr:
        """The same value in other functions, if exact algebra is to read it so."""
        return None

    def fdiff(self, argindex: int = 1) -> Expr:
        slopes = self.derivative(*self.args)
        return slopes if len(self.args) == 1 else slopes[argindex - 1]

    def _eval_derivative(self, x: Expr) -> Expr:
        """The chain rule."""
        rates = enumerate((derivative_of(arg, x) for arg in self.args), 1)
        return sp.Add(*(self.fdiff(n) * rate for n, rate in rates if rate != 0))

    def _eval_evalf(self, prec: int) -> Expr:
        return None


class Shorthand:
    """A name for a formula in u. It is written out when read, which gives it its other parts."""

    spelling: ClassVar[str]
    pretty: ClassVar[str]
    latex: ClassVar[str]
    formula: ClassVar[str]
    lemmas: ClassVar[tuple[Lemma, ...]]
    arity: ClassVar[int] = 1
    legend: ClassVar[str] = ""


def everywhere(*args: Expr) -> list[Expr]:
    """The domain of a function that is always defined."""
    return []


def library(module: str, name: str) -> Any:
    """A function of NumPy or SciPy that is imported when first called: `prove` loads neither."""

    def call(*args: Any) -> Any:
        return getattr(__import__(module, fromlist=[name]), name)(*args)

    return staticmethod(call)


def parts(expr: Expr, kind: Any = sp.Basic) -> list[Expr]:
    """The distinct subexpressions of a kind, each after those inside it, in a fixed order."""
    return list(_parts(expr, kind))


@lru_cache(maxsize=4096)
def _parts(expr: Expr, kind: Any) -> tuple[Expr, ...]:
    return tuple(node for node in _all_parts(expr) if isinstance(node, kind))


@lru_cache(maxsize=4096)
def _all_parts(expr: Expr) -> tuple[Expr, ...]:
    seen: dict[Expr, None] = {}

    def visit(node: Expr) -> None:
        if node not in seen:
            for arg in node.args:
                visit(arg)
            seen[node] = None

    visit(expr)
    return tuple(seen)


def roots_in(expr: Expr) -> list[Expr]:
    """The powers whose exponent is a fraction."""
    return [power for power in parts(expr, sp.Pow) if not power.exp.is_Integer]


@lru_cache(maxsize=4096)
def derivative_of(expr: Expr, x: Expr) -> Expr:
    """The same as `expr.diff(x)`, remembered part by part.

    SymPy's spends most of its time in asking whether each part is zero.
    """
    if not expr.has(x):
        return sp.S.Zero
    args = expr.args
    if expr.is_Add:
        return sp.Add(*(derivative_of(term, x) for term in args))
    moving = [n for n, arg in enumerate(args) if arg.has(x)]
    if expr.is_Mul:
        terms = ((*args[:n], derivative_of(args[n], x), *args[n + 1 :]) for n in moving)
        return sp.Add(*starmap(sp.Mul, terms))
    if expr.is_Pow and expr.exp.is_Rational:
        return expr * (derivative_of(expr.base, x) * expr.exp / expr.base)
    if isinstance(expr, Function):
        return expr._eval_derivative(x)
    return expr.diff(x)


def standard(expr: Expr) -> Expr:
    """The same expression for outside use: in SymPy's own functions, and those of `outward`."""
    if expr.is_Atom:
        return expr
    build = expr.in_sympy if isinstance(expr, Function) else expr.func
    return build(*map(standard, expr.args))
