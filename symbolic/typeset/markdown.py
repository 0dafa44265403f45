"""Blocks as Markdown with $…$ mathematics, as Jupyter, GitHub and pandoc read it."""

import re
from collections.abc import Iterable, Sequence
from dataclasses import replace

from symbolic.typeset.blocks import (
    Block,
    Citation,
    Contents,
    Definitions,
    Display,
    Heading,
    Items,
    Paragraph,
    Proof,
    Statement,
    Styled,
    Table,
    Word,
    Words,
    headings_after,
    statement_head,
)
from symbolic.typeset.breaking import lines, packed
from symbolic.typeset.formulas import Math
from symbolic.typeset.notation import with_letters

LINE = 40.0  # ems

_RULES = {"l": ":--", "c": ":-:", "r": "--:"}
# Markdown acts on these even between dollar signs, so each is spelled another way.
_SPELLINGS = {r"\,": r"\thinspace ", r"\{": r"\lbrace ", r"\}": r"\rbrace ", "|": r"\vert "}
_SPELLINGS |= {"*": r"{\ast}", "<": r"\lt ", ">": r"\gt ", "](": "] ("}


def markdown(blocks: Iterable[Block], title: str = "") -> str:
    blocks = list(blocks)
    shown = [f"# {escape(title)}"] if title else []
    for n, block in enumerate(blocks):
        shown.append(_contents(blocks, n) if isinstance(block, Contents) else _block(block))
    return "\n\n".join(shown) + "\n"


def _contents(blocks: Sequence[Block], start: int) -> str:
    """The links are to the anchors that GitHub and pandoc give to headings."""
    rows = ["**Contents**", ""]
    for _, heading in headings_after(blocks, start):
        anchor = re.sub(r"[^\w -]", "", heading.text.lower()).replace(" ", "-")
        rows.append(f"{'  ' * (heading.level - 1)}- [{escape(heading.text)}](#{anchor})")
    return "\n".join(rows)


def escape(text: str) -> str:
    return re.sub(r"[\\`*_\[\]<>&|$#~]", r"\\\g<0>", re.sub(r"\s+", " ", text))


def _block(block: Block) -> str:
    match block:
        case Heading(text, level):
            return f"{'#' * (level + 1)} {escape(text)}"
        case Paragraph():
            return _paragraph(block)
        case Statement(body):
            opening = _paragraph(replace(body, parts=[*statement_head(block), *body.parts]))
            parts = (f"- {escape(label)} {_words(words).strip()}" for label, words in block.parts)
            return "\n".join([opening, "", *parts]).rstrip()
        case Proof(label, (first, *rest)):
            opened = replace(first, parts=[Styled("emph", f"{label}."), " ", *first.parts])
            return "\n\n".join(map(_paragraph, (opened, *rest)))
        case Items(entries):
            return "\n".join(f"- {_words(entry).strip()}" for entry in entries)
        case Table(align, header, rows):
            top = [" ".join(map(_words, column)).strip() for column in zip(*header, strict=True)]
            cells = [top, [_RULES[a] for a in align], *(map(_words, row) for row in rows)]
            return "\n".join(f"| {' | '.join(row)} |" for row in cells)
    return ""


def _paragraph(paragraph: Paragraph) -> str:
    shown = []
    for part in paragraph.parts:
        if isinstance(part, Display):
            shown.append(_display(lines(part.formula, LINE), part.after))
        elif isinstance(part, Definitions):
            shown.append(_display(packed(part.equations, LINE), "."))
        else:
            shown.append(_word(part))
    rows = "".join(shown).strip().split("\n")
    return "\n".join(("> " * paragraph.depth + row.strip()).rstrip() for row in rows)


def _display(rows: Sequence[str], after: str) -> str:
    body = r" \cr ".join(f"& {row}" for row in rows)
    latex = (
        rows[0] + after if len(rows) == 1 else rf"\begin{{aligned}} {body}{after} \end{{aligned}}"
    )
    return f"\n\n$${_math(latex)}$$\n\n"


def _words(words: Words) -> str:
    return "".join(map(_word, words))


def _word(word: Word) -> str:
    match word:
        case str() | Citation():
            return escape(str(word))
        case Styled("plain", text):
            return escape(text)
        case Styled("code", text):
            return f"`{text}`" if re.fullmatch(r"[\w ./-]+", text) else escape(text)
        case Styled(style, text):
            mark = "**" if style == "strong" else "*"
            return f"{mark}{escape(text).strip()}{mark}"
    return f"${_math(word.inline if isinstance(word, Math) else word.latex)}$"


def _math(latex: str) -> str:
    latex = with_letters(latex)
    for written, safe in _SPELLINGS.items():
        latex = latex.replace(written, safe)
    # An underscore after a bracket would open emphasis; between spaces it cannot.
    return re.sub(" +", " ", re.sub(r"(?<![\w\\])_", " _ ", latex)).strip()
