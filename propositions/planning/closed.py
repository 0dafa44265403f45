"""The closed forms at a given system, as numbers."""

from math import nan

import numpy as np

from numeric.system import System
from symbolic.serial.floats import by_stage
from symbolic.serial.forms import forms


def demand_of(system: System) -> str:
    return "compound" if system.compound else "poisson"


def closed_forms(system: System) -> dict[str, list[float]]:
    """Each closed form, by stage; NaN or infinite where it is undefined.

    A cost bound is that of the whole system, and stands at every stage. In model RQ the stages
    below N hold base stock: their reorder bounds are those of a batch of 1, and they have no q_d.
    """
    demand = demand_of(system)
    others = {"b": system.b, "lam": system.lam, "mu": system.mu, "sigma": system.sigma}
    batches = np.array(system.q or 1, dtype=float)
    found = by_stage("R", demand, system.h, system.L, others | {"q": batches})
    result = {name: values.tolist() for name, values in found.items()}
    if system.model == "RQ":
        last = by_stage("RQ", demand, system.h, system.L, others | {"k": system.k})
        below = [nan] * system.N
        result = {name: [*result.get(name, below)[:-1], float(last[name][-1])] for name in last}
    table = forms(system.model, demand)
    return {name: row[-1:] * system.N if table[name].final else row for name, row in result.items()}
