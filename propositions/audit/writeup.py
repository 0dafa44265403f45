"""What an audit, one of its findings and a study table say, as blocks for any format."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import cache
from typing import TYPE_CHECKING

from propositions.audit.run import VERDICTS, Audit, Finding, paper_claims
from propositions.audit.summary import MAX_LISTED
from propositions.claim import Claim
from propositions.model import Model, public
from symbolic import writeup as content
from symbolic.explain.legend import glossary, phrase, setting
from symbolic.language.tree import Name
from symbolic.serial.legend import described
from symbolic.serial.notation import SerialNotation
from symbolic.typeset.blocks import (
    Block,
    Heading,
    Items,
    Paragraph,
    Statement,
    Styled,
    Table,
    Word,
    Words,
    listed,
    prose,
)
from symbolic.typeset.formulas import Math

if TYPE_CHECKING:
    from propositions.paper.study import StudyTable

_MEANINGS = {
    "proved": "A proved claim is true on its whole domain.",
    "refuted": "A refuted claim fails at a point that is confirmed in exact or ball arithmetic.",
    "tested": "A tested claim has no proof, and failed in none of the systems tried.",
    "undecided": "An undecided claim was neither proved nor refuted.",
}
_FAIRNESS = (
    "Each claim is taken as printed, or under the reading given with it, and for all positive "
    "parameters. That is a stricter test than the paper sets itself: it offers its closed forms "
    "for large lead-time demand, and the scan that was read may have lost symbols. So each "
    "finding says, where these are known, under what condition the claim does hold and how it "
    "fares on the paper's own test bed."
)
_LIMITS = (
    "These hold a closed form, which is made for normal demand, against the discrete optimum. "
    "Their failure is not an error in the source."
)


def title(found: Audit, *, findings_only: bool = False) -> str:
    return f"{found.title}: {'findings' if findings_only else 'audit'}"


def audit(found: Audit, *, findings_only: bool = False) -> list[Block]:
    """The findings first. Alone, they hold nothing that depends on the path a search took."""
    failing = [f for f in found.findings if f.result.verdict in ("refuted", "undecided")]
    blocks: list[Block] = [_summary(found), Heading("Findings")]
    if not failing:
        blocks.append(Paragraph(["No claim is refuted, and none is undecided."]))
    elif all(_of_paper(f.claim) for f in failing):
        blocks.append(Paragraph([_FAIRNESS]))
    limits = [f for f in failing if f.claim.approximate and f.result.verdict == "refuted"]
    for source, part in Audit("", tuple(f for f in failing if f not in limits)).by_source().items():
        blocks += [Heading(source, 2)] * bool(source)
        blocks.append(Items([_brief(f, found, findings_only) for f in part.findings]))
    if limits:
        blocks += [Heading("Limits of the normal approximation", 2), Paragraph([_LIMITS])]
        blocks.append(Items([_brief(f, found, findings_only) for f in limits]))
    parts = found.by_source()
    if len(parts) > 1:
        rows = [[s or "Other", *map(str, part.counts.values())] for s, part in parts.items()]
        blocks += [Heading("Verdicts by source"), _table(["Source", *VERDICTS], rows)]
    if findings_only:
        return [*blocks, *_notation(failing, steps=False)]
    blocks += [*_notation(found.findings, steps=True), Heading("Claims and evidence")]
    for source, part in parts.items():
        blocks += [Heading(source or "Other claims", 2)] * bool(source or len(parts) > 1)
        for entry in part.findings:
            blocks += _detail(entry, _anchor(entry, found), alone=False)
    return blocks


def overview(found: Audit) -> list[Block]:
    """For a notebook: each claim of a short audit with its verdict, or a long one's findings."""
    if len(found.findings) > MAX_LISTED:
        return audit(found, findings_only=True)
    rows: list[list[Words]] = []
    for entry in found.findings:
        repair = entry.result.repair
        holds = ["; holds", *content.condition(repair)] if repair else []
        rows.append([[entry.claim.id], _claimed(entry), [entry.result.verdict, *holds]])
    return [Heading(found.title, 2), Table("lll", [[["Claim"], ["Statement"], ["Verdict"]]], rows)]


def finding(found: Finding) -> list[Block]:
    symbols = glossary(found.result.model, content.formulas(found.result))
    return [*_detail(found, "", alone=True), *symbols]


def study(table: "StudyTable") -> list[Block]:
    rows = [[cell if cell != "-" else "–" for cell in row] for row in table.rows]
    figures = _table(table.header, rows)
    # "Paper avg" on two lines keeps the table within the page.
    split = [name.rpartition(" ") for name in table.header]
    header = [[[parts[n]] for parts in split] for n in (0, 2)]
    notes = [Paragraph(prose(note)) for note in table.notes]
    return [Heading(table.title, 2), replace(figures, header=header), *notes]


def _table(header: Sequence[str], rows: Sequence[Sequence[str]]) -> Table:
    cells = [[[cell] for cell in row] for row in (header, *rows)]
    return Table("l" + "r" * (len(header) - 1), cells[:1], cells[1:])


def _summary(found: Audit) -> Paragraph:
    counts = {verdict: n for verdict, n in found.counts.items() if n}
    total = len(found.findings)
    tally = listed([f"{n} {verdict}"] for verdict, n in counts.items())
    meanings = " ".join(_MEANINGS[verdict] for verdict in counts)
    checked = "One claim was" if total == 1 else f"{total} claims were"
    return Paragraph([f"{checked} checked: ", *tally, f". {meanings}"])


def _brief(entry: Finding, whole: Audit, findings_only: bool) -> Words:
    result = entry.result
    name = Styled("strong", entry.claim.id, "" if findings_only else _anchor(entry, whole))
    words: list[Word] = [name, ": ", *_claimed(entry), ". "]
    point = [] if findings_only else _point(entry)
    if result.verdict == "undecided":
        words.append("It is undecided. ")
    elif point or not result.repair:
        words += point or ["As stated, it is false. "]
    if result.repair:
        words += ["It holds", *content.condition(result.repair), ". "]
    for other in whole.variants(entry):
        fate = "is proved" if other.result.verdict == "proved" else "passed every test"
        words += [f"A variant {fate}: ", *_claimed(other, entry), ". "]
    return [*words, *_bed(entry)]


def _point(entry: Finding) -> Words:
    steps = entry.result.steps
    opening, *rest = content.sentence(steps[0]) if steps else [""]
    return ["It fails at ", *rest, " "] if opening == "Take " else []


def _claimed(entry: Finding, beside: Finding | None = None) -> Words:
    """The claim in one clause. Beside another, it leaves out what the two share."""
    result, model = entry.result, public(entry.result.model)
    shared = beside.result.assumptions if beside else ()
    given = [a for a in result.assumptions if a not in shared]
    words: list[Word] = ["the same"] if beside and beside.result.claim == result.claim else []
    words = words or phrase(result.claim)
    words += [", given ", *listed(map(phrase, given))] if given else []
    scope = [f"model {model.kind}"] * (model.serial and not beside)
    scope += ["one stage"] * (model.stages == 1 and not beside)
    scope += ["compound demand"] * (model.demand == "compound" and not beside)
    read = entry.claim.reading not in ("", beside and beside.claim.reading)
    notes = [*[[", ".join(scope)]] * bool(scope), *[_reading(entry)] * read]
    if notes:
        words += [" (", *notes[0], *(word for note in notes[1:] for word in ("; ", *note)), ")"]
    return words


def _bed(entry: Finding) -> Words:
    if not (bed := entry.testbed):
        return []
    share = "all" if bed.holds == bed.systems else f"{bed.holds or 'none'} of the"
    tried = " tried" * (bed.systems != bed.size)
    words: list[Word] = [
        f"On the test bed of {bed.section} it holds in {share} {bed.systems} systems{tried}"
    ]
    if bed.resolved:
        exact = listed([Math(Name(name), entry.result.claim.notation)] for name in bed.optimum)
        words += ["; the same claim about the exact ", *exact]
        words += [f" holds in {bed.agrees or 'none'} of {bed.resolved} solved again"]
    return [*words, "."]


def _detail(entry: Finding, anchor: str, *, alone: bool) -> Iterator[Block]:
    result, claim = entry.result, entry.claim
    note = ", ".join(filter(None, (claim.source * alone, result.verdict)))
    body = content.statement(result, domain=alone or public(result.model).serial)
    yield Statement(body, f"Claim {claim.id}", note, anchor)
    if claim.reading:
        yield Paragraph(["Reading: ", *_reading(entry), "."])
    if entry.testbed:
        yield Paragraph(_bed(entry))
    yield from content.evidence(result, "Repair")


def _notation(findings: Sequence[Finding], *, steps: bool) -> list[Block]:
    """One glossary for each model. Each has only what those before it lack."""
    groups: dict[tuple[str, str], list[Math]] = {}
    models: dict[tuple[str, str], Model] = {}
    for entry in findings:
        result = entry.result
        shown = [result.claim, *result.assumptions]
        shown += [result.repair.condition] if result.repair else []
        key = public(result.model).kind, public(result.model).demand
        groups.setdefault(key, []).extend(content.formulas(result) if steps else shown)
        models.setdefault(key, entry.claim.model)
    blocks: list[Block] = []
    told: set[str] = set()
    for key in sorted(groups, key=lambda key: (key[0], key[1] != "poisson")):
        model, shown = models[key], groups[key]
        if not model.serial:
            claims = [m for f in findings for m in (f.result.claim, *f.result.assumptions)]
            domain = setting(model, claims)
            blocks += [*[Paragraph(domain)] * bool(domain), *glossary(model, shown)]
            continue
        if len({formula.notation for formula in shown}) > 1:
            general = SerialNotation(
                model.latex,
                kind=model.kind,
                demand=model.demand,
                stage="N" if model.kind == "RQ" else "j",
            )
            shown = [replace(formula, notation=general) for formula in shown]
        opening = f"In {described(model).partition(' and ')[0]},"
        blocks += glossary(model, shown, opening, told)
    if len({getattr(f.result.claim.notation, "single", False) for f in findings}) > 1:
        blocks.append(Paragraph(["With one stage, the stage and the bounding system go unmarked."]))
    return [Heading("Notation"), *blocks] if blocks else []


def _anchor(entry: Finding, whole: Audit) -> str:
    return f"claim-{[f.claim.id for f in whole.findings].index(entry.claim.id) + 1}"


def _reading(entry: Finding) -> Words:
    """The paper's readings have symbols in them; a user's are text."""
    return prose(entry.claim.reading) if _of_paper(entry.claim) else [entry.claim.reading]


def _of_paper(claim: Claim) -> bool:
    return _paper().get(claim.id) == claim


@cache
def _paper() -> dict[str, Claim]:
    return {claim.id: claim for claim in paper_claims()}
