"""The section of a report that introduces the model and its symbols."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

from propositions.audit.finding import Finding, shared_assumptions
from propositions.model import public
from symbolic.explain.legend import glossary, setting, supposing
from symbolic.models.domain import Domain
from symbolic.result import formulas
from symbolic.serial.legend import described
from symbolic.serial.notation import SerialNotation
from symbolic.typeset.blocks import Block, Heading, Paragraph, prose
from symbolic.typeset.formulas import Math

_SYSTEM = (
    "The system has N stages, and N is any number unless it is given. Stage j is the one in "
    "question, and the stage whose parameter moves has the index i. Every parameter of the system "
    "is positive. Model R has a given batch q at each stage. Model RQ has a fixed cost at stage N."
)


def notation(findings: Sequence[Finding], *, steps: bool) -> list[Block]:
    """One glossary for each model. Each has only what those before it lack."""
    if not findings:
        return []
    model = public(findings[0].result.model)
    stated = [formula for finding in findings for formula in _shown(finding, steps=False)]
    blocks: list[Block] = [Heading("Notation")]
    opening = prose(f"{_SYSTEM} ") if model.serial else []
    if not model.serial or model.declared:
        opening += setting(model, stated, _common_domain(findings))
    if opening := [*opening, *supposing(shared_assumptions(findings))]:
        blocks.append(Paragraph(opening))
    if model.serial:
        return [*blocks, *_glossaries(findings, steps)]
    shown = [formula for finding in findings for formula in _shown(finding, steps)]
    return [*blocks, *glossary(model, shown, "Write")]


def _common_domain(findings: Sequence[Finding]) -> Domain:
    """The symbols' ranges and the readings. What narrows one claim is told with that claim."""
    found = Domain()
    for finding in findings:
        found |= replace(finding.result.domain, narrowing=(), assumed=())
    return found


def _shown(finding: Finding, steps: bool) -> list[Math]:
    result = finding.result
    if steps:
        return formulas(result)
    stated = [result.claim, *result.assumptions]
    return [*stated, result.repair.condition] if result.repair else stated


def _glossaries(findings: Sequence[Finding], steps: bool) -> Iterator[Block]:
    systems: dict[tuple[str, bool], list[Finding]] = {}
    for finding in findings:
        model = public(finding.result.model)
        systems.setdefault((model.kind, model.demand == "compound"), []).append(finding)
    told: set[str] = set()
    for _, part in sorted(systems.items()):
        model = public(part[0].result.model)
        shown = [formula for finding in part for formula in _shown(finding, steps)]
        if len({formula.notation for formula in shown}) > 1:
            stage = "N" if model.kind == "RQ" else "j"
            general = SerialNotation(model.latex, kind=model.kind, demand=model.demand, stage=stage)
            shown = [replace(formula, notation=general) for formula in shown]
        yield from glossary(model, shown, f"In {described(model).partition(' and ')[0]},", told)
    if len({getattr(f.result.claim.notation, "single", False) for f in findings}) > 1:
        yield Paragraph(["With one stage, the stage and the bounding system go unmarked."])
