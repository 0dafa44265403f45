"""A true verdict that may not be what was asked says so, and a plain one does not."""

import pytest

import echelon_statics as es

EOQ = {"Q": "sqrt(2*K*D/h)"}


@pytest.mark.parametrize(
    ("claim", "about", "words"),
    [
        ("decreasing(Q, k)", {"define": EOQ}, "did you mean K?"),
        ("decreasing(sqrt(2*KD/h), K)", {}, "did you mean K*D?"),
        ("decreasing(Q, K)", {"assume": "Q == sqrt(2*K*D/h)"}, "pins K"),
        ("increasing(x^2, x)", {"assume": "-10 <= x <= 10"}, "--real x"),
        ("x^3 > 0", {"assume": "abs(x) < 1"}, "--real x"),
        ("x > -1 implies log(1 + x) > 0", {}, "--real x"),
        ("increasing(e^x, x)", {}, "exp(1)"),
        ("pi*r^2 > 0", {}, "pi()"),
        ("f(1) == f(2)", {"define": {"f(x)": "2*y"}}, "its argument x"),
        ("N >= 3 and h[3] > 0", {"model": "R"}, "N >= 3"),
    ],
)
def test_a_warning_stands_under_the_verdict(claim, about, words):
    result = es.prove(claim, **{"model": "free"} | about)
    assert any(words in warning for warning in result.to_dict()["warnings"])
    assert str(result).splitlines()[1].startswith("Warning: ")


@pytest.mark.parametrize(
    ("claim", "about"),
    [
        ("constant(r_plus, h[i])", {"assume": "i < j"}),
        ("d(cost_upper, L[i]) > d(cost_upper, L[i+1])", {}),
        ("increasing(Q, K)", {"model": "free", "define": EOQ, "assume": "0 < h < 1"}),
        ("concave(e - e^2, e)", {"model": "free"}),
    ],
)
def test_a_plain_claim_has_none(claim, about):
    assert es.prove(claim, **about).warnings == ()


def test_a_result_and_its_certificate_state_the_whole_domain():
    result = es.prove("L[1,i+1] > L[i]")
    for notes in (result.notes, es.verify(result.certificate).notes):
        assert "Taken to be positive: L." in notes
        assert any("i + 1 <= N" in note for note in notes)
