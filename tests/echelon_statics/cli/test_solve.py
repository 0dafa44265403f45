import json
import subprocess
import sys
from pathlib import Path

import pytest

from echelon_statics import System, solve
from echelon_statics.cli import main

EXAMPLES = Path(__file__).parents[3] / "examples" / "systems"
FIGURE_1 = str(EXAMPLES / "figure1.toml")


def test_json_keeps_the_contract(capsys):
    assert main(["solve", FIGURE_1, "--json"]) == 0
    [system] = json.loads(capsys.readouterr().out)["systems"]
    assert system["optimal"]["r"] == [7, 10, 14, 16]
    assert system["optimal"]["q"] == [3, 12, 12, 24]
    assert system["optimal"]["cost"] == pytest.approx(15.757502)
    assert len(system["closed_form"]["r_plus"]) == 4


@pytest.mark.parametrize(("rounding", "r_2"), [("half-up", 10), ("truncate", 9)])
def test_rounding(capsys, rounding, r_2):
    # Stage 2 has the bounds 9 and 10.
    main(["solve", FIGURE_1, "--json", "--rounding", rounding])
    assert json.loads(capsys.readouterr().out)["systems"][0]["heuristics"]["ssh"]["r"][1] == r_2


@pytest.mark.parametrize(
    "fields",
    [
        {"N": 4, "h": 0.25, "q": [3, 12, 12, 24]},
        {"N": 100, "h": 0.25, "k": 20, "beta": 0.5},
        {"N": 2, "h": [0, 1], "name": "\x1b[2Jfree\nstage"},
    ],
)
def test_one_system_fits_one_screen(tmp_path, capsys, fields):
    path = tmp_path / "system.json"
    path.write_text(json.dumps({"L": 0.25, "b": 9, "lam": 16} | fields))
    assert main(["solve", str(path)]) == 0
    lines = capsys.readouterr().out.splitlines()
    assert len(lines) <= 26
    assert all(len(line) <= 100 and line.isprintable() for line in lines)
    assert any(line.startswith("optimal cost") for line in lines)


def test_a_bad_row_does_not_lose_the_others(tmp_path, capsys):
    path = tmp_path / "table.csv"
    path.write_text("name,b,lam,k,h1,L1\na,150,1.5,100,20,2\nb,x,1,1,1,1\nc,9,1,5,0,1\nd,9,1,1,1,1")
    assert main(["solve", str(path), "--json"]) == 2
    out, err = capsys.readouterr()
    found = json.loads(out)
    assert [(s["row"], s["name"]) for s in found["systems"]] == [(2, "a"), (5, "d")]
    assert [(e["row"], e["column"]) for e in found["errors"]] == [(3, "b"), (4, "h1")]
    assert "row 3, column b: " in err
    assert main(["solve", str(path)]) == 2
    assert "107.924" in capsys.readouterr().out  # Snyder & Shen, Example 5.8
    assert main(["solve", str(path), "--name", "a"]) == 0
    assert "optimal cost 107.924" in capsys.readouterr().out


def test_damage_late_in_a_file_keeps_the_rows_before_it(tmp_path, capsys):
    path = tmp_path / "systems.jsonl"
    path.write_text('{"h": 1, "L": 1, "b": 9, "lam": 4}\n' * 3 + "x" * 2**21)
    assert main(["solve", str(path), "--json"]) == 2
    found = json.loads(capsys.readouterr().out)
    assert len(found["systems"]) == 3
    assert "line 4: the line is longer" in found["errors"][0]["error"]


@pytest.mark.parametrize("name", ["plain", 'a, "b": \\c\x01', "Köln\u2028倉庫"])
@pytest.mark.parametrize(
    "fields",
    [
        {"h": [0, 1e-7], "L": [1, 2], "b": 1e17, "lam": 4},
        {"h": [1, 2], "L": [1, 0], "service": 0.95, "mean": 4, "sd": 1, "k": 5},
        {"h": 1, "L": 1, "b": 9, "demand_pmf": [0.25, 0.75], "review": "periodic"},
    ],
)
def test_json_is_one_ascii_line_with_every_digit_of_the_solution(fields, name, tmp_path, capsys):
    path = tmp_path / "system.json"
    path.write_text(json.dumps(fields | {"name": name}))
    assert main(["solve", str(path), "--json"]) == 0
    _, line, _ = capsys.readouterr().out.splitlines()
    assert line.isascii()
    assert line.startswith('{"row": 1, "name": ')
    assert json.loads(line) == {"row": 1, **solve(System(name=name, **fields)).to_dict()}


def test_a_bad_file_prints_one_line_and_no_result(tmp_path, capsys):
    path = tmp_path / "system.toml"
    path.write_text("h = 1\nL = 1\nb = -9\nlam = 4")
    assert main(["solve", str(path), "--json"]) == 2
    assert capsys.readouterr() == ("", f"statics: {path}: b must be positive, but is -9\n")


def test_sympy_is_never_loaded():
    commands = [["solve", str(path)] for path in EXAMPLES.iterdir()]
    code = (
        "import sys; from echelon_statics.cli import main; "
        f"sys.exit(any(map(main, {commands})) or 'sympy' in sys.modules)"
    )
    assert subprocess.run([sys.executable, "-c", code], capture_output=True).returncode == 0


def test_a_name_keeps_its_joiners_and_loses_its_control_characters(tmp_path, capsys):
    path = tmp_path / "named.json"
    name = "میوه\u200cها"
    path.write_text(json.dumps({"name": f"{name}\x1b\n2", "h": 1, "L": 1, "b": 9, "lam": 4}))
    assert main(["solve", str(path)]) == 0
    assert capsys.readouterr().out.startswith(f"{name}  2: 1 stage")
