"""The closed forms at a given system, as numbers."""

from collections.abc import Mapping, Sequence
from functools import lru_cache
from itertools import accumulate
from math import fsum, nan
from operator import mul
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from numeric.convolution import Array
from numeric.system import System
from propositions.planning import generated

VALUES = {"R": generated.values_R, "RQ": generated.values_RQ}


def demand_of(system: System) -> str:
    """The kind of demand that a claim needs in order to speak of this system."""
    return "poisson" if system.demand == "poisson" else "compound"


def stage_sums(h: ArrayLike, L: ArrayLike, review: ArrayLike = 0.0) -> dict[str, Array]:
    """The sums that the forms take, at j = 1, ..., N along the last axis.

    A `review` period lengthens the time over which demand is at risk, but not the time in transit.
    """
    own, lead = np.array(h, dtype=float), np.cumsum(L, axis=-1, dtype=float)
    below, above, transit = np.zeros((3, *own.shape))
    below[..., 1:] = own[..., :-1].cumsum(axis=-1)
    above[..., -2::-1] = own[..., :0:-1].cumsum(axis=-1)
    transit[..., 1:] = (own[..., 1:] * lead[..., :-1]).cumsum(axis=-1)
    sums = {"h_below": below, "h_own": own, "h_above": above}
    return sums | {"lead": lead + np.asarray(review), "transit": transit}


def by_stage(model: str, inputs: dict[str, Any]) -> dict[str, Array]:
    """Each form at every stage; the cost bounds mean something at the last alone.

    `inputs` holds the `stage_sums`, b, q or k, and the `rate` and `spread` of demand: its mean
    and variance in a unit of time.
    """
    with np.errstate(all="ignore"):
        return VALUES[model](inputs)


@lru_cache(maxsize=4096)
def at_stage(
    model: str,
    h: tuple[float, ...],
    L: tuple[float, ...],
    b: float,
    rate: float,
    spread: float,
    order: float,
) -> Mapping[str, float]:
    """`by_stage` at the stage where `L` ends, for positive parameters, and with no arrays.

    `order` is q or k. A test bed asks again and again, for systems that differ at other stages.
    """
    *leads, lead = accumulate(L)
    j, others = len(L), {"b": b, "rate": rate, "spread": spread, "q": order, "k": order}
    sums = {"h_below": fsum(h[: j - 1]), "h_own": h[j - 1], "h_above": fsum(h[j:]), "lead": lead}
    return VALUES[model](others | sums | {"transit": fsum(map(mul, h[1:], leads))})


def inputs_of(systems: Sequence[System]) -> dict[str, Array]:
    """The inputs of the forms, a row for each of some systems with as many stages."""
    scalars = [(s.b, s.rate, s.spread, s.k or 0.0, s.review_period) for s in systems]
    b, rate, spread, k, review = np.array(scalars).T[..., None]
    sums = stage_sums([s.h for s in systems], [s.L for s in systems], review)
    q = np.array([s.batches for s in systems], dtype=float)
    return sums | {"b": b, "rate": rate, "spread": spread, "k": k, "q": q}


def closed_forms(system: System) -> dict[str, list[float]]:
    """Each closed form, by stage; NaN or infinite where it is undefined.

    A cost bound is that of the whole system, and stands at every stage. In model RQ the stages
    below N hold base stock: their reorder bounds are those of model R, and they have no q_d.
    """
    return _of_alike([system])[0]


def closed_forms_of_many(systems: Sequence[System]) -> list[dict[str, list[float]]]:
    """`closed_forms` of each system. Those of one model and one length share the work."""
    groups: dict[tuple[str, int], list[System]] = {}
    for system in systems:
        groups.setdefault((system.model, system.N), []).append(system)
    found = {kind: iter(_of_alike(group)) for kind, group in groups.items()}
    return [next(found[system.model, system.N]) for system in systems]


def _of_alike(systems: Sequence[System]) -> list[dict[str, list[float]]]:
    inputs = inputs_of(systems)
    found = by_stage("R", inputs)
    if systems[0].model == "RQ":
        below, found = found, by_stage("RQ", inputs)
        for name, values in found.items():
            values[:, :-1] = below[name][:, :-1] if name in below else nan
    for name, values in found.items():
        if name.startswith("cost"):
            values[:] = values[:, -1:]
    rows = np.array(list(found.values())).swapaxes(0, 1).tolist()
    return [dict(zip(found, row, strict=True)) for row in rows]
