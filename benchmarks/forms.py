"""Lambdified forms on a million points, beside the same formulas written in NumPy."""

from collections.abc import Iterator
from functools import partial

import numpy as np
from scipy.special import ndtri

from benchmarks.timing import Row, cpu_time, duration
from echelon_statics import lambdify

POINTS = 1_000_000
TURNS = 40  # the two alternate, so that both meet the same load


def density(z):
    return np.exp(-0.5 * z * z) / np.sqrt(2 * np.pi)


def r_plus(b, lam, q, h, L):
    omega, mean = b / (b + h), lam * L
    return mean + ndtri(omega) * np.sqrt(mean) - (1 - omega) * q


def r_minus(b, lam, k, h, L):
    omega, mean = b / (b + h), lam * L
    batch = np.sqrt(2 * lam * k / (h * omega))
    return mean - (1 - omega) * batch - density(ndtri(omega)) * np.sqrt(mean) / omega


def cost_upper(b, lam, k, h, L):
    return np.sqrt(2 * lam * k * h * b / (b + h) + b * h * lam * L)


def c_s_in_b(b, lam, h, L):
    omega = b / (b + h)
    z = ndtri(omega)
    return np.sqrt(lam * L) * (density(z) - z * (1 - omega))


CASES = [
    (r_plus, ["r_plus"], "R", ["q"]),
    (r_minus, ["r_minus"], "RQ", ["k"]),
    (cost_upper, ["cost_upper"], "RQ", ["k"]),
    (c_s_in_b, ["c_s", "b"], "R", []),
]


def rows() -> Iterator[Row]:
    rng = np.random.default_rng(0)
    for plain, formula, model, more in CASES:
        at = {name: rng.uniform(0.1, 50, POINTS) for name in ("b", "lam", "h", "L", *more)}
        made = lambdify(*formula, model=model, stages=1)
        ours = partial(made, **at | {"h": [at["h"]], "L": [at["L"]]})
        np.testing.assert_allclose(ours(), plain(**at), rtol=1e-9, atol=1e-9)
        turns = [(cpu_time(ours), cpu_time(partial(plain, **at))) for _ in range(TURNS)]
        seconds, reference = map(min, zip(*turns, strict=True))
        yield Row(
            f"`{' in '.join(formula)}`, model {model}",
            f"{seconds / reference:.2f} times NumPy ({duration(seconds)})",
            "1.2 times",
        )
