"""The functions of a counterexample obey their laws everywhere."""

import pytest
import sympy as sp

import echelon_statics as es
from symbolic.kernel.certificate import check, heading
from symbolic.language.parse import parse
from symbolic.models.question import Question
from symbolic.search.upgrade import with_lawful_functions

POSITIVE_CONCAVE = ("G(y) > 0", "G''(y) <= 0")


def ask(claim, laws, **options):
    return es.prove(claim, model="free", functions={"G(y)": list(laws)}, timeout=60, **options)


@pytest.mark.parametrize(
    ("claim", "laws", "real", "obeys"),
    [
        ("concave(G(x), x)", ["G(y) > 0", "G'(y) < 0"], [], lambda G, d, dd: G > 0 > d),
        ("convex(G(x), x)", ["0 < G(y) < 1", "G'(y) > 0"], ["x"], lambda G, d, dd: 0 < G < 1),
        ("increasing(x*G'(x), x)", ["G'(y) > 0", "G''(y) < 0"], [], lambda G, d, dd: d > 0 > dd),
    ],
)
def test_a_function_that_no_polynomial_can_be(claim, laws, real, obeys):
    result = ask(claim, laws, real=real)
    assert es.verify(result.certificate).verdict == "refuted"
    G, y = sp.sympify(result.functions["G(y)"]), sp.Symbol("y")
    sizes = [sp.Rational(1, 1000), 1, 30]
    for at in [*sizes, *(-size for size in sizes if real)]:
        assert obeys(*(G.diff(y, n).subs(y, at).evalf(60) for n in range(3)))


def test_a_local_example_refutes_nothing():
    """A positive concave function on (0, ∞) cannot fall."""
    result = ask("increasing(G(x), x)", POSITIVE_CONCAVE)
    assert result.verdict != "refuted"
    assert result.verdict == "proved" or "only near that point" in str(result)


def stored(claim, laws, function, /, **fields):
    model = es.Model(functions={"G(y)": laws})
    evidence = {"stages": {}, "point": {"x": "1"}, "functions": {"G": function}} | fields
    certificate = heading(claim, model, "refuted") | {"counterexample": evidence}
    return Question(parse(claim), model), certificate


@pytest.mark.parametrize(
    ("claim", "function", "ranges"),
    [
        ("G(x) < 1", "2 - y^2", "positive"),
        ("G(x) < 1", "sqrt(y)", "real"),
        ("G(x) < 1", "sqrt(y)", "nonnegative"),
        ("G(x) < G(2 - x)", "sqrt(y)", "positive"),
    ],
)
def test_a_range_cannot_be_narrowed_at_will(claim, function, ranges):
    assert check(*stored("G(x) < 1", POSITIVE_CONCAVE, "sqrt(y)", ranges={"G": ["positive"]}))
    for proofs in range(4):
        fields = {"ranges": {"G": [ranges]}, "laws": [{"rule": "z3", "then": []}] * proofs}
        with pytest.raises(es.InvalidCertificate):
            check(*stored(claim, POSITIVE_CONCAVE, function, **fields))


def test_a_law_does_not_narrow_its_own_range():
    """−y² falls on (0, ∞) alone, and only a falling G would keep x there."""
    laws = ["G'(y) < 0", "G''(y) < 0"]
    result = ask("G(x + w) - G(x) >= w*G'(x)", laws, real=["x"], assume=["G(x) == G(w)"])
    assert result.certificate["counterexample"]["ranges"] == {"G": ["real"]}


def test_an_old_local_example_counts_only_if_the_claim_is_false():
    question, local = stored("G'(x) > -1", ("G(y) > 0",), "3 - 2*y")
    assert "Local counterexample" in str(check(question, with_lawful_functions(question, local)))
    question, local = stored("G'(x) > -1", POSITIVE_CONCAVE, "3 - 2*y")
    with pytest.raises(es.InvalidCertificate):
        check(question, with_lawful_functions(question, local))
