"""A claim means what it does on paper. Each expected verdict can be checked by hand."""

import pytest

import echelon_statics as es

DEMAND = {"D": "a - b*p", "profit(p)": "(p - c)*D"}


def unknown(condition, **fields):
    return es.Model(unknowns=["q"], conditions=[condition], **fields)


def verdict(claim, **about):
    return es.prove(claim, timeout=20, **about).verdict


@pytest.mark.parametrize(
    ("claim", "define", "expected"),
    [
        ("profit'(p) == a - 2*b*p + b*c", DEMAND, "proved"),
        ("profit(1) == (1 - c)*(a - b)", DEMAND, "proved"),
        ("profit'(p) == D", DEMAND, "refuted"),
        ("f(2) == 6", {"f(p)": "g(3)", "g(x)": "x*p"}, "proved"),
        ("f(2) == 2 and y == x", {"f(x)": "y", "y": "x"}, "proved"),
    ],
)
def test_an_argument_reaches_the_definitions_that_a_body_uses(claim, define, expected):
    assert verdict(claim, model="free", define=define) == expected


@pytest.mark.parametrize(
    ("claim", "about", "expected"),
    [
        ("S(2) == S(1) + L[2]", {"define": {"S(j)": "L[1,j]"}, "stages": 2}, "proved"),
        ("S(1) >= S(2)", {"define": {"S(j)": "L[1,j]"}, "stages": 2}, "refuted"),
        ("T(j) == 2*L[1,j]", {"define": {"S(n)": "L[1,n]", "T(m)": "2*S(m)"}}, "proved"),
        ("w(1) == omega_u[1]", {"define": {"w(j)": "omega_u"}}, "proved"),
        ("w(2*b) > omega_u", {"define": {"w(b)": "omega_u"}}, "proved"),
        ("h[j+1,N] > h[j+2,N]", {}, "refuted"),
        ("h[j+1,N] >= h[j+2,N]", {}, "proved"),
        ("L[1,j-1] > L[1,j-2]", {}, "refuted"),
        ("h[2,N] > h[3,N]", {}, "refuted"),
        ("h[j+1,N] > h[j+2,N]", {"assume": "j < N"}, "proved"),
        ("increasing((L[1,2] - 1)^2, L[1,2]) or L[1,2] < 0", {"stages": 2}, "refuted"),
        ("increasing((L[1,2] - 1)^2, L[1,2])", {"stages": 2, "assume": "L[1] > 1"}, "proved"),
    ],
)
def test_stages_and_sums(claim, about, expected):
    assert verdict(claim, **about) == expected


def test_a_shape_in_a_sum_covers_all_its_range():
    assert verdict("not increasing((L[1,2] - 1)^2, L[1,2])", stages=2) != "refuted"


def test_batches_of_two_stages_are_not_one():
    with pytest.raises(es.ClaimError, match="one batch"):
        es.prove("q[i] == q", assume="i <= j")


@pytest.mark.parametrize(
    ("claim", "expected"),
    [
        ("decreasing(σ^2*T, sigma)", "refuted"),
        ("decreasing(lam/mu, lambda)", "refuted"),
        ("λ == lam and lambda_1 == λ_1 and µ == mu", "proved"),
    ],
)
def test_one_printed_name_is_one_symbol(claim, expected):
    assert verdict(claim, model="free") == expected


def test_two_declared_spellings_stay_two_and_print_apart():
    model = es.Model(parameters={"σ": "positive", "sigma": "positive"})
    result = es.prove("σ == sigma", model=model)
    assert result.verdict == "refuted"
    assert str(result.claim) == "σ = sigma"
    assert len(set(result.claim.latex.split(" = "))) == 2


def test_two_heads_give_a_function_the_laws_of_both():
    functions = {"G(y)": "G'(y) > 0", "G(x)": "G(x) > 0"}
    assert verdict("G(t)*G'(t) > 0", model="free", functions=functions) == "proved"


def test_smoothness_is_not_taken_for_granted():
    model = unknown("q == sqrt(k)", parameters={"k": "nonnegative", "q": "nonnegative"})
    assert es.prove("q > 0", model=model).counterexample == {"k": "0", "q": "0"}
    assert verdict("increasing(q, k)", model=model) == "proved"


def test_a_singular_point_counts_where_nothing_is_differentiated():
    result = es.prove("q != 0", model=unknown("q^3 == a", real=["a", "q"]))
    assert result.verdict == "refuted"
    assert any("singular" in warning for warning in result.warnings)


def test_a_counterexample_satisfies_the_whole_model():
    assert verdict("c < 1", model=unknown("2*q == 1", parameters={"c": "(0, q)"})) == "proved"
    assert verdict("a > 1", model=unknown("q == a - 1")) != "refuted"


@pytest.mark.parametrize(
    ("claim", "condition", "assume"),
    [
        ("decreasing(1/q, a)", "q == a", "q^2 > 1"),
        ("decreasing(q, a)", "a*q == 1", "1 > 0"),
        ("decreasing(q, a)", "a*(q + q^3) == 1", "1 > 0"),
    ],
)
def test_a_shape_does_not_jump_a_gap(claim, condition, assume):
    assert verdict(claim, model=unknown(condition, real=["a", "q"]), assume=assume) != "proved"


def test_an_assumption_may_choose_the_branch():
    model = unknown("q^3 - 3*q == a", real=["a"])
    assert verdict("increasing(q, a)", model=model, assume="q^2 > 1") == "proved"


def test_a_function_of_the_model_hides_a_new_built_in():
    define = {"limit(a, b, c)": "a + b + c", "unimodal(a, b)": "a*b"}
    assert (
        verdict("limit(1, x, 2) + unimodal(x, 2) == 3*x + 3", model="free", define=define)
        == "proved"
    )
