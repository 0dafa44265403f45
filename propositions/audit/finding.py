"""What became of one claim, and the words for it that every kind of report shares."""

from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING, Any

from propositions.claim import Claim
from propositions.model import public
from propositions.paper.claims import of_paper
from symbolic.explain.legend import phrase
from symbolic.language.tree import Name
from symbolic.result import Result, written
from symbolic.typeset.blocks import Block, Paragraph, Statement, Word, Words, listed, prose
from symbolic.typeset.formulas import Math
from symbolic.typeset.markdown import markdown

if TYPE_CHECKING:  # It loads the solvers, which the audit of a free model does not need.
    from propositions.exact.testbed import BedCheck

VERDICTS = ("proved", "refuted", "tested", "undecided")


@dataclass(frozen=True)
class Finding:
    claim: Claim
    result: Result
    testbed: "BedCheck | None" = None

    @property
    def stands(self) -> bool:
        return self.result.verdict in ("proved", "tested")

    def to_dict(self, steps: bool = False) -> dict[str, Any]:
        claim = self.claim
        about = {"id": claim.id, "source": claim.source, "reading": claim.reading or None}
        kind = {"approximate": claim.approximate, "variant": claim.variant}
        bed = self.testbed and self.testbed.to_dict()
        return about | kind | self.result.to_dict(steps=steps) | {"testbed": bed}

    def __str__(self) -> str:
        claim = self.claim
        lines = [f"{claim.id} ({self.origin})" if claim.source else claim.id, str(self.result)]
        if claim.reading:
            lines.append(f"Reading: {claim.reading}.")
        if self.testbed:
            lines.append(f"Test bed: {self.testbed}.")
        return "\n".join(lines)

    @property
    def origin(self) -> str:
        source = self.claim.source
        return f"our variant of {source}" if self.claim.variant else source

    def blocks(self) -> list[Block]:
        """The result as it is written alone, under this claim's name."""
        blocks = written(self.result)
        place = next(
            n
            for n, block in enumerate(blocks)
            if isinstance(block, Statement) and not block.label.startswith("Lemma")
        )
        head = blocks[place]
        assert isinstance(head, Statement)
        note = ", ".join(filter(None, (self.origin, self.result.verdict)))
        named: list[Block] = [replace(head, label=f"Claim {self.claim.id}", note=note)]
        if self.claim.reading:
            named.append(Paragraph(["Reading: ", *self.reading(), "."]))
        if self.testbed:
            named.append(Paragraph(self.on_bed()))
        return [*blocks[:place], *named, *blocks[place + 1 :]]

    def _repr_markdown_(self) -> str:
        return markdown(self.blocks())

    def reading(self) -> Words:
        """The paper's readings have symbols in them; a user's are text."""
        return prose(self.claim.reading) if of_paper(self.claim) else [self.claim.reading]

    @property
    def scope(self) -> str:
        """Which of the paper's systems it is about, if any."""
        model = public(self.result.model)
        if not model.serial:
            return ""
        words = [f"model {model.kind}"]
        if model.stages:
            words.append("one stage" if model.stages == 1 else f"{model.stages} stages")
        if model.stage:
            words.append(f"stage {model.stage}")
        if model.demand == "compound":
            words.append("compound demand")
        return ", ".join(words)

    def beyond(self, shared: Iterable[Math]) -> list[Math]:
        """Its assumptions, but for those that are stated elsewhere."""
        known = {formula.text for formula in shared}
        return [formula for formula in self.result.assumptions if formula.text not in known]

    def clause(self, shared: Iterable[Math] = ()) -> list[Word]:
        """The claim and its assumptions, for the middle of a sentence."""
        words = phrase(self.result.claim)
        if given := self.beyond(shared):
            words += [", given ", *listed(map(phrase, given))]
        return words

    def on_bed(self) -> list[Word]:
        if not (bed := self.testbed):
            return []
        share = "all" if bed.holds == bed.systems else f"{bed.holds or 'none'} of the"
        systems = "systems" if bed.systems == bed.size else "systems tried"
        words: list[Word] = [
            f"On the test bed of {bed.section} it holds in {share} {bed.systems} {systems}"
        ]
        if bed.resolved:
            exact = listed([Math(Name(name), self.result.claim.notation)] for name in bed.optimum)
            words += ["; the same claim about the exact ", *exact]
            words += [f" holds in {bed.agrees or 'none'} of {bed.resolved} solved again"]
        return [*words, "."]


def counts(findings: Iterable[Finding]) -> dict[str, int]:
    found = Counter[str](finding.result.verdict for finding in findings)
    return {verdict: found[verdict] for verdict in VERDICTS}


def by_source(findings: Iterable[Finding]) -> dict[str, list[Finding]]:
    found: dict[str, list[Finding]] = {}
    for finding in findings:
        found.setdefault(finding.claim.source, []).append(finding)
    return found


def split(findings: Sequence[Finding]) -> tuple[list[Finding], list[Finding]]:
    """The source's own claims, and our variants."""
    return [f for f in findings if not f.claim.variant], [f for f in findings if f.claim.variant]


def shared_assumptions(findings: Sequence[Finding]) -> list[Math]:
    texts = [{formula.text for formula in f.result.assumptions} for f in findings]
    return [a for a in findings[0].result.assumptions if all(a.text in own for own in texts)]


def amendments(finding: Finding, findings: Iterable[Finding]) -> Iterator[Finding]:
    """The amended claims that stand: `ID-corrected`, or this one with other assumptions."""
    claim = finding.claim
    for other in findings:
        amends = other.claim.id.startswith(f"{claim.id}-") or (
            (other.claim.statement, other.claim.source) == (claim.statement, claim.source)
            and other.claim.id.rpartition("/")[0] == claim.id.rpartition("/")[0]
        )
        same_model = replace(other.claim.model, assume=claim.model.assume) == claim.model
        if amends and same_model and other.stands:
            yield other
