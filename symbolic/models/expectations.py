"""Reads E, Var, Pr and integral, and the functions of general laws, as ordinary expressions."""

from collections.abc import Callable, Mapping
from contextlib import AbstractContextManager
from dataclasses import replace
from math import prod
from typing import Any, Protocol

import sympy as sp

from symbolic.algebra.integration.definite import integral
from symbolic.algebra.integration.forms import tidied
from symbolic.algebra.integration.opaque import opaque
from symbolic.algebra.integration.workings import Unsupported, Workings
from symbolic.algebra.polynomials import TooLarge
from symbolic.algebra.sizes import replaced
from symbolic.algebra.statements import Rel, compare, guards
from symbolic.algebra.to_sympy import Reader, too_large
from symbolic.functions import Expr, Where
from symbolic.functions.general import GeneralLaw
from symbolic.language.errors import ClaimError, quoted
from symbolic.language.tree import (
    COMPARISONS,
    INFINITY,
    Bind,
    Call,
    Name,
    Node,
    Op,
    names,
    unfolded,
)
from symbolic.language.unparse import as_text
from symbolic.models.model import Model
from symbolic.models.plain_facts import plain_facts
from symbolic.models.random.declarations import (
    OPERATORS,
    Declared,
    NamedLaw,
    Stretched,
    functions_of,
)
from symbolic.models.random.distributions import NAMED, Distribution, General
from symbolic.models.random.means import mean


class Reading(Protocol):
    """What is needed here of a `Translator`."""

    model: Model
    guards: list[Rel]
    open: list[str]
    bound: dict[str, Expr]

    def read(self, node: Node) -> Expr: ...

    def quantity(self, node: Node) -> tuple[Expr, tuple[Rel, ...]]: ...

    def within(self, name: str, bound: Mapping[str, Expr]) -> AbstractContextManager[None]: ...


class StillRandom(ClaimError):
    """A random variable stands where a number is needed."""


class Outcome(sp.Dummy):  # type: ignore[misc]
    """A random variable, while an expectation is read."""


def read_call(reader: Reading, node: Call) -> Expr | None:
    """None if the call is none of those that are read here."""
    if node.fn == "integral" and not node.orders:
        return _integral(reader, node)
    if not reader.model.random:
        if node.fn in OPERATORS and not node.orders:
            raise ClaimError(
                f"{quoted(as_text(node))} is not a known function here: "
                f"{node.fn} needs a model that declares a random variable"
            )
        return None
    variables = reader.model.variables
    if node.fn in OPERATORS and not node.orders:
        return _expectation(reader, node, variables)
    for name, law in variables.items():
        if isinstance(law, Stretched) and node.fn in (law.cdf, law.pdf, f"{law.cdf}_inv"):
            return _stretched_call(reader, node, name, law)
    return law_call(reader, node, functions_of(variables))


def read_name(reader: Reading, node: Name) -> Expr | None:
    if node.id in reader.model.random:
        inside = f", in the definition of {reader.open[-1]}," if reader.open else ""
        raise StillRandom(
            f"{node.id} is random, so it can occur only inside E, Var or Pr; "
            f"here{inside} it is outside them"
        )
    return None


def law_call(reader: Any, node: Call, functions: Mapping[str, Any]) -> Expr | None:
    """A function of a general law, or a derivative of one."""
    if (function := functions.get(node.fn)) is None:
        return None
    if len(node.args) != function.arity or len(node.orders) > function.arity:
        raise ClaimError(f"{node.fn} takes {'1 argument' if function.arity else 'no argument'}")
    if not node.args:
        return function()
    x = sp.Dummy()
    return _at_argument(reader, node, function(x), x)


def _stretched_call(reader: Reading, node: Call, name: str, law: Stretched) -> Expr:
    """The cdf, density or quantile of a law whose ends are formulas, in the standard law's."""
    if len(node.args) != 1 or len(node.orders) > 1:
        raise ClaimError(f"{node.fn} takes 1 argument")
    (shift, scale), x = _arguments(reader, name, law), sp.Dummy()
    reader.guards.append(Rel(scale, ">", guard=True))
    cdf = law.standard.partial(0)((x - shift) / scale)
    formulas = {law.cdf: cdf, law.pdf: cdf.diff(x)}
    return _at_argument(
        reader, node, formulas.get(node.fn, shift + scale * law.standard.quantile(x)), x
    )


def _at_argument(reader: Any, node: Call, formula: Expr, x: Expr) -> Expr:
    """The formula, differentiated as often as the call says, with its argument for x."""
    derived, at = formula.diff(x, sum(node.orders)), {x: reader.read(node.args[0])}
    reader.guards += [replace(need, expr=replaced(need.expr, at)) for need in guards(derived)]
    return replaced(derived, at)


def _integral(reader: Reading, node: Call) -> Expr:
    if not isinstance(node, Bind):
        raise ClaimError("write integral(f, x, low, high), where x is a plain name")
    low, high = (_end(reader, end) for end in node.ends)
    x = sp.Dummy(node.variable)
    with reader.within(_label(reader, node), {node.variable: x}):
        g, defined = reader.quantity(node.body)
    work = Workings(plain_facts(reader.model, sp.Tuple(g, low, high).free_symbols))
    return _result(reader, node, work, lambda: tidied(integral(work, g, defined, x, low, high)))


def _end(reader: Reading, node: Node) -> Expr:
    if INFINITY.id not in (*reader.model.declared, *reader.bound):
        if node == INFINITY:
            return sp.oo
        if node == Op("neg", (INFINITY,)):
            return -sp.oo
    return reader.read(node)


def _expectation(reader: Reading, node: Call, declared: Mapping[str, Declared]) -> Expr:
    if len(node.args) != 1:
        raise ClaimError(f"{node.fn} takes 1 argument, not {len(node.args)}")
    outcomes = {name: Outcome(name) for name in reader.model.random}
    with reader.within(_label(reader, node), outcomes):
        g, defined = (_indicator if node.fn == "Pr" else _quantity)(reader, node.args[0])
    everything = sp.Tuple(g, *(need.expr for need in defined))
    work = Workings(())
    variables = {
        x: _distribution(reader, work, name, declared[name])
        for name, x in outcomes.items()
        if everything.has(x)
    }
    means = (law.moment(1) for law in variables.values())
    spreads = (u for law in variables.values() for u in law.positive)
    work.facts = plain_facts(reader.model, sp.Tuple(everything, *means, *spreads).free_symbols)
    for x, law in list(variables.items()):
        if law.certain is not None:
            g = replaced(g, {x: law.certain})
            defined = tuple(
                replace(rel, expr=replaced(rel.expr, {x: law.certain})) for rel in defined
            )
            del variables[x]
            continue
        for u in law.positive:
            work.require(u, ">")
            work.facts = [*work.facts, Rel(u, ">")]

    def compute() -> Expr:
        if node.fn != "Var":
            return mean(work, g, defined, variables)
        moving = g.as_independent(*variables, as_Add=True)[1] if variables else sp.S.Zero
        terms = sp.Add.make_args(mean(work, moving, (), variables))
        squared = sp.Add(*(a * b for a in terms for b in terms))
        return tidied(mean(work, moving**2, defined, variables) - squared)

    return _result(reader, node, work, compute)


def _distribution(reader: Reading, work: Workings, name: str, law: Declared) -> Distribution:
    if isinstance(law, GeneralLaw):
        return General(work, law)
    if isinstance(law, Stretched):
        return General(work, law.standard, *_arguments(reader, name, law))
    found: Distribution = NAMED[law.name](work, *_arguments(reader, name, law))
    return found


def _arguments(reader: Reading, name: str, law: NamedLaw | Stretched) -> list[Expr]:
    outcomes = {other: Outcome(other) for other in reader.model.random}
    with reader.within(f"the law of {name}", outcomes):
        found = [reader.read(argument) for argument in law.arguments]
    if sp.Tuple(*found).has(Outcome):
        raise ClaimError(f"random: the law of {name} names a random variable; they are independent")
    return found


def _quantity(reader: Reading, node: Node) -> tuple[Expr, tuple[Rel, ...]]:
    return reader.quantity(node)


def _indicator(reader: Reading, node: Node) -> tuple[Expr, tuple[Rel, ...]]:
    """1 where a statement is true and 0 where it is false, and where it is defined."""
    node = unfolded(node)
    if isinstance(node, Op) and node.op in COMPARISONS:
        (left, first), (right, second) = map(reader.quantity, node.args)
        rel = compare(left, node.op, right)
        at_least, at_most = Where(rel.expr, 1, 0), Where(-rel.expr, 1, 0)
        values = {">=": at_least, ">": 1 - at_most, "==": at_least * at_most}
        return values.get(rel.op, 1 - at_least * at_most), (*first, *second)
    if not (isinstance(node, Op) and node.op in ("and", "or", "not")):
        raise ClaimError(
            f"Pr takes a comparison, as in Pr(D <= q), and not {quoted(as_text(node))}"
        )
    inner = [_indicator(reader, arg) for arg in node.args]
    defined = tuple(need for _, own in inner for need in own)
    if node.op == "and":
        return prod(value for value, _ in inner), defined
    none = prod(1 - value for value, _ in inner)
    return (1 - none if node.op == "or" else none), defined


def _label(reader: Reading, node: Call) -> str:
    return f"{node.fn} at depth {len(reader.open)}"


def _result(reader: Reading, node: Call, work: Workings, compute: Callable[[], Expr]) -> Expr:
    try:
        value = compute()
    except Unsupported as reason:
        raise ClaimError(f"{quoted(as_text(node))} is not supported: {reason}") from None
    except TooLarge:
        raise too_large(node) from None
    work.require_defined(value)
    if work.nowhere_defined and isinstance(node, Bind) and not names(node):
        raise ClaimError(
            f"{quoted(as_text(node))} is undefined: it diverges, or its integrand is undefined "
            "inside the range"
        )
    reader.guards += work.conditions
    return sp.S.One if value.has(sp.zoo, sp.nan) else value


class StoredReader(Reader):
    """Reads the expressions of a certificate, with integrals and the functions of general laws."""

    def __init__(self, arities: Mapping[str, int], model: Model) -> None:
        super().__init__(arities)
        self.endless = INFINITY.id not in model.declared
        self.functions = functions_of(model.variables)

    def call(self, node: Call) -> Expr:
        if isinstance(node, Bind) and node.fn == "integral":
            x, low = sp.Symbol(node.variable), self.read(node.ends[0])
            high = sp.oo if node.ends[1] == INFINITY and self.endless else self.read(node.ends[1])
            found = opaque(self.quantity(node.body)[0], x, low, high)
            self.guards += guards(found)
            return found
        found = law_call(self, node, self.functions)
        return super().call(node) if found is None else found
