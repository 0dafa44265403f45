"""An outline of a proof: the facts on the way, without the steps between them.

Outlines are written in g, its integral I and z = Φ⁻¹(ω), and are opened up for the kernel.
"""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from typing import Any

import sympy as sp

from symbolic.algebra.from_sympy import text_of
from symbolic.algebra.statements import Rel
from symbolic.functions import Expr, Phi_inv, undefined
from symbolic.serial import optimum

g, integral, z = undefined("g", (0,)), undefined("I", (0,)), sp.Symbol("z")

Condition = tuple[str, Mapping[Expr, Expr]]  # a law of the optimum, and the rival policy in it


def opened(expr: Expr) -> Expr:
    """The same in Φ, φ and Φ⁻¹."""
    plain = expr.replace(integral, optimum.integral).replace(g, optimum.g)
    return plain.xreplace({z: Phi_inv(optimum.omega)})


def opened_rel(rel: Rel) -> Rel:
    return Rel(opened(rel.expr), rel.op)


@dataclass(frozen=True)
class Start:
    """The margin is 0 where `moving` equals `at`, and so are its derivatives below `order`.

    The symbol moves up from there if `side` is 1, and down if it is −1.
    """

    moving: Expr
    at: Expr
    side: int = 1
    order: int = 1


@dataclass(frozen=True, eq=False)
class Fact:
    """A comparison, and how to go about it.

    given     its hypotheses
    uses      what to establish first; with `start`, for the sign of the last derivative
    denied    whether to suppose the opposite, and look for a contradiction
    defining  the conditions of the optimum that it needs
    because   for a reader, the reason for its last step
    """

    show: Rel
    given: tuple[Rel, ...] = ()
    uses: tuple["Use", ...] = ()
    start: Start | None = None
    denied: bool = False
    defining: tuple[Condition, ...] = ()
    because: str = ""

    def conditions(self) -> Iterator[Condition]:
        """Those that it needs, itself or through other facts about the same symbols."""
        for use in self.uses:
            if isinstance(use.fact, Fact) and not use.at:
                yield from use.fact.conditions()
        yield from self.defining


@dataclass(frozen=True, eq=False)
class Use:
    """A fact, or a lemma by its name, at some values. With none, a fact is taken as it is."""

    fact: Fact | str
    at: Mapping[Expr, Expr] = field(default_factory=dict)


def step_for(fact: Fact | str, at: Mapping[Expr, Expr]) -> dict[str, Any]:
    values = {symbol.name: text_of(value) for symbol, value in at.items()}
    if isinstance(fact, str):
        return {"rule": "lemma", "name": fact, "at": values}
    show, *given = (text_of(opened_rel(rel)) for rel in (fact.show, *fact.given))
    if not at:
        return {"rule": "cut", "show": show}
    return {"rule": "instance", "given": given, "show": show, "at": values}
