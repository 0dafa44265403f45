"""The lemmas that proofs cite, each stated once and numbered."""

from collections.abc import Sequence
from dataclasses import replace

from symbolic.typeset.blocks import Block, Citation, Paragraph, Proof, Statement, Styled


def stated_once(blocks: Sequence[Block]) -> tuple[list[Block], list[Block]]:
    """The blocks with each citation as a number, and the lemmas that those numbers refer to."""
    cited: dict[str, Citation] = {}

    def reference(citation: Citation) -> Styled:
        cited.setdefault(citation.title, citation)
        n = list(cited).index(citation.title) + 1
        return Styled("plain", f"Lemma {n}", f"lemma-{n}")

    def numbered(paragraph: Paragraph) -> Paragraph:
        parts = [reference(p) if isinstance(p, Citation) else p for p in paragraph.parts]
        return replace(paragraph, parts=parts)

    found: list[Block] = []
    for block in blocks:
        if isinstance(block, Proof):
            found.append(replace(block, paragraphs=list(map(numbered, block.paragraphs))))
        else:
            found.append(numbered(block) if isinstance(block, Paragraph) else block)
    lemmas: list[Block] = []
    for n, lemma in enumerate(cited.values(), 1):
        lemmas.append(Statement(Paragraph(lemma.statement), f"Lemma {n}", anchor=f"lemma-{n}"))
        lemmas.append(Proof("Proof", [Paragraph(lemma.proof)]))
    return found, lemmas
