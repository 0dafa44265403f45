"""Text in other notations is read, or refused with the corrected claim."""

import pytest

import echelon_statics as es
from echelon_statics.arguments import question
from symbolic.typeset.style import math


def read(text, **about):
    asked = question(text, **{"model": "free"} | about)
    return math(asked, asked.tree)


@pytest.mark.parametrize(
    ("typed", "meant"),
    [
        ("a > 0 && x > 0 || !(y > 1)", "a > 0 and x > 0 or not y > 1"),
        ("D[Sqrt[t], {t, 2}] < Log[t]", "d(sqrt(t), t, t) < log(t)"),
        ("concave(x^{1-a}, x)", "concave(x^(1 - a), x)"),
        ("diff(x*y, x, 2, y) == 0", "d(x*y, x, x, y) == 0"),
        ("qnorm(SL) < Phi^-1(p) + Phi^{-1}(p)", "Phi_inv(SL) < Phi_inv(p) + Phi_inv(p)"),
        ("np.log(x) < pow(x + 1, 2)", "log(x) < (x + 1)^2"),
        ("[a + b]*c > x⁴ + x⁻¹", "(a + b)*c > x^4 + x^(-1)"),
        ("√(2KD/h) is not increasing in K", "not increasing(sqrt(2*K*D/h), K)"),
        ("(a + b)/2 ≥ √(ab)", "(a + b)/2 >= sqrt(a*b)"),
        ("cost is increasing in c", "increasing(cost, c)"),
        ("√x*SL is increasing in L", "increasing(sqrt(x)*SL, L)"),
        ("q* is increasing in b", "increasing(q_star, b)"),
    ],
)
def test_other_notations(typed, meant):
    assert read(typed).tree == read(meant).tree


@pytest.mark.parametrize(
    ("typed", "corrected"),
    [
        ("b d (p - q) > 0", "b*d*(p - q) > 0"),
        ("2x > x(x + 1)", "2*x > x*(x + 1)"),
        ("1/2x ≥ 0", "1/2*x >= 0"),
        ("ln x ≤ x", "log(x) <= x"),
        ("x = y", "x == y"),
        (r"\frac{a}{x} + b x \geq 2\sqrt{ab}", "a/x + b*x >= 2*sqrt(a*b)"),
        (
            r"$\frac{\partial^2 f}{\partial p^2} \le \alpha c_{u} e^{t}$",
            "d(f, p, p) <= α*c_u*exp(t)",
        ),
    ],
)
def test_a_guess_is_shown_and_not_taken(typed, corrected):
    with pytest.raises(es.ClaimError) as refusal:
        read(typed)
    assert f'did you mean "{corrected}"' in str(refusal.value)


@pytest.mark.parametrize(
    "typed", ["ab ≥ a", "λL ≥ 2", "D[1,2] > 0", "G(x + 1) ≥ G(x)", "D(p, y) > 0"]
)
def test_what_the_language_reads_keeps_its_meaning(typed):
    assert not question(typed, model="free").model.remarks


def test_a_models_own_function_is_not_taken_for_another_languages():
    assert read("diff(a, b) > 0", define={"diff(u, v)": "u - v"}).text == "diff(a, b) > 0"


@pytest.mark.parametrize(
    ("text", "about"),
    [
        ("increasing(mu + sigma*sqrt(lambda*L), L) and not concave(2*x^3, x)", {}),
        ("d(x*y^2, x, x, y) == abs(x - abs(y))*(x + y)", {}),
        ("G''(y) + F[1,1](x, y) >= 2*Phi(y)", {"functions": {"G(y)": [], "F(x, y)": []}}),
        ("a*x*Phi(x) >= a*(x + 1)", {"model": es.Model(parameters={"a": "real", "x": "real"})}),
        ("lam*(b + q) >= b*q*(1 - z_l)", {"model": "R"}),
        ("increasing(r_plus, lam) or decreasing(r_star, h[i])", {"model": "R"}),
        (
            "d(r_plus, b) == (1 - omega_u)*(sqrt(lam*L[1,j])/phi(z_u) + q)/(b + h[j,N])",
            {"model": "R"},
        ),
        ("mean + sigma*variance >= h[j+1,N]*c_s_l", {"model": "R", "demand": "compound"}),
        ("omega >= 1/2 and q_d^2 > 2*lam*k/h", {"model": "RQ", "stages": 1}),
        ("h[2,3] > L[1,2]*omega_l", {"model": "R", "stages": 3, "stage": 2}),
    ],
)
def test_what_is_printed_can_be_typed_back(text, about):
    printed = str(read(text, **about))
    assert str(read(printed, **about)) == printed
    words = {"μ": "mu", "σ": "sigma", "λ": "lambda"}
    if "stage" not in about:
        assert read(printed, **about).text.translate(str.maketrans(words)) == text


def test_a_printed_repair_can_be_assumed_and_the_reading_is_told():
    result = es.prove("r_plus is increasing in σ", demand="compound", assume="ω^u ≥ 1/2")
    assert result.verdict == "proved"
    assert any('"omega_u >= 1/2"' in note for note in result.notes)
