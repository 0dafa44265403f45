"""The contract of `prove`, `derive`, `table`, `check` and `verify`: JSON fields and exit status."""

import json
import subprocess
import sys
from fractions import Fraction
from pathlib import Path

import pytest

from echelon_statics.cli import COMMANDS, main

FIGURE_1 = str(Path(__file__).parents[3] / "examples" / "systems" / "figure1.toml")


@pytest.fixture
def statics(capsys):
    def run(*argv):
        status = main([*argv, "--json"])
        return status, json.loads(capsys.readouterr().out)

    return run


@pytest.mark.parametrize(
    ("argv", "status", "verdict"),
    [
        (["increasing(r_plus, b)"], 0, "proved"),
        (["increasing(r_star, b)", "--cases", "20"], 0, "tested"),
        (["x > 0", "--model", "free", "--real", "x"], 1, "refuted"),
        (["-x<0", "--model", "free"], 0, "proved"),
        (["log(x - 1) < x", "--model", "free"], 3, "undecided"),
        (["increasing(r_minus, b)", "--timeout", "0.001"], 3, "undecided"),
        (["rho < 1", "--model", "free", "--define", "rho=a/b", "--assume", "a < b"], 0, "proved"),
        (["G(x + 1) > G(x)", "--model", "free", "--function", "G(y): G'(y) > 0"], 0, "proved"),
    ],
)
def test_the_status_follows_the_verdict(statics, argv, status, verdict):
    found, result = statics("prove", *argv)
    assert (found, result["verdict"]) == (status, verdict)
    assert (result["counterexample"] is None) == (verdict != "refuted")


def test_a_refutation_has_rationals_and_a_repair_that_can_be_assumed(statics):
    claim = ("prove", "increasing(r_plus, sigma)", "--demand", "compound")
    _, result = statics(*claim)
    at = {name: Fraction(text) for name, text in result["counterexample"].items()}
    assert at["h[1]"] > at["b"]
    assert statics(*claim, "--assume", result["holds_if"])[0] == 0


def test_a_saved_certificate_verifies_until_it_is_changed(statics, tmp_path):
    path = tmp_path / "proof.json"
    statics("prove", "increasing(c_s, b)", "--certificate", str(path))
    status, checked = statics("verify", str(path))
    assert status == 0
    assert [lemma.split(":")[0] for lemma in checked["lemmas"]] == ["normal loss"]
    path.write_text(path.read_text().replace("increasing", "decreasing"))
    assert statics("verify", str(path))[0] == 1
    path.write_text("[]")
    assert main(["verify", str(path)]) == 2


def test_derive_gives_a_value_at_a_system(statics):
    status, found = statics("derive", "r_plus", "q", "--stage", "1", "--at", FIGURE_1)
    assert (status, found["sign"], found["expression"]) == (0, "negative", "-(1 - omega_u)")
    assert found["value"] == pytest.approx(-0.25 / 10)


def test_the_formula_shown_at_a_normal_system_is_the_one_that_is_valued(statics, tmp_path, capsys):
    path = tmp_path / "normal.toml"
    path.write_text("h = [3, 2]\nL = [1, 3]\nservice = 0.95\nmean = 5\nsd = 1.5\n")
    _, found = statics("derive", "variance", "--at", str(path))
    assert found["value"] == pytest.approx(4 * 1.5**2)
    assert (
        found["expression"]
        == statics("derive", "variance", "--demand", "compound")[1]["expression"]
    )
    assert "λμ = mean = 5 and λ(μ² + σ²) = sd² = 2.25" in found["notes"][-2]
    assert "b = 95, which stays fixed" in found["notes"][-1]
    for words, cause in [
        (["--demand", "poisson"], "its demand is normal"),
        (["sd"], "sensitivity"),
    ]:
        assert main(["derive", "variance", *words, "--at", str(path)]) == 2
        assert cause in capsys.readouterr().err


def test_check_and_table_list_their_entries(statics):
    status, audit = statics("check", "12.3")
    assert status == 0
    assert {(c["source"], c["verdict"]) for c in audit["claims"]} == {("Proposition 12", "proved")}
    _, table = statics("table", "q_d_u", "--model", "RQ", "--in", "k")
    assert [entry["sign"] for entry in table["entries"]] == ["positive"]


def test_bad_input_is_one_line_on_stderr(capsys):
    assert main(["prove", "r_plus >", "--json"]) == 2
    out, err = capsys.readouterr()
    assert (out, err.count("\n")) == ("", 1)


def test_a_crash_is_not_taken_for_a_refutation(monkeypatch, capsys):
    monkeypatch.delenv("STATICS_DEBUG", raising=False)
    monkeypatch.setattr("propositions.decide.decide", lambda *args: [][0])
    assert main(["prove", "b > 0"]) == 3
    assert "internal error" in capsys.readouterr().err


@pytest.mark.parametrize("command", COMMANDS)
def test_every_command_has_help(command, capsys):
    with pytest.raises(SystemExit) as stop:
        main([command, "--help"])
    assert stop.value.code == 0
    assert f"statics {command}" in capsys.readouterr().out


def test_the_output_does_not_depend_on_pythons_hash_seed(monkeypatch):
    argv = ["prove", "increasing(r_closed, L[1,N])", "--model", "RQ", "--json"]
    outputs = set()
    for seed in ("1", "2"):
        monkeypatch.setenv("PYTHONHASHSEED", seed)
        command = [sys.executable, "-m", "echelon_statics", *argv]
        outputs.add(subprocess.run(command, capture_output=True, check=False).stdout)
    (output,) = outputs
    assert json.loads(output)["holds_if"]
