"""Plots of a user's model. A monopolist with a capacity K sells min((a − c)/2, K)."""

import numpy as np
import pytest

import echelon_statics as es
from echelon_statics.cli import main
from echelon_statics.plots.canvas import offscreen

CAPACITY = """
[parameters]
a = "positive"
c = "(0, a)"
K = "positive"

[definitions]
profit = "(a - x - c)*x"

[decisions]
x = { max = "profit", in = "[0, K]" }
"""
AT = {"a": 10, "K": 3}


@pytest.fixture
def model(tmp_path):
    path = tmp_path / "capacity.toml"
    path.write_text(CAPACITY)
    return path


def marks(ax, gid):
    return [line.get_xdata()[0] for line in ax.lines if line.get_gid() == gid]


def test_a_decision_is_drawn_through_its_regimes_and_only_inside_the_domain(model):
    ax = es.plot_sweep(model, "c", [0, 12], at=AT, ax=offscreen())
    c, x = ax.lines[0].get_data()
    drawn = np.isfinite(x)
    assert x[drawn] == pytest.approx(np.minimum((10 - c[drawn]) / 2, 3))
    assert c[drawn].max() == pytest.approx(10, abs=0.01)
    assert marks(ax, "regime") == pytest.approx([4])


def test_a_claim_is_shaded_up_to_its_threshold(model):
    ax = es.plot_sweep(model, "c", [0, 10], of="threshold(profit > 4, c)", at=AT, ax=offscreen())
    assert marks(ax, "threshold") == pytest.approx([6], abs=1e-4)
    (band,) = (area for area in ax.collections if area.get_label().endswith("holds"))
    assert band.get_paths()[0].vertices[:, 0].max() == pytest.approx(6, abs=0.01)


def test_curves_cross_where_they_are_equal_and_not_where_they_touch():
    ax = es.plot_sweep(["x^2", "2*x - 1", "2"], "x", [0.1, 3], model="free", ax=offscreen())
    assert sorted(marks(ax, "crossing")) == pytest.approx([2**0.5, 1.5], abs=1e-5)


def test_a_kink_in_a_branch_that_is_not_taken_is_no_boundary():
    ax = es.plot_sweep("max(3, min(x, 2) + pos(x - 4))", "x", [0, 9], model="free", ax=offscreen())
    assert marks(ax, "regime") == pytest.approx([5])


def test_defaults_that_break_an_assumption_are_replaced():
    ax = es.plot_sweep("x*(p - c)", "x", [1, 2], model="free", assume="p > c", ax=offscreen())
    assert (ax.lines[0].get_ydata() > 0).all()


@pytest.mark.parametrize("subject", ["profit", "x > 1"])
def test_a_region_has_the_boundary_of_its_regimes(model, subject):
    axes = ("c", 0, 10), ("K", 0, 6)
    ax = es.plot_region(subject, *axes, at={"a": 10}, model=model, timeout=60, ax=offscreen())
    (line,) = (area for area in ax.collections if area.get_gid() == "regime")
    c, K = line.get_paths()[0].vertices.T
    assert len(c) > 100 and c + 2 * K == pytest.approx(10)


def test_what_cannot_be_drawn_is_named(model):
    with pytest.raises(es.ClaimError, match="no parameter 'k'"):
        es.plot_sweep(model, "k", [1, 2], ax=offscreen())
    with pytest.raises(ValueError, match="whole of this range"):
        es.plot_sweep(model, "c", [11, 12], at=AT, ax=offscreen())
    with pytest.raises(ValueError, match="at is for a model"):
        es.plot_sweep(es.System(h=1, L=1, b=9, lam=4), "b", [1, 2], at=AT, ax=offscreen())


def test_the_command_takes_a_model_file_or_a_formula(model, tmp_path):
    out = tmp_path / "out.svg"
    for subject in ([str(model), "--of", "profit"], ["profit", "--model", str(model)]):
        flags = ["--vary", "c=0:10", "--at", "a=10", "--at", "K=3", "-o", str(out)]
        assert main(["plot", "sweep", *subject, *flags]) == 0
        assert 'id="regime"' in out.read_text()
        out.unlink()
