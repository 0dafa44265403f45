"""Written proofs: every rule has its words, the arguments are short, and each formula is true."""

import json
import random
import re
from fractions import Fraction
from itertools import pairwise
from pathlib import Path

import pytest

import echelon_statics as es
from propositions.paper.statics import CLAIMS
from symbolic.algebra.balls import Point, rational
from symbolic.algebra.statements import both, symbols
from symbolic.explain.identities import WrittenIdentity
from symbolic.explain.passages import formulas_of
from symbolic.explain.proofs import proof_steps
from symbolic.explain.rules import TELLERS
from symbolic.explain.thresholds import threshold_steps
from symbolic.kernel.certificate import question_of
from symbolic.kernel.rules import RULES
from symbolic.language.errors import ClaimError
from symbolic.language.tree import Op, number
from symbolic.models.problem import problems
from symbolic.models.question import Question
from symbolic.result import joint_proof
from symbolic.shorten.shortener import Shortener

ROOT = Path(__file__).parents[3]
MODELS = ROOT / "examples" / "models"
PAPER = {claim.id: claim for claim in CLAIMS}
BLEMISH = re.compile(r"−0\b|−−|= 0 = 0|[a-z]+_(point|cost)\(|rounded|regime\(|pick\(|'\(")


def proved(claim, **options):
    if claim in PAPER:
        claim, options = PAPER[claim].statement, {"model": PAPER[claim].model}
    return es.prove(claim, timeout=120, **options)


def text(result):
    return " ".join(" ".join(map(str, result.steps)).split())


def test_every_rule_has_its_words():
    assert set(RULES) - set(TELLERS) == set()


def test_a_whole_number_is_never_differentiated():
    told = text(proved("7.1/r_a/b"))
    assert re.findall(r"∂(\S+)/∂b", told) == ["ω^l", "ω^u"]
    assert "r_l and r_u increase in b" in told


@pytest.mark.parametrize(
    ("claim", "words"),
    [
        ("7.1/r_l/b", "only through ω^l"),
        ("12.4a/r_minus", "only through L̃_N"),
        ("7.4/cost_l/h", "by the lemma on optimal costs"),
        ("7.2/r_u/below", "does not involve h_i"),
        ("7.5/cost_lower/h-ranking", "q(ω^u)²"),
        ("12.1a/r_minus", "with u = −z^l, we have φ(z^l) + z^l·ω^l > 0"),
    ],
)
def test_a_proof_gives_its_reason(claim, words):
    assert words in text(proved(claim))


@pytest.mark.parametrize(
    "claim", ["16.remarks/cost_upper/h", "7.5/cost_upper/L-ranking", "8.2/cost_upper/increasing-L"]
)
def test_cases_that_say_the_same_are_one(claim):
    assert "Suppose" not in text(proved(claim))


def test_what_was_proved_above_is_not_proved_again():
    results = [proved(f"12.2/{name}") for name in ("r_minus", "r_plus", "r_closed")]
    told = set()
    joint_proof(results[:2], told)
    (last,) = joint_proof(results[2:], told)
    assert "".join(map(str, last.parts)) == "Hence r_closed = (r_minus + r_plus)/2 increases in b."


def test_the_conditions_shorten_an_implicit_derivative():
    model = MODELS / "continuous_rq.toml"
    assert "∂r/∂k = λ/(q·H″(r)) < 0" in text(proved("d(r, k) < 0", model=model))
    assert es.derive("r", "k", model=model).expression == "lambda/(q*H''(r))"


def test_the_envelope_theorem_is_named():
    value = {"v": "c*x + exp(-x)"}
    model = es.Model(unknowns=["x"], conditions=["exp(-x) == c"], definitions=value)
    assert "By the envelope theorem, ∂v/∂c = x" in text(proved("increasing(v, c)", model=model))


def test_each_of_several_equations_is_shown():
    told = text(proved("d(f, a) == 2 and d(f, c) == 3", model="free", define={"f": "2*a + 3*c"}))
    assert "∂f/∂a = 2" in told
    assert "∂f/∂c = 3" in told


def test_an_implication_supposes_its_premise():
    assert text(proved("x > 2*y implies x^2 > y^2", model="free")).startswith("Suppose that x")


def test_two_sentences_that_open_alike_keep_their_subjects():
    results = [proved(f"7.3/{name}/own-or-below") for name in ("r_l", "r_u")]
    assert "".join(map(str, joint_proof(results)[0].parts)).count("Since L_i enters") == 2


def test_an_if_and_only_if_has_both_halves():
    source = es.latex(proved("increasing(r_plus, sigma)", demand="compound"))
    assert re.search(r"if and only if.*\\begin\{proof\}.*Conversely", source, re.S)


def test_a_lemma_is_stated_once_and_before_its_use():
    source = es.latex(proved("12.1b/r_closed"))
    assert source.count(r"\begin{lemma}") == 1
    assert source.count("Lemma~") == 1
    assert source.index(r"\begin{lemma}") < source.index(r"\begin{proposition}")


def test_the_decisions_are_stated_before_the_claim():
    decisions = {"w": {"max": "w*q", "move": 1}}
    decisions["q"] = {"max": "(a - q - w)*q", "move": 2, "in": "[0, K]"}
    source = es.latex(proved("q <= K", model=es.Model(decisions=decisions)))
    opening = source.partition(r"\begin{proof}")[0]
    assert re.search(r"First, \\\(w\\\) is chosen.*then \\\(q\\\).*0 \\le q \\le K", opening)


def test_symbols_and_domains_come_first():
    source = es.latex(proved("d(r_plus, L[i]) >= d(r_plus, L[i+1])", model="RQ"))
    opening = source.partition(r"\begin{proposition}")[0]
    for part in (r"\lambda > 0", r"\omega^u_{N} =", r"\le N"):
        assert part in opening
    assert "Taken to be" not in source


def test_a_wrong_short_form_is_not_printed(monkeypatch):
    honest = Shortener._tree
    result = proved("d(x^3/(1 + x), x) > 0", model="free")
    monkeypatch.setattr(Shortener, "_tree", lambda *args: Op("*", (number(77), honest(*args))))
    assert "> 0" in text(result)
    assert "77" not in text(result)


def links(tree):
    """a = b ≥ c as a = b and b ≥ c."""
    terms, first = list(tree.args), tree.args[0]
    if isinstance(first, Op) and first.op == "==":
        return [*links(first), Op(tree.op, (first.args[-1], terms[1]))]
    return [Op(tree.op, pair) for pair in pairwise(terms)]


def failures(result, tried):
    """The asserted formulas that ball arithmetic refutes at some point of their case."""
    draw, found = random.Random(0), []
    for step in result.steps:
        for link in (link for formula in step.asserted for link in links(formula.tree)):
            stated = Op("implies", (Op("and", (*(m.tree for m in step.under), link)), link))
            try:
                cases = problems(Question(Op("and", (result.claim.tree, stated)), result.model))
                read = [(c, c.reader.statement(link)) for c in cases]
            except ClaimError:
                continue  # It names a function that has no values.
            for case, formula in read:
                given = both(*case.hyps, *(case.reader.statement(m.tree) for m in step.under))
                for _ in range(12):
                    values = (Fraction(draw.randint(1, 400), 37) for _ in range(99))
                    at = zip(symbols(given, formula), map(rational, values), strict=False)
                    if (point := Point(dict(at))).truth(given):
                        found += [link] if point.truth(formula) is False else []
                        tried.append(link)
    return found


def test_each_formula_in_the_proofs_of_the_paper_is_true():
    tried, results = [], []
    for claim in CLAIMS:
        if claim.id.split("/")[0] in ("7.1", "12.1b", "12.2", "12.4a") or "lower" in claim.id[:16]:
            result = proved(claim.id)
            results.append(result.repair.proof if result.repair else result)
    for result in results:
        assert failures(result, tried) == []
        assert not BLEMISH.search(text(result))
    assert len(set(tried)) > 10


# A claim about an empty sum is decided again when it is read, so its stored steps are not used.
STORED = ROOT.glob("tests/stored/*/certificates/*.proved.json")
STORED = [path for path in STORED if not path.name.startswith("empty_sum")]


@pytest.mark.parametrize("path", sorted(STORED), ids=lambda path: path.name)
def test_a_stored_certificate_is_explained(path):
    certificate = json.loads(path.read_text("utf-8"))
    write = threshold_steps if certificate["claim"].startswith("threshold") else proof_steps
    steps = write(question_of(certificate, es.Model), certificate)
    assert formulas_of(steps)
    assert not BLEMISH.search(" ".join(map(str, steps)))


def test_a_case_that_the_condition_excludes_is_not_told():
    told = text(proved("8.2/cost_lower/concave-L").repair.proof)
    assert "By assumption, cost_lower = c_s^u + τ" in told
    assert "Suppose" not in told
    assert "0 ≥ 0" not in told


def test_a_condition_is_factored_and_a_whole_number_is_extended():
    result = proved("increasing(welfare, n)", model=MODELS / "oligopoly.toml")
    assert str(result.repair) == "if K(n+1)³ ≤ (a−c)²"
    told = text(result.repair.proof)
    assert told.index("We extend the formulas to real n") < told.index("∂welfare/∂n")
    assert "Since K(n+1)³ is increasing in n" in told


def test_a_condition_that_shortens_a_formula_is_named():
    told = text(proved("cost(mu) >= cost(mu_star)", model=MODELS / "mm1_capacity.toml"))
    assert "since c = λw/(μ* − λ)²" in told


def test_the_claim_is_never_its_own_reason():
    told = text(proved("d(mu_star, w) > 0", model=MODELS / "mm1_capacity.toml"))
    assert told.endswith("> 0, since μ* > λ.")


def test_an_equation_shows_the_derivative_that_it_rests_on():
    told = text(proved("elasticity(Q_star, lambda) == 1/2", model=MODELS / "eoq_backorders.toml"))
    assert told.startswith("Differentiating gives ∂Q*/∂λ = Q*/(2λ).")


def test_an_equivalence_is_one_line_if_one_side_is_a_multiple_of_the_other():
    told = text(proved("b/(b + h) > 1/2 iff b > h", model="free"))
    assert told.endswith("= (b−h)/(2(b+h)) which has the sign of b − h.")


def test_a_converse_signs_the_derivative_where_the_condition_fails():
    converse = " ".join(map(str, proved("12.4b/r_minus")._converse))
    assert converse.startswith("Conversely, suppose that 2ω^l·√(λL̃_N) < φ(z^l).")
    assert converse.endswith("So r_minus is not increasing in L̃_N there.")


@pytest.mark.parametrize(
    "claim", ["x^2 - x*y + y^2 - x + 1 != 0", "x^2 + 1 > x", "(3*x^2 + 14*y^2)/24 > x*y/2"]
)
def test_an_identity_is_displayed_at_its_true_scale(claim):
    result = proved(claim, model="free")
    assert failures(result, tried := []) == []
    assert tried


def test_a_wrongly_scaled_identity_is_not_printed(monkeypatch):
    result = proved("x^2 + 1 > x", model="free")
    monkeypatch.setattr(WrittenIdentity, "_scale", lambda self, *_: self.algebra.constant(77))
    assert "> 0" in text(result)
    assert "77" not in text(result)


def test_a_root_of_a_difference_stays_whole():
    cost = {"Q": {"min": "K*D/Q + h*Q*(1 - D/P)/2", "in": "(0, inf)"}}
    model = es.Model(decisions=cost, assume=["P > D"])
    assert "Q = √(2DKP/(h(P−D)))" in text(proved("decreasing(Q, P)", model=model))


def test_the_note_on_z3_is_printed_in_latex():
    result = proved("w < alone.w", model=MODELS / "encroachment.toml")
    printed = (line for line in es.latex(result).splitlines() if not line.startswith("%"))
    assert sum("z3" in line for line in printed) == 1
    assert "z3" in str(result)


def test_two_roots_are_compared_by_their_squares():
    roots = {"apart": "n*sqrt(L)", "pooled": "sqrt(L*(n + n*(n - 1)*r))"}
    told = text(proved("pooled < apart", model="free", define=roots, assume=["n > 1", "r < 1"]))
    assert "apart² − pooled² = Ln(n−1)(1−r) > 0" in told
    assert told.endswith("Since apart ≥ 0, this gives apart > pooled.")


def test_the_response_of_an_unknown_comes_before_what_is_built_on_it():
    told = text(proved("increasing(rho, lambda)", model=MODELS / "mm1_capacity.toml"))
    assert told.index("∂μ*/∂λ = (λ + μ*)/(2λ)") < told.index("∂ρ/∂λ")


@pytest.mark.parametrize("formula", ["erfc(x/sqrt(2))*x^2/(1 + x)", "sqrt(2*pi())*x*phi(x)"])
def test_pi_is_not_written_as_a_value_of_the_normal_density(formula):
    shown = es.derive(formula, "x", model="free").expression
    assert "pi()" in shown
    assert "phi(0)" not in shown


def test_a_negative_fraction_has_no_brackets_in_latex():
    assert r"> -1/2\)" in es.latex(proved("x > -1/2", model="free"))


@pytest.mark.parametrize(
    ("claim", "shown"),
    [
        ("e*exp(1) > 2*e", r"e \exp(1) > 2 e"),
        ("exp(e) > e", r"\exp(e) > e"),
        ("exp(x) > x", "e^{x}"),
    ],
)
def test_a_symbol_named_e_is_not_printed_as_eulers_number(claim, shown):
    assert shown in es.latex(proved(claim, model="free"))
