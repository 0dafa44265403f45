"""A list of claims, each decided, and set beside the paper's own test bed where it applies."""

import re
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass, field, replace
from functools import partial
from typing import TYPE_CHECKING, Any

from propositions.audit import writeup
from propositions.audit.diagnosis import diagnose
from propositions.audit.finding import Finding, amendments, by_source, counts, split
from propositions.audit.summary import summary
from propositions.claim import Claim
from propositions.decide import decide
from propositions.paper.claims import paper_claims
from symbolic.language.errors import ClaimError, nearest, quoted
from symbolic.language.parse import parse
from symbolic.models.question import Question
from symbolic.result import Result
from symbolic.typeset.blocks import Block
from symbolic.typeset.markdown import markdown

if TYPE_CHECKING:
    from propositions.exact.testbed import BedCheck

__all__ = ["Audit", "Finding", "audit", "paper_claims", "select"]

_TITLE = re.compile(
    r"^(propositions?|props?|theorems?|thm|lemmas?|corollary|eq(uation)?)(\b\.?\s*|(?=\d))", re.I
)


@dataclass(frozen=True)
class Audit:
    title: str
    findings: tuple[Finding, ...]
    file: str | None = field(default=None, compare=False)  # which no report may overwrite
    timeout: float = field(default=30.0, compare=False)

    @property
    def counts(self) -> dict[str, int]:
        """Of all the findings, our variants among them."""
        return counts(self.findings)

    def by_source(self) -> dict[str, "Audit"]:
        return {s: Audit(s, tuple(part)) for s, part in by_source(self.findings).items()}

    def variants(self, finding: Finding) -> Iterator[Finding]:
        """The amended claims that stand: `ID-corrected`, or this one with other assumptions."""
        return amendments(finding, self.findings)

    def __getitem__(self, claim_id: str) -> Finding:
        return {finding.claim.id: finding for finding in self.findings}[claim_id]

    def to_dict(self, steps: bool = False) -> dict[str, Any]:
        own, variants = split(self.findings)
        return {
            "title": self.title,
            "counts": self.counts,
            "source_counts": counts(own),
            "variant_counts": counts(variants),
            "causes": [found.to_dict() for found in diagnose(self.findings)[0]],
            "claims": [finding.to_dict(steps) for finding in self.findings],
        }

    def heading(self, *, findings_only: bool = False) -> str:
        return f"{self.title}: {'findings' if findings_only else 'audit'}"

    def blocks(self, *, findings_only: bool = False) -> list[Block]:
        if findings_only:
            return writeup.findings_alone(self.findings)
        return writeup.report(self.findings, self.timeout)

    def __str__(self) -> str:
        return summary(self.title, self.findings)

    __repr__ = __str__

    def _repr_markdown_(self) -> str:
        return markdown(writeup.overview(self.title, self.findings))


def select(claims: Sequence[Claim], wanted: Iterable[str]) -> list[Claim]:
    """`12` takes all of Proposition 12, `12.4` its parts 4a and 4b, and an id one claim."""
    chosen: set[str] = set()
    for name in _without_titles(wanted, claims):
        prefix = re.compile(
            re.escape(name) + r"([a-z]?([./-]|$))"
            if name[-1:].isdigit()
            else re.escape(name) + "([./-]|$)"
        )
        if not (ids := {claim.id for claim in claims if prefix.match(claim.id)}):
            known = {claim.id for claim in claims}
            groups = ", ".join(dict.fromkeys(re.split("[./]", claim.id)[0] for claim in claims))
            raise ClaimError(
                f"no claim is named {quoted(name)}{nearest(name, known) or f'; there are {groups}'}"
            )
        chosen |= {name} if name in ids else ids
    return [claim for claim in claims if claim.id in chosen or not chosen]


def _without_titles(wanted: Iterable[str], claims: Sequence[Claim]) -> Iterator[str]:
    """`Proposition 12` and `Prop. 12(4)` are `12` and `12.4`, and a source names all its claims."""
    ids = {claim.id for claim in claims}
    for name in wanted:
        cited = [claim.id for claim in claims if claim.source.lower() == name.strip().lower()]
        if name in ids:
            yield name
        elif cited and name:
            yield from cited
        elif (bare := _TITLE.sub("", name.strip())) or not name.strip():
            yield re.sub(r"\s*\((\w+)\)", r".\1", bare).lstrip(".")


class _Listener:
    """Passes on the first finding that it hears of each claim."""

    def __init__(self, on_verdict: Callable[[Finding], object] | None = None) -> None:
        self._on_verdict, self._heard = on_verdict, set[str]()

    def __call__(self, outcome: object) -> None:
        if self._on_verdict and isinstance(outcome, Finding):
            if outcome.claim.id not in self._heard:
                self._on_verdict(outcome)
            self._heard.add(outcome.claim.id)

    def __reduce__(self) -> tuple[Any, ...]:
        """The copy that goes to a worker with its task passes on nothing."""
        return _Listener, ()


def audit(
    title: str,
    claims: Sequence[Claim],
    timeout: float,
    seed: int,
    run: Callable[..., list[Any]],
    on_verdict: Callable[[Finding], object] | None = None,
) -> Audit:
    """Claims of one model share their test bed's solutions, so each bed is one task."""
    beds: dict[tuple[str, str], list[Claim]] = {}
    for claim in claims:
        if claim.model.serial:
            beds.setdefault((claim.model.kind, claim.model.demand), []).append(claim)
    tasks: list[Callable[[], Any]] = [partial(_on_bed, group, timeout) for group in beds.values()]
    listener = _Listener(on_verdict)
    tasks += [partial(_decided, claim, timeout, seed, listener) for claim in claims]
    done = run(tasks, on_done=listener)
    on_bed = {key: check for checks in done[: len(beds)] for key, check in checks.items()}
    findings = tuple(_with_bed(found, on_bed.get(found.claim.id)) for found in done[len(beds) :])
    return Audit(title, findings, timeout=timeout)


def _with_bed(found: Finding, on_bed: "BedCheck | str | None") -> Finding:
    if not isinstance(on_bed, str):
        return replace(found, testbed=on_bed)
    note = f"The claim was not tried on the paper's test bed: {on_bed}."
    return replace(found, result=replace(found.result, notes=(*found.result.notes, note)))


def _decided(claim: Claim, timeout: float, seed: int, listener: _Listener) -> Finding:
    def early(result: Result) -> None:
        listener(Finding(claim, result))

    try:
        question = Question(parse(claim.statement), claim.model)
        return Finding(claim, decide(question, timeout, seed, on_verdict=early))
    except ClaimError as error:
        raise ClaimError(f"claim {quoted(claim.id)}: {error}") from None


def _on_bed(claims: Sequence[Claim], timeout: float) -> dict[str, "BedCheck | str | None"]:
    """How each claim fares, or why it was not tried. No verdict rests on the bed."""
    from propositions.exact.confirm import OutOfTime
    from propositions.exact.testbed import on_testbed

    found: dict[str, BedCheck | str | None] = {}
    for claim in claims:
        try:
            found[claim.id] = on_testbed(claim, timeout)
        except OutOfTime:
            found[claim.id] = f"the time limit of {timeout:g} s ran out"
        except Exception as error:
            found[claim.id] = str(error) or type(error).__name__
    return found
