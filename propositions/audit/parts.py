"""The claims of each source as one proposition: its parts, one proof, and what does not stand."""

import re
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from itertools import groupby
from string import ascii_lowercase
from typing import Any

from propositions.audit.failures import name
from propositions.audit.finding import Finding, by_source, shared_assumptions
from propositions.model import public
from propositions.paper.claims import of_paper
from symbolic.explain.legend import phrase
from symbolic.explain.passages import paragraphs
from symbolic.language.tree import Call, is_shape, names
from symbolic.result import Result, condition, joint_proof
from symbolic.typeset.blocks import (
    Block,
    Heading,
    Items,
    Paragraph,
    Part,
    Proof,
    Statement,
    Styled,
    Word,
    Words,
    listed,
    prose,
)
from symbolic.typeset.formulas import Math, predicate

_WITH_SIZES = (
    "A step that is cited from Poisson demand is read with the mean and the variance of compound "
    "demand, and with μ and σ held fixed."
)


@dataclass(frozen=True)
class _Part:
    """Proved claims that one sentence states, or a refuted claim under its repair."""

    label: str
    findings: Sequence[Finding]

    @property
    def proofs(self) -> list[Result]:
        results = (finding.result for finding in self.findings)
        return [result.repair.proof if result.repair else result for result in results]


class Propositions:
    """Writes the sources in order. An argument that was given before is cited, not repeated."""

    def __init__(self, findings: Sequence[Finding]) -> None:
        self.findings, self.shared = findings, shared_assumptions(findings)
        # An argument, with its assumptions first → its source and part
        self._given: dict[Any, tuple[str, str]] = {}

    def blocks(self) -> Iterator[Block]:
        sources = by_source(self.findings)
        for source, findings in sources.items():
            if source or len(sources) > 1:
                yield Heading(source or "Other claims", 2)
            yield from self._source(source or "Proposition", findings)

    def _source(self, source: str, findings: Sequence[Finding]) -> Iterator[Block]:
        labels, placed = _labels(), dict[str, str]()
        for scope in dict.fromkeys(finding.scope for finding in findings):
            within = [finding for finding in findings if finding.scope == scope]
            proved = [f for f in within if f.result.verdict == "proved" or f.result.repair]
            if parts := [_Part(next(labels), list(run)) for _, run in groupby(proved, _pattern)]:
                opening = Paragraph([f"In {scope}:"] if scope else [])
                yield Statement(opening, source, parts=[self._stated(part) for part in parts])
                yield Proof("Proof", self._proof(source, parts))
                yield from _beside_the_optimum(parts)
                placed |= {f.claim.id: part.label for part in parts for f in part.findings}
        for finding in findings:
            if not finding.stands:
                yield from self._failure(finding)
        if tested := [f for f in findings if f.result.verdict == "tested"]:
            yield Paragraph([Styled("strong", "Tested, not proved.")])
            yield Items([self._tested(finding) for finding in tested])
        yield from _remarks(findings, placed)

    def _stated(self, part: _Part) -> Part:
        first = part.findings[0]
        result, ids = first.result, listed(([name(f)] for f in part.findings), ", ")
        claimed = phrase(result.claim)
        if len(part.findings) > 1:
            claimed = _several([finding.result.claim for finding in part.findings])
        if result.repair:
            claimed += condition(result.repair)
            ids += [", repaired"]
        elif first.claim.variant:
            ids += [", ours"]
        return Part(part.label, [*self._supposing(first), *claimed, ". [", *ids, "]"])

    def _supposing(self, finding: Finding) -> list[Word]:
        result = finding.result
        stages = [Math(tree, result.claim.notation) for tree in result.domain.narrowing]
        given = [*finding.beyond(self.shared), *stages]
        return ["For ", *listed(map(phrase, given)), ": "] if given else []

    def _proof(self, source: str, parts: Sequence[_Part]) -> list[Paragraph]:
        found: list[Paragraph] = []
        poisson = any("compound" not in finding.scope for finding in self.findings)
        if poisson and any(_sizes_stay(result) for part in parts for result in part.proofs):
            found.append(Paragraph([_WITH_SIZES]))
        repeating = False
        for part in parts:
            arguments: set[object] = set()
            joint_proof(part.proofs, arguments)
            self._carry_over(arguments, all(map(_sizes_stay, part.proofs)))
            earlier = [place for key, place in self._given.items() if key in arguments]
            cited = listed(
                [label if other == source else f"{other}{label}"]
                for other, label in dict.fromkeys(earlier)
            )
            new = joint_proof(part.proofs, set(self._given))
            self._given |= dict.fromkeys(arguments - self._given.keys(), (source, part.label))
            words: list[Word] = [f"{part.label} "]
            if not new:
                words += ["As in ", *cited, "."] if cited else ["This is immediate."]
                before = [*found.pop().parts, " "] if repeating else []
                found.append(Paragraph([*before, *words]))
            else:
                words += ["We use the steps of ", *cited, ". "] if cited else []
                found += [replace(new[0], parts=[*words, *new[0].parts]), *new[1:]]
            converse = [p for f in part.findings for p in paragraphs(f.result._converse)]
            found += converse
            repeating = not (new or converse)
        return found

    def _carry_over(self, arguments: Iterable[Any], sizes_stay: bool) -> None:
        """What was shown under fewer assumptions need not be shown again.

        Nor need what differs from the Poisson case only in its notation, if the sizes stay put.
        """
        for assumed, words in arguments:
            alike = (words, tuple(map(_as_poisson, words)) if sizes_stay else words)
            for (fewer, said), place in list(self._given.items()):
                if said in alike and set(fewer) <= set(assumed):
                    self._given.setdefault((assumed, words), place)

    def _failure(self, finding: Finding) -> Iterator[Block]:
        result = finding.result
        scope = [f" ({finding.scope})"] if finding.scope else []
        body = Paragraph([*self._supposing(finding), *phrase(result.claim), *scope, "."])
        note = f"ours, {result.verdict}" if finding.claim.variant else result.verdict
        yield Statement(body, f"Claim {finding.claim.id}", note)
        steps = paragraphs(result.steps)
        if result.verdict == "refuted" and steps:
            yield Proof("Counterexample", steps)
        else:
            yield from steps

    def _tested(self, finding: Finding) -> Words:
        result = finding.result
        words = [*self._supposing(finding), *phrase(result.claim), f" ({finding.scope}). "]
        systems = "the one system" if result.cases == 1 else f"{result.cases} systems"
        ours = ", ours" if finding.claim.variant else ""
        return [*words, f"No failure in {systems}. [", name(finding), f"{ours}]"]


def _remarks(findings: Sequence[Finding], placed: Mapping[str, str]) -> Iterator[Block]:
    """Each warning, reading and note once, with the parts or the claims that it is about."""
    about: dict[tuple[str, str], list[Finding]] = {}
    for finding in findings:
        for remark in _said_of(finding):
            about.setdefault(remark, []).append(finding)
    items: list[Words] = []
    for (kind, text), some in about.items():
        places = dict.fromkeys(placed.get(f.claim.id) or name(f) for f in some)
        where = [" on ", *listed([place] for place in places)] if len(some) < len(findings) else []
        plain = kind == "Reading" and not of_paper(some[0].claim)  # a user's text
        label = Styled("strong" if kind == "Warning" else "emph", kind)
        items.append([label, *where, ": ", *([text] if plain else prose(text))])
    if items:
        yield Items(items)


def _said_of(finding: Finding) -> Iterator[tuple[str, str]]:
    result, claim = finding.result, finding.claim
    yield from (("Warning", text) for text in result.warnings)
    readings = claim.reading.split("; ") if of_paper(claim) else [claim.reading]
    yield from (("Reading", f"{text}.") for text in readings if text)
    # The notation gives the ranges and a free model's readings, and each part its own stages.
    domain = result.domain
    told = replace(domain, assumed=(), readings=() if finding.scope else domain.readings)
    elsewhere = (*told.sentences(), *result.warnings)
    yield from (("Note", text) for text in result.notes if text not in elsewhere)


def _sizes_stay(result: Result) -> bool:
    """Whether demand is compound, and the claim says nothing of μ and σ."""
    stated = names(*(formula.tree for formula in (result.claim, *result.assumptions)))
    return public(result.model).demand == "compound" and not stated & {"mu", "sigma"}


def _as_poisson(sentence: str) -> str:
    """The same words with μ = 1 and σ = 0."""
    plain = re.sub(r"√Var\[D̃(_\w)\]·?", r"√(λL̃\1)", sentence.replace(", μ, σ)", ")"))
    return re.sub("·?μ", "", plain)


def _labels() -> Iterator[str]:
    prefix = ""
    while True:
        for letter in ascii_lowercase:
            yield f"({prefix}{letter})"
        prefix += "a"


def _pattern(finding: Finding) -> object:
    """The same for claims that differ only in the quantity that has a shape."""
    result, tree = finding.result, finding.result.claim.tree
    if result.verdict != "proved" or not is_shape(tree):
        return finding.claim.id
    assert isinstance(tree, Call)
    if not predicate(tree).startswith(" is "):
        return finding.claim.id
    given = [formula.text for formula in result.assumptions], result.domain.narrowing
    return tree.fn, tree.args[1:], given, finding.claim.variant, result.claim.notation


def _several(claims: Sequence[Math]) -> list[Word]:
    """f and g are increasing in x."""
    shapes = [claim.tree for claim in claims if isinstance(claim.tree, Call)]
    quantities = listed([replace(claims[0], tree=shape.args[0])] for shape in shapes)
    moving = replace(claims[0], tree=shapes[0].args[1])
    return [*quantities, predicate(shapes[0]).replace(" is ", " are ", 1), moving]


def _beside_the_optimum(parts: Sequence[_Part]) -> Iterator[Block]:
    """Whether the exact optimum, on the paper's own systems, moves as the proved parts say."""
    beds = {
        part.label: bed
        for part in parts
        for finding in part.findings[:1]
        if finding.stands and (bed := finding.testbed) and bed.resolved
    }
    if not beds:
        return
    differing: list[Words] = [
        [f"{label} in {bed.resolved - bed.agrees} of {bed.resolved}"]
        for label, bed in beds.items()
        if bed.agrees < bed.resolved
    ]
    section = next(iter(beds.values())).section
    opening = f"With the exact optimum in the place of each bound, on systems of {section}, "
    if differing:
        yield Paragraph([opening, "these parts fail: ", *listed(differing), "."])
    else:
        yield Paragraph([opening, "no part that was tried fails."])
