"""The paper's bounds. The expected verdicts and counts come from a separate NumPy computation."""

import pytest

from propositions.claim import Claim
from propositions.exact.confirm import recheck
from propositions.exact.search import property_check
from propositions.exact.testbed import on_testbed
from propositions.model import Model
from propositions.paper.bounds import CLAIMS

BY_ID = {claim.id: claim for claim in CLAIMS}
FALSE_UNDER_NORMAL = {"1.1/upper", "1.2/upper", "2.1/lower", "6/upper", "11/upper", "14/lower"}
MISPRINTED = {"1.note/threshold", "example-4.1/k20"}
# Gallego's (1998) upper bound on the cost uses the first two moments alone.
MISSED = {id for id in BY_ID if id.endswith("-discrete")} - {"16/upper-discrete"}
MISSED |= {"6/upper-compound"}
R, RQ = Model(kind="R"), Model(kind="RQ")


def test_ids_are_distinct():
    assert len(BY_ID) == len(CLAIMS)


@pytest.mark.parametrize("id", BY_ID)
def test_verdict(id):
    claim, false = BY_ID[id], id in FALSE_UNDER_NORMAL | MISPRINTED | MISSED
    result = property_check(claim.statement, claim.model, **({} if false else {"cases": 60}))
    assert result.verdict == ("refuted" if false else "tested")
    if false:
        notes = " ".join(result.notes)
        assert recheck(result.certificate)
        assert ("false under normal demand" in notes) == (id in FALSE_UNDER_NORMAL)
        assert ("misses the discrete optimum" in notes) == (id in MISSED)


def test_the_printed_lower_bound_on_the_bed():
    assert str(on_testbed(BY_ID["14/lower"])) == "holds in 134 of 160 systems of §3.4"


def test_the_closed_forms_on_the_bed():
    for id in ("6/lower-discrete", "6/upper-discrete", "11/lower-discrete", "11/upper-discrete"):
        assert on_testbed(BY_ID[id]).holds == 160
    geometric = on_testbed(BY_ID["6/upper-compound"]).to_dict()
    assert (geometric["places"], geometric["places"] - geometric["places_hold"]) == (640, 253)


@pytest.mark.parametrize(
    ("statement", "model", "holds", "agrees", "optimum"),
    [
        ("increasing(r_plus, b)", R, 160, 23, "r_star"),
        ("decreasing(r_plus, lam)", R, 0, 0, "r_star"),
        ("increasing(r_minus, L[1,N])", RQ, 160, 23, "r_star"),
        ("decreasing(q_d_u, k)", RQ, 0, 0, "q_star"),
        ("d(cost_upper, L[i]) >= d(cost_upper, L[i+1])", RQ, 160, 23, "cost_star"),
        ("d(cost_u, L[i]) < d(cost_u, L[i+1])", R, 0, 0, "cost_star"),
        ("increasing(cost_l, sigma)", Model(kind="R", demand="compound"), 23, 23, "cost_star"),
    ],
)
def test_statics_on_the_bed(statement, model, holds, agrees, optimum):
    check = on_testbed(Claim("x", statement, model))
    assert (check.holds, check.agrees, check.resolved) == (holds, agrees, 23)
    assert check.optimum == (optimum,)


def test_the_optimum_need_not_follow_its_closed_form():
    check = on_testbed(Claim("x", "constant(q_d_u, L[i])", RQ))
    assert check.holds == 160
    assert check.agrees < check.resolved


@pytest.mark.parametrize("model", [Model(), Model(kind="R", stages=1), R.assuming("b < h[1]")])
def test_a_claim_about_no_system_of_the_bed(model):
    assert on_testbed(Claim("x", "b > 0", model)) is None
