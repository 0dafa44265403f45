from pathlib import Path

import pytest

from echelon_statics.cli import main
from echelon_statics.cli.terminal import print_table

MODELS = Path(__file__).parents[3] / "examples" / "models"


@pytest.fixture(autouse=True)
def elsewhere(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def test_every_example_is_listed(capsys):
    assert main(["example"]) == 0
    listed = {line.partition(" ")[0] for line in capsys.readouterr().out.splitlines()}
    assert listed >= {path.stem.replace("-", "_") for path in MODELS.glob("*.toml")} != set()


def test_an_example_is_written_but_never_over_ones_own_edits():
    assert main(["example", "newsvendor"]) == 0
    written = Path("newsvendor.toml")
    assert written.read_text("utf-8") == (MODELS / "newsvendor.toml").read_text("utf-8")
    written.write_text("# mine")
    assert main(["example", "newsvendor"]) == 2
    assert written.read_text() == "# mine"
    assert main(["example", "newsvendor", "--overwrite"]) == 0
    assert written.read_text("utf-8") != "# mine"


def test_a_misspelt_name_gets_the_nearest(capsys):
    assert main(["example", "newsvender"]) == 2
    assert "did you mean newsvendor?" in capsys.readouterr().err


def test_wide_letters_and_accents_line_up_in_a_table(capsys):
    print_table(("name", "n"), [("倉庫", "1"), ("Cafe\u0301", "2"), ("Plant", "3")])
    rows = capsys.readouterr().out.splitlines()[1:]
    assert rows == ["倉庫   1", "Cafe\u0301   2", "Plant  3"]
