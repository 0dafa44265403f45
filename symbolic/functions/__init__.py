"""The functions of the claim language. To add one, write its class and list it in `FUNCTIONS`."""

from typing import Any

from symbolic.functions.base import (
    Expr,
    Function,
    Lemma,
    Shorthand,
    derivative_of,
    parts,
    roots_in,
    standard,
)
from symbolic.functions.declared import Undefined, undefined
from symbolic.functions.elementary import Exp, LambertW, Log, Power, Sqrt
from symbolic.functions.kinks import Abs, Kink, Max, Min, Pick, Pos, Where
from symbolic.functions.lognormal import Leftover
from symbolic.functions.normal import Erf, Erfc, Hazard, Loss, Phi, Phi_inv, Pi, phi
from symbolic.functions.regimes import Regime

__all__ = [
    "FUNCTIONS",
    "LEMMAS",
    "PIECEWISE",
    "Abs",
    "Erf",
    "Erfc",
    "Exp",
    "Expr",
    "Function",
    "Kink",
    "LambertW",
    "Lemma",
    "Log",
    "Max",
    "Min",
    "Phi",
    "Phi_inv",
    "Pi",
    "Pick",
    "Pos",
    "Power",
    "Regime",
    "Shorthand",
    "Undefined",
    "Where",
    "derivative_of",
    "parts",
    "phi",
    "roots_in",
    "standard",
    "undefined",
]

# Each `Function` or `Shorthand` by its spelling.
FUNCTIONS: dict[str, Any] = {
    function.spelling: function
    for function in (
        *(Sqrt, Exp, Log, Power, LambertW),
        *(Abs, Max, Min, Pos, Pick, Where, Regime),
        *(Phi, phi, Phi_inv, Loss, Hazard, Erf, Erfc, Pi, Leftover),
    )
}

# Of these, only the branch that is taken need be defined.
PIECEWISE = (Where, Regime)

# Every fact about them that a proof may use without proving it. The tests check each one.
LEMMAS: dict[str, Lemma] = {
    lemma.name: lemma for function in FUNCTIONS.values() for lemma in function.lemmas
}
