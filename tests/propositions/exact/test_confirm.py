"""A counterexample written by hand is accepted, and no altered copy of it is."""

import copy

import pytest

from propositions.exact.confirm import recheck
from symbolic.kernel.errors import InvalidCertificate

# Poisson(1) demand: P(D ≤ 0) = 0.37 and P(D ≤ 1) = 0.74, so ω = 1/2 gives r = 0, and 1/3 gives −1.
VALUES = {"b": "1", "lam": "1", "h[1]": "1", "L[1]": "1", "q[1]": "1"}
CERTIFICATE = {
    "format": "echelon-statics certificate",
    "version": 1,
    "claim": "increasing(r_star, h[j])",
    "model": {"kind": "R", "assume": ["lam <= 1"]},
    "verdict": "refuted",
    "system": {
        "stages": {"N": 1, "j": 1},
        "values": VALUES,
        "compared_with": [VALUES | {"h[1]": "2"}],
    },
}


def test_it_says_what_it_confirmed():
    assert "r* = 0; at h_j = 2, r* = −1" in " ".join(recheck(CERTIFICATE))


@pytest.mark.parametrize(
    ("path", "value"),
    [
        ("verdict", "proved"),
        ("claim", "decreasing(r_star, h[j])"),
        ("claim", "increasing(r_star, b)"),
        ("claim", "increasing(r_star"),
        ("claim", None),
        ("model", None),
        ("model/kind", "RQ"),
        ("model/kind", "free"),
        ("model/demand", "compound"),
        ("model/stages", 2),
        ("model/assume", ["lam < 1"]),
        ("model/assume", ["h[1] <= 1"]),
        ("model/assume", ["j > 1"]),
        ("system", []),
        ("system/stages", {"N": 1}),
        ("system/stages/j", 2),
        ("system/stages/N", 10**9),
        ("system/stages/y", 0),
        ("system/values", None),
        ("system/values/b", "2"),
        ("system/values/b", 1),
        ("system/values/b", "1/0"),
        ("system/values/lam", "0"),
        ("system/values/q[1]", "1/2"),
        ("system/values/mu", "1"),
        ("system/compared_with", []),
        ("system/compared_with", [VALUES | {"h[1]": "11/10"}]),
        ("system/compared_with", [VALUES | {"h[1]": "2", "b": "1/9"}]),
        ("system/compared_with", [VALUES | {"h[1]": "-2"}]),
    ],
)
def test_an_altered_field_is_rejected(path, value):
    altered = table = copy.deepcopy(CERTIFICATE)
    *parents, last = path.split("/")
    for key in parents:
        table = table[key]
    table[last] = value
    with pytest.raises(InvalidCertificate):
        recheck(altered)


@pytest.mark.parametrize("claim", ["r_star < 0", "r_normal < 0"])
@pytest.mark.parametrize("key", ["lam", "q[1]", "b"])
def test_an_enormous_system_is_judged_or_refused_cleanly(claim, key):
    system = {"stages": {"N": 1, "j": 1}, "values": VALUES | {key: "9" * 80}, "compared_with": []}
    try:
        lines = recheck(CERTIFICATE | {"claim": claim, "model": {"kind": "R"}, "system": system})
    except InvalidCertificate as error:
        assert "cannot be judged" in str(error) or "does not fail" in str(error)
    else:
        assert key != "q[1]"  # with so large a batch the reorder points are negative
        assert "is false" in lines[1]
