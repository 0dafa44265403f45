"""Model files: the worked examples, and files that are wrong."""

import pickle
from pathlib import Path

import pytest

import echelon_statics as es

MODELS = Path(__file__).parents[3] / "examples" / "models"
FALSE = {
    "newsvendor": {"risk-raises-order"},
    "eoq_backorders": {"backlog-convex-in-h"},
    "mm1_capacity": set(),
    "tax_incidence": {"buyers-pay-more", "laffer"},
    "continuous_rq": set(),
    "encroachment": {"retailer-loses"},
    "stackelberg": {"textbook"},
    "oligopoly": {"entry-is-good"},
    "price_competition": set(),
    "capacity": {"peak-pays-all"},
    "two_part_tariff": {"retailer-gains"},
    "wholesale_contract": {"service"},
    "newsvendor_any_law": set(),
    "factor_demand": set(),
    "moral_hazard": set(),
}


def test_every_example_is_listed():
    assert {path.stem for path in MODELS.iterdir()} == set(FALSE)


@pytest.mark.parametrize("name", FALSE)
def test_a_worked_model(name):
    for finding in es.check(MODELS / f"{name}.toml").findings:
        expected = "refuted" if finding.claim.id in FALSE[name] else "proved"
        assert finding.result.verdict == expected, finding.claim.id
        assert es.verify(finding.result.certificate).verdict == expected
        assert finding.result.steps
        # A worker hands its results back in this way.
        assert str(pickle.loads(pickle.dumps(finding.result))) == str(finding.result)


def test_nonsingularity_is_proved_or_stated():
    known = es.prove("d(r, k) < 0", model=es.read_model(MODELS / "continuous_rq.toml"))
    assert not any("singular" in note for note in known.notes)
    model = es.Model(unknowns=["x"], conditions=["F(x) == a"], functions={"F(y)": []})
    stated = es.prove("d(x, a)*F'(x) == 1", model=model)
    assert stated.verdict == "proved"
    assert any("not singular" in note for note in stated.notes)


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("version = 2", "reads version 1"),
        ("[defintions]", "did you mean definitions"),
        ("[parameters]\nx = 'small'", "interval"),
        ("[parameters]\nx = 3", "in quotes"),
        ("[parameters]\nx = 'real'\n[claims]\na = 'y > 0'", "y is not among"),
        ("unknowns = ['x']", "one condition for each unknown"),
        ("[claims]\na = 'x >'", "claim 'a'"),
        (
            "[[claims]]\nid = 'a'\nclaim = 'x > 0'\n[[claims]]\nid = 'a'\nclaim = 'x > 1'",
            "two claims",
        ),
        ("[latex]\nx = '\\input{a}'", "may not use"),
        ("[latex]\nx = 'a^'", "well-formed"),
        ("name = 'empty'", "no claims"),
    ],
)
def test_a_wrong_file_names_its_fault(tmp_path, text, cause):
    (path := tmp_path / "model.toml").write_text(text)
    with pytest.raises(ValueError, match=cause):
        es.check(path)
