"""The closed forms of one system at every stage, in NumPy alone: `solve` never loads SymPy."""

import operator
from collections.abc import Callable, Mapping, Sequence
from functools import cache, reduce
from typing import Any

import numpy as np
from numpy.typing import NDArray
from scipy.special import ndtri

from symbolic.language.parse import parse
from symbolic.language.tree import Call, Name, Node, Num, Op, number
from symbolic.serial.forms import COMPLEMENTS, SUMS, forms

Array = NDArray[np.float64]
Formula = Callable[[dict[str, Any]], Any]


def density(z: Any) -> Any:
    return np.exp(-0.5 * z * z) * (1 / np.sqrt(2 * np.pi))


def quantile(below: Any, above: Any) -> Any:
    """Φ⁻¹(below), given also `above` = 1 − below. The smaller of the two keeps its digits."""
    return np.copysign(ndtri(np.minimum(below, above)), below - above)


_MANY = {"+": operator.add, "*": operator.mul, "/": operator.truediv, "**": operator.pow}
_MANY |= {"max": np.maximum}
_ONE: dict[str, Callable[[Any], Any]] = {"neg": operator.neg, "sqrt": np.sqrt, "phi": density}
_SUMS = ("h[1,j]", "h[j,N]", "h[j+1,N]", "h[1,N]", "h[j]", "h[N]", "L[1,j]", "transit[1,j]")


def by_stage(
    model: str, demand: str, h: Sequence[float], L: Sequence[float], others: Mapping[str, Any]
) -> dict[str, Array]:
    """Each closed form at j = 1, ..., N; the cost bounds mean something at j = N alone."""
    echelon, lead = np.array(h, dtype=float), np.cumsum(L, dtype=float)
    local = np.cumsum(echelon[::-1])[::-1]
    above = np.concatenate((local[1:], [0.0]))
    transit = np.concatenate(([0.0], np.cumsum(echelon[1:] * lead[:-1])))
    sums = (np.cumsum(echelon), local, above, local[0], echelon, echelon[-1], lead, transit)
    values = dict(zip(_SUMS, sums, strict=True)) | dict(others)
    compiled = _compiled(model, demand)
    with np.errstate(all="ignore"):
        for name, formula in compiled.items():
            values[name] = formula(values)
    return {name: values[name] for name in compiled}


@cache
def _compiled(model: str, demand: str) -> dict[str, Formula]:
    table = forms(model, demand)
    return {name: _compile(form.tree) for name, form in table.items() if not form.discrete}


def _compile(node: Node) -> Formula:
    match node:
        case Num(value):
            constant = float(value)
            return lambda values: constant
        case Name(name) if name in SUMS:
            return operator.itemgetter({parse(text): text for text in _SUMS}[node])
        case Name(name):
            return operator.itemgetter(name)
        case Op("+", (one, Op("neg", (Name(name),)))) if one == number(1) and name in COMPLEMENTS:
            return _compile(parse(COMPLEMENTS[name]))
        case Call("Phi_inv", (Name(name),)):
            above = _compile(parse(COMPLEMENTS[name]))
            return lambda values: quantile(values[name], above(values))
    key, parts = node.fn if isinstance(node, Call) else node.op, [*map(_compile, node.args)]
    if key in _ONE:
        return lambda values: _ONE[key](parts[0](values))
    return reduce(lambda left, right: _joined(_MANY[key], left, right), parts)


def _joined(operation: Callable[[Any, Any], Any], left: Formula, right: Formula) -> Formula:
    return lambda values: operation(left(values), right(values))
