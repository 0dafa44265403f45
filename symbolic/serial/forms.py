"""The closed forms of Shang and Song (2007), each written once, in the claim language.

`h[a,c]` and `L[a,c]` are sums over the stages a to c, so the local holding cost h'_j is `h[j,N]`.
`transit[a,c]` is the sum of L_m h_n over a ≤ m < n ≤ c. An index on a form sets its stage.
SymPy builds its expressions from this table, and so does the NumPy evaluator behind `solve`.
"""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cache, cached_property

from symbolic.language.parse import parse
from symbolic.language.tree import Node

MODELS = ("R", "RQ")
DEMANDS = ("poisson", "compound")
SUMS = ("h", "L", "transit")

# The names of the single-stage system of §2, and what they stand for when N = 1.
SINGLE_STAGE = {name: f"{name}_l" for name in ("omega", "z", "s", "c_s", "c_d", "q_d")}
SINGLE_STAGE |= {"h": "h[1]", "L": "L[1]"}

# 1 − ω, which floating point cannot get from ω itself when b/h is large.
COMPLEMENTS = {"omega_l": "h[1,j]/(b + h[1,N])", "omega_u": "h[j]/(b + h[j,N])"}


@dataclass(frozen=True)
class Form:
    """A named quantity. In `latex`, `#` stands for its stage."""

    name: str
    latex: str
    text: str
    source: str
    final: bool = False  # a cost bound, which exists at stage N alone
    discrete: bool = False  # known to the prover only through how it moves with its arguments

    @cached_property
    def tree(self) -> Node:
        return parse(self.text)


def parameters(model: str, demand: str) -> tuple[str, ...]:
    """The parameters that carry no stage index."""
    sizes = ("mu", "sigma") if demand == "compound" else ()
    return ("b", "lam", "q" if model == "R" else "k", *sizes)


@cache
def forms(model: str, demand: str) -> Mapping[str, Form]:
    """Every form of a model, each after those it uses."""
    compound = demand == "compound"
    rate = "lam*mu" if compound else "lam"
    spread = "lam*(mu**2 + sigma**2)" if compound else "lam"
    table = [
        Form("h_local", "h'_{#}", "h[j,N]", "§3"),
        Form("L_tilde", r"\tilde{L}_{#}", "L[1,j]", "§3"),
        Form("mean", r"\mathrm{E}[\tilde{D}_{#}]", f"{rate}*L[1,j]", "§3.3, §5"),
        Form("variance", r"\mathrm{Var}[\tilde{D}_{#}]", f"{spread}*L[1,j]", "§3.3, §5"),
        Form("tau", r"\tau_{#}", f"{rate}*transit[1,j]", "§3.2"),
        Form("omega_l", r"\omega^l_{#}", "(b + h[j+1,N])/(b + h[1,N])", "§3.3"),
        Form("omega_u", r"\omega^u_{#}", "(b + h[j+1,N])/(b + h[j,N])", "§3.3"),
    ]
    for side, held in (("l", "h[1,N]"), ("u", "h[j,N]")):
        z, omega = f"z_{side}", f"omega_{side}"
        c_s = f"(b + {held})*phi({z})*sqrt(variance)"
        table += [
            Form(z, f"z^{side}_{{#}}", f"Phi_inv({omega})", "§3.3"),
            Form(f"s_{side}", f"s^{side}_{{#}}", f"mean + {z}*sqrt(variance)", "§3.3"),
            Form(f"c_s_{side}", f"c^{side}_{{s,#}}", c_s, "§2, §3.3"),
        ]
        if model == "RQ":
            fixed, holding = f"2*{rate}*k", f"{held}*{omega}"
            table += [
                Form(f"q_d_{side}", f"q^{side}_d", f"sqrt({fixed}/({holding}))", "§4.2"),
                Form(f"c_d_{side}", f"c^{side}_d", f"sqrt({fixed}*{holding})", "§2"),
            ]
    q_l, q_u, source = ("q", "q", "Corollary 6")
    if model == "RQ":
        q_l, q_u, source = ("q_d_l", "q_d_u", "Corollary 11")
    r_minus = f"mean - (1 - omega_l)*{q_l} - c_s_l/(b + h[j+1,N])"
    table += [
        Form("r_minus", "r^l_{#-}", r_minus, source),
        Form("r_plus", "r^u_{#+}", f"s_u - (1 - omega_u)*{q_u}", source),
        Form("r_closed", "r^c_{#}", "(r_minus + r_plus)/2", "§3.4, §4.3"),
    ]
    table += _fixed_batches(", mu, sigma" if compound else "") if model == "R" else _fixed_cost()
    return {form.name: form for form in table}


def _cost_bounds(lower: str, upper: str, source: str, corrected: bool = False) -> list[Form]:
    suffix, letter = ("_corrected", r"\hat{C}") if corrected else ("", "C")
    return [
        Form(f"cost_lower{suffix}", f"{letter}_{{#-}}", f"{lower} + tau", source, final=True),
        Form(f"cost_upper{suffix}", f"{letter}_{{#+}}", f"{upper} + tau", source, final=True),
    ]


def _fixed_batches(sizes: str) -> list[Form]:
    table = [
        Form("r_minus_improved", r"\hat{r}^l_{#-}", "max(r_minus, s_l - q/2)", "§3.3"),
        Form("r_closed_improved", r"\hat{r}^c_{#}", "(r_minus_improved + r_plus)/2", "§3.4"),
    ]
    # The deterministic cost of a batch q is q·h·ω/2; (14) prints it without the half.
    for q, source in (("q", "(14)"), ("q/2", "(14), corrected")):
        lower, upper = f"max(c_s_u, h[N]*omega_u*{q})", f"h[1,N]*omega_l*{q} + c_s_l"
        table += _cost_bounds(lower, upper, source, corrected=q != "q")
    demand = f"lam*L[1,j], q{sizes}"
    for side, held in (("l", "h[N]"), ("u", "h[1,N]")):
        point, cost = f"reorder_point(omega_{side}, {demand})", f"best_cost({held}, b, {demand})"
        table += [
            Form(f"r_{side}", f"r^{side}_{{#}}", point, "(13)", discrete=True),
            Form(f"cost_{side}", f"C^{side}_{{#}}", f"{cost} + tau", "§3.2", True, discrete=True),
        ]
    return [
        *table,
        Form("r_a", "r^a_{#}", "rounded((r_l + r_u)/2)", "§3.4", discrete=True),
    ]


def _fixed_cost() -> list[Form]:
    lower, upper = "sqrt(c_d_u**2 + c_s_u**2)", "sqrt(c_d_l**2 + b*h[1,N]*variance)"
    return [
        *_cost_bounds(lower, upper, "(16)"),
        *_cost_bounds(lower, upper, "(16), which needs no correction", corrected=True),
        Form("q_c", "q^c_{#}", "rounded(q_d_u)", "§4.3", discrete=True),
    ]
