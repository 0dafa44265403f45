import json
from dataclasses import replace

import numpy as np
import pytest
from scipy.stats import norm, poisson

import echelon_statics as es
from echelon_statics.cli import main
from echelon_statics.plots.canvas import offscreen

SINGLE = es.System(h=1, L=1, b=9, lam=16)
CHAIN = es.System(h=[0.25] * 4, L=[0.25] * 4, b=9, lam=16, q=[3, 12, 12, 24])


def lines(ax):
    return {line.get_label(): np.array(line.get_xydata()).T for line in ax.lines}


def newsvendor(y, h, b):
    d = np.arange(200)
    return np.maximum(h * (y[:, None] - d), b * (d - y[:, None])) @ poisson.pmf(d, 16)


def test_a_sweep_of_one_stage_draws_the_quantiles():
    b = np.geomspace(1, 1000, 7)
    ax = offscreen()
    assert es.plot_sweep(SINGLE, "b", b[::-1], of="r", ax=ax) is ax
    omega = b / (b + 1)
    assert np.allclose(lines(ax)["exact $r^*_{1}$"], [b, poisson.ppf(omega, 16) - 1])
    assert np.allclose(lines(ax)["closed form $r^u_{1+}$"][1], norm.ppf(omega, 16, 4) - 1 + omega)
    assert ax.get_xscale() == "log"


def test_the_band_is_that_of_the_papers_figure_1():
    ax = es.plot_sweep(CHAIN, "b", [9, 20], of="r", stage=3, ax=offscreen())
    assert {y for x, y in ax.collections[0].get_paths()[0].vertices if x == 9} == {13, 15}
    assert lines(ax)["exact $r^*_{3}$"][1, 0] == 14


def test_tornado_bars_are_the_elasticities():
    system = replace(CHAIN, q=None, k=20)
    ax = es.plot_tornado(system, top=3, ax=offscreen())
    low, here, high = (es.optimize(replace(system, lam=lam)).cost for lam in (14.4, 16, 17.6))
    assert ax.get_yticklabels()[0].get_text() == r"$\lambda$"
    assert ax.containers[0][0].get_width() == pytest.approx((high - low) / 0.2 / here)
    assert len(ax.containers[0]) == 3 and "3 of 11" in ax.get_title()
    closed = es.plot_tornado(system, of="q", ax=offscreen()).containers[1]
    assert sorted(bar.get_width() for bar in closed)[-2:] == pytest.approx([0.5, 0.5])


@pytest.mark.parametrize("number", [1, 2])
def test_figures_hold_the_exact_curve_between_two_newsvendors(number):
    found = lines(es.plot_figure(number, ax=offscreen()))
    (y, exact), lower, upper = found["$C_4(y)$"], found["$C^l_4(y)$"][1], found["$C^u_4(y)$"][1]
    in_transit = 0.25 * (4 + 8 + 12)
    assert np.allclose(lower, newsvendor(y, 0.25, 9) + in_transit)
    assert np.allclose(upper, newsvendor(y, 1, 9) + in_transit)
    assert (lower <= exact + 1e-9).all() and (exact <= upper + 1e-9).all()
    if number == 1:
        assert exact[(y > 16) & (y <= 40)].mean() == pytest.approx(15.757502)


def test_each_chord_of_figure_2_cuts_off_the_area_of_the_fixed_cost():
    found = lines(es.plot_figure(2, ax=offscreen()))
    chords = [points for label, points in found.items() if label.startswith("$r")]
    for name, ((r, top), (height, _)) in zip(("^u", "", "^l"), chords, strict=True):
        y, cost = found[f"$C{name}_4(y)$"]
        assert (height - cost[(y > r) & (y <= top)]).sum() == pytest.approx(16 * 20)


@pytest.mark.parametrize(
    ("suffix", "start"), [("png", b"\x89PNG"), ("svg", b"<?xml"), ("PDF", b"%PDF")]
)
def test_the_same_input_gives_the_same_bytes(tmp_path, monkeypatch, suffix, start):
    system = tmp_path / "system.json"
    system.write_text(json.dumps(replace(SINGLE, name=r"$\nonsense{$ 50%").to_dict()))
    images = []
    for time in ("0", "1000000000"):
        monkeypatch.setenv("SOURCE_DATE_EPOCH", time)
        out = tmp_path / f"{time}.{suffix}"
        assert main(["plot", "tornado", str(system), "-o", str(out)]) == 0
        images.append(out.read_bytes())
    assert images[0] == images[1] and images[0].startswith(start)


def test_a_name_is_not_mathtext():
    ax = es.plot_tornado(replace(SINGLE, name="$5 or $6"), ax=offscreen())
    assert ax.get_title().startswith(r"\$5 or \$6")


@pytest.mark.parametrize(
    ("words", "cause"),
    [
        ("figure 1 -o figure.jpg", ".png, .svg, .pdf"),
        ("sweep s.json --vary b=1,2 --of q", "batches of this system are fixed"),
        ("sweep s.json --vary q4=13,14", "integer multiple"),
        ("sweep s.json --vary b=1", "from 2 to"),
        ("region b>q --x b=1 --y q", "an axis is"),
    ],
)
def test_bad_input_is_named_and_writes_nothing(tmp_path, monkeypatch, capsys, words, cause):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "s.json").write_text(json.dumps(CHAIN.to_dict()))
    assert main(["plot", *words.split()]) == 2
    assert cause in capsys.readouterr().err
    assert [path.name for path in tmp_path.iterdir()] == ["s.json"]
