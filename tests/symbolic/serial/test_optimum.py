"""Proofs about the optimum under normal demand. The laws are held against direct minimisation."""

from statistics import NormalDist

import pytest
from scipy.integrate import quad
from scipy.optimize import minimize
from scipy.special import roots_legendre

import echelon_statics as es
from echelon_statics.arguments import question
from symbolic.functions import standard
from symbolic.prove import prove
from symbolic.serial import optimum
from symbolic.serial.bounding.arguments import bounds, u, v
from symbolic.serial.bounding.outlines import opened
from symbolic.serial.bounding.prover import BoundingProver
from symbolic.serial.bounding.wording import derivative
from symbolic.serial.optimum import P, Q, Q_d, c, omega, x, y


def by_bounds(claim, model, assume=()):
    asked = question(claim, model=model, assume=assume)
    return prove(asked, 120, repair=False, efforts=1, prover=BoundingProver)


def best_policy(kind, ratio, batch):
    """x, Q and c, from the cost as an integral over the normal density."""

    def newsvendor(u):
        over = quad(lambda d: (u - d) * NormalDist().pdf(d), -12, u)[0]
        return (1 - ratio) * over + ratio * (over - u)

    fixed = ratio * (1 - ratio) * batch**2 / 2 if kind == "RQ" else 0

    def cost(policy):
        start, size = policy[0], policy[1] if kind == "RQ" else batch
        nodes, weights = roots_legendre(12)
        mean = (
            sum(
                w * newsvendor(start + size * (1 + t) / 2)
                for t, w in zip(nodes, weights, strict=True)
            )
            / 2
        )
        return fixed / size + mean

    found = minimize(cost, [0, batch] if kind == "RQ" else [0], method="BFGS", tol=1e-7)
    return found.x[0], found.x[1] if kind == "RQ" else batch, found.fun


@pytest.mark.parametrize(("kind", "ratio", "batch"), [("R", 0.9, 2.0), ("RQ", 0.25, 1.5)])
def test_the_laws_hold_at_the_cheapest_policy(kind, ratio, batch):
    at = dict(zip((x, Q, c), best_policy(kind, ratio, batch), strict=True))
    at |= {omega: ratio, Q_d: batch, y: at[x] + 0.01, P: at[Q] * 1.01}
    for law in optimum.conditions(kind).values():
        value = float(standard(law.conclusion.expr).subs(at).evalf())
        assert abs(value) < 1e-4 if law.conclusion.op == "==" else value > 0, law.name
        assert law.name != "optimality" or value < 1e-3


@pytest.mark.parametrize(
    ("claim", "model", "assume"),
    [
        ("s - q < r_normal < s", "R", ()),
        ("r_normal >= r_plus", "R", "omega_l <= 1/2"),
        ("r_normal <= s - min(1 - omega, 1/2)*q", "R", ()),
        ("r_normal_u < r_plus + 1", "R", "b >= 3*h[1,N]"),
        ("cost_normal/c_s >= 1", "R", ()),
        ("q_d <= q_normal < q_d + c_s/(h*omega)", "RQ", ()),
        ("cost_normal^2 >= c_d^2 + c_s^2", "RQ", ()),
        ("r_normal + q_normal >= s + omega*q_d", "RQ", "b < h"),
    ],
)
def test_variants_of_the_bounds_are_proved(claim, model, assume):
    result = by_bounds(claim, model, assume)
    assert result.verdict == "proved"
    assert any(
        "first-order" in lemma or "cost" in lemma for lemma in es.verify(result.certificate).lemmas
    )


@pytest.mark.parametrize(
    ("claim", "model", "assume"),
    [
        ("r_normal <= r_plus", "R", "omega_l >= 49/100"),
        ("r_normal < r_plus", "R", "omega_l >= 1/2"),
        ("r_normal_l >= s_u - q/2", "R", "b > h[1,N]"),
        ("cost_normal >= q*h*omega*51/100", "R", ()),
        ("cost_normal_u <= cost_upper_corrected - tau", "R", ()),
        ("q_normal <= q_d", "RQ", ()),
        ("cost_normal <= sqrt(c_d^2 + c_s^2)", "RQ", ()),
    ],
)
def test_false_neighbours_are_not_proved(claim, model, assume):
    assert by_bounds(claim, model, assume).verdict == "undecided"


def test_a_proof_does_not_carry_over_to_a_claim_without_its_hypothesis():
    certificate = by_bounds("r_normal <= r_plus", "R", "omega_l >= 1/2").certificate
    weaker = certificate | {"model": certificate["model"] | {"assume": ["omega_l >= 1/3"]}}
    with pytest.raises(es.InvalidCertificate):
        es.verify(weaker)


def test_what_is_not_proved_is_tried():
    assert es.prove("r_normal < s").verdict == "proved"
    assert es.prove("r_normal_l <= r_normal_u", cases=50).verdict == "tested"
    assert es.prove("r_normal_l[j+1] < s_l[j+1]", cases=50).verdict == "tested"
    assert es.prove("r_normal >= s", cases=50).verdict == "refuted"


def test_a_users_own_name_hides_the_optimum():
    model = es.Model(kind="R", definitions={"r_normal": "s_l + 1"})
    assert es.prove("r_normal < s_l", model=model).verdict == "refuted"


@pytest.mark.parametrize("definition", [{"S(N)": "omega_l"}, {"S(h)": "omega_l"}])
def test_an_argument_cannot_lay_out_the_stages_anew(definition):
    with pytest.raises(es.ClaimError, match=r"cannot set|needs one stage"):
        es.prove("S(1) == S(2)", model=es.Model(kind="R", definitions=definition))


def facts(fact):
    yield fact
    for use in fact.uses:
        if not isinstance(use.fact, str):
            yield from facts(use.fact)


def test_the_written_derivatives_and_starting_values_are_true():
    every = {f for kind in ("R", "RQ") for bound in bounds(kind) for f in facts(bound.fact)}
    started = [fact for fact in every if fact.start]
    at = {omega: 0.7, Q: 1.3, y: 0.4, u: 0.9, v: -0.2}
    assert len(started) > 15
    for fact in started:
        margin, moving = fact.show.expr, fact.start.moving
        for _ in range(fact.start.order):
            there = opened(margin.subs(moving, fact.start.at))
            margin, slope = derivative(margin, moving), opened(margin).diff(moving)
            for zero in (there, opened(margin) - slope):
                assert abs(standard(zero).subs(at).evalf()) < 1e-9


def test_a_bound_is_written_in_standard_units():
    text = str(by_bounds("r_normal <= r_plus", "R", "b > h[1]"))
    assert "z ≥ x + Q(1−ω) whenever ω ≥ 1/2" in text and "hazard rate" in text
    assert "standard_point" not in text and max(map(len, text.splitlines()[:5])) < 100
