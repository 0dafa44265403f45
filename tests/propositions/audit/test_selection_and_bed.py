import pytest

import echelon_statics as es
from propositions.audit.run import paper_claims, select


@pytest.mark.parametrize(
    ("typed", "meant"),
    [
        (["Proposition 12"], "12"),
        (["proposition", "12"], "12"),
        (["Prop. 12(3)"], "12.3"),
        (["prop12.4"], "12.4"),
        (["Theorem 4"], "4"),
    ],
)
def test_claims_can_be_named_as_the_paper_names_them(typed, meant):
    claims = paper_claims()
    assert select(claims, typed) == select(claims, [meant]) != claims


@pytest.mark.parametrize(
    ("claim", "timeout", "reason"),
    [
        ("d(sqrt(b), b, b, b, b, b) > 0", 120, "1 to 4 parameters"),
        ("convex(d(r_plus*r_minus*cost_upper, b, b, lam, lam), h[i])", 0.3, "time limit"),
    ],
)
def test_a_claim_that_the_test_bed_cannot_take_is_noted(tmp_path, claim, timeout, reason):
    (path := tmp_path / "m.toml").write_text(f'model = "R"\n[claims]\na = "{claim}"\nb = "b > 0"')
    audit = es.check(path, timeout=timeout)
    assert audit["a"].testbed is None
    assert "test bed" in (note := audit["a"].result.notes[-1])
    assert reason in note
    assert len(audit.findings) == 2
