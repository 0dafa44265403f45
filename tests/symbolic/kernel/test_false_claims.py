"""Claims and forged proofs that lean on the weak points of a prover."""

import pytest

import echelon_statics as es
from symbolic.kernel.certificate import heading

CUBIC = es.Model(real=("a", "q"), unknowns=("q",), conditions=("q == a^3 - 3*a",))
SAME = es.Model(real=("a", "q"), unknowns=("q",), conditions=("q == a",))
KINKS = {"f(x)": "max(x, 1)", "g(x)": "max(1, x)"}

FALSE = [
    # The root is defined at one point alone, where it is zero and not imaginary.
    ("y > 1", {"assume": "sqrt(-x^2 - z^2) >= 0", "real": ["x", "z"]}),
    ("y > 1", {"assume": ["x >= 0", "sqrt(-x) >= 0"], "real": "x"}),
    # Both derivatives are 0 on the left and 1 on the right.
    ("d(max(x, 1), x) + d(max(1, x), x) == 1", {"assume": "x == 1"}),
    ("f'(1) + g'(1) == 1", {"define": KINKS}),
    # A law says nothing where it is undefined.
    ("x > 1 or G(x - 1) > 0", {"functions": {"G(y)": "G(y) > sqrt(y)"}}),
    ("G(x - 1) > G(x - 2)", {"functions": {"G(y)": "G'(y)*sqrt(y)/sqrt(y) > 0"}}),
    # One branch, with a gap in it: q(−1.1) > q(1.1).
    ("increasing(q, a)", {"model": CUBIC, "assume": "a^2 > 1"}),
    ("decreasing(1/q, a)", {"model": SAME, "assume": "q != 0"}),
]


def prove(claim, **options):
    return es.prove(claim, **{"model": "free", "timeout": 2} | options)


@pytest.mark.parametrize(("claim", "options"), FALSE)
def test_a_false_claim_is_not_proved(claim, options):
    assert prove(claim, **options).verdict != "proved"


@pytest.mark.parametrize(
    ("claim", "options"),
    [
        ("x[2 - 1] == x[1]", {}),
        ("x == 0", {"assume": ["x >= 0", "sqrt(-x) >= 0"], "real": "x"}),
        ("d(max(x, 1), x) == d(max(1, x), x)", {"assume": "x == 1"}),
        ("increasing(q, a)", {"model": CUBIC, "assume": "a > 1"}),
        ("G(x) > 0", {"functions": {"G(y)": "G(y) > sqrt(y)"}}),
        ("(18*x)^(1/20) > x^(1/20)", {}),
    ],
)
def test_its_true_neighbour_is_proved(claim, options):
    assert prove(claim, timeout=30, **options).verdict == "proved"


@pytest.mark.parametrize("claim", ["d(tau[N], L[1,N]) == 0", "constant(tau, h[1,j])"])
def test_transit_does_not_stay_put_when_a_sum_of_stages_moves(claim):
    with pytest.raises(es.ClaimError, match="split among the stages"):
        es.prove(claim)


@pytest.mark.parametrize("laws", [["G'(y) > 0", "G'(y) < 0"], ["G(y) > y", "G(y) < 0"]])
def test_laws_that_contradict_each_other_are_refused(laws):
    with pytest.raises(es.ClaimError, match="contradict"):
        prove("G(x) < 0 or G'(x) > 0", functions={"G(y)": laws}, timeout=30)


def test_superscripts_in_a_row():
    """They are one exponent, and not (x²)³ or x^(2³)."""
    assert prove("x²³ == x^23", timeout=30).verdict == "proved"


def point(**values):
    return {"stages": {}, "point": values, "functions": {}}


def forged(claim, model, witness, *proof):
    cases = [{"case": "all", "proof": list(proof)}]
    return heading(claim, model, "proved") | {"witness": witness, "cases": cases}


def step(rule, *then, **fields):
    return {"rule": rule, "then": list(then), **fields}


def law(n, at, *then):
    return step("lemma", *then, name=f"G, law {n}", at={"G:y": at})


def test_a_law_is_not_used_at_another_value_of_its_parameter():
    """G(x) > c does not give G(x) > 2c."""
    model = es.Model(functions={"G(y)": ("G(y) > c",)})
    general = law(1, "x")
    proof = step("instance", general, show="G(x) > c", given=[], at={"c": "2*c"})
    witness = point(x="1", c="1") | {"functions": {"G": "5"}}
    with pytest.raises(es.InvalidCertificate, match="all values"):
        es.verify(forged("G(x) > 2*c", model, witness, proof))


def test_a_branch_does_not_bring_in_a_new_argument():
    """0 < G(y) < y can hold where the claim reads G, but not at −1."""
    model = es.Model(functions={"G(y)": ("0 < G(y) < y",)})
    absurd = law(1, "-1", law(2, "-1", step("z3")))
    proof = step("branch", absurd, absurd, on="G(-1)")
    witness = point(x="1") | {"functions": {"G": "1/2"}}
    with pytest.raises(es.InvalidCertificate, match="outside the range"):
        es.verify(forged("G(x) > 7", model, witness, proof))


def test_a_counterexample_obeys_the_law_at_every_argument():
    """The point names the law's own variable, so that it might be tried there alone."""
    model = es.Model(functions={"G(y)": ("G(y) > 0",)})
    evidence = point(**{"x": "2", "G:y": "0"}) | {"functions": {"G": "1 - y"}}
    with pytest.raises(es.InvalidCertificate, match="lawful everywhere"):
        es.verify(heading("G(x) > 0", model, "refuted") | {"counterexample": evidence})


def test_the_identity_can_be_the_counterexample():
    assert prove("G(x) != x", functions={"G(y)": "G(y) > 0"}, timeout=30).verdict == "refuted"


@pytest.mark.parametrize(
    ("claim", "fields"),
    [
        ("a < h[1,N]", {"parameters": {"a": "(0, h[3])"}}),
        ("G(b) > 0", {"functions": {"G(y)": "G(y) > h[i]"}}),
    ],
)
def test_a_stage_named_only_in_a_domain_or_a_law_has_its_cases(claim, fields):
    assert es.prove(claim, model=es.Model(kind="R", **fields)).verdict == "proved"
