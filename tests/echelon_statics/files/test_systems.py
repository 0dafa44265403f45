import json
import pickle

import pytest

from echelon_statics import BadRow, read_system, read_systems
from numeric.system import System

EXPECTED = System(h=[0.5, 0.25], L=[1, 2], b=9, lam=16, q=[3, 6])
FIELDS = {"h": [0.5, 0.25], "L": [1, 2], "b": 9, "lam": 16, "q": [3, 6]}
TOML = "h = [0.5, 0.25]\nL = [1, 2]\nb = 9\nlam = 16\nq = [3, 6]\n"


@pytest.fixture
def saved(tmp_path):
    def save(content, suffix=".toml"):
        if not isinstance(content, str):
            content, suffix = json.dumps(content), ".json"
        path = tmp_path / f"system{suffix}"
        path.write_text(content, encoding="utf-8")
        return path

    return save


@pytest.mark.parametrize(
    "content",
    [
        TOML,
        "version = 1\n" + TOML,
        "[system]\n" + TOML,
        TOML.replace("lam", "Lambda").replace("L =", "lead-times ="),
        TOML.replace("lam", '"λ"').replace("[3, 6]", "[3.0, 6.0]"),
        TOML.replace("h = [0.5, 0.25]", "h_local = [0.75, 0.25]"),
        TOML.replace("h = [0.5, 0.25]", "H_2 = 0.25\nH_1 = 0.5"),
        FIELDS,
        [FIELDS],
        FIELDS | {"b": " 9 ", "k": None, "comment": "any text"},
        {"format_version": 1, "systems": [FIELDS]},
    ],
)
def test_spellings_of_one_system(saved, content):
    assert read_system(saved(content)) == EXPECTED


def test_n_repeats_single_numbers(saved):
    found = read_system(saved({"N": 3, "h": 0.25, "L": [1, 2, 3], "b": 9, "lam": 16, "k": 5}))
    assert found == System(h=[0.25] * 3, L=[1, 2, 3], b=9, lam=16, k=5)


def test_keys_outside_a_list_are_shared(saved):
    path = saved(TOML + '[[systems]]\nname = "a"\n[[systems]]\nname = "b"\nb = 39\n')
    assert [(s.name, s.b, s.lam) for s in read_systems(path)] == [("a", 9, 16), ("b", 39, 16)]
    assert read_system(path, name="b").b == 39
    with pytest.raises(ValueError, match="one system is needed, but the file holds 2"):
        read_system(path)
    with pytest.raises(ValueError, match="no system named 'c'"):
        read_system(path, name="c")


def test_a_system_reads_back_from_its_own_fields(saved):
    system = System(h=1, L=0, b=1e9, lam=0.1, k=0, size_pmf=[0.1, 0, 0.9], name="50% & co_1")
    assert read_system(saved(system.to_dict())) == system


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (TOML.replace("lam", "lamda"), "unknown key 'lamda': did you mean 'lam'"),
        (TOML.replace("h =", "holding_cost ="), "echelon cost, h, or the local cost, h_local"),
        (TOML + "lambda = 4", "keys 'lam' and 'lambda' both give lam"),
        (TOML + "h1 = 4", "keys 'h' and 'h1' both give h1"),
        (TOML + "h_local = [2, 1]", "h_local and h are both given"),
        (TOML + "k = 5", "q and k are both given"),
        (TOML + "N = 3", "h has 2 entries but N is 3"),
        ("colour = 1\nversion = 2\n" + TOML, "version is 2, .* upgrade"),
        (TOML.replace("b = 9", ""), "b is missing"),
        (TOML.replace("9", "nan"), "b must be finite"),
        (TOML.replace("9", "true"), "b must be a number"),
        (TOML.replace("9", "9,5"), "decimals take a point"),
        (TOML.replace("9", "0x" + "f" * 9000), "b is too large"),
        (TOML.replace("9", '"1,200"'), "may mark decimals or thousands"),
        (TOML.replace("9", "2024-05-01"), "b is a date"),
        (TOML.replace("16", "1e18"), "lam and L give .* above the limit"),
        (TOML.replace("0.25", "-1"), r"h\[2\] must not be negative"),
        (TOML.replace("[1, 2]", "[1]"), "L has 1 entry but h has 2"),
        (TOML.replace("[3, 6]", "[3, 7]"), r"q\[2\] must be an integer multiple"),
        ("", "holds no system"),
        ([], "holds no system"),
        (5, "a system, or a list of systems"),
        ([5], "system 1: a system must be a set of keys"),
    ],
    ids=lambda value: str(value)[-30:],
)
def test_faults_name_their_cause(saved, content, cause):
    with pytest.raises(ValueError, match=cause):
        read_system(saved(content))


def test_a_bad_member_of_a_list_does_not_lose_the_others(saved):
    lines = [json.dumps(FIELDS), "", "{oops", json.dumps(FIELDS | {"b": -1}), json.dumps(FIELDS)]
    path, errors = saved("\n".join(lines), ".jsonl"), []
    assert read_systems(path, on_error=errors.append) == [EXPECTED] * 2
    assert [(error.row, error.column) for error in errors] == [(3, None), (4, "b")]
    assert pickle.loads(pickle.dumps(errors[1])).to_dict() == errors[1].to_dict()
    with pytest.raises(BadRow, match="line 3: not valid JSON"):
        read_systems(path)


def test_what_is_not_a_system_file(saved, tmp_path):
    with pytest.raises(FileNotFoundError):
        read_systems(tmp_path / "missing.yaml")
    with pytest.raises(ValueError, match="not a folder"):
        read_systems(tmp_path)
    with pytest.raises(ValueError, match=r"must end in one of \.toml"):
        read_systems(saved(TOML, ".yaml"))
