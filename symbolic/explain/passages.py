"""Steps as paragraphs, and several proofs as one."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace

from symbolic.explain.steps import Step
from symbolic.typeset.blocks import Display, Paragraph, Word, prose
from symbolic.typeset.formulas import Math

_VERBS = ("give", "hold")
_SECOND_TIME = {
    "Hence": "Thus",
    "We have": "Also,",
    "Note that": "Also,",
    "By inspection,": "Likewise,",
}
_SECOND_TIME |= dict.fromkeys(
    ("Differentiating gives", "Implicit differentiation gives", "By the conditions,"), "Likewise,"
)


def words_of(step: Step) -> list[Word]:
    found: list[Word] = []
    for part in step.words:
        found += prose(part) if isinstance(part, str) else [part]
    return found


def formulas_of(steps: Iterable[Step]) -> list[Math]:
    parts = (part for step in steps for part in (*step.words, step.display))
    return [part for part in parts if isinstance(part, Math)]


def paragraphs(steps: Sequence[Step]) -> list[Paragraph]:
    """Steps run on until the case changes, and a case's first step follows its heading."""
    found: list[Paragraph] = []
    depth = 0
    for n, step in enumerate(varied(steps)):
        parts: list[Word | Display] = [*words_of(step)]
        if step.display:
            runs_on = n + 1 < len(steps) and steps[n + 1].continues
            is_subject = runs_on and str(steps[n + 1].words[0]).startswith(_VERBS)
            parts.append(Display(step.display, "" if is_subject else "," if runs_on else "."))
        opens_case = _heads(steps, n)
        if found and depth == step.depth and not (opens_case or step.opens):
            found[-1] = Paragraph([*found[-1].parts, " ", *parts], found[-1].depth)
        else:
            found.append(Paragraph(parts, step.depth))
        depth = step.depth + 1 if opens_case else step.depth
    return found


def varied(steps: Sequence[Step]) -> list[Step]:
    """Two sentences in a row do not open with the same words."""
    found: list[Step] = []
    for step in steps:
        last = next((s for s in reversed(found) if s.words and not s.continues), None)
        before = last.words[0] if last and last.depth == step.depth else ""
        first = step.words[0] if step.words else ""
        for usual, instead in _SECOND_TIME.items():
            if all(isinstance(text, str) and text.startswith(usual) for text in (before, first)):
                step = replace(step, words=(instead + str(first)[len(usual) :], *step.words[1:]))
        is_reason = first == "Since " and step.words[2:3] == (",",)
        if is_reason and last and last.words[:3] == step.words[:3]:
            step = replace(step, words=("Likewise,", *step.words[3:]))
        found.append(step)
    return found


def _heads(steps: Sequence[Step], n: int) -> bool:
    return n + 1 < len(steps) and steps[n + 1].depth > steps[n].depth and not steps[n].display


def without_repeats(steps: Sequence[Step]) -> list[Step]:
    """A formula that has been asserted in a case is not asserted again inside that case."""
    found, said, repeated = list[Step](), dict[str, int](), False
    for step in steps:
        said = {formula: depth for formula, depth in said.items() if depth <= step.depth}
        if not step.continues:
            aside = step.words[:1] != ("Hence",)
            again = aside and any(str(formula) in said for formula in step.asserted)
            repeated = again or (bool(step.display or step.once) and str(step) in said)
        if not repeated:
            found.append(step)
            said = {str(formula): step.depth for formula in (*step.asserted, step)} | said
    return found


def untold(steps: Sequence[Step], context: object, told: set[object]) -> list[Step]:
    """The steps without the arguments that `told` has under the same context, which it gains.

    An argument is a run of steps up to one that `concludes`.
    """
    found: list[Step] = []
    for argument in _arguments(steps):
        if (key := (context, tuple(map(str, argument)))) not in told:
            told.add(key)
            found += argument
    return found


def _arguments(steps: Sequence[Step]) -> Iterator[Sequence[Step]]:
    start = 0
    for n, step in enumerate(steps, 1):
        if (step.concludes and not step.depth) or n == len(steps):
            yield steps[start:n]
            start = n
