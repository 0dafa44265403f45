import json

import numpy as np
import pytest
from scipy import stats

from echelon_statics import optimize, study, study_systems
from echelon_statics.cli import main
from propositions.paper.systems import form


@pytest.fixture(scope="module")
def tables():
    return {table.section: table for table in study()}


def measure(table, name):
    return next(m for m in table.measures if m.name == name)


@pytest.mark.parametrize(
    ("section", "name", "average", "maximum"),
    [  # Shang and Song (2007): Table 1, §4.3 and §5
        ("3.4", "SSH cost error", 0.09, 0.59),
        ("3.4", "SSH gap in r", 0.90, 6.67),
        ("3.4", "CFH cost error", 0.29, 1.73),
        ("3.4", "CFH spread of bounds", 24.55, 55.67),
        ("3.4", "CFH gap in r", 2.56, 10.53),
        ("4.3", "Weighted SSH cost error", 0.03, 0.28),
        ("5", "Model R, SSH cost error", 0.16, 0.79),
    ],
)
def test_printed_figures_that_come_out(tables, section, name, average, maximum):
    found = measure(tables[section], name)
    assert (found.average, found.maximum) == pytest.approx((average, maximum), abs=0.005)
    assert found.agrees is True


@pytest.mark.parametrize(
    ("section", "name", "average", "maximum"),
    [  # from a separate implementation of (4), (5) and (15)
        ("3.4", "SSH spread of bounds", 5.35, 25.00),
        ("4.3", "SSH spread of bounds", 7.04, None),
        ("4.3", "CFH spread of bounds", 41.27, None),
        ("5", "Model R, CFH cost error", 1.17, 3.31),
        ("5", "Model RQ, SSH cost error", 0.07, 0.35),
        ("5", "Model RQ, CFH cost error", 1.60, 15.10),
    ],
)
def test_printed_figures_that_do_not_are_reported(tables, section, name, average, maximum):
    found = measure(tables[section], name)
    assert found.average == pytest.approx(average, abs=0.005)
    assert maximum is None or found.maximum == pytest.approx(maximum, abs=0.005)
    assert found.agrees is False


def test_lost_cells_are_computed_and_not_judged(tables):
    lost = [row for row in tables["4.3"].rows if row[1] == "-"]
    assert len(lost) == 6
    assert all(0 < float(row[2]) < float(row[4]) and row[5] == "-" for row in lost)


def test_notes_hold_what_was_computed(tables):
    assert "Here they are 0.07 at k = 1 and 0.10 at k = 64." in tables["4.3"].notes[1]
    assert "0 lie below the closed-form lower bound and 253 above" in tables["5"].notes[1]


def test_an_error_of_0_0001_in_the_probabilities_moves_the_spread_as_the_note_says():
    errors, spreads = np.array([0, -1e-4, 1e-4]), []
    for system in study_systems("R"):
        h_local = (*system.h_local, 0)
        for j, best in enumerate(optimize(system).r):
            cdf = stats.poisson.cdf(np.arange(90), system.lam * sum(system.L[: j + 1]))
            mean_cdf = np.convolve(cdf, np.ones(system.q[j]), "valid") / system.q[j]
            ratios = [(system.b + h_local[j + 1]) / (system.b + h_local[i]) for i in (0, j)]
            low, high = (mean_cdf.searchsorted(ratio + errors) for ratio in ratios)  # (13)
            spreads.append(100 * (high - low) / best)
    exact, *disturbed = np.mean(spreads, axis=0)
    assert max(abs(spread - exact) for spread in disturbed) > 5.40 - exact > 0


def test_the_test_beds():
    for model in ("R", "RQ"):
        assert len({system.name for system in study_systems(model)}) == 160
    assert form("affine", 0.75) == [1 / 16, 1 / 16, 1 / 16, 13 / 16]
    assert form("kink", 0.75) == [1 / 16, 1 / 16, 7 / 16, 7 / 16]
    assert form("jump", 0.25) == [3 / 16, 7 / 16, 3 / 16, 3 / 16]
    with pytest.raises(ValueError, match="model must be"):
        study_systems("free")


def test_the_command_prints_the_section_asked_for(capsys):
    assert main(["study", "4.3"]) == 0
    out = capsys.readouterr().out
    assert "Table 2" in out
    assert "Table 1" not in out


def test_truncation_does_not_give_table_1(capsys):
    assert main(["study", "3.4", "--rounding", "truncate", "--json"]) == 0
    (table,) = json.loads(capsys.readouterr().out)["tables"]
    assert table["rows"][0] == ["SSH cost error", "0.09", "0.24", "0.59", "1.41", "no"]


def test_an_unknown_section_is_refused(capsys):
    assert main(["study", "6"]) == 2
    assert "choose from 3.4, 4.3, 5" in capsys.readouterr().err
