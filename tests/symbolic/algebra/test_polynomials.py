"""Our shortcuts around FLINT give what FLINT gives."""

import random
from math import prod

from flint import fmpq

from symbolic.algebra.polynomials import Ring, factors


def test_factors_are_those_of_flint():
    rng, ring = random.Random(0), Ring(4)

    def term():
        powers = (ring.generator(n) ** rng.choice((0, 0, 1, 1, 2)) for n in range(4))
        return fmpq(rng.randint(-6, 6), rng.randint(1, 4)) * prod(powers)

    for _ in range(500):
        sums = (sum(term() for _ in range(rng.randint(1, 4))) for _ in range(rng.randint(1, 2)))
        if not (poly := prod(sums)).is_constant():
            ours, theirs = factors(poly), poly.factor()
            assert ours[0] == theirs[0]
            assert sorted(map(str, ours[1])) == sorted(map(str, theirs[1]))
