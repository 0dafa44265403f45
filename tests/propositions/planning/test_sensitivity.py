import json
import math
from dataclasses import replace

import numpy as np
import pytest
from scipy.stats import poisson

import echelon_statics as es
from echelon_statics.cli import main

CHAIN = {"h": [0.5, 0.25, 0.75], "L": [0.5, 1, 0.25], "b": 9, "lam": 16}
FIXED = es.System(**CHAIN, q=[3, 12, 24])
CHOSEN = es.System(**CHAIN, k=20)


def moved(system, name, x):
    if "[" not in name:
        return replace(system, **{name: x})
    row = list(getattr(system, name[0]))
    row[int(name[2:-1]) - 1] = x
    return replace(system, **{name[0]: row})


def closed(system, response):
    forms = es.solve(system).closed_form
    names = response.form.strip("(").removesuffix(")/2").split(" + ")
    return np.mean([forms[name][response.stage - 1] for name in names])


@pytest.mark.parametrize("stage", [2, 3])
@pytest.mark.parametrize(
    "system",
    [
        FIXED,
        CHOSEN,
        replace(FIXED, b=0.1),
        replace(FIXED, beta=0.4),
        replace(CHOSEN, beta=0.7),
        replace(CHOSEN, b=1e15),
    ],
)
def test_derivatives_agree_with_differences_of_the_closed_forms(system, stage):
    for response in es.sensitivity(system, stage=stage).quantities.values():
        f = closed(system, response)
        assert response.closed_form == pytest.approx(f)
        for e in response.effects:
            if e.parameter[0] != "q" and e.parameter not in ("mu", "sigma"):
                down, up = (moved(system, e.parameter, e.value * s) for s in (0.99999, 1.00001))
                share = (closed(up, response) - closed(down, response)) / 2e-5 / abs(f)
                assert e.elasticity == pytest.approx(share, rel=1e-5, abs=1e-8), e.parameter
                assert e.derivative * e.value / abs(f) == pytest.approx(share, rel=1e-5, abs=1e-8)


@pytest.mark.parametrize(("name", "symbol"), [("q[2]", "q"), ("mu", "mu"), ("sigma", "sigma")])
def test_batches_and_moments_agree_with_sympy(name, symbol):
    system = replace(FIXED, size_pmf=[0.5, 0.2, 0.3])
    response = es.sensitivity(system, of="r", stage=2)["r"]
    expected = es.derive(f"d({response.form}, {symbol})", demand="compound", timeout=20)
    assert response[name].derivative == pytest.approx(expected.at(system, 2))


def test_exact_change_is_that_of_a_newsvendor_solved_by_enumeration():
    def best(b):
        d, s = np.arange(200), np.arange(60)[:, None]
        costs = np.maximum(s - d, b * (d - s)) @ poisson.pmf(d, 16)
        return costs.min(), costs.argmin() - 1

    found = es.sensitivity(es.System(h=1, L=1, b=9, lam=16), step=0.5)
    (cost_low, r_low), (cost_high, r_high) = best(4.5), best(13.5)
    assert found["cost"]["b"].exact_change == pytest.approx(cost_high - cost_low)
    assert found["cost"]["b"].exact_elasticity == pytest.approx((cost_high - cost_low) / best(9)[0])
    assert found["r"]["b"].exact_change == r_high - r_low > 0


def test_the_batch_has_the_elasticities_of_the_eoq_and_effects_are_ranked():
    found = es.sensitivity(replace(CHOSEN, k=5000))
    assert found["q"]["k"].elasticity == pytest.approx(0.5)
    assert found["q"]["k"].exact_elasticity == pytest.approx(0.5, abs=0.02)
    sizes = [round(abs(e.exact_elasticity), 6) for e in found["cost"].effects]
    assert sizes == sorted(sizes, reverse=True)


def test_batches_keep_their_ratios():
    found = es.sensitivity(FIXED)["cost"]
    moves = [(found[f"q[{j}]"].low, found[f"q[{j}]"].high) for j in (1, 2, 3)]
    assert moves == [(2, 4), (6, 24), (12, 36)]
    pinned = es.sensitivity(es.System(**CHAIN))
    assert math.isnan(pinned["cost"]["q[1]"].exact_change)
    assert "q[1], q[2]" in pinned.notes[0]


@pytest.mark.parametrize(
    ("system", "name"),
    [
        (replace(FIXED, h=[0.5, 0, 1]), "h[2]"),
        (replace(FIXED, L=[0, 0, 0]), "L[1]"),
        (replace(CHOSEN, k=0), "k"),
    ],
)
def test_a_zero_moves_up_and_has_no_elasticity(system, name):
    found = es.sensitivity(system, stage=2)
    e = found["cost"][name]
    assert e.low == 0 < e.high
    rise = es.optimize(moved(system, name, e.high)).cost - es.optimize(system).cost
    assert e.exact_change == pytest.approx(rise) and rise > 0
    assert math.isnan(e.exact_elasticity)
    json.dumps(found.to_dict(), allow_nan=False)


@pytest.mark.parametrize(
    ("fields", "words"),
    [
        ({"h": 9, "b": 1, "lam": 100, "q": 10}, "r_plus is not a bound"),
        ({"h": 9, "b": 1, "lam": 100, "q": 10}, "below the reorder point at stage 1, 81"),
        ({"h": 1, "b": 9, "lam": 16, "q": 100}, "(14) as printed is 90,"),
        ({"h": 1, "b": 9, "lam": 0.5, "q": 1}, "lead-time demand is small"),
    ],
)
def test_warnings(fields, words):
    assert any(words in text for text in es.sensitivity(es.System(L=1, **fields)).warnings)


def test_no_warning_inside_the_valid_region():
    assert es.sensitivity(CHOSEN).warnings == ()


def test_command(tmp_path, capsys):
    path = tmp_path / "system.json"
    path.write_text(json.dumps(replace(CHOSEN, lam=1).to_dict()))
    assert main(["sensitivity", str(path), "--json", "--parameter", "h"]) == 0
    out, err = capsys.readouterr()
    quantities = json.loads(out)["quantities"]
    assert list(quantities) == ["cost", "r", "q"]
    assert {e["parameter"] for e in quantities["q"]["effects"]} == {"h[1]", "h[2]", "h[3]"}
    assert "warning: lead-time demand is small" in err
    for flags, words in (("--step 10", "step"), ("--stage 4", "stage"), ("--parameter lm", "lam")):
        assert main(["sensitivity", str(path), *flags.split()]) == 2
        assert words in capsys.readouterr().err
