"""Whatever a file holds, reading it gives systems or a one-line ValueError, and runs nothing."""

import io
import json
import zipfile

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from openpyxl import Workbook

from echelon_statics import read_systems
from numeric.system import System

fuzz = settings(max_examples=100, derandomize=True, database=None, deadline=None)

SAMPLES = {
    ".toml": b'name = "a"\nh = [1, 0.5]\nL = [1, 2]\nb = 9\nlam = 16\nq = [3, 6]\n',
    ".json": b'[{"h": [1, 0.5], "L": [1, 2], "b": 9, "lam": 16, "k": 5, "size_pmf": [1]}]',
    ".jsonl": b'{"h": 1, "L": 1, "b": 9, "lam": 16}\n{"N": 2, "h": 1, "L": 1, "b": 9, "lam": 1}',
    ".csv": b'name,b,lam,k,h1,h2,L1,L2,q1,q2\n"a",9,16,,1,1,1,2,3,6\nb,9,4,5,1,,1,,,\n',
}
KEYS = ["h", "h1", "h_local", "L", "b", "lam", "q", "k", "beta", "size_pmf", "N", "name", "version"]
NODE_KEYS = [
    *("_index", "_successor_indices", "_predecessor_indices", "demand_source", "stockout_cost"),
    *("echelon_holding_cost", "local_holding_cost", "shipment_lead_time", "_inventory_policy"),
]
tokens = st.sampled_from([*"\"',;[]{}=#%.-\n\r\0 ", "1e999", "nan", "9" * 400, "\ufeff", "λ", ""])
edits = st.lists(
    st.tuples(
        st.integers(0, 2000), st.integers(0, 4), tokens.map(str.encode) | st.binary(max_size=3)
    ),
    min_size=1,
    max_size=4,
)
values = st.recursive(
    st.none() | st.booleans() | st.integers() | st.floats() | st.text(max_size=5) | tokens,
    lambda inner: st.lists(inner, max_size=3) | st.dictionaries(st.sampled_from(KEYS), inner),
    max_leaves=4,
)


@pytest.fixture(scope="module")
def read(tmp_path_factory):
    folder = tmp_path_factory.mktemp("fuzz")

    def read(data, suffix):
        path, errors = folder / f"file{suffix}", []
        path.write_bytes(data)
        try:
            systems = read_systems(path, on_error=errors.append)
        except ValueError as error:
            systems, errors = [], [error]
        assert systems or errors
        assert all(System(**system.to_dict()) == system for system in systems)
        for message in map(str, errors):
            assert message.startswith(str(path))
            assert message.isprintable()
            assert len(message) < len(str(path)) + 400
        return systems

    return read


def mutated(data, changes):
    for place, length, new in changes:
        place %= len(data) + 1
        data = data[:place] + new + data[place + length :]
    return data


@pytest.mark.parametrize("suffix", SAMPLES)
@fuzz
@given(changes=edits)
def test_damaged_text(read, suffix, changes):
    read(mutated(SAMPLES[suffix], changes), suffix)


@fuzz
@given(st.binary(max_size=40), st.sampled_from([*SAMPLES, ".xlsx"]))
def test_any_bytes(read, data, suffix):
    read(data, suffix)


@fuzz
@given(st.dictionaries(st.sampled_from([*KEYS, "systems", "instances"]), values, max_size=3))
def test_any_value_under_any_key(read, changes):
    read(json.dumps({"h": 1, "L": 1, "b": 9, "lam": 16} | changes).encode(), ".json")


@fuzz
@given(st.dictionaries(st.sampled_from(NODE_KEYS), values, max_size=2))
def test_any_value_in_a_stockpyl_node(read, changes):
    node = {"_index": 1, "echelon_holding_cost": 1, "shipment_lead_time": 1, "stockout_cost": 9}
    node |= {"demand_source": {"type": "P", "mean": 5}} | changes
    read(json.dumps({"instances": [{"data": {"_nodes": [node]}}]}).encode(), ".json")


@pytest.fixture(scope="module")
def parts():
    book, data = Workbook(), io.BytesIO()
    book.active.append(["name", "h", "L", "b", "lam"])
    book.active.append(["=1+1", 1, 1, 9, 16])
    book.save(data)
    with zipfile.ZipFile(data) as archive:
        return {name: archive.read(name) for name in archive.namelist()}


@fuzz
@given(st.sampled_from(["xl/worksheets/sheet1.xml", "xl/workbook.xml", None]), edits)
def test_damaged_workbooks(read, parts, damaged, changes):
    data = io.BytesIO()
    with zipfile.ZipFile(data, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in parts.items():
            archive.writestr(name, mutated(content, changes) if name == damaged else content)
    read(data.getvalue() if damaged else mutated(data.getvalue(), changes), ".xlsx")


def test_code_in_a_cell_is_not_run(read, tmp_path):
    trace = tmp_path / "trace"
    code = f"open({str(trace)!r}, 'w')"
    for value in (code, f"={code}", f"[{code}]"):
        assert not read(json.dumps({"h": value, "L": 1, "b": 9, "lam": 1}).encode(), ".json")
    assert not trace.exists()
