"""What comes back from deciding a claim, and how it is written up."""

from collections.abc import Callable, Iterable, Iterator, Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any, Literal

from symbolic.algebra.polynomials import TooLarge
from symbolic.deadline import OutOfTime, within
from symbolic.explain.legend import cautions, glossary, phrase, remarks, setting, supposing
from symbolic.explain.lemmas import as_lines, stated_once
from symbolic.explain.passages import formulas_of, paragraphs, untold
from symbolic.explain.proofs import converse_steps
from symbolic.explain.steps import Step, sentence
from symbolic.kernel.certificate import Verification
from symbolic.models.domain import Domain
from symbolic.models.model import Model
from symbolic.models.question import Question
from symbolic.typeset.blocks import Block, Display, Paragraph, Proof, Statement, Word
from symbolic.typeset.formulas import Math
from symbolic.typeset.markdown import markdown
from symbolic.typeset.widths import width

Verdict = Literal["proved", "refuted", "tested", "undecided"]

WRITING_SECONDS = 30.0
DISPLAYED = 22.0  # ems: a wider claim is set on a line of its own


@dataclass(frozen=True)
class Repair:
    """A condition under which a refuted claim is proved. With `exact` it is also necessary.

    `solved` is the condition in plainer words, such as a bound by a root, if there are any.
    """

    condition: Math
    proof: "Result"
    solved: tuple[str | Math, ...] = ()

    @property
    def exact(self) -> bool:
        return bool(self.proof.verification and self.proof.verification.converse)

    def __str__(self) -> str:
        words = "".join(map(str, self.solved or (self.condition,)))
        return f"{'if and only if' if self.exact else 'if'} {words}"


@dataclass(frozen=True, kw_only=True)
class Result:
    """A verdict with its evidence.

    counterexample  name → number as text; `N`, `j` and `i` are the stages
    compared_with   the other values of the parameter that moves, for a claim such as `increasing`
    functions       the formula that a counterexample puts for each undefined function
    thresholds      for a proved `threshold`, in each case: the side, and the critical value
    certificate     what `verify` rechecks, as JSON takes it
    cases, seed     how many systems a claim about exact quantities was tried on, and from what seed
    notes           how the claim was read, and all that the verdict takes for granted
    warnings        why a true verdict may not answer what was meant
    domain          the symbols' ranges and the standing assumptions that the notes tell of
    verification    the kernel's word, which "proved" and "refuted" cannot do without
    """

    claim: Math
    model: Model
    verdict: Verdict
    counterexample: Mapping[str, str] | None = None
    compared_with: tuple[Mapping[str, str], ...] = ()
    functions: Mapping[str, str] = field(default_factory=dict)
    repair: Repair | None = None
    thresholds: tuple[Mapping[str, Any], ...] = ()
    certificate: Mapping[str, Any] | None = None
    cases: int | None = None
    seed: int | None = None
    notes: tuple[str, ...] = ()
    warnings: tuple[str, ...] = ()
    domain: Domain = field(default_factory=Domain)
    verification: Verification | None = field(default=None, repr=False, compare=False)
    _explain: Callable[[], tuple[Step, ...]] = field(default=tuple, repr=False, compare=False)

    def __post_init__(self) -> None:
        checked = self.verification and (self.verification.verdict, self.verification.claim)
        if self.verdict in ("proved", "refuted") and checked != (self.verdict, self.claim.text):
            raise TypeError(f"only the kernel can find that a claim is {self.verdict}")

    @cached_property
    def steps(self) -> tuple[Step, ...]:
        """The proof, the counterexample or what was tried, for a reader."""
        return self._explain()

    @cached_property
    def _converse(self) -> tuple[Step, ...]:
        """The second half of a repair that is exact."""
        if not (self.repair and self.repair.exact and self.repair.proof.certificate):
            return ()
        question, stored = Question(self.claim.tree, self.model), self.repair.proof.certificate
        try:
            return within(WRITING_SECONDS, lambda: converse_steps(question, stored))
        except (OutOfTime, TooLarge):
            return (sentence("The converse is too long to write out; the certificate holds it."),)

    @property
    def assumptions(self) -> tuple[Math, ...]:
        return tuple(Math(tree, self.claim.notation) for tree in self.model.assumptions)

    @property
    def holds_if(self) -> str | None:
        """The repair as claim text, valid as an assumption."""
        return self.repair.condition.text if self.repair else None

    def to_dict(self, steps: bool = True) -> dict[str, Any]:
        solved = "".join(map(str, self.repair.solved)) if self.repair else ""
        return {
            "statement": self.claim.text,
            "model": self.model.to_dict(),
            "verdict": self.verdict,
            "counterexample": self.counterexample and dict(self.counterexample),
            "compared_with": [dict(point) for point in self.compared_with],
            "functions": dict(self.functions),
            "holds_if": self.holds_if,
            "holds_iff": self.repair.exact if self.repair else None,
            "holds_if_solved": solved or None,
            "thresholds": [dict(found) for found in self.thresholds],
            "cases": self.cases,
            "seed": self.seed,
            "notes": list(self.notes),
            "warnings": list(self.warnings),
        } | ({"steps": as_lines(self.steps)} if steps else {})

    def __bool__(self) -> bool:
        raise TypeError("a result has four verdicts, not two: compare its .verdict")

    def __str__(self) -> str:
        lines = [f"{self.verdict}: {self.claim}", *(f"Warning: {w}" for w in self.warnings)]
        if self.assumptions:
            lines.append(f"Assuming {'; '.join(map(str, self.assumptions))}.")
        lines += as_lines(self.steps)
        lines += [f"The claim holds {self.repair}."] if self.repair else []
        return "\n".join([*lines, *(f"Note: {note}" for note in self.notes)])

    def __repr__(self) -> str:
        return f"<{self.verdict}: {self.claim.text}>"

    def _repr_markdown_(self) -> str:
        return markdown(written(self))


def written(found: Result) -> list[Block]:
    """The symbols and the lemmas; then a proposition and its proof, or a claim and its fate."""
    opening = setting(found.model, [found.claim, *found.assumptions], found.domain)
    notation = glossary(found.model, formulas(found), "Write")
    proved = found.verdict == "proved"
    body = statement(found, domain=not notation)
    head = Statement(body) if proved else Statement(body, "Claim", found.verdict)
    blocks, lemmas = stated_once([head, *evidence(found, "")])
    return [*(Paragraph([*opening, *p.parts]) for p in notation), *lemmas, *blocks]


def statement(found: Result, *, domain: bool = True) -> Paragraph:
    opening: list[Word] = []
    if domain:
        opening += setting(found.model, [found.claim, *found.assumptions], found.domain)
    opening += supposing(found.assumptions)
    words = phrase(found.claim)
    if len(words) == 1 and width(found.claim.latex) > DISPLAYED:
        return Paragraph([*opening, "Then" if opening else "We have", Display(found.claim)])
    return Paragraph([*opening, *(["Then "] if opening else []), *words, "."])


def evidence(found: Result, repaired: str) -> Iterator[Block]:
    """Warnings, steps and notes; then the repair with its own proof, under the label `repaired`."""
    yield from cautions(found.warnings)
    steps = paragraphs(found.steps)
    if steps and found.verdict in ("proved", "refuted"):
        yield Proof("Proof" if found.verdict == "proved" else "Counterexample", steps)
    else:
        yield from steps
    yield from remarks(found.notes, found.domain)
    if repair := found.repair:
        words = ["Under the same assumptions, ", *phrase(found.claim), *condition(repair), "."]
        yield Statement(Paragraph(words), repaired)
        if steps := [*paragraphs(repair.proof.steps), *paragraphs(found._converse)]:
            yield Proof("Proof", steps)


def joint_proof(results: Iterable[Result], told: set[object] | None = None) -> list[Paragraph]:
    """One proof of several claims. It leaves out the arguments in `told`, and adds the others."""
    told, steps = set() if told is None else told, list[Step]()
    for found in results:
        steps += untold(found.steps, tuple(map(str, found.assumptions)), told)
    return paragraphs(steps)


def condition(repair: Repair) -> list[Word]:
    return [
        " if and only if " if repair.exact else " if ",
        *(repair.solved or phrase(repair.condition)),
    ]


def formulas(found: Result) -> list[Math]:
    """All that a result shows."""
    shown = [found.claim, *found.assumptions, *formulas_of((*found.steps, *found._converse))]
    shown += [replace(found.claim, tree=tree) for tree in found.model.equations]
    return shown + (formulas(found.repair.proof) if found.repair else [])
