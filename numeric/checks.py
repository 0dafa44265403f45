"""The rules that tie the fields of a system together, and to the number of its stages."""

import math
from contextlib import suppress
from fractions import Fraction
from itertools import pairwise

from numeric.fields import (
    entries,
    finite,
    invalid,
    nonnegative,
    percentage,
    positive,
    probabilities,
    whole,
)

MAX_STAGES = 2_000
MAX_BATCH = 5_000_000
MAX_SIZE = 10_000  # entries of size_pmf and demand_pmf, and 1 / beta


class _Implied(float):
    """A backorder cost that a service target implies, as opposed to one that was given.

    `dataclasses.replace` hands back every field, and this one must then be worked out anew.
    """


def by_stage(values: object, field: str, stages: int) -> list[object]:
    """The entries of a list that must have one for each stage."""
    found = entries(values, field, MAX_STAGES)
    if len(found) != stages:
        count = "1 entry" if len(found) == 1 else f"{len(found)} entries"
        raise invalid(field, f"has {count} but h has {stages}: give one for each stage")
    return found


def batch_sizes(values: object, stages: int, *, real: bool = False) -> tuple[float, ...]:
    """Batches that keep the integer-ratio rule q_{j+1} = n_j q_j.

    They are integers from 1, or `real` numbers from 0; any batch may follow a batch of 0.
    """
    given = enumerate(by_stage(values, "q", stages), 1)
    q = tuple([_real_batch(x, j) if real else whole(x, "q", j, 1, MAX_BATCH) for j, x in given])
    for j, (below, batch) in enumerate(pairwise(q), 2):
        if below and (batch < below / 2 or abs(math.remainder(batch, below)) > 1e-9 * batch):
            problem = f"must be an integer multiple of q[{j - 1}] = {below}, but is {batch}"
            raise invalid("q", problem, j)
    return q


def _real_batch(value: object, stage: int) -> float:
    batch = nonnegative(value, "q", stage)
    return int(batch) if batch.is_integer() and batch < 1e15 else batch


def rates(values: list[object], field: str) -> tuple[float, ...]:
    return tuple([nonnegative(x, field, j) for j, x in enumerate(values, 1)])


def lead_times(values: list[object], review: str) -> tuple[float, ...]:
    times = rates(values, "L")
    if review == "periodic":
        for j, time in enumerate(times, 1):
            if not time.is_integer():
                raise invalid("L", f"is {time:g}, but periodic review needs whole periods", j)
    return times


def service_target(value: object) -> float:
    if isinstance(value, str) and value.strip().endswith("%"):
        with suppress(ValueError):
            value = percentage(float(value.strip()[:-1]))
    share = finite(value, "service")
    if not 0 < share < 1:
        advice = f": write {share / 100:g} or '{share:g}%'" if 1 < share < 100 else ""
        raise invalid("service", f"must be above 0 and below 1, but is {share:g}{advice}")
    return share


def backorder_cost(b: object, service: float | None, h: tuple[float, ...]) -> float:
    """b, or the b = h'_1 s/(1 − s) at which the optimum has no backorder a share s of the time."""
    if service is None:
        if b is None:
            raise invalid("b", "is missing: give the backorder cost b, or a service target")
        return positive(b, "b")
    if b is not None and not isinstance(b, _Implied):
        raise invalid("service", "and b are both given: a service target sets b, so give one")
    if not any(h):
        raise invalid("service", "implies no backorder cost, since every holding cost is 0")
    share = Fraction(repr(service))  # as typed, so that 0.95 gives 19 and not 18.999...
    return _Implied(positive(math.fsum(h) * float(share / (1 - share)), "b"))


def check_one_demand(
    lam: object, beta: object, size_pmf: object, mean: object, sd: object, pmf: object, review: str
) -> None:
    if beta is not None and size_pmf is not None:
        raise invalid("beta", "and size_pmf are both given: give one law of demand sizes")
    if lam is not None and mean is None and sd is None and pmf is None:
        return
    laws = {"lam": lam, "mean": mean, "sd": sd if mean is None else None, "demand_pmf": pmf}
    given = [name for name, value in laws.items() if value is not None]
    choices = "give lam (Poisson), mean and sd (normal), or demand_pmf (tabulated)"
    if not given:
        raise invalid("lam", f"is missing: {choices}")
    if len(given) > 1:
        raise invalid(given[1], f"and {given[0]} are both given: {choices}")
    if (mean is None) != (sd is None):
        raise invalid("sd" if sd is None else "mean", f"is missing: {choices}")
    if beta is not None or size_pmf is not None:
        sizes = "size_pmf" if beta is None else "beta"
        raise invalid(sizes, f"gives the sizes of customers, so it goes with lam, not {given[0]}")
    if pmf is not None and review != "periodic":
        raise invalid("demand_pmf", "is the demand in a period, so it needs review = 'periodic'")


def geometric_beta(value: object) -> float:
    beta = positive(value, "beta")
    if beta > 1:
        raise invalid("beta", f"is a probability and must be at most 1, but is {beta:g}")
    if beta < 1 / MAX_SIZE:
        raise invalid("beta", f"is {beta:g}, below the limit of {1 / MAX_SIZE:g}")
    return beta


def demand_table(values: object) -> tuple[float, ...]:
    pmf = probabilities(values, "demand_pmf", 0, MAX_SIZE)
    if sum(pmf[1:]) < 1e-100:
        raise invalid("demand_pmf", "leaves no demand: its first entry is P(D = 0)")
    return pmf
