"""An audit as a note to a journal, in blocks for any format."""

from collections.abc import Iterator, Sequence

from propositions.audit import failures
from propositions.audit.diagnosis import Diagnosis, diagnose
from propositions.audit.finding import VERDICTS, Finding, by_source, counts, split
from propositions.audit.notation import notation
from propositions.audit.parts import Propositions
from propositions.audit.summary import MAX_LISTED
from propositions.paper.causes import KINDS
from propositions.paper.claims import CITATION, READINGS, of_paper
from symbolic.explain.lemmas import stated_once
from symbolic.language.errors import ClaimError
from symbolic.models.model import Model
from symbolic.result import condition
from symbolic.typeset.blocks import (
    Block,
    Contents,
    Heading,
    Items,
    Paragraph,
    Styled,
    Table,
    Word,
    Words,
    listed,
    prose,
)

_MEANINGS = {
    "proved": "A proved claim is true on its whole domain.",
    "refuted": "A refuted claim fails at a point that is confirmed in exact or ball arithmetic.",
    "tested": "A tested claim has no proof, and failed in none of the systems tried.",
    "undecided": "An undecided claim was neither proved nor refuted.",
}


def report(findings: Sequence[Finding], timeout: float) -> list[Block]:
    """`timeout` is for solving the model's decisions, if it has any."""
    body, lemmas = stated_once(list(Propositions(findings).blocks()))
    blocks = [*_summary(findings), Contents(), *notation(findings, steps=True)]
    blocks += _equilibrium(findings, timeout)
    blocks += [*failures.failures(findings, points=True), *_tally(findings), *_readings(findings)]
    if lemmas:
        blocks += [Heading("Lemmas"), *lemmas]
    return [*blocks, Heading("Claims and evidence"), *body, *_reference(findings)]


def findings_alone(findings: Sequence[Finding]) -> list[Block]:
    """What fails and what holds instead, without the proofs."""
    blocks = [*_summary(findings), *failures.failures(findings, points=False), *_tally(findings)]
    symbols = notation(failures.shown(findings), steps=False)
    return [*blocks, *_readings(findings), *symbols, *_reference(findings)]


def overview(title: str, findings: Sequence[Finding]) -> list[Block]:
    """For a notebook: each claim of a short audit with its verdict, or a long one's findings."""
    if len(findings) > MAX_LISTED:
        return findings_alone(findings)
    rows: list[list[Words]] = []
    for finding in findings:
        result = finding.result
        verdict: list[Word] = [result.verdict]
        if result.repair:
            verdict += ["; holds", *condition(result.repair)]
        verdict += [word for text in result.warnings for word in (". Warning: ", *prose(text))]
        scope = [f" ({finding.scope})"] if finding.scope else []
        rows.append([[finding.claim.id], [*finding.clause(), *scope], verdict])
    return [Heading(title, 2), Table("lll", [[["Claim"], ["Statement"], ["Verdict"]]], rows)]


def _from_paper(findings: Sequence[Finding]) -> bool:
    return all(of_paper(finding.claim) for finding in findings)


def _summary(findings: Sequence[Finding]) -> Iterator[Block]:
    def tally(part: Sequence[Finding]) -> list[Word]:
        return listed([f"{n} {verdict}"] for verdict, n in counts(part).items() if n)

    own, variants = split(findings)
    words: list[Word] = []
    if own:
        whose = " of the paper" if _from_paper(findings) else ""
        checked = f"One claim{whose} was" if len(own) == 1 else f"{len(own)} claims{whose} were"
        words += [f"{checked} checked: ", *tally(own), ". "]
    if variants:
        words += ["Our own variants, which correct or narrow a claim, are counted apart: "]
        words += [*tally(variants), ". "]
    words.append(" ".join(_MEANINGS[verdict] for verdict, n in counts(findings).items() if n))
    yield from (Heading("Summary"), Paragraph(words))
    if causes := diagnose(findings)[0]:
        yield Paragraph(["The refutations have these causes, in the order of their weight."])
        yield Items([_in_brief(found) for found in causes])


def _in_brief(found: Diagnosis) -> Words:
    count = len(found.failures)
    kind = Styled("emph", f"{KINDS[found.cause.kind]}, {count} claim{'s' if count > 1 else ''}.")
    return [kind, " ", *prose(found.cause.title), "."]


def _tally(findings: Sequence[Finding]) -> list[Block]:
    if len(sources := by_source(findings)) < 2:
        return []
    header, rows = ["Source", *VERDICTS], []
    with_variants = bool(split(findings)[1])
    for source, part in sources.items():
        own, variants = split(part)
        row = [source or "Other", *map(str, counts(own).values())]
        rows.append([*row, str(len(variants))] if with_variants else row)
    if with_variants:
        header.append("ours")
    cells = [[[cell] for cell in row] for row in (header, *rows)]
    table = Table("l" + "r" * len(header[1:]), cells[:1], cells[1:])
    remark = [Paragraph(["The last column counts our variants."])] if with_variants else []
    return [Heading("Verdicts by source"), table, *remark]


def _readings(findings: Sequence[Finding]) -> list[Block]:
    if not _from_paper(findings):
        return []
    return [Heading("How the paper is read"), Items([prose(text) for text in READINGS])]


def _reference(findings: Sequence[Finding]) -> list[Block]:
    return [Heading("Reference"), Paragraph([CITATION])] if _from_paper(findings) else []


def _equilibrium(findings: Sequence[Finding], timeout: float) -> list[Block]:
    """Under the assumptions that all the claims share."""
    model: Model = min((f.claim.model for f in findings), key=lambda model: len(model.assume))
    if not model.has_equilibria:
        return []
    from symbolic.solve import equilibria

    shared = [text for text in model.assume if all(text in f.claim.model.assume for f in findings)]
    try:
        solved = equilibria(model.changed({"assume": shared}), timeout).blocks()
    except ClaimError as error:
        solved = [Paragraph([f"It was not found: {error}."])]
    return [Heading("Equilibrium"), *solved]
