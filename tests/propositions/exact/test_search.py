import pickle
import subprocess
import sys
from fractions import Fraction

import pytest

from echelon_statics import System, optimize
from propositions.exact import rough, sampling, search
from propositions.exact.confirm import OutOfTime, recheck
from propositions.exact.names import needs_solver
from propositions.exact.search import property_check
from propositions.model import Model
from symbolic.language.errors import ClaimError
from symbolic.language.parse import parse
from symbolic.models.question import Question
from symbolic.typeset.style import math

R, RQ = Model(kind="R"), Model(kind="RQ")
ONE, SIZES = Model(kind="R", stages=1), Model(kind="R", demand="compound")


def system_of(point):
    N = int(point["N"])
    values = {key: float(Fraction(x)) for key, x in point.items()}
    rows = {name: [values.get(f"{name}[{n}]") for n in range(1, N + 1)] for name in "hLq"}
    order = {"k": values["k"]} if "k" in values else {"q": rows["q"]}
    return System(h=rows["h"], L=rows["L"], b=values["b"], lam=values["lam"], **order)


@pytest.mark.parametrize(
    ("claim", "model"),
    [
        ("increasing(r_star, b)", R),
        ("increasing(r_star, h[i])", R.assuming("i > j")),
        ("decreasing(r_star, q)", R),
        ("increasing(r_l, mu) and increasing(cost_u, sigma)", SIZES),
        ("concave(cost_star, b)", RQ),
        ("convex(C_bar(y), y)", R),
        ("not constant(cost_star, b)", R),
        ("d(r_normal, k) < 0", RQ),
        ("r_l <= r_star", R.assuming("N >= 20", "h[1,N] == 1", "b > 1e7")),
        # These sit on ties in every system, or in all with one stage.
        ("cost_l == cost_star == cost_u", ONE),
        ("cost_star == cost_holding + cost_transit + cost_backorder + cost_ordering", RQ),
        ("cost_l <= cost_star and error_a >= 0", R),
        ("constant(r_star, L[i])", R.assuming("i > j")),
        ("linear(cost_transit, lam)", R),
        ("d(cost_star, b) == backorders", R),
        ("(cost_star + 1e12) - 1e12 >= cost_star", R),
    ],
)
def test_true_claims_are_tested(claim, model):
    result = property_check(claim, model, cases=60, seed=3)
    assert (result.verdict, result.cases, result.seed) == ("tested", 60, 3)
    assert result.certificate is result.counterexample is None


@pytest.mark.parametrize(
    ("claim", "model"),
    [
        ("r_star < r_u", R),
        ("increasing(r_star, sigma)", SIZES),
        ("decreasing(cost_star, mu)", SIZES),
        ("convex(cost_star, q)", R),
        ("convex(C(y), y)", R),
        ("concave(cost_star, L[1,N])", R),
        ("d(cost_star, b) >= 1.01*backorders", RQ),
        ("d(q_normal, k, k) > 0", RQ),
        ("r_star[1] <= r_star[N]", RQ),
        ("increasing(r_star, h[j]) or decreasing(r_star, b)", R),
        ("f'(b) > gap", Model(kind="R", definitions={"f(x)": "x^3", "gap": "r_u - r_l"})),
        ("r_u - r_l <= a*q", Model(kind="R", parameters={"a": "(3, 5)"})),
        # These fail only rarely.
        ("r_star <= r_u - 1 or b/h[1] < 1e7", ONE),
        ("r_star >= -500", R),
        ("lam != 17 or r_star < 0", R),
        ("N < 7 or r_star == r_u", R),
        ("q_star <= q_u", RQ),
        ("error_c < 50", R.assuming("lam*L[1] > 20", "b > h[1,N]")),
    ],
)
def test_false_claims_are_refuted_with_a_certificate(claim, model):
    result = pickle.loads(pickle.dumps(property_check(claim, model, cases=1000)))
    assert result.verdict == "refuted"
    assert "ball arithmetic" in str(result.steps[-1])
    assert recheck(result.certificate)


def test_a_counterexample_is_small_and_really_fails():
    result = property_check("decreasing(q_star, b)", RQ)
    point, (moved,) = result.counterexample, result.compared_with
    assert point["N"] == "1"
    assert max(map(len, point.values())) <= 3
    assert list(moved) == ["b"]
    low, high = sorted((system_of(point), system_of(point | moved)), key=lambda s: s.b)
    assert optimize(low).q < optimize(high).q


def test_the_same_seed_gives_the_same_result():
    first, second = (property_check("q_l <= q_star", RQ, seed=9).to_dict() for _ in range(2))
    assert first == second
    assert first["verdict"] == "refuted"


def test_a_fault_in_floating_point_never_refutes(monkeypatch):
    class Faulty(rough.Rough):
        def quantity(self, name, stage):
            return super().quantity(name, stage) + (name == "r_star")

    monkeypatch.setattr(sampling, "_short", Faulty)
    assert property_check("r_star <= r_u", ONE, cases=30).verdict == "tested"


@pytest.mark.parametrize(
    ("claim", "model", "words"),
    [
        ("r_star >= 0", R.assuming("b < h[1]", "omega_l > 2"), "No system was found"),
        ("increasing(r_star, b)", ONE.assuming("b == 2"), "No system was found"),
        ("r_star[3] >= 0", Model(kind="R", stages=2), "No system was found"),
        ("cost_normal_l < cost_normal_u", ONE, "could not settle"),
        ("not decreasing(r_star, h[j])", ONE, "could not settle"),
    ],
)
def test_what_cannot_be_tested_is_undecided(claim, model, words):
    result = property_check(claim, model, cases=3)
    assert result.verdict == "undecided"
    assert words in str(result)


def test_out_of_time():
    result = property_check("r_star <= r_u", R, timeout=1e-9)
    assert (result.verdict, result.cases) == ("undecided", 0)
    assert "time limit" in str(result)


def test_a_failure_that_there_was_no_time_to_confirm_is_not_tested(monkeypatch):
    def too_slow(conjecture, witness):
        raise OutOfTime

    monkeypatch.setattr(search, "confirm", too_slow)
    result = property_check("r_star >= -500", R)
    assert result.cases > search.FAIR
    assert result.verdict == "undecided"


def test_the_cause_of_a_failure_is_told_apart():
    assert "misses the discrete" in property_check("q_star >= q_d_u", RQ).notes[-1]
    assert "false under normal demand" in property_check("q_star <= q_d_u", RQ).notes[-1]


@pytest.mark.parametrize(
    ("claim", "model", "message"),
    [
        ("d(r_star, b) > 0", R, "whole values"),
        ("d(cost_star, q) > 0", R, "whole values"),
        ("d(cost_star, mu) > 0", SIZES, "does not fix the law"),
        ("convex(cost_star, sigma)", SIZES, "does not fix the law"),
        ("r_str > 0", R, "did you mean r_star"),
        ("q_l > 0", R, "--model RQ"),
        ("increasing(r_star, mu)", R, "--demand compound"),
        ("r_star", R, "not a statement"),
        ("C > 0", R, r"write C\(y\)"),
        ("cost_star[1] > 0", R, "does not take that index"),
        ("r_normal > 0", Model(kind="R", stages=2), "needs one stage"),
        ("increasing(r_star, r_plus)", R, "not a parameter"),
        ("r_star > 1/0", R, "undefined"),
        ("r_star > 9**9**9**9", R, "too large"),
        ("r_star > a", Model(kind="R", definitions={"a": "a + 1"}), "in terms of itself"),
        ("r_star > 0", R.assuming("increasing(r_star, b)"), "about one point"),
        ("r_star > 0", Model(), "serial system"),
    ],
)
def test_what_has_no_meaning_is_refused(claim, model, message):
    with pytest.raises(ClaimError, match=message):
        property_check(claim, model)


@pytest.mark.parametrize(
    ("claim", "model", "expected"),
    [
        ("r_l <= r_u", R, False),
        ("r_l <= r_u", RQ, True),
        ("C(y) > 0", R, True),
        ("r_plus > 0", R.assuming("r_star > 0"), True),
        ("gap > 0", Model(kind="R", definitions={"gap": "r_u - r_star"}), True),
        ("C(b) > 0", Model(kind="R", definitions={"C(x)": "x"}), False),
        ("r_star > 0", Model(), False),
    ],
)
def test_needs_solver(claim, model, expected):
    assert needs_solver(Question(parse(claim), model)) is expected


@pytest.mark.parametrize(
    ("module", "absent"),
    [
        ("names", ["numeric.optimum", "numeric.certified.chain"]),
        ("confirm", ["symbolic.search", "numeric.optimum", "propositions.exact.search"]),
    ],
)
def test_imports(module, absent):
    code = (
        f"import sys, propositions.exact.{module}; sys.exit(bool({{*{absent}}} & {{*sys.modules}}))"
    )
    assert subprocess.run([sys.executable, "-c", code], check=False).returncode == 0


def test_latex_names():
    question = Question(parse("r_star[1] <= cost_star + C_l(y)"), R)
    assert math(question, question.tree).latex == r"r^*_{1} \le C^*_{N} + C^l_{j}(y)"
