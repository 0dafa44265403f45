"""A document apart from its format. A plain `str` is always text, and is never read as markup."""

import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import Literal, NamedTuple

from symbolic.typeset.formulas import Math


@dataclass(frozen=True)
class Symbol:
    """Math-mode LaTeX that the package itself wrote."""

    latex: str


@dataclass(frozen=True)
class Styled:
    """Text in another face. Where the format has links, it leads to the anchor `target`."""

    style: Literal["strong", "emph", "code", "plain"]
    text: str
    target: str = ""


@dataclass(frozen=True)
class Citation:
    """A lemma where it is used. It prints as its title, until a document gives it a number."""

    title: str

    def __str__(self) -> str:
        return self.title


Word = str | Math | Symbol | Styled | Citation
Words = Sequence[Word]


@dataclass(frozen=True)
class Display:
    """A formula on its own line. `after` is its punctuation."""

    formula: Math
    after: str = "."


@dataclass(frozen=True)
class Definitions:
    """Equations, one under the other."""

    equations: Sequence[Math]


@dataclass(frozen=True)
class Paragraph:
    """Sentences and the displays among them. `depth` counts the cases that enclose it."""

    parts: Sequence[Word | Display | Definitions]
    depth: int = 0


@dataclass(frozen=True)
class Heading:
    text: str
    level: Literal[1, 2] = 1


@dataclass(frozen=True)
class Contents:
    """A list of the headings that follow."""


class Part(NamedTuple):
    """One part of a statement, under a label such as "(a)"."""

    label: str
    words: Words


@dataclass(frozen=True)
class Statement:
    """What is claimed. Without a label it is a proposition, numbered where the format counts."""

    body: Paragraph
    label: str = ""
    note: str = ""
    anchor: str = ""
    parts: Sequence[Part] = ()


@dataclass(frozen=True)
class Proof:
    label: str
    paragraphs: Sequence[Paragraph]


@dataclass(frozen=True)
class Items:
    entries: Sequence[Words]


@dataclass(frozen=True)
class Table:
    """`align` has l, c or r for each column. The first column names the rows."""

    align: str
    header: Sequence[Sequence[Words]]
    rows: Sequence[Sequence[Words]]


Block = Paragraph | Heading | Contents | Statement | Proof | Items | Table


def listed(entries: Iterable[Words], last: str = " and ") -> list[Word]:
    """a, b and c."""
    parts, words = list(entries), list[Word]()
    for n, part in enumerate(parts):
        if n:
            words.append(last if n == len(parts) - 1 else ", ")
        words += part
    return words


def headings_after(blocks: Sequence[Block], start: int) -> list[tuple[int, Heading]]:
    """Each with its place among the blocks."""
    return [(n, b) for n, b in enumerate(blocks) if n > start and isinstance(b, Heading)]


def statement_head(statement: Statement) -> list[Word]:
    """Proposition (note)."""
    note = f" ({statement.note})" if statement.note else ""
    return [Styled("strong", statement.label or "Proposition"), f"{note}. "]


_SCRIPTED = r"[A-Za-z]\u0303?(?:[_^](?:[A-Za-z0-9]|\{[a-z0-9+-]+\}))+"
_EQUATION = r"(?:P\(Z = \d+\)|[Njikq]) = \d+(?:/\d+)?"
_SYMBOL = re.compile(rf"(?<![\w^])({_SCRIPTED}|{_EQUATION}|[Njqr])(?![\w^'’])")


def prose(text: str) -> list[Word]:
    """One of the package's own sentences, with the symbols in it, such as q_d^u, as mathematics."""
    parts = _SYMBOL.split(re.sub(r"(?<= )-(?=\d)", "−", text))
    return [
        Symbol(re.sub("(.)\u0303", r"\\tilde{\1}", part)) if n % 2 else part
        for n, part in enumerate(parts)
        if part
    ]
