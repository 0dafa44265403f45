"""Shapes across jumps, with one peak, and in whole numbers: each true one beside a near miss."""

import pytest

import echelon_statics as es

WHOLE = es.Model(parameters={"n": "integer", "m": "integer [1, n]"})


@pytest.mark.parametrize(
    ("true", "false"),
    [
        ("increasing(where(x - 1, x + 1, x), x)", "increasing(where(x - 1, x - 1/1000, x), x)"),
        ("concave(where(x - 1, 1, x), x)", "concave(where(x - 1, 1.001, x), x)"),
        ("convex(where(x - 1, 2*x - 1, x), x)", "convex(where(x - 1, (x + 1)/2, x), x)"),
        ("convex(min(x, 1)^2/2 + max(x, 1), x)", "convex(min(x, 1)^2/2 + 0.99*max(x, 1), x)"),
        ("quasiconcave(x*exp(-x), x)", "quasiconvex(x*exp(-x), x)"),
        ("unimodal(min(x, 2 - x/2), x)", "unimodal(max(min(x, 2 - x), x/1000), x)"),
        ("quasiconvex(x^3 - 3*x^2 + 3*x, x)", "quasiconvex(x^3 - 3*x^2 + 2.99*x, x)"),
        ("logconcave(x*exp(-x), x)", "logconcave(1/(1 + x), x)"),
    ],
)
def test_a_shape_and_its_near_miss(true, false):
    assert es.prove(true, model="free").verdict == "proved"
    assert es.prove(false, model="free", timeout=10).verdict == "refuted"


@pytest.mark.parametrize(
    ("true", "false"),
    [
        ("n^2 >= n", "n^2 > n"),
        ("increasing((n - 1.4)^2, n)", "increasing((n - 1.6)^2, n)"),
        ("(n - 2.5)^2 >= 1/4", "(n - 2.5)^2 > 1/4"),
        ("m == n or m <= n - 1", "m == n or m <= n - 2"),
    ],
)
def test_whole_numbers(true, false):
    proved, refuted = (es.prove(claim, model=WHOLE, timeout=20) for claim in (true, false))
    assert (proved.verdict, refuted.verdict) == ("proved", "refuted")
    assert all(value.isdigit() for value in refuted.counterexample.values())


@pytest.mark.parametrize(
    ("claim", "refusal"), [("n^2 >= n", "not among the hypotheses"), ("(2*n - 3)^2 > 0", "whole")]
)
def test_a_proof_for_whole_numbers_does_not_pass_for_real_ones(claim, refusal):
    certificate = es.prove(claim, model=es.Model(parameters={"n": "integer"})).certificate
    with pytest.raises(es.InvalidCertificate, match=refusal):
        es.verify(certificate | {"model": es.Model(parameters={"n": "positive"}).to_dict()})
