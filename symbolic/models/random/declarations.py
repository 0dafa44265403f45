"""The random variables of a model, as its `random` table declares them."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from typing import Any

import sympy as sp

from symbolic.algebra.to_sympy import Reader
from symbolic.functions import FUNCTIONS, Expr
from symbolic.functions.general import GeneralLaw
from symbolic.language import ranges
from symbolic.language.errors import ClaimError, nearest, quoted
from symbolic.language.parse import BUILT_IN, parse
from symbolic.language.tree import Call, Name, Node, is_statement, names
from symbolic.language.unparse import as_text

NAMED = {
    "normal": ("mean", "deviation"),
    "uniform": ("low", "high"),
    "exponential": ("rate",),
    "lognormal": ("mean of the log", "deviation of the log"),
}
PROPERTIES = ("IFR", "IGFR", "log-concave")
OPERATORS = ("E", "Var", "Pr")

_KEYS = ("cdf", "pdf", "on", "is")


@dataclass(frozen=True)
class NamedLaw:
    name: str
    arguments: tuple[Node, ...]


Declared = NamedLaw | GeneralLaw


def read_variables(table: Mapping[str, Any], taken: Iterable[str] = ()) -> dict[str, Declared]:
    """`taken` has the names of the model's own functions."""
    found: dict[str, Declared] = {}
    used = {*taken, *BUILT_IN, *OPERATORS}
    for name, entry in table.items():
        try:
            found[name] = law = _variable(name, entry)
            if isinstance(law, GeneralLaw):
                _claim_names(law, used)
        except ClaimError as error:
            raise ClaimError(f"random: {name}: {error}") from None
    return found


def general_laws(variables: Mapping[str, Declared]) -> list[GeneralLaw]:
    return [law for law in variables.values() if isinstance(law, GeneralLaw)]


def functions_of(variables: Mapping[str, Declared]) -> dict[str, Any]:
    """The functions of the general laws, by their spellings."""
    return {name: f for law in general_laws(variables) for name, f in law.functions.items()}


def arguments_of(variables: Mapping[str, Declared]) -> list[Node]:
    """The formulas in the named laws."""
    return [a for law in variables.values() if isinstance(law, NamedLaw) for a in law.arguments]


def described(variables: Mapping[str, Declared]) -> list[str]:
    """Sentences on all that a result takes the variables to be."""
    found = []
    for name, law in variables.items():
        if isinstance(law, NamedLaw):
            found.append(f"{name} is {as_text(Call(law.name, law.arguments))}.")
            continue
        support = f"({law.low}, {law.high})".replace("oo", "inf")
        kind = f" that is {' and '.join(law.properties)}," if law.properties else ""
        found.append(
            f"{name} has any law{kind} with a finite variance and a smooth density {law.pdf} "
            f"that is positive on {support}."
        )
    if len(variables) > 1:
        found.append(f"{', '.join(variables)} are independent.")
    return found


def _variable(name: str, entry: Any) -> Declared:
    _plain_name(name)
    if isinstance(entry, Mapping):
        return _general(name, entry)
    tree = parse(entry) if isinstance(entry, str) else None
    if not isinstance(tree, Call) or tree.orders:
        raise ClaimError('write a law such as "normal(mu, sigma)", or a table with cdf, pdf and on')
    if tree.fn not in NAMED:
        hint = nearest(tree.fn, NAMED) or f"; the named laws are {', '.join(NAMED)}"
        raise ClaimError(f"the law {tree.fn} is not supported{hint}")
    if len(tree.args) != len(NAMED[tree.fn]) or any(map(is_statement, tree.args)):
        raise ClaimError(f"write {tree.fn}({', '.join(NAMED[tree.fn])})")
    return NamedLaw(tree.fn, tree.args)


def _general(name: str, entry: Mapping[str, Any]) -> GeneralLaw:
    for key in entry:
        if key not in _KEYS:
            hint = nearest(str(key), _KEYS) or f"; its keys are {', '.join(_KEYS)}"
            raise ClaimError(f"a law has no key {quoted(str(key))}{hint}")
    if not isinstance(entry.get("on"), str):
        raise ClaimError('say where the density is positive, as in on = "[0, inf)" or on = "real"')
    low, high = _support(entry["on"])
    cdf, pdf = (_plain_name(entry.get(key, f"{own}_{name}")) for key, own in _DEFAULTS)
    return GeneralLaw(name, cdf, pdf, low, high, _properties(entry.get("is", ()), low))


_DEFAULTS = (("cdf", "F"), ("pdf", "f"))


def _support(typed: str) -> tuple[Expr, Expr]:
    ends = {">": -sp.oo, "<": sp.oo}
    for bound in ranges.bounds("on", typed):
        end = None if names(bound.args[1]) else Reader({}).read(bound.args[1])
        if end is None or not end.is_Rational:
            raise ClaimError(
                "the ends of a general law must be rational numbers or inf; for others, declare X "
                'on = "[0, 1]" and use low + (high - low)*X'
            )
        ends[bound.op[0]] = end
    if ranges.is_whole(typed):
        raise ClaimError("a discrete law is not supported")
    if not ends[">"] < ends["<"]:
        raise ClaimError(f"the interval {quoted(typed)} has nothing inside it")
    return ends[">"], ends["<"]


def _properties(given: Any, low: Expr) -> tuple[str, ...]:
    listed = given if isinstance(given, list | tuple) else [given]
    for word in listed:
        if word not in PROPERTIES:
            hint = nearest(str(word), PROPERTIES) or f"; those known are {', '.join(PROPERTIES)}"
            raise ClaimError(f"the property {quoted(str(word))} is not supported{hint}")
    if "IGFR" in listed and low < 0:
        raise ClaimError("IGFR is a property of a variable that is never negative")
    return tuple(word for word in PROPERTIES if word in listed)


def _plain_name(name: Any) -> str:
    if not isinstance(name, str) or parse(name) != Name(name) or "." in name:
        raise ClaimError(f"{quoted(str(name))} is not a plain name")
    return name


def _claim_names(law: GeneralLaw, used: set[str]) -> None:
    if law.cdf == law.pdf:
        raise ClaimError("the cdf and the pdf need different names")
    for name in law.functions:
        if name in used or name in FUNCTIONS:
            raise ClaimError(f"{name} is already a function: give the cdf or the pdf another name")
        used.add(name)
