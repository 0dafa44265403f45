"""Files saved in each format version go on opening. Add to `stored/`, and never edit it."""

import re
from pathlib import Path

import pytest

import echelon_statics as es
from symbolic.kernel.rules import RULES

STORED = Path(__file__).parent / "stored"
FOUR = {"h": [0.25] * 4, "L": [0.25] * 4, "b": 9, "lam": 16}
TWO = {"h": [0.5, 0.25], "L": [0.25, 1], "b": 9}
WEEKLY = {"h": [0.5, 0.25], "review": "periodic"}
SYSTEMS = {
    "figure1.toml": [es.System(**FOUR, q=[3, 12, 12, 24], name="Figure 1")],
    "figure2.toml": [es.System(**FOUR, k=20, name="Figure 2")],
    "compound.json": [
        es.System(**TWO, lam=8, size_pmf=[0.5, 0.25, 0.25], k=20, name="Mixed sizes")
    ],
    "table.csv": [
        es.System(**TWO, lam=16, q=[1, 1], name="base stock"),
        es.System(**TWO, lam=16, q=[6, 24], name="pallets"),
        es.System(**TWO, lam=16, k=20, name="import fee"),
        es.System(**TWO, lam=8, beta=0.5, q=[6, 24], name="bulk orders"),
        es.System(h=[3, 2, 2], L=[1, 1, 2], b=37.5, lam=5, q=[2, 4, 12], name="three stages"),
    ],
    "normal.toml": [
        es.System(h=[3, 2, 2], L=[1, 1, 2], b=37.12, mean=5, sd=1, name="Textbook chain")
    ],
    "weekly.toml": [
        es.System(
            **WEEKLY,
            L=[1, 3],
            q=[2, 12],
            service=0.95,
            demand_pmf=[0.1, 0.2, 0.3, 0.2, 0.1, 0.1],
            name="Weekly review",
        )
    ],
    "mixed.csv": [
        es.System(**WEEKLY, L=[0, 1], b=9, lam=16, q=[6, 24], name="poisson"),
        es.System(**TWO, mean=16, sd=4.5, k=20, name="normal"),
        es.System(**WEEKLY, L=[1, 2], service=0.975, mean=16, sd=4.5, q=[2.5, 10], name="target"),
    ],
}
FALSE = {
    "newsvendor.toml": {"risk-raises-order"},
    "mm1_capacity.toml": set(),
    "encroachment.toml": {"retailer-loses"},
    "moral_hazard.toml": set(),
    "newsvendor_any_law.toml": set(),
    "oligopoly.toml": {"entry-is-good"},
    "factor_demand.toml": set(),
    "price_competition.toml": set(),
    "wholesale_contract.toml": {"service"},
    "tax_incidence.toml": {"buyers-pay-more", "laffer"},
}


def each(kind):
    paths = sorted(STORED.glob(f"*/{kind}/*"))
    assert paths
    return pytest.mark.parametrize("path", paths, ids=lambda path: f"{path.parts[-3]}/{path.name}")


@each("systems")
def test_a_system_file_opens_whole(path):
    assert list(es.read_systems(path)) == SYSTEMS[path.name]


@each("models")
def test_a_model_file_gives_its_verdicts(path):
    verdicts = {f.claim.id: f.result.verdict for f in es.check(path, workers=1).findings}
    assert {id for id, verdict in verdicts.items() if verdict != "proved"} == FALSE[path.name]
    assert all(verdicts[id] == "refuted" for id in FALSE[path.name])


@each("certificates")
def test_a_certificate_shows_the_verdict_in_its_name(path):
    assert es.verify(path).verdict == path.name.split(".")[1]


def test_every_rule_is_in_a_stored_certificate():
    texts = (path.read_text("utf-8") for path in STORED.glob("*/certificates/*"))
    assert {rule for text in texts for rule in re.findall(r'"rule": "(.*?)"', text)} == set(RULES)


@each("false_certificates")
def test_a_certificate_of_a_false_verdict_is_rejected(path):
    with pytest.raises(es.InvalidCertificate):
        es.verify(path, timeout=20)
