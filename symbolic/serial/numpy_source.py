"""Prints the closed forms and their slopes as a NumPy module, so that `solve` loads no SymPy.

`make forms` saves the text as propositions/planning/generated.py.

Digits are kept at any b/h. The holding costs come in three disjoint sums: below stage j, at it,
and above it. In those, 1 − ω and each derivative of ω factor into a ratio of positive terms.
"""

import re
import sys
from collections.abc import Iterable
from pathlib import Path

import sympy as sp
from sympy.printing.str import StrPrinter

from symbolic.functions import Expr, Max, Phi_inv
from symbolic.serial.forms import MODELS, L, N, forms_for, h, j, transit

HEADER = '''"""The closed forms and their slopes in NumPy. Written by `make forms`: do not edit.

The source is symbolic/serial/forms.py. For each model, `values` gives every form. `slopes` takes
the inputs with those values, and the slopes of the inputs, and gives the slope of every form.
"""

# ruff: noqa: E501
# fmt: off

from collections.abc import Mapping
from typing import Any

from propositions.planning.arithmetic import maximum, phi, quantile, slope_of_max, sqrt, times
'''

h_below, h_own, h_above, h_local, h_total = sp.symbols("h_below h_own h_above h_local h_total")
_SUMS = {h_local: h_own + h_above, h_total: h_below + h_own + h_above}
_NAMES = {
    h[1, N]: h_total,
    h[j, N]: h_local,
    h[j + 1, N]: h_above,
    h[N]: h_own,  # only in the cost bounds, where j = N
    L[1, j]: sp.Symbol("lead"),
    transit[1, j]: sp.Symbol("transit"),
}
_COMPLEMENTS = {sp.Symbol(f"omega_{side}"): sp.Symbol(f"rest_{side}") for side in "lu"}


class _Printer(StrPrinter):  # type: ignore[misc]
    """SymPy's plain text is already Python; only the names of functions are ours to choose."""

    def _print_Function(self, call: Expr) -> str:
        name = "maximum" if isinstance(call, Max) else call.func.__name__
        return f"{name}({self.stringify(call.args, ', ')})"

    _print_Max = _print_phi = _print_Function


def source() -> str:
    return HEADER + "".join(map(_functions, MODELS))


def _functions(model: str) -> str:
    table = forms_for(model, *sp.symbols("rate spread")).values()
    shown = [form.symbol for form in table if not form.discrete]
    steps = _SUMS | {
        form.symbol: _evaluated(form.expr)
        for form in table
        if not form.discrete and form.symbol not in _SUMS
    }
    for omega in _COMPLEMENTS:
        steps[omega] = steps[omega].xreplace(_SUMS)
    inputs = sorted({x for expr in steps.values() for x in expr.free_symbols} - {*steps}, key=str)

    rests = [f"{rest} = {_code(sp.factor(1 - steps[w]))}" for w, rest in _COMPLEMENTS.items()]
    values = [f"{x} = {_code(expr)}" for x, expr in steps.items()]
    slopes = [f"d_{x} = {_slope(expr, factored=x in _COMPLEMENTS)}" for x, expr in steps.items()]
    used = set(re.findall(r"\w+", " ".join(slopes)))
    sums = [f"{x} = {_code(expr)}" for x, expr in _SUMS.items() if x not in shown]
    return _function(
        f"values_{model}(inputs: Mapping[str, Any])",
        [*_unpacked(inputs, "inputs"), *rests, *values],
        shown,
    ) + _function(
        f"slopes_{model}(values: Mapping[str, Any], slopes: Mapping[str, Any])",
        [
            *_unpacked((x for x in (*inputs, *shown) if x.name in used), "values"),
            *_unpacked(inputs, "slopes", "d_"),
            *sums,
            *rests,
            *slopes,
        ],
        shown,
        "d_",
    )


def _evaluated(expr: Expr) -> Expr:
    """A form as SymPy would have it, with a plain name for each sum."""
    rebuilt = expr.func(*map(_evaluated, expr.args)) if expr.args else expr
    return _NAMES.get(rebuilt, rebuilt)


def _code(expr: Expr) -> str:
    """Python text, with 1 − ω by its own name, and Φ⁻¹ told of both ω and 1 − ω."""
    for omega, rest in _COMPLEMENTS.items():
        quantile = sp.Function("quantile")(omega, rest)
        expr = expr.xreplace({1 - omega: rest, omega - 1: -rest, Phi_inv(omega): quantile})
    return str(_Printer().doprint(expr))


def _slope(expr: Expr, factored: bool = False) -> str:
    """The chain rule: SymPy's partial derivatives, times the slopes that are already known."""
    kinks = {kink: sp.Dummy() for kink in sorted(expr.atoms(Max), key=str)}
    smooth = expr.xreplace(kinks)
    moves = {x: f"d_{x}" for x in sorted(smooth.free_symbols - {*kinks.values()}, key=str)}
    for kink, x in kinks.items():
        moves[x] = f"slope_of_max({', '.join([*map(_code, kink.args), *map(_slope, kink.args)])})"
    terms = []
    for x, move in moves.items():
        partial = sp.factor(smooth.diff(x)) if factored else smooth.diff(x)
        terms.append(move if partial == 1 else f"times({_code(partial)}, {move})")
    return " + ".join(terms)


def _unpacked(names: Iterable[Expr], mapping: str, prefix: str = "") -> list[str]:
    return [f'{prefix}{x} = {mapping}["{x}"]' for x in names]


def _function(head: str, lines: list[str], results: list[Expr], prefix: str = "") -> str:
    returned = ["return {", *(f'    "{x}": {prefix}{x},' for x in results), "}"]
    return f"\n\ndef {head} -> dict[str, Any]:\n" + "".join(f"    {x}\n" for x in lines + returned)


if __name__ == "__main__":
    Path(sys.argv[1]).write_text(source(), encoding="utf-8", newline="\n")
