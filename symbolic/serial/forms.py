"""The closed forms of Shang and Song (2007), each written once, in SymPy.

`h[a, c]` and `L[a, c]` are sums over the stages a to c, so the local holding cost h'_j is
`h[j, N]`. `transit[a, c]` is the sum of L_m h_n over a ≤ m < n ≤ c.

The expressions are left unevaluated, so that each keeps the paper's order of terms. Stored
certificates rely on that order. After a change here, run `make forms`.
"""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from functools import cache, cached_property

import sympy as sp
from sympy import sqrt

from symbolic.functions import Expr, Max, Phi_inv, phi
from symbolic.language.tree import Call, Name, Node, Op, number

MODELS = ("R", "RQ")
DEMANDS = ("poisson", "compound")
SUMS = ("h", "L", "transit")

# The names of the single-stage system of §2, and what they stand for when N = 1.
SINGLE_STAGE = {name: f"{name}_l" for name in ("omega", "z", "s", "c_s", "c_d", "q_d")}
SINGLE_STAGE |= {"h": "h[1]", "L": "L[1]"}

b, lam, q, k, mu, sigma = sp.symbols("b lam q k mu sigma", positive=True)
j, N = sp.symbols("j N", integer=True, positive=True)
h, L, transit = map(sp.IndexedBase, SUMS)

# These have no formula. The prover knows how each moves with its arguments.
reorder_point, best_cost, rounded = map(sp.Function, ("reorder_point", "best_cost", "rounded"))


@dataclass(frozen=True, eq=False)
class Form:
    """A named quantity, in terms of the forms before it. In `latex`, `#` stands for its stage."""

    name: str
    latex: str
    expr: Expr
    source: str
    final: bool = False  # a cost bound, which exists at stage N alone
    discrete: bool = False  # known to the prover only through how it moves with its arguments

    @property
    def symbol(self) -> Expr:
        """What stands for this form in the later ones."""
        return sp.Symbol(self.name)

    @cached_property
    def tree(self) -> Node:
        return _as_written(self.expr)


def parameters(model: str, demand: str) -> tuple[str, ...]:
    """The parameters that carry no stage index."""
    sizes = ("mu", "sigma") if demand == "compound" else ()
    return ("b", "lam", "q" if model == "R" else "k", *sizes)


@cache
def forms(model: str, demand: str) -> Mapping[str, Form]:
    """Every form of a model, each after those it uses."""
    with sp.evaluate(False):
        if demand == "compound":  # §5
            return forms_for(model, lam * mu, lam * (mu**2 + sigma**2), (mu, sigma))
        return forms_for(model, lam, lam)


def forms_for(
    model: str, rate: Expr, spread: Expr, sizes: tuple[Expr, ...] = ()
) -> dict[str, Form]:
    """The forms when the demand in a unit of time has mean `rate` and variance `spread`."""
    table: dict[str, Form] = {}

    def define(name: str, latex: str, expr: Expr, source: str, **kind: bool) -> Expr:
        table[name] = Form(name, latex, expr, source, **kind)
        return table[name].symbol

    def cost_bounds(suffix: str, letter: str, lower: Expr, upper: Expr, source: str) -> None:
        define(f"cost_lower{suffix}", f"{letter}_{{#-}}", lower + tau, source, final=True)
        define(f"cost_upper{suffix}", f"{letter}_{{#+}}", upper + tau, source, final=True)

    def single_stage(side: str, held: Expr, omega: Expr) -> tuple[Expr, Expr, Expr, Expr]:
        """The newsvendor's level and cost, and the deterministic batch and cost, of §2."""
        z = define(f"z_{side}", f"z^{side}_{{#}}", Phi_inv(omega), "§3.3")
        s = define(f"s_{side}", f"s^{side}_{{#}}", mean + z * sqrt(variance), "§3.3")
        c_s = (b + held) * phi(z) * sqrt(variance)
        c_s = define(f"c_s_{side}", f"c^{side}_{{s,#}}", c_s, "§2, §3.3")
        if model == "R":
            return s, c_s, q, None
        q_d = define(f"q_d_{side}", f"q^{side}_d", sqrt(2 * rate * k / (held * omega)), "§4.2")
        c_d = define(f"c_d_{side}", f"c^{side}_d", sqrt(2 * rate * k * held * omega), "§2")
        return s, c_s, q_d, c_d

    with sp.evaluate(False):
        define("h_local", "h'_{#}", h[j, N], "§3")
        define("L_tilde", r"\tilde{L}_{#}", L[1, j], "§3")
        mean = define("mean", r"\mathrm{E}[\tilde{D}_{#}]", rate * L[1, j], "§3.3, §5")
        variance = define("variance", r"\mathrm{Var}[\tilde{D}_{#}]", spread * L[1, j], "§3.3, §5")
        tau = define("tau", r"\tau_{#}", rate * transit[1, j], "§3.2")

        # The two single-stage systems that bound echelon j.
        omega_l = define("omega_l", r"\omega^l_{#}", (b + h[j + 1, N]) / (b + h[1, N]), "§3.3")
        omega_u = define("omega_u", r"\omega^u_{#}", (b + h[j + 1, N]) / (b + h[j, N]), "§3.3")
        s_l, c_s_l, q_l, c_d_l = single_stage("l", h[1, N], omega_l)
        s_u, c_s_u, q_u, c_d_u = single_stage("u", h[j, N], omega_u)

        # The bounds on the reorder point, and their average.
        source = "Corollary 6" if model == "R" else "Corollary 11"
        r_minus = mean - (1 - omega_l) * q_l - c_s_l / (b + h[j + 1, N])
        r_minus = define("r_minus", "r^l_{#-}", r_minus, source)
        r_plus = define("r_plus", "r^u_{#+}", s_u - (1 - omega_u) * q_u, source)
        define("r_closed", "r^c_{#}", (r_minus + r_plus) / 2, "§3.4, §4.3")

        if model == "RQ":
            lower, upper = sqrt(c_d_u**2 + c_s_u**2), sqrt(c_d_l**2 + b * h[1, N] * variance)
            cost_bounds("", "C", lower, upper, "(16)")
            cost_bounds("_corrected", r"\hat{C}", lower, upper, "(16), which needs no correction")
            define("q_c", "q^c_{#}", rounded(q_u), "§4.3", discrete=True)
            return table

        improved = define("r_minus_improved", r"\hat{r}^l_{#-}", Max(r_minus, s_l - q / 2), "§3.3")
        define("r_closed_improved", r"\hat{r}^c_{#}", (improved + r_plus) / 2, "§3.4")

        # The deterministic cost of a batch q is q·h·ω/2; (14) prints it without the half.
        for suffix, letter, stock, source in (
            ("", "C", q, "(14)"),
            ("_corrected", r"\hat{C}", q / 2, "(14), corrected"),
        ):
            lower, upper = Max(c_s_u, h[N] * omega_u * stock), h[1, N] * omega_l * stock + c_s_l
            cost_bounds(suffix, letter, lower, upper, source)

        # The exact optima of the two single-stage systems.
        demand, points = (lam * L[1, j], q, *sizes), []
        for side, omega, held in (("l", omega_l, h[N]), ("u", omega_u, h[1, N])):
            point, cost = reorder_point(omega, *demand), best_cost(held, b, *demand) + tau
            points.append(define(f"r_{side}", f"r^{side}_{{#}}", point, "(13)", discrete=True))
            define(f"cost_{side}", f"C^{side}_{{#}}", cost, "§3.2", final=True, discrete=True)
        define("r_a", "r^a_{#}", rounded((points[0] + points[1]) / 2), "§3.4", discrete=True)
    return table


def _as_written(expr: Expr) -> Node:
    """The tree of an unevaluated expression, with its terms and factors in their order."""
    if expr.is_Integer:
        return number(int(expr))
    if isinstance(expr, sp.Indexed):
        return Name(expr.base.name, tuple(map(_as_written, expr.indices)))
    if expr.is_Symbol:
        return Name(expr.name)
    if expr.is_Add:
        return Op("+", tuple(map(_as_written, _operands(expr))))
    if expr.is_Mul:
        return _product(list(_operands(expr)))
    parts = expr.args
    if expr.is_Pow and expr.exp == sp.S.Half:
        return Call("sqrt", (_as_written(expr.base),))
    if expr.is_Pow:
        return Op("**", tuple(map(_as_written, parts)))
    return Call(getattr(expr, "spelling", expr.func.__name__), tuple(map(_as_written, parts)))


def _operands(expr: Expr) -> Iterator[Expr]:
    """The terms of a sum or the factors of a product, however Python grouped them."""
    for arg in expr.args:
        yield from _operands(arg) if arg.func is expr.func else (arg,)


def _product(factors: list[Expr]) -> Node:
    first, last = factors[0], factors[-1]
    if len(factors) == 1:
        return _as_written(first)
    if first == -1:
        return Op("neg", (_product(factors[1:]),))
    if last.is_Pow and last.exp == -1:
        return Op("/", (_product(factors[:-1]), _as_written(last.base)))
    return Op("*", tuple(map(_as_written, factors)))
