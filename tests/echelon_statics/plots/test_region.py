import numpy as np
import pytest
from matplotlib.path import Path
from scipy.stats import norm, poisson

import echelon_statics as es
from echelon_statics.plots.canvas import offscreen


def drawn(claim, x, y, **options):
    return es.plot_region(claim, x, y, ax=offscreen(), **options)


def part(ax, gid):
    return next((c.get_paths()[0] for c in ax.collections if c.get_gid() == gid), None)


def assert_shading(ax, margin, gap=0.05, domain=None):
    """Random points clear of the boundary are in the area that the sign of `margin` names."""
    shares = np.random.default_rng(0).uniform(0.01, 0.99, (400, 2))
    points = ax.transData.inverted().transform(ax.transAxes.transform(shares))
    value = margin(*points.T)
    room = np.full(400, np.inf) if domain is None else domain(*points.T)
    clear = (abs(value) > gap) & (abs(room) > gap)
    for gid, expected in (("holds", value > 0), ("fails", value < 0)):
        rings = part(ax, gid).to_polygons() if part(ax, gid) else []
        covered = sum((Path(ring).contains_points(points) for ring in rings), np.zeros(400)) % 2
        assert clear.sum() > 200
        assert np.array_equal(covered[clear], (expected & (room > 0))[clear])


def legend(ax):
    return [text.get_text() for text in ax.get_legend().get_texts()]


def test_the_reorder_bound_falls_in_the_lead_time_where_demand_is_small():
    def margin(b, L):
        omega = b / (b + 1)
        return np.log(2 * omega * np.sqrt(16 * L) / norm.pdf(norm.ppf(omega)))

    x, y = ("b", 0.01, 100, "log"), ("L", 1e-4, 1, "log")
    ax = drawn("increasing(r_minus, L[1])", x, y, model="RQ", stages=1, at={"h": 1})
    assert_shading(ax, margin)
    assert abs(margin(*part(ax, "boundary").vertices.T)).max() < 0.01
    assert legend(ax)[-1].startswith("proved iff $")
    assert r"$\lambda$ = 16" in ax.get_title()


def test_other_parameters_come_from_the_system():
    system = es.System(h=[1, 2, 0.5], L=[1, 1, 1], b=9, lam=4, beta=0.5)
    ax = drawn("increasing(r_plus, sigma)", ("b", 0, 4), ("h2", 0, 4), system=system, stage=2)
    assert_shading(ax, lambda b, h2: b + 0.5 - h2)


def test_own_model_with_assumptions():
    result = es.prove("increasing(p*x - x^2, x)", model="free", assume="x < p + 1")
    ax = drawn(result, ("x", 0, 4), ("p", 0, 4))
    assert_shading(ax, lambda x, p: p - 2 * x, domain=lambda x, p: p + 1 - x)
    assert "outside the domain" in legend(ax)


def test_a_claim_about_the_exact_optimum_is_solved_on_a_grid():
    x, y = ("b", 0.1, 100, "log"), ("lam", 5, 25)
    ax = drawn("r_star >= 15", x, y, stages=1, at={"q": 1, "h": 1, "L": 1}, timeout=0.5)
    assert_shading(ax, lambda b, lam: poisson.ppf(b / (b + 1), lam) - 1 - 14.5, gap=1)
    assert "solved at 25 × 25" in ax.get_title()


def test_unknowns_are_solved_for():
    model = es.Model(unknowns=["y"], conditions=["y^3 + a*y == c"])
    ax = drawn("y >= 2", ("a", 0, 5), ("c", 0, 30), model=model, timeout=0.5)
    assert_shading(ax, lambda a, c: c - 8 - 2 * a, gap=0.3)


def test_an_unknown_is_found_where_its_condition_is_flat_almost_everywhere():
    model = es.Model(unknowns=["Q"], conditions=["Phi((Q - m)/s) == 1 - c"], assume=["c < 1"])
    ax = drawn("Q > 700", ("c", 0.01, 0.99), ("m", 690, 710), at={"s": 3}, model=model, timeout=0.5)
    assert_shading(ax, lambda c, m: norm.ppf(1 - c, m, 3) - 700, gap=0.2)


@pytest.mark.parametrize(
    ("claim", "sign"),
    [
        ("(x + y)^2 == x^2 + 2*x*y + y^2", 1),
        ("(x + y)^2 > x^2 + 2*x*y + y^2", -1),
        ("not convex(x*log(x) + y, x)", -1),
    ],
)
def test_rounding_draws_no_speckle(claim, sign):
    ax = drawn(claim, "x", "y", model="free", timeout=0.5)
    assert_shading(ax, lambda x, y: np.full(x.shape, sign))
    assert len(legend(ax)) == 1


@pytest.mark.parametrize(
    ("claim", "x", "options", "words"),
    [
        ("x > y", "z", {}, "no parameter 'z'"),
        ("x > y", "y", {}, "two different"),
        ("x > y", ("x", 0, 1, "log"), {}, "above 0"),
        ("G(x) + y", "x", {"functions": {"G(x)": []}}, "G has no formula"),
        ("x > y", ("x", -2, -1), {}, "whole of this plane"),
        ("G(x) > y", "x", {"functions": {"G(x)": []}}, "G has no formula"),
    ],
)
def test_bad_input_is_named(claim, x, options, words):
    with pytest.raises(ValueError, match=words):
        drawn(claim, x, "y", model="free", **options)


def test_a_system_with_normal_demand_has_the_axes_mean_and_sd():
    """s = 4·mean + 2·sd·z with z = Φ⁻¹(0.9), so s > 30 on one side of a line."""
    system = es.System(h=1, L=4, b=9, mean=5, sd=1)
    ax = es.plot_region("s_u > 30", ("mean", 1, 10), ("sd", 1, 5), system=system, ax=offscreen())
    (holds,) = (area for area in ax.collections if area.get_gid() == "holds")
    mean, sd = holds.get_paths()[0].vertices.T
    assert (4 * mean + 2 * sd * 1.281552).min() == pytest.approx(30, abs=0.01)
    with pytest.raises(es.ClaimError, match="normal demand, and so no lam"):
        es.plot_region("increasing(s_u, lam)", "b", "sd", system=system, ax=offscreen())
