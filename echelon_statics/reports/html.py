"""Blocks as one HTML file. Its mathematics is MathML, so it needs no script and no network."""

import re
from collections.abc import Iterable, Sequence
from functools import lru_cache
from html import escape

from latex2mathml.converter import convert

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
from symbolic.typeset.breaking import lines, packed, pieces
from symbolic.typeset.formulas import Math
from symbolic.typeset.notation import with_letters
from symbolic.typeset.widths import width

LINE = 40.0  # ems
INLINE = 18.0

_TAGS = {"strong": "strong", "emph": "em", "code": "code", "plain": "span"}
_STYLE = """
:root { color-scheme: light dark; }
body { font: 17px/1.5 "Latin Modern Roman", Cambria, Georgia, serif; max-width: 46em;
       margin: 2em auto; padding: 0 1em; overflow-wrap: anywhere; }
math { font-family: "Latin Modern Math", "STIX Two Math", "Cambria Math", math; }
msup > :nth-child(2), msubsup > :nth-child(3) { font-feature-settings: "ssty"; }
h1 { text-align: center; font-weight: normal; }
h2 { margin-top: 1.8em; border-bottom: 1px solid #8886; }
li, .paragraph { margin: .5em 0; }
.statement { margin-top: 1.4em; }
.statement:target { background: #fd03; }
.proof { padding-left: 1em; border-left: 2px solid #8886; }
.display { display: flex; overflow-x: auto; padding: .3em 0; }
.display > div { margin: auto; }
.display math { display: block math; width: max-content; padding: .2em 0; }
.parts, nav ul { list-style: none; }
.level-2 { padding-left: 1.5em; }
.whole { white-space: nowrap; }
.table { overflow-x: auto; }
table { margin: 1em auto; border-collapse: collapse; border-block: 2px solid; }
thead { border-bottom: 1px solid; }
th, td { padding: .15em .7em; }
.l { text-align: left; } .c { text-align: center; } .r { text-align: right; }
"""


def page(blocks: Iterable[Block], title: str) -> str:
    blocks = list(blocks)
    body = "\n".join(_block(blocks, n) for n in range(len(blocks)))
    return (
        '<!DOCTYPE html>\n<html lang="en">\n<head>\n<meta charset="utf-8">\n'
        '<meta name="viewport" content="width=device-width, initial-scale=1">\n'
        f"<title>{escape(title)}</title>\n<style>{_STYLE}</style>\n</head>\n"
        f"<body>\n<h1>{escape(title)}</h1>\n{body}\n</body>\n</html>\n"
    )


def _block(blocks: Sequence[Block], place: int) -> str:
    match block := blocks[place]:
        case Heading(text, level):
            return f'<h{level + 1} id="section-{place}">{escape(text)}</h{level + 1}>'
        case Contents():
            links = "".join(
                f'<li class="level-{h.level}"><a href="#section-{n}">{escape(h.text)}</a></li>\n'
                for n, h in headings_after(blocks, place)
            )
            return f"<nav><h2>Contents</h2><ul>\n{links}</ul></nav>"
        case Paragraph():
            return _paragraph(block)
        case Statement(body, anchor=anchor, parts=parts):
            shown = _paragraph(body, _words(statement_head(block)))
            if parts:
                rows = "".join(f"<li>{_words([label, ' ', *said])}</li>\n" for label, said in parts)
                shown += f'<ul class="parts">\n{rows}</ul>'
            name = f' id="{anchor}"' if anchor else ""
            return f'<div class="statement"{name}>{shown}</div>'
        case Proof(label, paragraphs):
            head = f"<em>{escape(label)}.</em> "
            steps = "".join(_paragraph(p, "" if n else head) for n, p in enumerate(paragraphs))
            return f'<div class="proof">{steps}</div>'
        case Items(entries):
            return "<ul>\n" + "".join(f"<li>{_words(entry)}</li>\n" for entry in entries) + "</ul>"
        case Table(align, header, rows):
            top = "".join(_row("th", align, row) for row in header)
            rest = "".join(_row("td", align, row) for row in rows)
            return f'<div class="table"><table><thead>{top}</thead>{rest}</table></div>'


def _row(tag: str, align: str, cells: Sequence[Words]) -> str:
    shown = (f'<{tag} class="{a}">{_words(c)}</{tag}>' for a, c in zip(align, cells, strict=True))
    return f"<tr>{''.join(shown)}</tr>\n"


def _paragraph(paragraph: Paragraph, head: str = "") -> str:
    shown = [head]
    for part in paragraph.parts:
        if isinstance(part, Display):
            shown.append(_display(lines(part.formula, LINE), part.after))
        elif isinstance(part, Definitions):
            shown.append(_display(packed(part.equations, LINE), "."))
        else:
            shown.append(_word(part))
    indent = f' style="margin-left: {paragraph.depth}em"' if paragraph.depth else ""
    return f'<div class="paragraph"{indent}>{_joined(shown)}</div>'


def _display(rows: Sequence[str], after: str) -> str:
    rows = [*rows[:-1], rf"{rows[-1]}\text{{{after}}}"]
    return f'<div class="display"><div>{"".join(_mathml(row, "block") for row in rows)}</div></div>'


def _words(words: Words) -> str:
    return _joined(map(_word, words))


def _joined(parts: Iterable[str]) -> str:
    """A browser would break the line between a formula and its punctuation."""
    last = r"<math display=\"inline\">(?:(?!<math).)*?</math>"
    return re.sub(rf"({last})([.,;:)]*)", r'<span class="whole">\1\2</span>', "".join(parts))


def _word(word: Word) -> str:
    match word:
        case str() | Citation():
            return escape(str(word))
        case Styled(style, text, target):
            shown = f"<{_TAGS[style]}>{escape(text)}</{_TAGS[style]}>"
            return f'<a href="#{target}">{shown}</a>' if target else shown
        case Math() if width(word.latex) > INLINE:
            # A browser does not break inside a formula.
            return "<wbr>".join(_mathml("{}" + piece.latex) for piece in pieces(word, INLINE))
    return _mathml(word.latex)


@lru_cache(maxsize=4096)
def _mathml(latex: str, display: str = "inline") -> str:
    # The converter loses the upright face of a single letter, and sets accents too high.
    latex = re.sub(r"\\mathrm(?=\{\w\})", r"\\text", with_letters(latex))
    markup = convert(latex, display=display).replace("&#x0007E;", "&#x002DC;")
    markup = markup.replace("<mover>", '<mover accent="true">')
    # HTML needs no namespace, and without it the page holds no address at all.
    return re.sub(r' xmlns="[^"]*"', "", markup)
