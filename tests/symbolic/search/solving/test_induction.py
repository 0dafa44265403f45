"""Textbook models, typed as stated. Each expected formula is the textbook's."""

import re

import pytest

import echelon_statics as es

DUOPOLY = {"P": "a - q1 - q2", "pi1": "(P - c1)*q1", "pi2": "(P - c2)*q2"}
COSTS = {"a": "positive", "c1": "(0, a)", "c2": "(0, a)"}
STACKELBERG = es.Model(
    parameters=COSTS,
    definitions=DUOPOLY,
    decisions={"q1": {"max": "pi1"}, "q2": {"max": "pi2", "move": 2}},
    scenarios={
        "cournot": {"q2": {"max": "pi2"}},
        "alone": {"q2": "0"},
        "dear": {"c1": "(a + c1)/2"},
    },
)
MODELS = {
    "stackelberg": STACKELBERG,
    "identical": es.Model(
        parameters={"a": "positive", "n": "integer [1, inf)"},
        definitions={"Q": "q + others(q)"},
        decisions={"w": {"max": "w*Q"}, "q": {"max": "(a - Q - w)*q", "players": "n", "move": 2}},
    ),
    "tariff": es.Model(
        definitions={"R": "(a - q - w)*q - F"},
        decisions={
            "w, F": {"max": "w*q + F", "subject_to": ["R >= 0"]},
            "q": {"max": "R", "move": 2},
        },
    ),
    "indifferent": es.Model(
        definitions={"D": "pos(a - p)"},
        decisions={"w": {"max": "w*D"}, "p": {"max": "(p - w)*D", "move": 2}},
    ),
    "market": es.Model(unknowns=["P"], conditions=["q == a - P"], decisions={"q": {"max": "P*q"}}),
    "cubic": es.Model(
        definitions={"C": "a/x + c*x^2 + x"}, decisions={"x": {"min": "C", "in": "(0, inf)"}}
    ),
    "general": es.Model(
        functions={"f(y)": ["f'(y) > 0", "f''(y) < 0"]},
        definitions={"profit": "p*f(x) - w*x"},
        decisions={"x": {"max": "profit", "interior": True}},
    ),
    "entry": es.Model(
        parameters={"a": "positive", "c": "(0, a)"},
        decisions={
            "p": {"max": "p*(a - p)*(1 - y)", "in": "[0, a]"},
            "y": {"max": "(p - c)*y", "in": "[0, 1]", "move": 2},
        },
    ),
    "ultimatum": es.Model(
        decisions={"x": {"max": "a*x*y"}, "y": {"max": "(1 - x)*y", "in": "[0, 1]", "move": 2}}
    ),
    # The leader cannot go below 1, so nothing makes the follower accept.
    "no threat": es.Model(
        decisions={
            "x": {"max": "x*y - x/2", "in": "[1, 2]"},
            "y": {"max": "(1 - x)*y", "in": "[0, 1]", "move": 2},
        }
    ),
    "interior chain": es.Model(
        functions={"C(y)": ["C'(y) > 0", "C''(y) > 0"]},
        decisions={
            "w": {"max": "w*q - C(q)", "interior": True},
            "q": {"max": "(a - q - w)*q", "move": 2, "interior": True},
        },
    ),
    "logit": es.Model(
        parameters={"a": "real", "c": "positive"},
        decisions={"p": {"max": "(p - c)*exp(a - p)/(1 + exp(a - p))"}},
    ),
    "setup": es.Model(
        decisions={"Q, K": {"min": "D*K/Q + Q/2 + log(M/K)", "in": ["(0, inf)", "(0, M]"]}}
    ),
    "advertising": es.Model(
        parameters={"g": "(0, 1)"},
        decisions={"p, s": {"max": "(p - 1)*s^g/p^2 - s", "in": ["(0, inf)", "(0, inf)"]}},
    ),
    "care": es.Model(decisions={"x": {"min": "x + p*L*exp(-k*x)"}}),
    "fixed cost": es.Model(decisions={"x": {"max": "max(0, 2*x - x^2 - k) - x/2", "in": "[0, 2]"}}),
}


@pytest.mark.parametrize(
    ("model", "claim", "expected"),
    [
        ("stackelberg", "c1 == c2 implies q1 == (a - c1)/2 and q2 == (a - c1)/4", "proved"),
        ("stackelberg", "c1 == c2 implies cournot.q1 == (a - c1)/3", "proved"),
        ("stackelberg", "q1 == (a + c2 - 2*c1)/2", "refuted"),
        ("stackelberg", "cournot.pi1 <= pi1 <= alone.pi1 and dear.pi1 <= pi1", "proved"),
        ("stackelberg", "decreasing(pi1, c1) and convex(pi1, c1)", "proved"),
        ("stackelberg", "increasing(q1, c2)", "refuted"),
        ("identical", "w == a/2 and Q == n*a/(2*(n + 1)) and increasing(Q, n)", "proved"),
        ("identical", "limit(Q, n, inf) == a/2", "proved"),
        ("tariff", "w == 0 and F == a^2/4", "proved"),
        ("indifferent", "p == 3*a/4", "proved"),
        ("market", "P == a/2", "proved"),
        ("cubic", "increasing(x, a) and d(C, a) == 1/x", "proved"),
        ("cubic", "x < 1", "refuted"),
        ("general", "d(x, w) < 0 and d(profit, w) == -x", "proved"),
        ("entry", "p == min(c, a/2) and y == 0", "proved"),
        ("entry", "p == a/2", "refuted"),
        ("ultimatum", "x == 1 and y == 1", "proved"),
        ("no threat", "y == 1", "undecided"),
        ("interior chain", "0 < d(q, a) < 1/4", "proved"),
        ("logit", "p == c + 1 + lambertw(exp(a - c - 1))", "proved"),
        ("logit", "p > c + 2", "refuted"),
        ("setup", "K == min(M, 2/D) and Q == sqrt(2*K*D)", "proved"),
        ("setup", "K < M", "refuted"),
        ("advertising", "p == 2 and s == (g/4)^(1/(1 - g))", "proved"),
        ("advertising", "s > 1/20", "refuted"),
        ("care", "x <= p*L/exp(1)", "proved"),
        ("care", "x <= p*L/3", "refuted"),
        ("fixed cost", "x == 0 or x == 3/4", "proved"),
        ("fixed cost", "x == 3/4 iff k <= 9/16", "undecided"),
    ],
)
def test_a_claim_about_the_equilibrium(model, claim, expected):
    result = es.prove(claim, model=MODELS[model], timeout=60)
    assert result.verdict == expected or (expected, result.verdict) == ("undecided", "refuted")
    if result.certificate:
        assert es.verify(result.certificate).verdict == result.verdict


def test_solve_gives_each_regime_with_its_condition():
    regimes = es.solve(STACKELBERG, timeout=60)["cournot"].regimes
    inside = next(regime for regime in regimes if not regime.binding)
    claim = f"cournot.q2 == (a + c1 - 2*c2)/3 and cournot.q2 == {inside.values['q2'].text}"
    assert len(regimes) == 3
    assert es.prove(claim, model=STACKELBERG, assume=inside.condition.text).verdict == "proved"


def test_an_assumed_interior_is_stated():
    result = es.prove("d(x, p) > 0", model=MODELS["general"])
    assert any("interior" in note for note in result.notes)


def test_an_objective_with_no_maximum_is_named():
    result = es.prove("q > 0", model=es.Model(decisions={"q": {"max": "a*q"}}))
    assert result.verdict == "undecided"
    assert "a*q has no maximum" in str(result)


def test_a_game_that_is_not_solved_names_a_whole_number_and_a_way_on():
    model = es.Model(
        parameters={"n": "integer [2, inf)"},
        decisions={"q": {"max": "q*(1 + others(q))", "players": "n"}},
    )
    said = str(es.prove("q > 0", model=model))
    assert re.search(r"at n = \d+: ", said)
    assert "interior = true" in said


def test_an_empty_range_is_named():
    result = es.prove("q > 0", model=es.Model(decisions={"q": {"max": "q", "in": "[a, 1]"}}))
    assert "q has an empty range" in str(result)


def test_one_of_several_equilibria_proves_nothing():
    """Each would match the other, so every common value is an equilibrium."""
    match = {x: {"min": f"({x} - {y})^2", "in": "[0, 1]"} for x, y in ("xy", "yx")}
    for claim in ("x == 0", "x == 1"):
        assert es.prove(claim, model=es.Model(decisions=match), timeout=20).verdict != "proved"


@pytest.mark.parametrize(
    ("decisions", "words"),
    [
        ({"x": {"max": "x", "in": "[0, y]"}, "y": {"min": "y", "move": 2}}, "not yet decided"),
        ({"x": {"max": "x", "in": [0, 1]}}, "discrete choice"),
        ({"x": {"max": "x", "in": "integer [0, 5]"}}, "discrete choice"),
        ({"x": {"maximise": "x"}}, "has no key"),
        ({"x": {"max": "x", "min": "x"}}, "one objective"),
        ({f"x{n}": {"max": "1", "move": n} for n in range(7)}, "6 moves"),
    ],
)
def test_an_ill_posed_model_is_refused(decisions, words):
    with pytest.raises(es.ClaimError, match=words):
        es.prove("x >= 0", model=es.Model(decisions=decisions))


def test_a_square_under_a_root_makes_no_regimes():
    """Scarf's (1958) order against the worst law with a given mean and deviation."""
    cost = "o*(q - m) + (u + o)*(sqrt(s^2 + (q - m)^2) - (q - m))/2"
    model = es.Model(decisions={"q": {"min": cost, "in": "real"}})
    assert len(es.solve(model, timeout=60)[""].regimes) == 1
    assert es.prove("q == m + s*(sqrt(u/o) - sqrt(o/u))/2", model=model).verdict == "proved"
