"""A serial system: its parameters, checked once, and the limits on its size."""

import math
from collections.abc import Iterable
from dataclasses import dataclass
from itertools import accumulate, pairwise
from typing import Any, Literal, Self

from numeric.fields import InvalidSystem, entries, finite, invalid, nonnegative, positive, whole

__all__ = ["InvalidSystem", "System"]

MAX_STAGES = 2_000
MAX_BATCH = 5_000_000
MAX_DEMAND = 1e9  # mean demand over the total lead time
MAX_DEVIATION = 1e5  # its standard deviation
MAX_SIZE = 10_000  # entries of size_pmf, and 1 / beta
MAX_COST_RATIO = 1e30  # between the dearest and the cheapest of b and the positive h
MAX_WORK = 1e8  # stages times grid points

Numbers = Iterable[float] | float


@dataclass(frozen=True, init=False)
class System:
    """A serial supply chain. Stage 1 faces the customer and comes first in every list.

    h         echelon holding cost rates h_j
    L         lead times L_j into each stage
    b         backorder cost rate
    lam       rate λ at which customers arrive
    q         batch sizes q_j, each a multiple of the one before: model R
    k         fixed cost k_N of a batch at the last stage: model RQ
    beta      geometric demand sizes, P(Z = x) = (1 − β)^(x−1) β
    size_pmf  any demand sizes: P(Z = 1), P(Z = 2), ...

    With neither `q` nor `k` every batch is 1, a base-stock system; in model RQ, `q` is None.
    With neither `beta` nor `size_pmf` every customer takes one unit.
    """

    h: tuple[float, ...]
    L: tuple[float, ...]
    b: float
    lam: float
    q: tuple[int, ...] | None = None
    k: float | None = None
    beta: float | None = None
    size_pmf: tuple[float, ...] | None = None
    name: str = ""

    def __init__(
        self,
        *,
        h: Numbers,
        L: Numbers,
        b: float,
        lam: float,
        q: Numbers | None = None,
        k: float | None = None,
        beta: float | None = None,
        size_pmf: Numbers | None = None,
        name: str = "",
    ) -> None:
        if q is not None and k is not None:
            raise invalid("q", "and k are both given: give q (model R) or k (model RQ)")
        if beta is not None and size_pmf is not None:
            raise invalid("beta", "and size_pmf are both given: give one law of demand sizes")
        if not isinstance(name, str):
            raise invalid("name", f"must be text, not {type(name).__name__}")
        rates = _rates(entries(h, "h", MAX_STAGES), "h")
        N = len(rates)
        vars(self).update(
            h=rates,
            L=_rates(by_stage(L, "L", N), "L"),
            b=positive(b, "b"),
            lam=positive(lam, "lam"),
            q=batch_sizes(q, N) if q is not None else (1,) * N if k is None else None,
            k=None if k is None else nonnegative(k, "k"),
            beta=None if beta is None else _beta(beta),
            size_pmf=None if size_pmf is None else _size_pmf(size_pmf),
            name=name,
        )
        _check_limits(self)

    @classmethod
    def from_local(cls, *, h_local: Numbers, **others: Any) -> Self:
        """The system with local holding costs h'_j = h_j + ... + h_N; other fields as usual."""
        local = _rates(entries(h_local, "h_local", MAX_STAGES), "h_local")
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
    def compound(self) -> bool:
        return self.beta is not None or self.size_pmf is not None

    @property
    def mu(self) -> float:
        """Mean μ of a customer's demand."""
        if self.size_pmf is not None:
            return math.fsum(x * p for x, p in enumerate(self.size_pmf, 1))
        return 1.0 if self.beta is None else 1 / self.beta

    @property
    def sigma(self) -> float:
        """Standard deviation σ of a customer's demand."""
        if self.size_pmf is not None:
            mu = self.mu
            return math.sqrt(math.fsum((x - mu) ** 2 * p for x, p in enumerate(self.size_pmf, 1)))
        return 0.0 if self.beta is None else math.sqrt(1 - self.beta) / self.beta

    @property
    def h_local(self) -> tuple[float, ...]:
        """Local holding costs h'_j = h_j + ... + h_N."""
        return tuple(accumulate(reversed(self.h)))[::-1]

    def to_dict(self) -> dict[str, Any]:
        """The fields that are set, as JSON takes them; `System(**fields)` gives it back."""
        return {
            field: list(value) if isinstance(value, tuple) else value
            for field, value in vars(self).items()
            if value is not None and value != ""
        }


def by_stage(values: object, field: str, stages: int) -> list[object]:
    """The entries of a list that must have one for each stage."""
    found = entries(values, field, MAX_STAGES)
    if len(found) != stages:
        count = "1 entry" if len(found) == 1 else f"{len(found)} entries"
        raise invalid(field, f"has {count} but h has {stages}: give one for each stage")
    return found


def batch_sizes(values: object, stages: int) -> tuple[int, ...]:
    """Batches that keep the integer-ratio rule q_{j+1} = n_j q_j."""
    q = tuple(
        whole(x, "q", j, 1, MAX_BATCH) for j, x in enumerate(by_stage(values, "q", stages), 1)
    )
    for j, (below, batch) in enumerate(pairwise(q), 2):
        if batch % below:
            problem = f"must be an integer multiple of q[{j - 1}] = {below}, but is {batch}"
            raise invalid("q", problem, j)
    return q


def _rates(values: list[object], field: str) -> tuple[float, ...]:
    return tuple([nonnegative(x, field, j) for j, x in enumerate(values, 1)])


def _beta(value: object) -> float:
    beta = positive(value, "beta")
    if beta > 1:
        raise invalid("beta", f"is a probability and must be at most 1, but is {beta:g}")
    if beta < 1 / MAX_SIZE:
        raise invalid("beta", f"is {beta:g}, below the limit of {1 / MAX_SIZE:g}")
    return beta


def _size_pmf(values: object) -> tuple[float, ...]:
    pmf = tuple(finite(p, "size_pmf") for p in entries(values, "size_pmf", MAX_SIZE))
    for size, p in enumerate(pmf, 1):
        if not 0 <= p <= 1:
            raise invalid("size_pmf", f"gives size {size} the probability {p:g}, outside 0 to 1")
    total = math.fsum(pmf)
    if abs(total - 1) > 1e-6:
        raise invalid("size_pmf", f"must sum to 1, but sums to {total:.9g}")
    # Rescaling what already sums to 1 would make a saved system differ from itself.
    return pmf if abs(total - 1) < 1e-15 else tuple(p / total for p in pmf)


def _check_limits(system: System) -> None:
    costs = [system.b, *filter(None, system.h)]
    if max(costs) > MAX_COST_RATIO * min(costs):
        raise invalid("b", f"and h differ by more than the limit, a factor of {MAX_COST_RATIO:g}")

    mu, customers = system.mu, system.lam * sum(system.L)
    deviation = math.sqrt(customers * (mu**2 + system.sigma**2))
    for what, value, limit in (
        ("mean", customers * mu, MAX_DEMAND),
        ("standard deviation", deviation, MAX_DEVIATION),
    ):
        if value > limit:
            problem = f"and L give a lead-time demand with {what} {value:.4g}"
            raise invalid("lam", f"{problem}, above the limit of {limit:g}: count in larger units")

    batch: float = system.q[-1] if system.q else 1
    if system.k and system.h[-1]:
        # The optimal batch is no smaller than that of deterministic demand.
        batch = math.sqrt(2 * system.k * system.lam * mu * (1 / system.h[-1] + 1 / system.b))
        if batch > MAX_BATCH:
            problem = f"calls for a batch of about {batch:.4g}, above the limit of {MAX_BATCH:,}"
            raise invalid("k", f"{problem}: count in larger units")
    size = len(system.size_pmf) if system.size_pmf else mu
    check_work(system.N, batch + 20 * deviation + 40 * size)


def check_work(stages: int, points: float) -> None:
    """Refuse a system that is within each limit, but near several at once."""
    if stages * points > MAX_WORK:
        problem = f"has {stages:,} stages, each on a grid of about {points:.3g} points"
        raise invalid("h", f"{problem}; the limit on their product is {MAX_WORK:g}")
