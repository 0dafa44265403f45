"""The functions of the claim language, as SymPy classes: a derivative and a printed form for each.

SymPy's own `exp`, `log` and `Max` rewrite themselves, and can spend any time doing so, as in
exp(10**9*log(9)). These stay as written; `standard` turns them into SymPy's for outside use.
"""

from functools import cache
from typing import Any, ClassVar

import sympy as sp

Expr = Any  # SymPy ships no annotations


class Function(sp.Function):  # type: ignore[misc]
    spelling: ClassVar[str]
    orders: ClassVar[tuple[int, ...]] = ()

    def _eval_evalf(self, prec: int) -> Expr:
        return None


class _Normal(Function):
    latex: ClassVar[str]

    def _eval_evalf(self, prec: int) -> Expr:
        try:
            return self._eval_rewrite_as_erf(*self.args)._eval_evalf(prec)
        except OverflowError:
            return None

    def _latex(self, printer: Any, exp: str | None = None) -> str:
        shown = rf"{self.latex}\left({printer._print(self.args[0])}\right)"
        return f"{shown}^{{{exp}}}" if exp else shown


class Phi(_Normal):
    """The standard normal distribution function."""

    spelling, latex = "Phi", r"\Phi"

    @classmethod
    def eval(cls, u: Expr) -> Expr:
        return sp.S.Half if u == 0 else None

    def fdiff(self, argindex: int = 1) -> Expr:
        return phi(self.args[0])

    def _eval_rewrite_as_erf(self, u: Expr, **hints: Any) -> Expr:
        return sp.erfc(-u / sp.sqrt(2)) / 2


class phi(_Normal):
    """The standard normal density."""

    spelling, latex = "phi", r"\phi"

    def fdiff(self, argindex: int = 1) -> Expr:
        return -self.args[0] * self

    def _eval_rewrite_as_erf(self, u: Expr, **hints: Any) -> Expr:
        return sp.exp(-(u**2) / 2) / sp.sqrt(2 * sp.pi)


class Phi_inv(_Normal):
    """The standard normal quantile."""

    spelling, latex = "Phi_inv", r"\Phi^{-1}"

    @classmethod
    def eval(cls, p: Expr) -> Expr:
        return sp.S.Zero if p == sp.S.Half else None

    def fdiff(self, argindex: int = 1) -> Expr:
        return 1 / phi(self)

    def _eval_rewrite_as_erf(self, p: Expr, **hints: Any) -> Expr:
        return sp.sqrt(2) * sp.erfinv(2 * p - 1)


class Exp(Function):
    spelling = "exp"

    @classmethod
    def eval(cls, u: Expr) -> Expr:
        return sp.S.One if u == 0 else None

    def fdiff(self, argindex: int = 1) -> Expr:
        return self


class Log(Function):
    spelling = "log"

    @classmethod
    def eval(cls, u: Expr) -> Expr:
        return sp.S.Zero if u == 1 else None

    def fdiff(self, argindex: int = 1) -> Expr:
        return 1 / self.args[0]


class Power(Function):
    """base ** exponent, for a positive base and an exponent that is not a rational number."""

    spelling = "**"

    def fdiff(self, argindex: int = 1) -> Expr:
        base, exponent = self.args
        return self * (exponent / base if argindex == 1 else Log(base))


class Kink(Function):
    """The first of its `branches` where `switch` ≥ 0, and the second where it is ≤ 0."""

    bend = 1  # 1 if the kink is convex, −1 if it is concave

    @property
    def switch(self) -> Expr:
        return self.args[0] - self.args[1]

    @property
    def branches(self) -> tuple[Expr, Expr]:
        return self.args[:: self.bend]  # type: ignore[no-any-return]

    def _eval_derivative(self, x: Expr) -> Expr:
        return Pick(self.switch, *(branch.diff(x) for branch in self.branches))


class Max(Kink):
    spelling = "max"


class Min(Kink):
    spelling, bend = "min", -1


class Abs(Kink):
    spelling = "abs"

    @property
    def switch(self) -> Expr:
        return self.args[0]

    @property
    def branches(self) -> tuple[Expr, Expr]:
        return self.args[0], -self.args[0]


class Pick(Kink):
    """The derivative of a kink. It jumps, and at the jump stands for both one-sided values."""

    spelling = "pick"

    @classmethod
    def eval(cls, switch: Expr, above: Expr, below: Expr) -> Expr:
        return above if above == below else None

    @property
    def switch(self) -> Expr:
        return self.args[0]

    @property
    def branches(self) -> tuple[Expr, Expr]:
        return self.args[1], self.args[2]


class Undefined(Function):
    """A function known only by its laws, differentiated `orders` times in each argument."""

    def fdiff(self, argindex: int = 1) -> Expr:
        orders = tuple(n + (place == argindex) for place, n in enumerate(self.orders, 1))
        return undefined(self.spelling, orders)(*self.args)


@cache
def undefined(name: str, orders: tuple[int, ...]) -> Any:
    label = f"{name}[{','.join(map(str, orders))}]"
    return type(label, (Undefined,), {"spelling": name, "orders": orders})


def parts(expr: Expr, kind: Any = sp.Basic) -> list[Expr]:
    """The distinct subexpressions of a kind, each after those inside it, in a fixed order."""
    seen: dict[Expr, None] = {}

    def visit(node: Expr) -> None:
        if node not in seen:
            for arg in node.args:
                visit(arg)
            seen[node] = None

    visit(expr)
    return [node for node in seen if isinstance(node, kind)]


def standard(expr: Expr) -> Expr:
    """The same expression in SymPy's own functions, apart from Φ, φ and Φ⁻¹."""
    if not expr.args:
        return expr
    args = [standard(arg) for arg in expr.args]
    if isinstance(expr, Pick):
        return sp.Piecewise((args[1], args[0] >= 0), (args[2], True))
    if isinstance(expr, Undefined):
        formals = [sp.Dummy(f"x{n}") for n in range(1, len(args) + 1)]
        applied = sp.Function(expr.spelling)(*formals)
        derived = applied.diff(*zip(formals, expr.orders, strict=True))
        return derived.subs(dict(zip(formals, args, strict=True)))
    own = {Exp: sp.exp, Log: sp.log, Power: sp.Pow, Max: sp.Max, Min: sp.Min, Abs: sp.Abs}
    return own.get(expr.func, expr.func)(*args)
