"""The section of a report on what fails: by cause where one is known, and else claim by claim."""

from collections.abc import Iterator, Sequence

from propositions.audit.diagnosis import Diagnosis, diagnose
from propositions.audit.finding import Finding, amendments, shared_assumptions
from propositions.paper.causes import KINDS
from symbolic.explain.passages import paragraphs, words_of
from symbolic.result import condition
from symbolic.typeset.blocks import (
    Block,
    Heading,
    Items,
    Paragraph,
    Styled,
    Word,
    Words,
    listed,
    prose,
)
from symbolic.typeset.formulas import Math

_FATES = {"proved": "proved", "tested": "tested, not proved"}


def failures(findings: Sequence[Finding], *, points: bool) -> list[Block]:
    """With `points`, a failure of no known cause comes with its counterexample too."""
    causes, others = diagnose(findings)
    blocks: list[Block] = [Heading("Findings")]
    kind = ""
    for n, found in enumerate(causes, 1):
        if found.cause.kind != kind:
            blocks.append(Heading(KINDS[kind := found.cause.kind], 2))
        blocks += _cause(n, found)
    if others:
        if causes:
            blocks.append(Heading("Other claims that do not stand", 2))
        shared = shared_assumptions(findings)
        blocks.append(Items([_brief(f, findings, shared, points) for f in others]))
    return blocks if causes or others else []


def shown(findings: Sequence[Finding]) -> list[Finding]:
    """Those whose formulas the section prints."""
    causes, others = diagnose(findings)
    amended = [other for finding in others for other in amendments(finding, findings)]
    return [*(f for c in causes for f in (*c.failures, *c.restatements)), *others, *amended]


def name(finding: Finding) -> Styled:
    return Styled("code", finding.claim.id)


def _cause(n: int, found: Diagnosis) -> Iterator[Block]:
    cause, example = found.cause, found.failures[0]
    ids = listed([name(finding)] for finding in found.failures)
    yield Paragraph([Styled("strong", f"{n}. {cause.title}."), " ", *prose(cause.explanation)])
    yield Paragraph([Styled("emph", "Refuted:"), " ", *ids, ". ", *_beds(found.failures)])
    first, *rest = paragraphs(example.result.steps[:2])
    opening = [Styled("emph", "Counterexample"), " to the claim that ", *_claimed(example), ". "]
    yield from (Paragraph([*opening, *first.parts]), *rest)
    true: list[Words] = [
        [*_claimed(other), f": {_FATES[other.result.verdict]} (", name(other), ")."]
        for other in found.restatements
    ]
    for finding in found.repaired:
        assert finding.result.repair
        true.append([*_claimed(finding), *condition(finding.result.repair), ": proved."])
    if true:
        yield from (Paragraph([Styled("emph", "What holds instead:")]), Items(true))


def _claimed(finding: Finding, shared: Sequence[Math] = ()) -> list[Word]:
    words = finding.clause(shared)
    return [*words, f" ({finding.scope})"] if finding.scope else words


def _beds(refuted: Sequence[Finding]) -> list[Word]:
    """How the claims fare on the paper's own systems."""
    beds = [(finding, finding.testbed) for finding in refuted if finding.testbed]
    failing: list[Words] = [
        [name(f), f" fails in {bed.systems - bed.holds} of {bed.systems} systems of {bed.section}"]
        for f, bed in beds
        if bed.holds < bed.systems
    ]
    if failing:
        others = ", and the others in none." if len(failing) < len(beds) else "."
        return ["On the paper's own test bed, ", *listed(failing), others]
    return ["No system of the paper's own test bed shows the failure."] if beds else []


def _brief(
    finding: Finding, findings: Sequence[Finding], shared: Sequence[Math], points: bool
) -> Words:
    result = finding.result
    words: list[Word] = [Styled("strong", finding.claim.id), ": ", *_claimed(finding, shared), ". "]
    if finding.claim.reading:
        words += ["Reading: ", *finding.reading(), ". "]
    opening, *point = words_of(result.steps[0]) if points and result.steps else [""]
    if result.verdict == "undecided":
        words.append("It is undecided. ")
    elif opening == "Take ":
        words += ["It fails at ", *point, " "]
    elif not result.repair:
        words.append("As stated, it is false. ")
    if result.repair:
        words += ["It holds", *condition(result.repair), ". "]
    for other in amendments(finding, findings):
        words += [f"A variant is {_FATES[other.result.verdict]}: ", *other.clause(shared), ". "]
    for warning in result.warnings:
        words += ["Warning: ", *prose(warning), " "]
    return [*words, *finding.on_bed()]
