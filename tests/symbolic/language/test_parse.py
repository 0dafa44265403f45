"""What the claim language accepts, and how it says what it does not."""

import pytest

import echelon_statics as es
from symbolic.language.parse import parse
from symbolic.language.unparse import as_text


@pytest.mark.parametrize(
    "claim",
    [
        "0.1 + 0.2 == 0.3",
        "2^3^2 == 512 and -2^2 == -4",
        "lambda*beta*gamma*N*S*E*I*Q*pi > 0",
        "λ² ≥ 2·λ − 1",
        "0 < x/(1 + x) < 1",
        "not x <= 0",
        "max(1, x, 2) >= 2",
    ],
)
def test_true_claims_in_every_spelling(claim):
    assert es.prove(claim, model="free").verdict == "proved"


@pytest.mark.parametrize("name", ["E", "I", "pi", "N", "S", "oo"])
def test_sympys_constants_are_ordinary_names(name):
    assert name in es.prove(f"{name} > 2", model="free").counterexample


@pytest.mark.parametrize(
    "text",
    [
        "a - (b - c)",
        "a/(b*c)",
        "a/b/c",
        "(a^b)^c",
        "a^b^c",
        "-(a + b)*c",
        "(-a)^2",
        "a*(b/c)",
        "x^(1/3)",
    ],
)
def test_printed_text_means_what_was_typed(text):
    claim = f"{as_text(parse(text))} == {text}"
    assert es.prove(claim, model="free").verdict == "proved"


@pytest.mark.parametrize(
    ("claim", "options", "cause"),
    [
        ("r_plus", {}, "not a statement"),
        ("r_plus = 1", {}, "write =="),
        ("2b > 1", {}, r"write \*"),
        ("increasing(r_pluss, b)", {}, "did you mean r_plus"),
        ("increasng(r_plus, b)", {}, "did you mean increasing"),
        ("increasing(r_plus, k)", {}, "--model RQ"),
        ("increasing(r_plus, mu)", {}, "--demand compound"),
        ("increasing(r_plus, h)", {}, "--stages 1"),
        ("increasing(r_plus, omega_u)", {}, "not a parameter"),
        ("increasing(cost_upper, L[1,N])", {}, "how L.1,N. is split"),
        ("h[5] > 0", {"stages": 3}, "no system"),
        ("b > 0", {"stages": 2, "stage": 3}, "no stage 3"),
        ("b > 1", {"assume": ["b > 2", "b < 1"]}, "contradict"),
        ("b > 1", {"assume": "omega_l > 1"}, "contradict"),
        ("b > 1", {"assume": "j > N"}, "contradict"),
        ("1/0 > x", {"model": "free"}, "undefined"),
        ("sin(x) < 2", {"model": "free"}, "not a known function"),
        ("x.real > 0", {"model": "free"}, "not part of the claim language"),
        ("a > 0", {"model": "free", "define": {"a": "b", "b": "a"}}, "in terms of itself"),
        ("b > 0", {"timeout": 0}, "positive number of seconds"),
    ],
)
def test_bad_input_names_its_cause(claim, options, cause):
    with pytest.raises(es.ClaimError, match=cause):
        es.prove(claim, **options)


@pytest.mark.parametrize(
    ("text", "printed"),
    [
        ("max(1e999, 1e999 + 1e999) > 1e999", "max(1e999, 1e999 + 1e999) > 1e999"),
        ("2.5e60*x", "25e59*x"),
        ("1e-999", "1/1e999"),
        ("100e1000", "100e1000"),
        ("1e6", "1000000"),
    ],
)
def test_a_long_run_of_zeros_is_printed_as_an_exponent(text, printed):
    assert as_text(parse(text)) == printed
