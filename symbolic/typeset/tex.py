"""Blocks as LaTeX that needs only amsmath, amsthm and booktabs."""

import re
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace

from symbolic.language.tree import COMPARISONS, Op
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
    Symbol,
    Table,
    Word,
    Words,
)
from symbolic.typeset.breaking import lines, packed, pieces
from symbolic.typeset.escaping import escape
from symbolic.typeset.formulas import Math
from symbolic.typeset.widths import width

INLINE = 14.0  # ems: the widest part of a formula in a sentence that cannot break
RELATION = 1.4  # ems
COLUMN = 13.0  # ems: a wider cell wraps
TABLE = 33.0  # ems: a wider table continues below
ROWS = 22  # lines: a longer table continues below, on the next page if need be
MAX_DEPTH = 3

_FACES = {"strong": "textbf", "emph": "emph", "code": "texttt"}
_PREAMBLE = r"""\documentclass[11pt]{article}
\usepackage[T1]{fontenc}
\IfFileExists{lmodern.sty}{\usepackage{lmodern}}{}
\IfFileExists{geometry.sty}{\usepackage[margin=1.15in]{geometry}}{}
\usepackage{amsmath,amsthm,booktabs}
"""
# A claim near the foot of a page moves to the next, to stay with its evidence.
_ROOM = r"\def\staticsroom{\vskip 0pt plus 5em\penalty-100\vskip 0pt plus -5em\medskip\noindent}"
_PROPOSITION = r"\ifdefined\proposition\else\newtheorem{proposition}{Proposition}\fi"
_LEMMA = r"\ifdefined\lemma\else\newtheorem{lemma}{Lemma}\fi"


def fragment(blocks: Iterable[Block]) -> str:
    """To \\input. Its settings end with it, and it uses the host's `proposition`, if any."""
    blocks = list(blocks)
    head = ["% Needs amsmath, amsthm and booktabs."]
    if any(isinstance(block, Statement) and not block.label for block in blocks):
        head.append(_PROPOSITION)
    hosted = _PROPOSITION in head and any(map(_is_lemma, blocks))
    if hosted:
        head.append(_LEMMA)
    head.append(r"\begingroup\allowdisplaybreaks\tolerance=2000 \emergencystretch=.3\linewidth")
    if any(isinstance(block, Statement) and block.label for block in blocks):
        head.append(_ROOM)
    shown, in_contents = [], False
    for block in blocks:
        shown.append(_hosted(block) if hosted else _block(block))
        in_contents |= isinstance(block, Contents)
        if in_contents and isinstance(block, Heading):
            shown[-1] += rf"\addcontentsline{{toc}}{{{_section(block)}}}{{{escape(block.text)}}}"
    return "\n".join([*head, "\n\n".join(shown), r"\par\endgroup", ""])


def document(blocks: Iterable[Block], title: str = "") -> str:
    heading = f"\\begin{{center}}\\LARGE {escape(title)}\\end{{center}}\n" if title else ""
    return f"{_PREAMBLE}\\begin{{document}}\n{heading}{fragment(blocks)}\\end{{document}}\n"


def _is_lemma(block: Block) -> bool:
    return isinstance(block, Statement) and block.anchor.startswith("lemma-")


def _hosted(block: Block) -> str:
    """Beside the host's propositions, a lemma has the host's number. One run of TeX is enough."""
    if isinstance(block, Statement) and _is_lemma(block):
        number = rf"\expandafter\edef\csname statics-{block.anchor}\endcsname{{\thelemma}}"
        return f"\\begin{{lemma}}\n{_paragraph(block.body)}\n\\end{{lemma}}{number}"
    if not isinstance(block, Proof):
        return _block(block)
    return re.sub(r"Lemma~(\d+)", r"Lemma~\\csname statics-lemma-\1\\endcsname{}", _block(block))


def _section(heading: Heading) -> str:
    return "section" if heading.level == 1 else "subsection"


def _statement(statement: Statement) -> str:
    body = _paragraph(statement.body)
    if statement.parts:
        shape = r"\leftmargin=3em \labelwidth=2.5em \itemsep=1pt \parsep=0pt \topsep=2pt"
        items = (rf"\item[\upshape {escape(p.label)}] {_words(p.words)}" for p in statement.parts)
        body = "\n".join([body, rf"\begin{{list}}{{}}{{{shape}}}", *items, r"\end{list}"])
    if not statement.label:
        return f"\\begin{{proposition}}\n{body}\n\\end{{proposition}}"
    note = f" ({escape(statement.note)})" if statement.note else ""
    head = rf"\textbf{{{escape(statement.label)}}}{note}\textbf{{.}}"
    return f"\\staticsroom{head}\n{{\\itshape {body}\\par}}"


def _block(block: Block) -> str:
    match block:
        case Heading(text):
            return f"\\{_section(block)}*{{\\raggedright {escape(text)}}}"
        case Contents():
            return r"\tableofcontents"
        case Paragraph():
            return rf"\smallskip\noindent {_paragraph(block)}"
        case Statement():
            return _statement(block)
        case Proof(label, paragraphs):
            return _proof(label, paragraphs)
        case Items(entries):
            items = "".join(f"\\item {_words(entry)}\n" for entry in entries)
            shape = r"\leftmargin=1.5em \itemindent=-1.5em \itemsep=2pt \parsep=0pt \topsep=3pt"
            return f"\\begin{{list}}{{}}{{{shape}}}\n{items}\\end{{list}}"
        case Table():
            return "\n".join(_tables(block))


def _proof(label: str, paragraphs: Sequence[Paragraph]) -> str:
    parts = []
    for n, paragraph in enumerate(paragraphs, 1):
        text = _paragraph(paragraph, r"\qedhere" if n == len(paragraphs) else "")
        if paragraph.depth:
            shape = rf"\leftmargin={min(paragraph.depth, MAX_DEPTH)}em \topsep=2pt \partopsep=0pt"
            text = f"\\begin{{list}}{{}}{{{shape}}}\\item\n{text}\n\\end{{list}}"
        parts.append(text)
    name = "" if label == "Proof" else f"[{escape(label)}]"
    return f"\\begin{{proof}}{name}\n" + "\n\n".join(parts) + "\n\\end{proof}"


def _paragraph(paragraph: Paragraph, end: str = "") -> str:
    shown = []
    for n, part in enumerate(paragraph.parts, 1):
        last = end if n == len(paragraph.parts) else ""
        if isinstance(part, Display):
            shown.append(_display(lines(part.formula), part.after + last))
        elif isinstance(part, Definitions):
            shown.append(_display(packed(part.equations), "." + last))
        else:
            shown.append(_word(part) + last)
    return "".join(shown).replace("\n ", "\n").strip()


def _display(rows: Sequence[str], after: str) -> str:
    if len(rows) == 1:
        return f"\n\\[ {rows[0]}{after} \\]\n"
    body = " \\\\\n".join(f"& {row}" for row in rows)
    return f"\n\\begin{{align*}}\n{body}{after}\n\\end{{align*}}\n"


def _words(words: Words, limit: float = INLINE) -> str:
    return "".join(_word(word, limit) for word in words)


def _word(word: Word, limit: float = INLINE) -> str:
    match word:
        case str() | Citation():
            return escape(str(word))
        case Styled("plain", text, target):
            return escape(text).replace(" ", "~") if target.startswith("lemma-") else escape(text)
        case Styled(style, text):
            return f"\\{_FACES[style]}{{{escape(text)}}}"
        case Math() if _unbroken(word) <= limit:
            return rf"\({word.inline}\)"
        case Math():
            return r"\(" + r" \allowbreak ".join(p.latex for p in pieces(word, limit - 3)) + r"\)"
    return rf"\({word.latex}\)"


def _unbroken(formula: Math) -> float:
    """The widest part in a sentence: TeX may break a formula after a relation."""
    tree = formula.tree
    if isinstance(tree, Op) and tree.op in COMPARISONS:
        return max(_unbroken(replace(formula, tree=side)) for side in tree.args) + RELATION
    return width(formula.inline)


def _tables(table: Table) -> Iterator[str]:
    """One tabular, or several with the header and the first column repeated."""
    widths = [max(map(_width, column)) for column in zip(*table.header, *table.rows, strict=True)]
    for columns in _runs(
        [min(w, COLUMN) + 0.8 for w in widths[1:]], TABLE - min(widths[0], COLUMN)
    ):
        kept = [0, *(n + 1 for n in columns)]
        heights = [max(1 + 1.5 * (_width(row[n]) // COLUMN) for n in kept) for row in table.rows]
        for rows in _runs(heights, ROWS):
            yield r"\begin{center}\setlength{\tabcolsep}{.4em}\renewcommand{\arraystretch}{1.2}"
            yield rf"\begin{{tabular}}{{@{{}}{''.join(table.align[n] for n in kept)}@{{}}}}"
            for rule, part in (("top", table.header), ("mid", [table.rows[n] for n in rows])):
                yield f"\\{rule}rule"
                yield from (" & ".join(_cell(row[n]) for n in kept) + r" \\" for row in part)
            yield "\\bottomrule\n\\end{tabular}\n\\end{center}"


def _cell(words: Words) -> str:
    if _width(words) <= COLUMN:
        return _words(words)
    return rf"\parbox[t]{{{COLUMN:g}em}}{{\raggedright {_words(words, COLUMN - 4)}\strut}}"


def _width(words: Words) -> float:
    return sum(
        width(word.inline if isinstance(word, Math) else word.latex)
        if isinstance(word, Math | Symbol)
        else sum(map(_letter_width, word.text if isinstance(word, Styled) else str(word)))
        for word in words
    )


def _letter_width(letter: str) -> float:
    if "U+" in escape(letter):
        return 4.5
    return 0.33 if letter in " .,ijlt" else 0.52 if letter.islower() or letter.isdigit() else 0.85


def _runs(sizes: Sequence[float], limit: float) -> list[list[int]]:
    """The positions, in runs whose sizes add up to at most the limit."""
    runs: list[list[int]] = [[]]
    for n, size in enumerate(sizes):
        if runs[-1] and size + sum(sizes[m] for m in runs[-1]) > limit:
            runs.append([])
        runs[-1].append(n)
    return runs
