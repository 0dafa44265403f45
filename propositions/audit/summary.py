"""An audit on one screen, or as a list with a few lines for each claim."""

from collections.abc import Iterator, Sequence
from textwrap import fill

from propositions.audit.diagnosis import Diagnosis, diagnose
from propositions.audit.finding import (
    Finding,
    amendments,
    by_source,
    counts,
    shared_assumptions,
    split,
)
from propositions.paper.causes import KINDS
from propositions.paper.claims import of_paper
from symbolic.models.domain import Domain
from symbolic.typeset.formulas import Math

MAX_LISTED = 12
WIDTH = 120
_UNDER_ID = " " * 13


def summary(title: str, findings: Sequence[Finding]) -> str:
    """The counts, then each cause of failure with an example and what holds instead."""
    if len(findings) <= MAX_LISTED:
        return listing(title, findings)
    causes, others = diagnose(findings)
    lines = [*_headline(title, findings), *_causes(causes)]
    shared = shared_assumptions(findings)
    for verdict, heading in (("refuted", "False as stated"), ("undecided", "Undecided")):
        if failing := [f for f in others if f.result.verdict == verdict]:
            lines += ["", f"{heading}:"]
            lines += [f"  {f.claim.id}: {_failure(f, findings, shared)}" for f in failing]
    if warned := [f"  {f.claim.id}: {w}" for f in findings for w in f.result.warnings]:
        lines += ["", "Warnings:", *warned]
    parts = by_source(split(findings)[0])
    if sound := [
        source for source, part in parts.items() if source and all(f.stands for f in part)
    ]:
        lines += ["", fill(f"Nothing fails in: {', '.join(sound)}.", WIDTH)]
    return "\n".join([*lines, *_domain(findings, summed=True)])


def listing(title: str, findings: Sequence[Finding]) -> str:
    """The causes, then each claim with its verdict, its domain and its evidence in brief."""
    lines = [*_headline(title, findings), *_causes(diagnose(findings)[0])]
    shared, told = shared_assumptions(findings), _shared_notes(findings)
    for source, part in by_source(findings).items():
        lines += ["", source] if source else [""]
        for finding in part:
            about = ", ".join(
                filter(None, (finding.scope, "ours" if finding.claim.variant else ""))
            )
            statement = _statement(finding, shared) + (f" ({about})" if about else "")
            lines.append(f"  {finding.result.verdict:9}  {finding.claim.id}: {statement}")
            lines += [_UNDER_ID + line for line in _evidence(finding, told)]
    return "\n".join([*lines, "", *_domain(findings, summed=False)]).rstrip()


def _headline(title: str, findings: Sequence[Finding]) -> Iterator[str]:
    def tally(part: Sequence[Finding], noun: str) -> str:
        verdicts = ", ".join(f"{n} {verdict}" for verdict, n in counts(part).items())
        return f"{len(part)} {noun if len(part) == 1 else noun + 's'}, {verdicts}"

    own, variants = split(findings)
    yield f"{title}: {tally(own, 'claim')}"
    if variants:
        yield f"Ours, counted apart: {tally(variants, 'variant')}"


def _causes(causes: Sequence[Diagnosis]) -> Iterator[str]:
    """Each with one example of its failures and one of its restatements."""
    kind = ""
    for n, found in enumerate(causes, 1):
        if not kind:
            yield ""
        if found.cause.kind != kind:
            yield KINDS[kind := found.cause.kind]
        example, more = found.failures[0], len(found.failures) - 1
        yield f"{n:3}. {found.cause.title}" + (f" ({more + 1} claims)." if more else ".")
        yield f"     {example.claim.id} fails at {_point(example, brief=True)}"
        shared = example.result.assumptions
        for other in found.restatements[:1]:
            yield f"     {other.result.verdict.capitalize()}: {_statement(other, shared)}"
        if not found.restatements and found.repaired:
            result = found.repaired[0].result
            yield f"     Proved: {result.claim} {result.repair}"


def _failure(finding: Finding, findings: Sequence[Finding], shared: Sequence[Math]) -> str:
    statement, repair = _statement(finding, shared), finding.result.repair
    if repair:
        return f"{statement}; it holds {repair}"
    for other in amendments(finding, findings):
        return f"{statement}; {other.claim.id} is {other.result.verdict}"
    return statement


def _statement(finding: Finding, shared: Sequence[Math]) -> str:
    claim, given = finding.result.claim, finding.beyond(shared)
    return f"{claim}, for {' and '.join(map(str, given))}" if given else str(claim)


def _point(finding: Finding, brief: bool = False) -> str:
    """With `brief` it leaves out the stages of a single stage, and what the claim itself fixes."""
    result = finding.result
    known = {**(result.counterexample or {}), **result.functions}
    others = [dict(other) for other in result.compared_with]
    if brief and known.get("N") == "1":
        known, *others = (
            {x.removesuffix("[1]"): v for x, v in point.items() if x not in ("N", "i", "j")}
            for point in (known, *others)
        )
    elif brief:
        fixed = {formula.text.partition(" == ")[0] for formula in result.assumptions}
        if set(known) <= {*fixed, "N", "j"}:
            return "the values printed"
    point = ", ".join(f"{name} = {value}" for name, value in known.items())
    moved = ", ".join(f"{name} = {value}" for other in others for name, value in other.items())
    return f"{point}; compare {moved}" if moved else point


def _evidence(finding: Finding, told: Sequence[str]) -> Iterator[str]:
    result = finding.result
    yield from (f"Warning: {warning}" for warning in result.warnings)
    if point := _point(finding):
        yield f"fails at {point}"
    if result.repair:
        yield f"holds {result.repair}"
    if result.verdict == "tested":
        yield f"no failure in {result.cases} systems, from seed {result.seed}"
    if result.verdict == "undecided":
        yield from (step.sentence for step in result.steps)
    if finding.testbed:
        yield str(finding.testbed)
    yield from (f"Note: {note}" for note in _own_notes(finding) if note not in told)


def _own_notes(finding: Finding) -> list[str]:
    """All but the warnings and the ranges of symbols, which are the model's and are told once."""
    result = finding.result
    elsewhere = (*_ranges([finding]).sentences(), *result.warnings)
    return [note for note in result.notes if note not in elsewhere]


def _shared_notes(findings: Sequence[Finding]) -> list[str]:
    notes = [_own_notes(finding) for finding in findings]
    return [note for note in notes[0] if all(note in own for own in notes)]


def _ranges(findings: Sequence[Finding]) -> Domain:
    found = Domain()
    for domain in (finding.result.domain for finding in findings):
        found |= Domain(positive=domain.positive, ranges=domain.ranges)
    return found


def _domain(findings: Sequence[Finding], *, summed: bool) -> Iterator[str]:
    """What every verdict rests on. A summary also gives the notes that only some have."""
    if all(of_paper(finding.claim) for finding in findings):
        yield "Every parameter is positive, and N and j are any unless they are given."
        if summed:
            return
    elif any(finding.scope for finding in findings):
        yield "Note: The system's parameters are positive, and N and j are any unless given."
    if shared := shared_assumptions(findings):
        yield f"Every claim assumes {'; '.join(map(str, shared))}."
    told = _shared_notes(findings)
    if not all(of_paper(finding.claim) for finding in findings):
        yield from (f"Note: {note}" for note in _ranges(findings).sentences())
    yield from (f"Note: {note}" for note in told)
    if summed:
        having: dict[str, list[str]] = {}
        for finding in findings:
            for note in _own_notes(finding):
                having.setdefault(note, []).append(finding.claim.id)
        yield from (f"Note on {', '.join(ids)}: {n}" for n, ids in having.items() if n not in told)
