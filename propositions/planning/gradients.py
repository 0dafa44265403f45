"""The derivatives of the closed forms in every parameter of one system.

The generated module differentiates each form in its inputs, which are sums of parameters. Here
those sums are differentiated, so a long chain costs no more algebra than a short one.
"""

from collections.abc import Sequence

import numpy as np

from numeric.convolution import Array
from numeric.system import System
from propositions.planning import generated
from propositions.planning.closed import by_stage, inputs_of

SLOPES = {"R": generated.slopes_R, "RQ": generated.slopes_RQ}
Partials = dict[str, float]  # the derivative in each parameter that moves a quantity


def parameter_values(system: System) -> dict[str, float]:
    """Every parameter of the system by name, as in `b` or `h[2]`."""
    found: dict[str, float | None] = {"b": system.b}
    if system.service is not None:
        found = {"service": system.service}
    if system.lam is None:
        found |= {"mean": system.rate, "sd": system.sd or system.spread**0.5}
    found |= {"lam": system.lam, "k": system.k}
    for letter, row in (("h", system.h), ("L", system.L)):
        found |= {f"{letter}[{n}]": x for n, x in enumerate(row, 1)}
    found |= {f"q[{n}]": x for n, x in enumerate(system.q or (), 1) if x}
    if system.compound:
        found |= {"beta": system.beta, "mu": system.mu, "sigma": system.sigma}
    return {name: x for name, x in found.items() if x is not None}


def gradient(names: Sequence[str], system: System, stage: int) -> tuple[float, dict[str, float]]:
    """The average of some closed forms at a stage, and its derivatives by parameter.

    Below the last stage of model RQ the forms are those of base stock. What is undefined is NaN
    or infinite.
    """
    model = system.model if stage == system.N else "R"
    parameters = parameter_values(system)
    inputs = {
        name: np.broadcast_to(values, (1, system.N))[:, stage - 1]
        for name, values in inputs_of([system]).items()
    }
    moves: dict[str, Array] = {
        name: np.array([partials.get(parameter, 0.0) for parameter in parameters])
        for name, partials in _input_partials(system, stage).items()
    }
    values = by_stage(model, inputs)
    with np.errstate(all="ignore"):
        found = SLOPES[model](inputs | values, moves)
        value = sum(float(values[name][0]) for name in names) / len(names)
        slopes = np.mean([found[name] for name in names], axis=0) + 0.0
    if not np.isfinite(value):
        slopes[:] = np.nan
    return value, dict(zip(parameters, slopes.tolist(), strict=True))


def _input_partials(system: System, j: int) -> dict[str, Partials]:
    def ones(letter: str, first: int, last: int) -> Partials:
        return {f"{letter}[{n}]": 1.0 for n in range(first, last + 1)}

    leads, rates = np.cumsum(system.L[: j - 1]), np.cumsum(system.h[j - 1 : 0 : -1])[::-1]
    transit = {f"h[{n}]": float(x) for n, x in enumerate(leads, 2)}
    transit |= {f"L[{n}]": float(x) for n, x in enumerate(rates, 1)}
    rate, spread = _demand_partials(system)
    return {
        "b": _backorder_partials(system),
        "k": {"k": 1.0},
        "q": ones("q", j, j),
        "h_below": ones("h", 1, j - 1),
        "h_own": ones("h", j, j),
        "h_above": ones("h", j + 1, system.N),
        "lead": ones("L", 1, j),
        "transit": transit,
        "rate": rate,
        "spread": spread,
    }


def _backorder_partials(system: System) -> Partials:
    """Under a service target s, b = h'_1 s/(1 − s) moves with every holding cost."""
    if system.service is None:
        return {"b": 1.0}
    held = system.h_local[0]
    odds = system.b / held
    return {"service": held * (1 + odds) ** 2} | {f"h[{n + 1}]": odds for n in range(system.N)}


def _demand_partials(system: System) -> tuple[Partials, Partials]:
    """Those of the mean and the variance of demand. β moves μ = 1/β and σ together."""
    if (lam := system.lam) is None:
        return {"mean": 1.0}, {"sd": 2 * system.spread**0.5}
    mu, sigma = system.mu, system.sigma
    rate = {"lam": mu, "mu": lam}
    spread = {"lam": mu**2 + sigma**2, "mu": 2 * lam * mu, "sigma": 2 * lam * sigma}
    if beta := system.beta:  # rate = λ/β, and spread = λ(2 − β)/β²
        rate["beta"], spread["beta"] = -lam / beta**2, lam * (beta - 4) / beta**3
    return rate, spread
