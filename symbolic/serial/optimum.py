"""The best (r, q) policy of one stage under normal demand, known by what defines it.

Everything is in standard units: a position is counted in standard deviations σ from the mean, and
a cost in units of (b + h)σ. The newsvendor cost at u is then g(u) = φ(u) + u(Φ(u) − ω), and the
policy with reorder point x and batch Q costs c = (K + ∫ g from x to x + Q)/Q.

Model R is given Q, and has K = 0. Model RQ chooses Q too, and is given K = ω(1 − ω)Q_d²/2 through
the deterministic batch Q_d. Since g is smooth, strictly convex and unbounded on both sides, the
optimum is unique, and is a smooth function of ω and of the batch that is given.
"""

from collections.abc import Iterator, Mapping
from functools import cache

import sympy as sp

from symbolic.algebra.statements import Rel, substituted
from symbolic.functions import Expr, Phi, phi, undefined
from symbolic.models.laws import Law
from symbolic.serial.forms import Form, N, b, h, j, q
from symbolic.serial.solved import SOLVED

omega, x, Q, c, Q_d, y, P = sp.symbols("omega x Q c Q_d y P")

# The functions of ω and the given batch that stand for the optimum.
STANDARD = {"standard_point": x, "standard_batch": Q, "standard_cost": c}
ONE_STAGE = ("r_normal", "q_normal", "cost_normal")  # these names imply N = 1


def g(u: Expr) -> Expr:
    return phi(u) + u * (Phi(u) - omega)


def integral(u: Expr) -> Expr:
    """Its derivative is g."""
    return (Phi(u) + u * g(u)) / 2


def area(low: Expr, high: Expr) -> Expr:
    return integral(high) - integral(low)


def given_batch(kind: str) -> Expr:
    return Q if kind == "R" else Q_d


def domain(kind: str) -> tuple[Rel, ...]:
    return Rel(omega, ">"), Rel(1 - omega, ">"), Rel(given_batch(kind), ">")


def unknowns(kind: str, *given: Expr) -> dict[Expr, Expr]:
    """What x, c and in model RQ also Q stand for, at an ω and a given batch."""
    found = {symbol: undefined(name, (0, 0))(*given) for name, symbol in STANDARD.items()}
    return {symbol: value for symbol, value in found.items() if symbol != given_batch(kind)}


@cache
def conditions(kind: str) -> Mapping[str, Law]:
    """What defines x, Q and c. The variables y and P are any other policy."""
    fixed = 0 if kind == "R" else omega * (1 - omega) * Q_d**2 / 2
    rival, batch = ((y,), Q) if kind == "R" else ((y, P), P)
    found = [
        Law(
            "cost of the optimum",
            (),
            (),
            Rel(c * Q - fixed - area(x, x + Q), "=="),
            "a policy's cost is the ordering cost plus the mean newsvendor cost of its positions",
        ),
        Law(
            "optimality",
            rival,
            (Rel(batch, ">"),),
            Rel(fixed + area(y, y + batch) - c * batch, ">="),
            "no other policy costs less",
        ),
        Law(
            "first-order condition in r",
            (),
            (),
            Rel(g(x + Q) - g(x), "=="),
            "the cost of the optimum has derivative 0 in the reorder point",
        ),
    ]
    if kind == "RQ":
        found += [
            Law("positive batch", (), (), Rel(Q, ">"), "the batch is chosen from q > 0"),
            Law(
                "first-order condition in q",
                (),
                (),
                Rel(c - g(x + Q), "=="),
                "the cost of the optimum has derivative 0 in the batch",
            ),
        ]
    return {law.name: law for law in found}


def laws(kind: str) -> Iterator[Law]:
    """The conditions, for every ω and every given batch."""
    given = (omega, given_batch(kind))
    for law in conditions(kind).values():
        conclusion = substituted(law.conclusion, unknowns(kind, *given))
        assert isinstance(conclusion, Rel)
        premises = (*domain(kind), *law.premises)
        yield Law(law.name, (*given, *law.variables), premises, conclusion, law.reason)


@cache
def optima(kind: str) -> Mapping[str, Form]:
    """The names of the optimum in the paper's units, for both systems that bound an echelon.

    The system that holds stock at the dearer rate has the lower r and q, and the higher cost.
    """
    mean, variance, tau = sp.symbols("mean variance tau")
    point, batch, cost = map(sp.Function, STANDARD)
    found: dict[str, Expr] = {}
    with sp.evaluate(False):
        deviation = sp.sqrt(variance)
        for side, other, held in (("l", "u", h[1, N]), ("u", "l", h[j, N])):
            size = q if kind == "R" else sp.Symbol(f"q_d_{side}")
            given = sp.Symbol(f"omega_{side}"), size / deviation
            found[f"r_normal_{side}"] = mean + deviation * point(*given)
            found[f"cost_normal_{other}"] = (b + held) * deviation * cost(*given) + tau
            if kind == "RQ":
                found[f"q_normal_{side}"] = deviation * batch(*given)
    found |= {name: found[f"{name}_l"] for name in ONE_STAGE if f"{name}_l" in found}
    return {
        name: Form(name, SOLVED[name].latex, expr, "§2", final=SOLVED[name].final)
        for name, expr in found.items()
    }
