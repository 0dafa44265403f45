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
from symbolic.language.tree import Call, Name, Node, Op, is_statement, names, number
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


@dataclass(frozen=True)
class Stretched:
    """A general law whose ends are formulas: that of shift + scale·Y, where Y is `standard`."""

    cdf: str
    pdf: str
    shift: Node
    scale: Node
    standard: GeneralLaw

    @property
    def arguments(self) -> tuple[Node, ...]:
        return self.shift, self.scale


Declared = NamedLaw | GeneralLaw | Stretched


def read_variables(table: Mapping[str, Any], taken: Iterable[str] = ()) -> dict[str, Declared]:
    """`taken` has the names of the model's own functions."""
    found: dict[str, Declared] = {}
    used = {*taken, *BUILT_IN, *OPERATORS}
    for name, entry in table.items():
        try:
            found[name] = law = _variable(name, entry)
            if isinstance(law, Stretched):
                if law.standard.variable in table:
                    raise ClaimError(f"the name {law.standard.variable} is needed for its law")
                found[law.standard.variable] = law.standard
                _claim_names((law.cdf, law.pdf, *law.standard.functions), used)
            elif isinstance(law, GeneralLaw):
                _claim_names(
                    (law.cdf, law.pdf, *sorted({*law.functions} - {law.cdf, law.pdf})), used
                )
        except ClaimError as error:
            raise ClaimError(f"random: {name}: {error}") from None
    return found


def general_laws(variables: Mapping[str, Declared]) -> list[GeneralLaw]:
    return [law for law in variables.values() if isinstance(law, GeneralLaw)]


def functions_of(variables: Mapping[str, Declared]) -> dict[str, Any]:
    """The functions of the general laws, by their spellings."""
    return {name: f for law in general_laws(variables) for name, f in law.functions.items()}


def arguments_of(variables: Mapping[str, Declared]) -> list[Node]:
    """The formulas in the laws."""
    given = (law for law in variables.values() if not isinstance(law, GeneralLaw))
    return [argument for law in given for argument in law.arguments]


def described(variables: Mapping[str, Declared]) -> list[str]:
    """Sentences on all that a result takes the variables to be."""
    found = []
    for name, law in variables.items():
        if isinstance(law, NamedLaw):
            found.append(f"{name} is {as_text(Call(law.name, law.arguments))}.")
            continue
        if isinstance(law, Stretched):
            moved = _moved(law)
            found.append(f"{name} is {as_text(moved)}, so its shape stays as its ends move.")
            continue
        support = f"({law.low}, {law.high})".replace("oo", "inf")
        kind = f" that is {' and '.join(law.properties)}," if law.properties else ""
        found.append(
            f"{name} has any law{kind} with a finite variance and a smooth density {law.pdf} "
            f"that is positive on {support}."
        )
    drawn = [name for name, law in variables.items() if not isinstance(law, Stretched)]
    if len(drawn) > 1:
        found.append(f"{', '.join(drawn)} are independent.")
    return found


def _moved(law: Stretched) -> Node:
    standard = Name(law.standard.variable)
    stretched = standard if law.scale == number(1) else Op("*", (law.scale, standard))
    return stretched if law.shift == number(0) else Op("+", (law.shift, stretched))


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


def _general(name: str, entry: Mapping[str, Any]) -> GeneralLaw | Stretched:
    for key in entry:
        if key not in _KEYS:
            hint = nearest(str(key), _KEYS) or f"; its keys are {', '.join(_KEYS)}"
            raise ClaimError(f"a law has no key {quoted(str(key))}{hint}")
    if not isinstance(entry.get("on"), str):
        raise ClaimError('say where the density is positive, as in on = "[0, inf)" or on = "real"')
    if ranges.is_whole(entry["on"]):
        raise ClaimError("a discrete law is not supported")
    cdf = _plain_name(entry.get("cdf", f"F_{name}"))
    pdf = _plain_name(entry.get("pdf", f"f_{name}"))
    ends = {bound.op[0]: bound.args[1] for bound in ranges.bounds("on", entry["on"])}
    low, high = ends.get(">"), ends.get("<")
    numbers = _number(low, -sp.oo), _number(high, sp.oo)
    if None not in numbers:
        if not numbers[0] < numbers[1]:
            raise ClaimError(f"the interval {quoted(entry['on'])} has nothing inside it")
        return GeneralLaw(name, cdf, pdf, *numbers, _properties(entry.get("is", ()), numbers[0]))
    if low and high:
        shift, scale = low, high if numbers[0] == 0 else _less(high, low)
        support = sp.S.Zero, sp.S.One
    else:
        shift, scale = low or high or number(0), number(1)
        support = (sp.S.Zero, sp.oo) if low else (-sp.oo, sp.S.Zero)
    properties = _properties(entry.get("is", ()), support[0])
    if "IGFR" in properties and numbers[0] != 0:
        raise ClaimError("IGFR with an end that is a formula is supported only if the low end is 0")
    standard = GeneralLaw(f"{name}0", f"{cdf}0", f"{pdf}0", *support, properties)
    return Stretched(cdf, pdf, shift, scale, standard)


def _number(end: Node | None, absent: Expr) -> Expr:
    """None unless the end is rational or absent."""
    if end is None:
        return absent
    value = None if names(end) else Reader({}).read(end)
    return value if value is not None and value.is_Rational else None


def _less(first: Node, second: Node) -> Node:
    return Op("+", (first, Op("neg", (second,))))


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


def _claim_names(wanted: Iterable[str], used: set[str]) -> None:
    for name in wanted:
        if name in used or name in FUNCTIONS:
            raise ClaimError(f"{name} is already a function: give the cdf or the pdf another name")
        used.add(name)
