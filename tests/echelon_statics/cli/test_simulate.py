import json
from pathlib import Path

import pytest

from echelon_statics.cli import main

EXAMPLES = Path(__file__).parents[3] / "examples" / "systems"


def simulate(name, *options):
    return main(["simulate", str(EXAMPLES / name), "--customers", "5e4", *options])


def test_the_optimal_policy_is_the_default(capsys):
    assert simulate("figure1.toml", "--json", "--confidence", "0.999") == 0
    found = json.loads(capsys.readouterr().out)
    assert found["simulated"]["r"] == found["exact"]["r"] == [7, 10, 14, 16]
    cost = found["simulated"]["cost"]
    assert cost["mean"] == pytest.approx(15.757502, abs=cost["half_width"])


@pytest.mark.parametrize("r", [["-3,-1,2,5"], ["-3", "-1", "2", "5"]])
def test_a_given_policy(capsys, r):
    assert simulate("figure2.toml", "--r", *r, "--q", "20") == 0
    out = capsys.readouterr().out
    assert "policy: r = -3 -1 2 5, q = 1 1 1 20" in out
    [ordering] = [line.split() for line in out.splitlines() if line.startswith("ordering")]
    assert ordering[-1] == "16"  # k λ / q


def test_rare_backorders_are_flagged(capsys):
    assert simulate("table.csv", "--name", "base stock", "--r", "16,50") == 0
    assert "intervals are too narrow" in capsys.readouterr().err


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        (["table.csv"], "one system is needed"),
        (["figure2.toml", "--q", "20"], "--q needs --r"),
        (["figure1.toml", "--r", "1,x,3,4"], "r[2] must be a finite number"),
    ],
)
def test_bad_input(capsys, arguments, cause):
    assert simulate(*arguments) == 2
    assert cause in capsys.readouterr().err
