import json
import os
import signal
import time
from pathlib import Path

import pytest

from echelon_statics.cli import main

FIGURE_1 = str(Path(__file__).parents[3] / "examples" / "systems" / "figure1.toml")
ENDLESS = ["sweep", FIGURE_1, "--vary", "b=1:99:1000", "--vary", "lam=1:50:1000", "--workers", "2"]
posix = pytest.mark.skipif(os.name != "posix", reason="the test itself needs POSIX signals")


def wait_for_rows(path, run):
    while not path.exists() or path.read_bytes().count(b"\n") < 5:
        assert run.poll() is None
        time.sleep(0.02)


def test_rows_go_to_stdout(capsys):
    assert main(["sweep", FIGURE_1, "--vary", "b=3:9:2", "--json"]) == 0
    rows = [json.loads(line) for line in capsys.readouterr().out.splitlines()]
    assert [row["input"]["b"] for row in rows] == [3, 9]
    assert rows[1]["optimal"]["r"] == [7, 10, 14, 16]


def test_a_bad_point_is_reported_and_sets_the_status(tmp_path, capsys):
    command = ["sweep", FIGURE_1, "--vary", "q1=3,5,6", "-o", str(tmp_path / "out.csv")]
    assert main(command) == 2
    err = capsys.readouterr().err
    assert "at q1 = 5: q[2] must be an integer multiple" in err
    assert err.endswith("out.csv, 1 with an error\n")
    assert main(command) == 2
    assert "3 from an earlier run, 1 with an error" in capsys.readouterr().err


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        (["--vary", "b=1", "--vary", "b=2"], "both give b"),
        (["--workers", "0"], "workers must be at least 1"),
        (["-o", "out.xlsx"], "must end in .csv or .jsonl"),
    ],
)
def test_bad_input(capsys, options, cause):
    assert main(["sweep", FIGURE_1, *options]) == 2
    assert cause in capsys.readouterr().err


# Workers share the pipes, so communicate() returns only once all of them have ended too.


@posix
def test_ctrl_c_ends_cleanly_with_whole_rows(start, tmp_path):
    with start(*ENDLESS, "-o", tmp_path / "out.csv") as run:
        wait_for_rows(tmp_path / "out.csv", run)
        os.killpg(run.pid, signal.SIGINT)  # A terminal sends it to the workers as well.
        _, err = run.communicate(timeout=60)
    assert run.returncode == 130
    assert err.splitlines()[1:] == ["statics: interrupted"]
    assert (tmp_path / "out.csv").read_bytes().endswith(b",\n")


def test_workers_do_not_outlive_a_killed_run(start, tmp_path):
    with start(*ENDLESS, "-o", tmp_path / "out.csv") as run:
        wait_for_rows(tmp_path / "out.csv", run)
        run.kill()
        _, err = run.communicate(timeout=60)
    assert "Traceback" not in err


@posix
def test_a_closed_pipe_ends_cleanly(start):
    with start(*ENDLESS) as run:
        assert run.stdout.readline().startswith("row,name,")
        run.stdout.close()
        assert run.stderr.read() == ""
    assert run.returncode == 141
