import pytest

from echelon_statics.files.records import Record
from echelon_statics.sweeps.grid import Grid, parse_axis
from numeric.system import System

BASE = {"h": [2, 1], "L": [1, 3], "b": 9, "lam": 4}


def systems(vary, **fields):
    return [record.system() for record in Grid(vary).around([Record("f", 1, BASE | fields)])]


@pytest.mark.parametrize(
    ("text", "values"),
    [
        ("b=1, 9,39", [1, 9, 39]),
        ("b=0.1:0.4:4", [0.1, 0.2, 0.3, 0.4]),
        ("b=1:100:3:log", [1, 10, 100]),
    ],
)
def test_axes(text, values):
    assert parse_axis(text) == ("b", values)


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("b", "write NAME="),
        ("b=1:9", "write NAME="),
        ("b=1,x", "b must be a finite number"),
        ("b=1:9:0.5", "count .* whole number"),
        ("b=1:9:1e12", "count .* above the limit"),
        ("b=0:9:3:log", "positive ends"),
    ],
)
def test_bad_axes(text, cause):
    with pytest.raises(ValueError, match=cause):
        parse_axis(text)


def test_the_last_parameter_moves_fastest():
    found = systems({"Lambda": [1, 2], "H_2": [5, 6]})
    assert [(s.lam, s.h) for s in found] == [(1, (2, 5)), (1, (2, 6)), (2, (2, 5)), (2, (2, 6))]


@pytest.mark.parametrize(
    ("vary", "base", "expected"),
    [
        ({"L": [7]}, {}, {"L": [7, 7]}),
        ({"h_local2": [2.5]}, {}, {"h": [0.5, 2.5]}),
        ({"k": [5]}, {"q": [2, 4]}, {"k": 5}),
        ({"q2": [4]}, {"k": 5}, {"q": [1, 4]}),
        ({"beta": [0.5]}, {"size_pmf": [1]}, {"beta": 0.5}),
    ],
)
def test_what_a_parameter_changes(vary, base, expected):
    assert systems(vary, **base) == [System(**BASE | expected)]


@pytest.mark.parametrize(
    ("vary", "cause"),
    [
        ({"lamda": [1]}, "did you mean 'lam'"),
        ({"h3": [1]}, "the last stage is 2"),
        ({"name": [1]}, "cannot be varied"),
        ({"k": [1], "q1": [1]}, "cannot both be varied"),
        ({"b": []}, "b is empty"),
        (dict.fromkeys(("b", "lam", "k"), range(1, 10_001)), "the limit is 1,000,000,000"),
    ],
)
def test_bad_grids(vary, cause):
    with pytest.raises(ValueError, match=cause):
        systems(vary)
