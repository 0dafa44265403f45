"""Slow, literal versions of the paper's equations, sharing no code with the solvers."""

import math
import random
from collections import defaultdict
from functools import cache

import mpmath

from numeric.system import System


def demand_pmf(system, time, top, number=float):
    """P(D = 0), ..., P(D = top), by Panjer's recursion."""
    customers = number(system.lam) * number(time)
    if system.beta:
        sizes = [system.beta * (1 - system.beta) ** x for x in range(top)]
    else:
        sizes = system.size_pmf or [1]
    pmf = [math.exp(-customers) if number is float else mpmath.exp(-customers)]
    for n in range(1, top + 1):
        terms = (x * p * pmf[n - x] for x, p in enumerate(sizes[:n], 1))
        pmf.append(customers / n * sum(terms))
    return pmf


def passed_on(x, r, q):
    """The operator O of equation (2)."""
    while x - q > r:
        x -= q
    return x


class Reference:
    def __init__(self, system, top=70, number=float):
        self.system = system
        self.noise = 1e-13 if number is float else 1e-45
        self.pmfs = [demand_pmf(system, L, top if L else 0, number) for L in system.L]

    def net_stocks(self, r, q):
        """The law of each IN_j, stage 1 first."""
        position = {r[-1] + x: 1 / q[-1] for x in range(1, q[-1] + 1)}
        laws = []
        for j in reversed(range(self.system.N)):
            net = defaultdict(float)
            for y, p in position.items():
                for d, pd in enumerate(self.pmfs[j]):
                    net[y - d] += p * pd
            laws.append(net)
            position = defaultdict(float)
            for x, p in net.items() if j else ():
                position[passed_on(x, r[j - 1], q[j - 1])] += p
        return laws[::-1]

    def cost(self, r, q):
        """Equation (3), plus the ordering cost."""
        s, laws = self.system, self.net_stocks(r, q)
        stock = sum(h * x * p for h, law in zip(s.h, laws, strict=True) for x, p in law.items())
        backorders = sum(-x * p for x, p in laws[0].items() if x < 0)
        return stock + (s.b + sum(s.h)) * backorders + (s.k or 0) * s.lam * s.mu / q[-1]

    def curve(self, j, r, q):
        """C_j of equation (4), given the policy of the stages below j."""
        s = self.system
        below = self.curve(j - 1, r, q) if j > 1 else None

        @cache
        def after_demand(x):
            if below is None:
                return s.h[0] * x + (s.b + sum(s.h)) * max(-x, 0)
            return s.h[j - 1] * x + below(passed_on(x, r[j - 2], q[j - 2]))

        return cache(lambda y: sum(p * after_demand(y - d) for d, p in enumerate(self.pmfs[j - 1])))

    def optimum(self, points=range(-25, 45), batches=range(1, 40)):
        """(5) and (15), by trying every r and q."""
        s, r = self.system, []
        q = list(s.q or [1] * s.N)
        for j in range(1, s.N + 1):
            C = self.curve(j, r, q)
            free = j == s.N and s.k is not None
            fixed = s.k * s.lam * s.mu if free else 0
            costs = {
                (batch, y): (fixed + sum(C(y + x) for x in range(1, batch + 1))) / batch
                for batch in (batches if free else [q[j - 1]])
                for y in points
            }
            best = min(costs.values())
            q[j - 1], y = min(
                key for key, cost in costs.items() if cost - best <= self.noise * best
            )
            assert points[0] < y < points[-1]
            assert not free or q[-1] < batches[-1]
            r.append(y)
        return tuple(r), tuple(q), best


def small_system(seed):
    """Either model and any kind of demand, with b < h and zero lead times among them."""
    rng = random.Random(seed)
    N = rng.randint(1, 3)
    q = [rng.randint(1, 3)]
    while len(q) < N:
        q.append(q[-1] * rng.randint(1, 2))
    return System(
        h=[rng.uniform(0.3, 3) for _ in range(N)],
        L=[rng.choice([0, rng.uniform(0.1, 1), rng.uniform(0.1, 1)]) for _ in range(N)],
        b=10 ** rng.uniform(-0.5, 2),
        lam=rng.uniform(0.2, 3),
        **rng.choice([{"q": q}, {"q": q}, {"k": rng.uniform(0, 8)}, {"k": rng.uniform(0, 8)}, {}]),
        **rng.choice([{}, {}, {"beta": rng.uniform(0.7, 1)}, {"size_pmf": [0.5, 0, 0.5]}]),
    )


def even_system(N=4, **changes):
    """The example that the paper's figures use: h = L = 0.25, λ = 16, b = 9."""
    return System(**{"h": [0.25] * N, "L": [0.25] * N, "b": 9, "lam": 16, **changes})
