"""The referee can fail: it notices each kind of answer that belongs to another question."""

from dataclasses import replace

import pytest

import echelon_statics as es
from tests.soundness.referee import Referee
from tests.soundness.trial import Fault, Trial, derivation


def planted(claim, **model):
    return Trial("planted", claim, model)


def with_laws(*laws):
    return planted("G(x) < 1", functions={"G(y)": laws})


def with_unknown(root):
    trial = planted("u > 3", unknowns=("u",), conditions=(f"u == {root}",))
    return replace(trial, branches=({"u": root},))


@pytest.mark.parametrize(
    ("asked", "answered", "complaint"),
    [
        (planted("x < 2"), planted("x > 0"), "proved, but False"),
        (planted("x/0 > 0"), planted("x > 0"), "proved, but undefined"),
        (planted("convex(sqrt(x), x)"), planted("x > 0"), "proved, but False"),
        (planted("h[j+2,N] > 0", kind="R"), planted("x > 0"), "proved, but False"),
        (planted("not convex(x^2, x)"), planted("x > 0"), "and so is its negation"),
        (planted("x > 0"), planted("x < 0"), "refuted, but True"),
        (planted("x < 0", assume=("x > 1e9",)), planted("x < 0"), "outside the model"),
        (with_unknown("a + 1/7"), with_unknown("a"), "outside the model"),
        (with_laws("G(y) < 0"), with_laws("G(y) > 0"), "refuted by"),
        (planted("1e3 < x < 1e4"), planted("x^2 > 1e3*x"), "holds if .* but False"),
        (planted("x >= 1e3"), planted("x^2 > 1e3*x"), "holds only if .* but True"),
    ],
)
def test_the_referee_notices_an_answer_to_another_claim(monkeypatch, asked, answered, complaint):
    answer = es.prove(answered.claim, model=es.Model(**answered.model))
    monkeypatch.setattr(es, "prove", lambda *args, **options: answer)
    with pytest.raises(Fault, match=complaint):
        Referee(asked).judge()


@pytest.mark.parametrize(("formula", "complaint"), [("-x^2", "positive"), ("x^3", "not so")])
def test_the_referee_notices_another_derivative(monkeypatch, formula, complaint):
    answer = es.derive("x^2", "x", model="free")
    monkeypatch.setattr(es, "derive", lambda *args, **options: answer)
    with pytest.raises(Fault, match=complaint):
        Referee(derivation("planted", formula, ["x"], {})).judge()
