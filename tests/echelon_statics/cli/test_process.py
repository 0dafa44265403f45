"""Ctrl-C, closed streams, outputs that name an input, and words that look like flags."""

import os
import signal
import subprocess
import sys
import time
from pathlib import Path

import pytest

import echelon_statics as es
from echelon_statics.cli import main, terminal

posix = pytest.mark.skipif(os.name != "posix", reason="the test itself needs POSIX")
linux = pytest.mark.skipif(sys.platform != "linux", reason="the test itself needs Linux")
SLOW = "Phi(x*y - z)*exp(-x/z) + log(1 + x)*lambertw(y)"  # Its repair is sought at length.


def children(pid):
    found = []
    for listing in Path(f"/proc/{pid}/task").glob("*/children"):
        found += listing.read_text().split()
    return found


@linux
@pytest.mark.parametrize(("delay", "presses"), [(0, 1), (0.7, 1), (0.3, 2)])
def test_ctrl_c_does_not_wait_for_the_claims_under_way(start, tmp_path, delay, presses):
    if not Path(f"/proc/self/task/{os.getpid()}/children").exists():
        pytest.skip("this kernel does not list children")
    model = tmp_path / "slow.toml"
    model.write_text("[claims]\n" + "".join(f"c{n} = 'increasing({SLOW}, x)'\n" for n in range(6)))
    with start("check", model, "--workers", "2", "--timeout", "600") as run:
        while len(children(run.pid)) < 2:
            assert run.poll() is None
            time.sleep(0.002)
        time.sleep(delay)
        for _ in range(presses):
            os.killpg(run.pid, signal.SIGINT)
            time.sleep(0.005)
        _, err = run.communicate(timeout=60)  # The workers hold these pipes too.
    assert run.returncode == 130
    assert "Traceback" not in err


def test_ctrl_c_that_lands_in_a_finalizer_ends_the_process_quietly():
    script = """
import signal, time
from echelon_statics.cli.process import CtrlC
class Pressed:
    def __del__(self):
        signal.raise_signal(signal.SIGINT)
signal.signal(signal.SIGINT, signal.default_int_handler)
CtrlC().listen()
Pressed()
time.sleep(60)
"""
    run = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True)
    assert (run.returncode, run.stderr) == (130, "")


@posix
def test_a_certificate_is_saved_though_nobody_reads(start, tmp_path):
    reading, writing = os.pipe()
    os.close(reading)
    path = tmp_path / "c.json"
    with start("prove", "x > 0", "--model", "free", "--certificate", path, stdout=writing) as run:
        os.close(writing)
        assert (run.stderr.read(), run.wait()) == ("", 141)
    assert es.verify(path).verdict == "proved"


@linux
@pytest.mark.parametrize(
    ("words", "status"),
    [
        ("prove x+ 2>/dev/full", 2),
        ("prove x+ 2>&-", 2),
        ("--version >&- 2>&-", 0),
        ("--version >/dev/full", 2),
    ],
)
def test_the_status_survives_a_closed_or_full_stream(words, status):
    command = ["sh", "-c", f'"$0" -m echelon_statics {words}', sys.executable]
    assert subprocess.run(command, capture_output=True).returncode == status


@pytest.mark.parametrize(
    "words",
    [
        "prove x>0 --model m.toml --certificate m.toml",
        "prove x>0 --model m.toml --certificate link.png",
        "report m.toml -o ./m.toml --format md",
        "plot region x>y --x x --y y --model m.toml -o link.png",
    ],
)
def test_an_output_never_replaces_an_input(words, tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    Path("m.toml").write_text(text := '[claims]\na = "x + 1 > x"\n')
    os.link("m.toml", "link.png")
    assert main(words.split()) == 2
    assert "is the input" in capsys.readouterr().err
    assert Path("m.toml").read_text() == text


@pytest.mark.parametrize(
    ("words", "status"),
    [("prove -h*x>0", 1), ("prove -h<0", 0), ("prove x>y --assume -h>y-x", 0), ("derive -h h", 0)],
)
def test_a_formula_may_start_with_minus_h(words, status, capsys):
    assert main([*words.split(), "--model", "free"]) == status
    assert "usage" not in capsys.readouterr().out


def status_of(words):
    try:
        return main(words.split())
    except SystemExit as stop:
        return stop.code


@pytest.mark.parametrize("words", ["", "solve --h 1", "solve -h 1", "solve s --h=1", "check -h2"])
def test_help_that_was_not_asked_for_is_an_error(words):
    assert status_of(words) == 2


@pytest.mark.parametrize("words", ["-h", "prove -h", "prove x>0 -h", "plot -h", "plot region -h"])
def test_help_that_was_asked_for_is_not(words, capsys):
    assert status_of(words) == 0
    assert "usage" in capsys.readouterr().out


@pytest.mark.parametrize("name", ["numeric.py", "symbolic.py"])
def test_a_users_module_that_hides_ours_is_named(tmp_path, name):
    (tmp_path / name).write_text("")
    (tmp_path / "script.py").write_text("from echelon_statics import System")
    for words in (["script.py"], ["-m", "echelon_statics", "check"]):
        run = subprocess.run([sys.executable, *words], cwd=tmp_path, capture_output=True, text=True)
        assert f"{name} hides" in run.stderr.splitlines()[-1]


def test_at_a_terminal_the_verdict_comes_before_the_search_for_a_repair(monkeypatch, capsys):
    from symbolic.search import repair

    words = ["prove", "x > 2", "--model", "free", "--timeout", "120"]
    main(words)
    piped, repairs, early = capsys.readouterr().out, repair.repairs, []

    def watched(*args, **keywords):
        early.append(capsys.readouterr().out)
        return repairs(*args, **keywords)

    monkeypatch.setattr(repair, "repairs", watched)
    monkeypatch.setattr(sys.stdout, "isatty", lambda: True)
    assert main(words) == 1
    assert early[0].startswith("refuted: x > 2")
    shown = [line.rpartition("\r")[2] for line in (early[0] + capsys.readouterr().out).split("\n")]
    assert sorted(shown) == sorted(piped.split("\n"))


def test_at_a_terminal_check_shows_verdicts_while_it_seeks_a_repair(monkeypatch, capsys, tmp_path):
    from symbolic.search import repair

    model = tmp_path / "two.toml"
    model.write_text("[claims]\n'[bold]a' = 'x > 0'\nb = 'x > 2'\n")
    main(["check", str(model)])
    piped, repairs, early = capsys.readouterr().out, repair.repairs, [""]

    def watched(*args):
        while "refuted    b: x > 2" not in early[0]:  # or the time limit ends the wait
            time.sleep(0.01)
            early[0] += capsys.readouterr().err
        return repairs(*args)

    monkeypatch.setattr(repair, "repairs", watched)
    monkeypatch.setattr(sys.stderr, "isatty", lambda: True)
    monkeypatch.setenv("TERM", "xterm")
    assert main(["check", str(model)]) == 0
    assert "proved     [bold]a: x > 0" in early[0] and "refuted    b" in early[0]
    assert capsys.readouterr().out == piped


@pytest.mark.parametrize("workers", [1, 2])
def test_check_tells_of_each_verdict_once(tmp_path, workers):
    model, heard = tmp_path / "many.toml", []
    model.write_text("[claims]\n" + "".join(f"c{n} = 'x > {n % 2}'\n" for n in range(8)))
    es.check(model, workers=workers, on_verdict=heard.append)
    told = sorted((found.claim.id, found.result.verdict) for found in heard)
    assert told == [(f"c{n}", "refuted" if n % 2 else "proved") for n in range(8)]


def test_a_label_shows_during_a_long_wait_and_is_then_wiped(monkeypatch, capsys):
    monkeypatch.setattr(terminal, "_SECONDS_BEFORE_A_LABEL", 0)
    monkeypatch.setattr(sys.stderr, "isatty", lambda: True)
    with terminal.waiting("Working..."):
        while not (shown := capsys.readouterr().err):
            time.sleep(0.01)
    assert shown + capsys.readouterr().err == "Working...\r          \r"


def test_a_command_after_the_version_flag_is_refused(capsys):
    assert main(["--version", "prove"]) == 2
    assert "--version takes no command" in capsys.readouterr().err
