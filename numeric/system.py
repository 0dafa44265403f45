"""A serial system: its parameters, checked once, and the limits on its size."""

import math
from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property, lru_cache
from itertools import accumulate, pairwise
from reprlib import repr as brief
from typing import Any, Literal, Self

from numeric import checks
from numeric.checks import MAX_BATCH, MAX_SIZE, MAX_STAGES, batch_sizes, by_stage
from numeric.fields import (
    InvalidSystem,
    entries,
    invalid,
    nonnegative,
    positive,
    probabilities,
)

__all__ = ["MAX_BATCH", "MAX_SIZE", "MAX_STAGES", "InvalidSystem", "System"]

MAX_DEMAND = 1e9  # mean demand over the total lead time
MAX_DEVIATION = 1e5  # its standard deviation
MAX_COST_RATIO = 1e30  # between the dearest and the cheapest of b and the positive h
MAX_WORK = 1e8  # stages times grid points
REVIEWS = ("continuous", "periodic")

Numbers = Iterable[float] | float


@dataclass(frozen=True, init=False)
class System:
    """A serial supply chain. Stage 1 faces the customer and comes first in every list.

    h           echelon holding cost rates h_j
    L           lead times L_j into each stage
    b           backorder cost rate
    service     in place of b: the share of time with no backorder, as 0.95 or "95%"
    q           batch sizes q_j, each a multiple of the one before: model R
    k           fixed cost k_N of a batch at the last stage: model RQ
    review      "continuous", or "periodic": once in each unit of time, with whole lead times

    Demand is one of these:

    lam         rate λ at which customers arrive; each takes one unit, or with
      beta        a geometric number, P(Z = x) = (1 − β)^(x−1) β, or with
      size_pmf    any number: P(Z = 1), P(Z = 2), ...
    mean, sd    normal demand in a unit of time; stock is then a real number
    demand_pmf  under periodic review, the demand in a period: P(D = 0), P(D = 1), ...

    With neither `q` nor `k` every stage holds base stock: its batch is 1, or 0 under normal
    demand. In model RQ, `q` is None.
    """

    h: tuple[float, ...]
    L: tuple[float, ...]
    b: float
    lam: float | None = None
    q: tuple[float, ...] | None = None
    k: float | None = None
    beta: float | None = None
    size_pmf: tuple[float, ...] | None = None
    name: str = ""
    mean: float | None = None
    sd: float | None = None
    demand_pmf: tuple[float, ...] | None = None
    service: float | None = None
    review: str = "continuous"

    def __init__(
        self,
        *,
        h: Numbers,
        L: Numbers,
        b: float | None = None,
        lam: float | None = None,
        q: Numbers | None = None,
        k: float | None = None,
        beta: float | None = None,
        size_pmf: Numbers | None = None,
        name: str = "",
        mean: float | None = None,
        sd: float | None = None,
        demand_pmf: Numbers | None = None,
        service: float | str | None = None,
        review: str = "continuous",
    ) -> None:
        if q is not None and k is not None:
            raise invalid("q", "and k are both given: give q (model R) or k (model RQ)")
        if not isinstance(name, str):
            raise invalid("name", f"must be text, not {type(name).__name__}")
        if not isinstance(review, str) or review not in REVIEWS:
            raise invalid("review", f"must be 'continuous' or 'periodic', not {brief(review)}")
        checks.check_one_demand(lam, beta, size_pmf, mean, sd, demand_pmf, review)
        rates = checks.rates(entries(h, "h", MAX_STAGES), "h")
        N, normal = len(rates), mean is not None
        target = None if service is None else checks.service_target(service)
        if q is not None:
            q = batch_sizes(q, N, real=normal)
        elif k is None:
            q = (0 if normal else 1,) * N
        vars(self).update(
            h=rates,
            L=checks.lead_times(by_stage(L, "L", N), review),
            b=checks.backorder_cost(b, target, rates),
            lam=None if lam is None else positive(lam, "lam"),
            q=q,
            k=None if k is None else nonnegative(k, "k"),
            beta=None if beta is None else checks.geometric_beta(beta),
            size_pmf=None if size_pmf is None else probabilities(size_pmf, "size_pmf", 1, MAX_SIZE),
            name=name,
            mean=None if mean is None else positive(mean, "mean"),
            sd=None if sd is None else positive(sd, "sd"),
            demand_pmf=None if demand_pmf is None else checks.demand_table(demand_pmf),
            service=target,
            review=review,
        )
        _check_limits(self)

    @classmethod
    def from_local(cls, *, h_local: Numbers, **others: Any) -> Self:
        """The system with local holding costs h'_j = h_j + ... + h_N; other fields as usual."""
        local = checks.rates(entries(h_local, "h_local", MAX_STAGES), "h_local")
        for j, (here, above) in enumerate(pairwise(local), 1):
            if above > here:
                problem = f"is {above:g}, more than the {here:g} of stage {j}: local holding costs"
                raise invalid("h_local", f"{problem} must not rise away from the customer", j + 1)
        return cls(h=[here - above for here, above in pairwise((*local, 0.0))], **others)

    @property
    def N(self) -> int:
        return len(self.h)

    @property
    def model(self) -> Literal["R", "RQ"]:
        return "R" if self.k is None else "RQ"

    @property
    def demand(self) -> Literal["poisson", "compound", "normal", "tabulated"]:
        if self.lam is not None:
            return "compound" if self.compound else "poisson"
        return "normal" if self.normal else "tabulated"

    @property
    def compound(self) -> bool:
        return self.beta is not None or self.size_pmf is not None

    @property
    def normal(self) -> bool:
        return self.mean is not None

    @property
    def mu(self) -> float:
        """Mean μ of a customer's demand."""
        if self.size_pmf is not None:
            return _moments(self.size_pmf, 1)[0]
        return 1.0 if self.beta is None else 1 / self.beta

    @property
    def sigma(self) -> float:
        """Standard deviation σ of a customer's demand."""
        if self.size_pmf is not None:
            return math.sqrt(_moments(self.size_pmf, 1)[1])
        return 0.0 if self.beta is None else math.sqrt(1 - self.beta) / self.beta

    @cached_property
    def rate(self) -> float:
        """The mean of the demand in a unit of time."""
        if self.lam is not None:
            return self.lam * self.mu
        return self.mean or _moments(self.demand_pmf or (), 0)[0]

    @property
    def spread(self) -> float:
        """The variance of the demand in a unit of time."""
        if self.lam is not None:
            return self.lam * (self.mu**2 + self.sigma**2)
        return self.sd**2 if self.sd else _moments(self.demand_pmf or (), 0)[1]

    @property
    def review_period(self) -> float:
        return 1.0 if self.review == "periodic" else 0.0

    @cached_property
    def exposures(self) -> tuple[float, ...]:
        """The time over which each stage bears the demand: L_j, and a review period at stage 1."""
        return (self.L[0] + self.review_period, *self.L[1:])

    @cached_property
    def batches(self) -> tuple[float, ...]:
        """q in model R. In model RQ, those of base stock: the last is yet to be chosen."""
        return self.q or (0 if self.normal else 1,) * self.N

    @cached_property
    def h_local(self) -> tuple[float, ...]:
        """Local holding costs h'_j = h_j + ... + h_N."""
        return tuple(accumulate(reversed(self.h)))[::-1]

    @property
    def least_ratio(self) -> float:
        """The smallest critical ratio, and so the smallest probability that moves the cost."""
        return min([self.b, *filter(None, self.h)]) / (self.b + sum(self.h))

    def claim_parameters(self) -> dict[str, float | None]:
        """b, k, λ, μ and σ, as claims about the paper's models name them.

        Normal demand is given as a compound one with the same mean and variance, which is all
        that the closed forms know of it.
        """
        if self.review == "periodic":
            problem = "is periodic, and claims are about continuous review"
            raise invalid("review", f"{problem}: solve and sensitivity give its closed forms")
        demand = {"lam": self.lam, "mu": self.mu, "sigma": self.sigma}
        return {"b": self.b, "k": self.k} | (
            customers(self.mean, self.sd) if self.normal else demand
        )

    def to_dict(self) -> dict[str, Any]:
        """The fields that were given, as JSON takes them; `System(**fields)` gives it back."""
        fields = {
            field: list(value) if type(value) is tuple else value
            for field in self.__dataclass_fields__
            if (value := getattr(self, field)) is not None and value != ""
        }
        if self.service is not None:
            del fields["b"]
        if self.review == "continuous":
            del fields["review"]
        return fields


def customers(mean: Any, sd: Any) -> dict[str, Any]:
    """λ, μ and σ of a compound demand with this mean and deviation in a unit of time."""
    size = sd**2 / (2 * mean)
    return {"lam": mean / size, "mu": size, "sigma": size}


@lru_cache(maxsize=16)
def _moments(pmf: tuple[float, ...], first: int) -> tuple[float, float]:
    mean = math.fsum(x * p for x, p in enumerate(pmf, first))
    return mean, math.fsum((x - mean) ** 2 * p for x, p in enumerate(pmf, first))


def _check_limits(system: System) -> None:
    costs = [system.b, *filter(None, system.h)]
    if max(costs) > MAX_COST_RATIO * min(costs):
        raise invalid("b", f"and h differ by more than the limit, a factor of {MAX_COST_RATIO:g}")
    if system.mean and system.sd:  # Its solver has no unit, and so no limit in units.
        if system.mean * math.sqrt(sum(system.exposures)) > MAX_DEMAND * system.sd:
            problem = f"makes lead-time demand vary by under {1 / MAX_DEMAND:g} of its mean"
            raise invalid("sd", f"{problem}, which is the limit")
        return

    time, rate = sum(system.exposures), system.rate
    deviation = math.sqrt(time * system.spread)
    for what, value, limit in (
        ("mean", time * rate, MAX_DEMAND),
        ("standard deviation", deviation, MAX_DEVIATION),
    ):
        if value > limit:
            problem = f"and L give a lead-time demand with {what} {value:.4g}"
            field = "lam" if system.lam else "demand_pmf"
            raise invalid(field, f"{problem}, above the limit of {limit:g}: count in larger units")

    batch = system.q[-1] if system.q else 1
    if system.k and system.h[-1]:
        # The optimal batch is no smaller than that of deterministic demand.
        batch = math.sqrt(2 * system.k * rate * (1 / system.h[-1] + 1 / system.b))
        if batch > MAX_BATCH:
            problem = f"calls for a batch of about {batch:.4g}, above the limit of {MAX_BATCH:,}"
            raise invalid("k", f"{problem}: count in larger units")
    size = len(system.size_pmf or system.demand_pmf or ()) or system.mu
    check_work(system.N, batch + 20 * deviation + 40 * size)


def check_work(stages: int, points: float) -> None:
    """Refuse a system that is within each limit, but near several at once."""
    if stages * points > MAX_WORK:
        problem = f"has {stages:,} stages, each on a grid of about {points:.3g} points"
        raise invalid("h", f"{problem}; the limit on their product is {MAX_WORK:g}")
