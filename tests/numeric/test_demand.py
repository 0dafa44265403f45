import numpy as np
import pytest
from scipy import ndimage, stats

from numeric.convolution import convolve, moving_mean
from numeric.demand import Demand
from numeric.system import System
from tests.numeric.reference import demand_pmf


def bell(length):
    return np.exp(-(np.linspace(-11, 11, length) ** 2) / 2)


@pytest.mark.parametrize(("first", "second"), [(800, 800), (1535, 4001), (70_000, 1000)])
def test_long_convolutions_keep_the_digits_of_their_tails(first, second):
    a, b = bell(first), bell(second)
    a[0] = 1  # an atom at the edge, as a reorder point leaves
    expected = np.convolve(a, b)
    matters = expected > 1e-15 * expected.max()
    np.testing.assert_allclose(convolve(a, b)[matters], expected[matters], rtol=1e-10)


@pytest.mark.parametrize(("count", "step"), [(2, 1), (5, 3), (200, 1), (2, 500), (37, 11)])
@pytest.mark.parametrize("length", [1, 90, 1000])
def test_moving_mean_is_a_convolution_with_a_comb(length, count, step):
    comb = np.zeros((count - 1) * step + 1)
    comb[::step] = 1 / count
    expected = np.convolve(bell(length), comb)
    np.testing.assert_allclose(moving_mean(bell(length), count, step), expected, rtol=1e-13)


@pytest.mark.parametrize("mean", [1e-6, 0.5, 1, 16, 1234.5])
def test_poisson_law(mean):
    law = Demand(System(h=1, L=1, b=9, lam=mean)).during(1)
    expected = stats.poisson.pmf(np.arange(law.low, law.high + 1), mean)
    np.testing.assert_allclose(law.mass, expected, rtol=1e-10)
    assert stats.poisson.sf(law.high, mean) + stats.poisson.cdf(law.low - 1, mean) < 1e-18


@pytest.mark.parametrize(
    "sizes", [{"beta": 0.4}, {"size_pmf": [0.2, 0.5, 0.3]}, {"size_pmf": [0, 0, 0.5, 0, 0, 0.5]}]
)
@pytest.mark.parametrize("customers", [0.01, 3, 150])
def test_compound_law_against_panjer(sizes, customers):
    system = System(h=1, L=1, b=1e9, lam=customers, **sizes)
    law = Demand(system).during(1)
    expected = demand_pmf(system, 1, law.high)
    # Sizes of 3 and 6 leave gaps of exact zeros, so an error is measured beside its neighbours.
    nearby = ndimage.maximum_filter1d(expected[law.low :], 5)
    assert (abs(law.mass - expected[law.low :]) <= 1e-10 * nearby + 1e-25).all()
    assert sum(expected[: law.low]) < 1e-25


@pytest.mark.parametrize("sizes", [{"beta": 0.5}, {"beta": 0.01}, {"size_pmf": [0, 0.5, 0, 0.5]}])
def test_moments_of_a_huge_compound_law(sizes):
    system = System(h=1, L=1, b=9, lam=1e4 if sizes.get("beta") == 0.01 else 1e6, **sizes)
    law = Demand(system).during(1)
    deviations = np.arange(law.low, law.high + 1) - system.lam * system.mu
    variance = system.lam * (system.mu**2 + system.sigma**2)
    assert abs(law.mass @ deviations) < 1e-10 * variance**0.5
    assert law.mass @ deviations**2 == pytest.approx(variance, rel=1e-10)
    assert len(law.mass) < 25 * variance**0.5
