"""Causes follow the verdicts, and a listing tells all that a verdict rests on."""

from dataclasses import replace

import pytest

import echelon_statics as es
from echelon_statics.cli import main
from propositions.audit.diagnosis import diagnose
from propositions.paper.causes import CAUSES, KINDS
from propositions.paper.claims import paper_claims

MODEL = """
name = "Markup"
assume = ["a > c"]

[parameters]
a = "positive"
c = "positive"
t = "(0, 1)"

[definitions]
p = "(a + c)/2"
margin = "p - c"

[claims]
price = { claim = "increasing(p, a)", source = "Result 1" }
margin = { claim = "increasing(margin, a)", source = "Result 1" }
idle = { claim = "increasing(p, t)", source = "Result 1" }
again = { claim = "increasing(p, a)", source = "Result 2" }
wide = { claim = "margin > c", assume = ["a > 2*c"], source = "Result 2" }
"""


@pytest.fixture(scope="module")
def costs():
    return es.check("2.1", workers=1)


@pytest.fixture(scope="module")
def markup_file(tmp_path_factory):
    path = tmp_path_factory.mktemp("models") / "markup.toml"
    path.write_text(MODEL, "utf-8")
    return path


def test_each_cause_names_claims_that_exist():
    ids = {claim.id for claim in paper_claims()}
    for cause in CAUSES:
        assert cause.kind in KINDS
        assert {*cause.claims, *(id for ids in cause.claims.values() for id in ids)} <= ids


def test_our_variants_are_counted_apart(costs):
    found = costs.to_dict()
    assert (found["source_counts"]["proved"], found["source_counts"]["refuted"]) == (1, 1)
    assert (found["variant_counts"]["proved"], found["counts"]["proved"]) == (2, 3)
    assert [cause["refuted"] for cause in found["causes"]] == [["2.1/lower"]]
    assert "2 claims, 1 proved, 1 refuted" in str(costs) and "2 variants, 2 proved" in str(costs)


def test_a_cause_is_shown_only_if_the_verdicts_bear_it_out(costs):
    def swapped(id, like):
        return [
            replace(f, result=costs[like].result) if f.claim.id == id else f for f in costs.findings
        ]

    assert diagnose(swapped("2.1/lower", like="2.1/upper")) == ([], [])
    causes, others = diagnose(swapped("2.1/lower-corrected", like="2.1/lower"))
    assert not causes and [f.claim.id for f in others] == ["2.1/lower", "2.1/lower-corrected"]


def test_a_users_claim_does_not_get_the_papers_cause(costs):
    failing = costs["2.1/lower"]
    own = replace(failing, claim=replace(failing.claim, source="My notes"))
    assert diagnose([own]) == ([], [own])


def test_the_improved_bound_keeps_its_hypothesis():
    improved = [c for c in paper_claims() if "_improved" in c.statement]
    assert improved and all(c.model.assume[0].startswith("b > h[1") for c in improved)


def test_a_listing_gives_the_domain_and_the_warnings(markup_file, capsys):
    assert main(["check", str(markup_file)]) == 0
    printed = capsys.readouterr().out
    assert "Every claim assumes a > c." in printed and "t in (0, 1)" in printed
    assert "margin > c, for a > 2c" in printed
    assert printed.count("Warning: p does not depend on t") == 1


def test_a_report_has_parts_and_gives_a_proof_once(markup_file, tmp_path):
    es.report(es.check(markup_file), tmp_path / "note.md")
    text = (tmp_path / "note.md").read_text("utf-8")
    assert "are increasing in $a$" in text
    assert "As in Result 1(a)." in text
    assert "does not depend on" in text and "Suppose that" in text


def test_a_report_does_not_overwrite_its_model(markup_file):
    with pytest.raises(ValueError, match=r"markup\.toml"):
        es.report(es.check(markup_file, "price"), markup_file, format="md")
