"""The lemmas that proofs cite, each stated once and numbered."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field, replace

from symbolic.explain.passages import paragraphs, varied
from symbolic.explain.steps import Step
from symbolic.typeset.blocks import Block, Citation, Paragraph, Proof, Statement, Styled


@dataclass(frozen=True)
class Lemma(Citation):
    statement: tuple[Step, ...] = field(compare=False)
    proof: tuple[Step, ...] = field(compare=False)


def _numbers(words: Iterable[object]) -> dict[Lemma, int]:
    """In the order of citation, but each after the lemmas that it cites itself."""
    found: dict[Lemma, int] = {}

    def visit(word: object) -> None:
        if isinstance(word, Lemma) and word not in found:
            for step in (*word.statement, *word.proof):
                for inner in step.words:
                    visit(inner)
            found[word] = len(found) + 1

    for word in words:
        visit(word)
    return found


def stated_once(blocks: Sequence[Block]) -> tuple[list[Block], list[Block]]:
    """The blocks with each citation as a number, and the lemmas that those numbers refer to."""
    inside = (block.paragraphs if isinstance(block, Proof) else [block] for block in blocks)
    every = (p for group in inside for p in group if isinstance(p, Paragraph))
    numbers = _numbers(part for paragraph in every for part in paragraph.parts)
    links = {key: Styled("plain", f"Lemma {n}", f"lemma-{n}") for key, n in numbers.items()}

    def linked(paragraph: Paragraph) -> Paragraph:
        parts = [links[part] if isinstance(part, Lemma) else part for part in paragraph.parts]
        return replace(paragraph, parts=parts)

    def numbered(block: Block) -> Block:
        if isinstance(block, Proof):
            return replace(block, paragraphs=list(map(linked, block.paragraphs)))
        return linked(block) if isinstance(block, Paragraph) else block

    lemmas: list[Block] = []
    for lemma, link in links.items():
        lemmas.append(
            Statement(linked(paragraphs(lemma.statement)[0]), link.text, anchor=link.target)
        )
        lemmas.append(numbered(Proof("Proof", paragraphs(lemma.proof))))
    return list(map(numbered, blocks)), lemmas


def as_lines(steps: Sequence[Step]) -> list[str]:
    """The steps as text, and after them the lemmas that they cite."""
    numbers = _numbers(word for step in steps for word in step.words)

    def line(step: Step) -> str:
        words = (f"Lemma {numbers[w]}" if isinstance(w, Lemma) else w for w in step.words)
        return str(replace(step, words=tuple(words)))

    found = list(map(line, varied(steps)))
    for lemma, n in numbers.items():
        found.append(f"Lemma {n}. {' '.join(map(line, lemma.statement))}")
        found += [line(replace(step, depth=step.depth + 1)) for step in lemma.proof]
    return found
