"""The audit of the paper. The expected verdicts come from an independent computation."""

from dataclasses import replace
from fractions import Fraction
from pathlib import Path

import pytest
import sympy

import echelon_statics as es
from echelon_statics.arguments import question
from echelon_statics.cli import main
from propositions.paper import bounds
from propositions.paper import statics as paper
from symbolic import prove as proving
from symbolic.serial.forms import forms

pytestmark = pytest.mark.xdist_group("paper")

CLAIMS = [claim for claim in paper.CLAIMS if not claim.id.startswith("8.remark")]
FALSE = {
    *("8.2/cost_lower/linear-q", "8.2/cost_lower/concave-L"),
    *(f"{part}/{f}" for part in ("12.4b", "13.2/12.4b") for f in ("r_minus", "r_plus", "r_closed")),
    *(f"13.{part}/{f}/mu" for part in (1, 2) for f in ("r_minus", "r_plus")),
    *("13.1/r_plus/sigma", "13.2/r_plus/sigma"),
    *("13.1/r_minus_improved/mu", "13.1/r_minus_improved/sigma"),
}


def statics(audit):
    return [audit[claim.id] for claim in CLAIMS]


def test_each_comparative_static_is_proved_or_refuted(paper_audit):
    verdicts = {finding.claim.id: finding.result.verdict for finding in statics(paper_audit)}
    assert len(verdicts) == len(CLAIMS)
    assert verdicts == {name: "refuted" if name in FALSE else "proved" for name in verdicts}
    assert paper_audit.counts["undecided"] == 0


def test_the_remark_after_proposition_8(paper_audit):
    remark = [f for f in paper_audit.findings if f.claim.id.startswith("8.remark")]
    false = {f.claim.id.rpartition("/")[2] for f in remark if not f.stands}
    assert (len(remark), false) == (7, {"linear-q", "concave-L"})


def test_every_bound_under_normal_demand_is_proved_or_refuted(paper_audit):
    normal = [claim.id for claim in bounds.CLAIMS if "_normal" in claim.statement]
    false = {"1.1/upper", "1.2/upper", "2.1/lower", "6/upper", "11/upper"}
    verdicts = {name: paper_audit[name].result.verdict for name in normal}
    assert verdicts == {name: "refuted" if name in false else "proved" for name in normal}


def test_no_claim_of_the_paper_gets_a_warning(paper_audit):
    assert {f.claim.id: f.result.warnings for f in paper_audit.findings if f.result.warnings} == {}


def test_every_certificate_is_valid_and_the_papers_need_no_z3(paper_audit):
    for finding in paper_audit.findings:
        if finding.result.verdict != "tested":
            checked = es.verify(finding.result.certificate)
            assert checked.verdict == finding.result.verdict
            assert not checked.uses_z3


def test_no_negation_of_a_proved_claim_is_proved(paper_audit):
    for finding in statics(paper_audit):
        if finding.result.verdict == "proved":
            denied = question(f"not ({finding.claim.statement})", model=finding.claim.model)
            assert proving.prove(denied, 30, repair=False, efforts=1).verdict != "proved"


def test_each_refuted_closed_form_has_a_repair_that_works_as_an_assumption(paper_audit):
    for name in sorted(FALSE):
        claim, result = paper_audit[name].claim, paper_audit[name].result
        assert len(result.holds_if) < 110
        repaired = es.prove(claim.statement, model=claim.model, assume=result.holds_if)
        assert repaired.verdict == "proved", name


@pytest.mark.parametrize(
    ("name", "known"),
    [
        ("12.4b/r_minus", "sqrt(lam*L[1,N]) >= phi(z_l)/(2*omega_l)"),
        ("12.4b/r_plus", "sqrt(lam*L[1,N]) >= -z_u/2"),
        ("13.1/r_plus/sigma", "omega_u >= 1/2"),
    ],
)
def test_a_repair_is_the_known_condition(paper_audit, name, known):
    result = paper_audit[name].result
    assert result.repair.exact
    for claim, given in ((known, result.holds_if), (result.holds_if, known)):
        assert es.prove(claim, model=result.model, assume=given).verdict == "proved"


def test_a_counterexample_fails_in_the_solvers_own_closed_forms(paper_audit):
    result = paper_audit["12.4b/r_minus"].result
    at = {name: float(Fraction(text)) for name, text in result.counterexample.items()}
    leads = sorted((at["L[1]"], float(Fraction(result.compared_with[0]["L[1]"]))))
    systems = (es.System(h=[at["h[1]"]], L=[L], b=at["b"], lam=at["lam"], k=at["k"]) for L in leads)
    short, long = (es.solve(system).to_dict()["closed_form"]["r_minus"][0] for system in systems)
    assert long < short


def test_every_proved_claim_holds_on_the_test_bed(paper_audit):
    for finding in statics(paper_audit):
        assert finding.testbed.systems > 0
        if finding.result.verdict == "proved":
            assert finding.testbed.holds == finding.testbed.systems, finding.claim.id


def test_a_planted_sign_error_flips_the_verdicts_that_depend_on_it(monkeypatch):
    def planted(model, demand):
        table = dict(forms(model, demand))
        level = sympy.Symbol("s_u")
        wrong = level - (table["r_plus"].expr.doit() - level)
        return table | {"r_plus": replace(table["r_plus"], expr=wrong)}

    def verdicts():
        claims = (f"decreasing({f}, k)" for f in ("r_plus", "r_minus", "2*r_closed - r_minus"))
        return [proving.prove(question(c, model="RQ"), 30, repair=False).verdict for c in claims]

    assert verdicts() == ["proved"] * 3  # What is remembered of these must not hide the error.
    monkeypatch.setattr("symbolic.serial.names.forms", planted)
    assert verdicts() == ["refuted", "proved", "refuted"]
    monkeypatch.undo()
    assert verdicts() == ["proved"] * 3


def test_the_summary_fits_a_screen(paper_audit):
    lines = str(paper_audit).splitlines()
    assert len(lines) <= 42
    assert max(map(len, lines)) <= 125


def test_the_findings_page_is_fresh(paper_audit, tmp_path):
    es.report(paper_audit, tmp_path / "findings.md", findings_only=True)
    page = Path(__file__).parents[3] / "docs" / "findings.md"
    fresh = (tmp_path / "findings.md").read_text(encoding="utf-8")
    assert page.read_text(encoding="utf-8") == fresh, "run `make findings`"


@pytest.mark.parametrize(
    ("which", "count"), [("12.3", 4), ("12.1", 8), ("12.3/r_plus", 1), ("8.1/r_minus", 1)]
)
def test_a_number_or_an_id_selects_claims(which, count):
    assert len(es.check(which).findings) == count


def test_an_unknown_selection_is_bad_input(capsys):
    assert main(["check", "15"]) == 2
    assert "no claim is named '15'" in capsys.readouterr().err
