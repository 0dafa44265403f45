import csv
import io
import json
from concurrent.futures import Executor, Future, ThreadPoolExecutor

import pytest

from echelon_statics import SweepSummary, sweep
from echelon_statics.sweeps import solving
from numeric.system import System

FIGURE_1 = System(h=[0.25] * 4, L=[0.25] * 4, b=9, lam=16, q=[3, 12, 12, 24])
TABLE = """name,b,lam,k,h1,h2,L1,L2,q1,q2
=1+1,9,16,,1,1,1,2,3,6
"Café; ""two""\nlines",39,4,20,1,,1,,,
bad,9,16,,1,-1,1,2,3,6
free,9,16,5,1,0,1,2,,
last,1,2,,1,1,1,1,1,1
"""
both_formats = pytest.mark.parametrize("suffix", [".csv", ".jsonl"])


@pytest.fixture
def table(tmp_path):
    (tmp_path / "table.csv").write_text(TABLE, encoding="utf-8")
    return tmp_path / "table.csv"


def rows(path):
    with open(path, encoding="utf-8", newline="") as file:
        return list(csv.DictReader(file) if path.suffix == ".csv" else map(json.loads, file))


def test_a_grid_holds_the_known_optimum(tmp_path):
    seen = []
    out = tmp_path / "out.csv"
    summary = sweep(
        FIGURE_1, out, vary={"b": [1, 9], "lam": [4, 16]}, progress=lambda *n: seen.append(n)
    )
    assert summary == SweepSummary(rows=4, failed=0, resumed=0)
    assert seen[-1] == (4, 4)
    last = rows(out)[-1]
    assert [last[f"r_star{j}"] for j in "1234"] == ["7", "10", "14", "16"]
    assert [last[f"r_u{j}"] for j in "1234"] == ["7", "10", "15", "18"]
    assert float(last["cost"]) == pytest.approx(15.757502)
    assert (last["b"], last["lam"], last["q_star"], last["error"]) == ("9", "16", "24", "")


def test_bad_rows_keep_their_place_and_names_stay_text(table, tmp_path):
    errors = []
    assert sweep(table, tmp_path / "out.csv", on_error=errors.append).failed == 2
    assert [(error.row, error.column) for error in errors] == [(4, "h2"), (5, "h2")]
    found = rows(tmp_path / "out.csv")
    assert [row["name"] for row in found] == ["'=1+1", 'Café; "two" lines', "bad", "free", "last"]
    assert [bool(row["cost"]) for row in found] == [True, True, False, False, True]
    assert found[2]["error"].startswith("column h2: h[2] must not be negative")
    assert all(None not in row and None not in row.values() for row in found)


def test_json_lines_agree_with_csv(table, tmp_path):
    for name in ("out.csv", "out.jsonl"):
        assert sweep(table, tmp_path / name, vary={"b": [2, 5]}).rows == 10
    for flat, nested in zip(rows(tmp_path / "out.csv"), rows(tmp_path / "out.jsonl"), strict=True):
        assert int(flat["row"]) == nested["row"]
        if flat["error"]:
            assert nested["error"] in flat["error"]
        else:
            assert float(flat["cost"]) == nested["optimal"]["cost"]
            assert float(flat["cfh_error"]) == nested["heuristics"]["cfh"]["error"]


@both_formats
def test_a_file_cut_anywhere_resumes_to_the_same_bytes(table, tmp_path, suffix):
    out = tmp_path / f"out{suffix}"
    sweep(table, out)
    whole = out.read_bytes()
    ends = [n + 1 for n, byte in enumerate(whole) if byte == 10]
    for cut in {0, 5, whole.index(b"Caf") + 4, *ends, *(n - 1 for n in ends), ends[1] + 7}:
        out.write_bytes(whole[:cut])
        kept = max(0, whole[:cut].count(b"\n") - (suffix == ".csv"))
        assert sweep(table, out) == SweepSummary(rows=5, failed=2, resumed=kept)
        assert out.read_bytes() == whole


def test_an_interrupted_run_does_not_solve_its_rows_again(tmp_path, monkeypatch):
    def interrupt(done, total):
        if done == 3:
            raise KeyboardInterrupt

    solved, solve = [], solving.solve_with
    monkeypatch.setattr(solving, "solve_with", lambda s, *a: solved.append(s.b) or solve(s, *a))
    options = {"vary": {"b": range(1, 6)}, "workers": 1}
    with pytest.raises(KeyboardInterrupt):
        sweep(FIGURE_1, tmp_path / "out.csv", progress=interrupt, **options)
    assert sweep(FIGURE_1, tmp_path / "out.csv", **options).resumed == 3
    assert solved == [1, 2, 3, 4, 5]


@both_formats
def test_a_mended_row_is_solved_on_the_next_run(table, tmp_path, suffix):
    sweep(table, tmp_path / f"out{suffix}")
    table.write_text(TABLE.replace("1,-1", "1,2"), encoding="utf-8")
    assert sweep(table, tmp_path / f"out{suffix}") == SweepSummary(rows=5, failed=1, resumed=2)


@both_formats
@pytest.mark.parametrize(
    "other", [{"vary": {"b": [1, 3]}}, {"vary": {"b": [1]}}, {"rounding": "truncate"}, "my notes"]
)
def test_another_file_is_never_touched(tmp_path, suffix, other):
    out, options = tmp_path / f"out{suffix}", {"vary": {"b": [1, 2]}}
    sweep(FIGURE_1, out, **options)
    if isinstance(other, str):
        out.write_text(other)
    else:
        options |= other
    before = out.read_bytes()
    with pytest.raises(ValueError, match="is not from this sweep"):
        sweep(FIGURE_1, out, **options)
    with pytest.raises(ValueError, match="the last stage is 4"):
        sweep(FIGURE_1, out, vary={"h5": [1]}, overwrite=True)
    assert out.read_bytes() == before
    assert sweep(FIGURE_1, out, overwrite=True, **options).rows == len(rows(out))


def test_the_input_is_not_overwritten(table):
    with pytest.raises(ValueError, match="is the input"):
        sweep(table, table, overwrite=True)


def test_every_way_of_running_writes_the_same_bytes(table, tmp_path):
    with ThreadPoolExecutor(3) as threads:
        ways = [{"workers": 1}, {"workers": 2}, {"executor": threads}]
        for n, way in enumerate(ways):
            sweep(table, tmp_path / f"{n}.csv", vary={"b": range(1, 21)}, **way)
    assert len({(tmp_path / f"{n}.csv").read_bytes() for n in range(3)}) == 1


def test_rows_under_way_stay_few_however_large_the_grid(tmp_path):
    class Counting(Executor):
        rows = 0

        def submit(self, function, form, records):
            self.rows += len(records)
            future = Future()
            future.set_result(function(form, records))
            return future

    def stop(done, total):
        assert total == 10**9
        if done > 100:
            raise KeyboardInterrupt

    executor, vary = Counting(), dict.fromkeys(("b", "lam", "h1"), range(1, 1001))
    with pytest.raises(KeyboardInterrupt):
        sweep(
            FIGURE_1, tmp_path / "out.csv", vary=vary, executor=executor, workers=1, progress=stop
        )
    assert executor.rows < 1000


@both_formats
def test_a_cut_line_that_an_editor_has_ended_is_solved_again(tmp_path, suffix):
    out, vary = tmp_path / f"out{suffix}", {"b": [1, 9]}
    sweep(FIGURE_1, out, vary=vary)
    whole = out.read_bytes()
    for lost in (2, 3, 20, 60, 61, 200):
        out.write_bytes(whole[:-lost] + b"\n")
        assert sweep(FIGURE_1, out, vary=vary).resumed == 1
        assert out.read_bytes() == whole


def test_a_name_that_stdout_cannot_encode_is_escaped(monkeypatch):
    monkeypatch.setattr("sys.stdout", stdout := io.TextIOWrapper(io.BytesIO(), "cp1252"))
    sweep(System(name="库é", h=1, L=1, b=9, lam=4))
    assert b'"\\u5e93\xe9"' in stdout.buffer.getvalue()
