"""The derivatives of a closed form in every parameter of one system, in one pass over its formula.

The chain rule is applied to the table of forms, so a long chain costs no more algebra than a short
one, and SymPy is not loaded.
"""

from collections.abc import Callable
from functools import cache, reduce
from typing import Any

import numpy as np

from numeric.system import System
from propositions.planning.closed import demand_of
from symbolic.language.parse import parse
from symbolic.language.tree import Call, Name, Node, Num, Op, number
from symbolic.language.unparse import as_text
from symbolic.serial.floats import Array, density, quantile
from symbolic.serial.forms import COMPLEMENTS, SUMS, forms

Dual = tuple[Any, Array]  # a value and its gradient


def parameter_values(system: System) -> dict[str, float]:
    """Every parameter of the system by name, as in `b` or `h[2]`."""
    found: dict[str, float | None] = {"b": system.b, "lam": system.lam, "k": system.k}
    for letter, row in (("h", system.h), ("L", system.L), ("q", system.q or ())):
        found |= {f"{letter}[{n}]": x for n, x in enumerate(row, 1)}
    if system.compound:
        found |= {"beta": system.beta, "mu": system.mu, "sigma": system.sigma}
    return {name: x for name, x in found.items() if x is not None}


def gradient(formula: str, system: System, stage: int) -> tuple[float, dict[str, float]]:
    """The value of a formula in the closed forms at a stage, and its derivatives by parameter.

    Below the last stage of model RQ the forms are those of a batch of 1. A derivative in β moves
    μ = 1/β and σ² = (1 − β)/β² together. What is undefined is NaN or infinite.
    """
    given = parameter_values(system)
    table = forms(system.model if stage == system.N else "R", demand_of(system))
    place = {name: n for n, name in enumerate(given)}
    zero = np.zeros(len(given))

    def seed(name: str) -> Dual:
        slopes = zero.copy()
        slopes[place[name]] = 1
        return np.float64(given[name]), slopes

    def total(letter: str, first: int, last: int) -> Dual:
        return reduce(_add, (seed(f"{letter}[{n}]") for n in range(first, last + 1)), (0.0, zero))

    def index(node: Node) -> int:
        return {"1": 1, "j": stage, "j + 1": stage + 1, "N": system.N}[as_text(node)]

    def transit() -> Dual:
        found = lead = (0.0, zero)
        for n in range(2, stage + 1):
            lead = _add(lead, seed(f"L[{n - 1}]"))
            found = _add(found, _times(seed(f"h[{n}]"), lead))
        return found

    @cache
    def read(node: Node) -> Dual:
        match node:
            case Num(value):
                return np.float64(value), zero
            case Name("transit"):
                return transit()
            case Name(name, ends) if name in SUMS:
                return total(name, index(ends[0]), index(ends[-1]))
            case Name("q"):
                return seed(f"q[{stage}]") if system.q else (1.0, zero)
            case Name(name) if name in COMPLEMENTS:
                # Of ω and 1 − ω, the smaller keeps the digits of its derivative.
                (ratio, rising), (rest, falling) = read(table[name].tree), complement(name)
                return ratio, rising if ratio < rest else -falling
            case Name(name):
                return read(table[name].tree) if name in table else moment(name)
            case Op("+", (one, Op("neg", (Name(name),)))) if one == number(1):
                return complement(name)
            case Op("**", (Name("sigma"), _)) if system.beta:
                square, slopes = _power(seed("sigma"), (2.0, zero))
                return square, slopes + seed("beta")[1] * (system.beta - 2) / system.beta**3
            case Call("Phi_inv", (Name(name) as ratio,)):
                z = quantile(read(ratio)[0], complement(name)[0])
                return z, _scaled(read(ratio)[1], 1 / density(z))
        parts = [read(arg) for arg in node.args]
        key = node.fn if isinstance(node, Call) else node.op
        return _ONE[key](*parts[0]) if key in _ONE else reduce(_MANY[key], parts)

    def complement(name: str) -> Dual:
        return read(parse(COMPLEMENTS[name]))

    def moment(name: str) -> Dual:
        value, slopes = seed(name)
        if name == "mu" and system.beta:
            return value, slopes - seed("beta")[1] * value**2
        return value, slopes

    with np.errstate(all="ignore"):
        value, slopes = read(parse(formula))
    slopes = slopes + 0.0 if np.isfinite(value) else zero + np.nan
    return float(value), dict(zip(given, slopes.tolist(), strict=True))


def _scaled(slopes: Array, factor: Any) -> Array:
    """What does not move has slope 0, even under an infinite factor."""
    return np.where(slopes == 0, 0.0, slopes * factor)


def _add(a: Dual, b: Dual) -> Dual:
    return a[0] + b[0], a[1] + b[1]


def _times(a: Dual, b: Dual) -> Dual:
    return a[0] * b[0], _scaled(a[1], b[0]) + _scaled(b[1], a[0])


def _power(a: Dual, constant: Dual) -> Dual:
    base, n = np.float64(a[0]), constant[0]
    return base**n, _scaled(a[1], n * base ** (n - 1))


_MANY = {
    "+": _add,
    "*": _times,
    "/": lambda a, b: _times(a, _power(b, (-1.0, b[1]))),
    "**": _power,
    "max": lambda a, b: a if a[0] >= b[0] or np.isnan(a[0]) else b,
}
_ONE: dict[str, Callable[[Any, Array], Dual]] = {
    "neg": lambda u, slopes: (-u, -slopes),
    "sqrt": lambda u, slopes: _power((u, slopes), (0.5, slopes)),
    "phi": lambda u, slopes: (density(u), _scaled(slopes, -u * density(u))),
}
