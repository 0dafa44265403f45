"""`limit` in claims: sides, cases, infinite values, and limits that do not exist."""

import pytest

import echelon_statics as es


@pytest.mark.parametrize(
    ("verdict", "claim", "options"),
    [
        ("proved", "limit((1 + r/n)^n, n, inf) == exp(r)", {}),
        ("refuted", "limit((1 + r/n)^n, n, inf) == 1 + r", {}),
        ("proved", "increasing(limit((1 + r/n)^n, n, inf), r)", {}),
        ("proved", "limit((a*x^r + (1-a)*y^r)^(1/r), r, 0) == x^a*y^(1-a)", {"assume": ["a < 1"]}),
        ("proved", "limit((c^(1 - g) - 1)/(1 - g), g, 1) == log(c)", {}),
        ("proved", "limit(1/x, x, 0) == inf", {}),
        ("proved", "limit(log(x), x, 0) < -1000", {}),
        ("refuted", "limit(x/(1 + x), x, inf) == inf", {}),
        ("proved", "limit(exp(x), x, -inf) == 0", {}),
        ("proved", "limit(1/(mu - lam), lam, mu) == inf", {"assume": ["lam < mu"]}),
        ("undecided", "limit(1/(mu - lam), lam, mu) == inf", {}),
        ("undecided", "limit(abs(x)/x, x, 0) == 1", {"real": ["x"]}),
        ("undecided", "limit(x, x, inf) - limit(x, x, inf) == 0", {}),
        ("refuted", "limit(a^n, n, inf) == 0", {}),
        ("proved", "limit(a^n, n, inf) == 0", {"assume": ["a < 1"]}),
        ("refuted", "limit(a^n, n, inf) == 0", {"assume": ["a <= 1"]}),
        ("proved", "limit(x^a/(1 + x^b), x, inf) <= 1", {"assume": ["a <= b"]}),
        ("proved", "limit(limit(x/(x + y), x, inf), y, inf) == 1", {}),
        ("proved", "a < 1", {"assume": ["limit(a^n, n, inf) == 0"]}),
        ("proved", "limit(Q, K, 0) == 0", {"define": ["Q = sqrt(2*K*D/h)"]}),
    ],
)
def test_a_claim_about_a_limit(verdict, claim, options):
    options = dict(options)
    model = es.Model(definitions=dict(d.split(" = ") for d in options.pop("define", [])))
    result = es.prove(claim, model=model, timeout=60, **options)
    assert result.verdict == verdict
    assert str(result)
    if result.certificate:
        assert es.verify(result.certificate).verdict == verdict


def test_the_papers_forms_have_limits():
    assert es.prove("limit(omega_l, b, inf) == 1", timeout=60).verdict == "proved"
    assert es.prove("limit(r_plus, b, inf) == inf", timeout=60).verdict == "proved"


def test_an_undefined_function_has_a_slope_but_no_known_tail():
    model = es.Model(functions={"u(c)": ["u'(c) > 0"]})
    assert es.prove("limit((u(c + e) - u(c))/e, e, 0) > 0", model=model).verdict == "proved"
    for claim in ("limit(u(c), c, inf) > 0", "limit(c*u(c), c, 0) == 0"):
        with pytest.raises(es.ClaimError, match="beyond"):
            es.prove(claim, model=model)


def test_a_malformed_limit_is_explained():
    with pytest.raises(es.ClaimError, match=r"write limit\(f, x, point\)"):
        es.prove("limit(x, 2) > 0", model="free")
