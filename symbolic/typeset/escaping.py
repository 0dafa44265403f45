"""Any text as ASCII that pdfLaTeX prints as that text, in any font encoding and with no package."""

import re
import unicodedata
from itertools import pairwise

from symbolic.language.names import GREEK

LONGEST_RUN = 12  # characters of a long word between the places where it may break

_MATH = {letter: f"\\{name}" for name, letter in GREEK.items()}
_MATH |= {
    pair[0]: f"\\{pair[1:]}"
    for pair in re.findall(
        r"\S+",
        "≤le ≥ge ≠ne ≈approx ±pm ×times ·cdot ÷div ∞infty ∂partial √surd →to ←leftarrow ∈in ∑Sigma "
        "⇒Rightarrow ⇔Leftrightarrow ⟨langle ⟩rangle §mathsection $mathdollar †dagger µmu "
        "ςvarsigma ϕphi ϵepsilon •bullet |vert \\backslash {{ }} ~sim",
    )
}
_MATH |= {"−": "-", "<": "<", ">": ">", "′": "'", "°": r"^\circ", "⁻": "^-", "₊": "_+", "₋": "_-"}
_MATH |= {"½": r"\tfrac12", "¼": r"\tfrac14", "¾": r"\tfrac34"}
_MATH |= {raised: f"^{n}" for n, raised in enumerate("⁰¹²³⁴⁵⁶⁷⁸⁹")}
_MATH |= {lowered: f"_{n}" for n, lowered in enumerate("₀₁₂₃₄₅₆₇₈₉")}

_TEXT = {character: rf"\ensuremath{{{latex}}}" for character, latex in _MATH.items()}
_TEXT |= {character: f"\\{character}" for character in "%&#_"}
_TEXT |= {"^": r"\textasciicircum{}", "~": r"\textasciitilde{}", '"': r"\texttt{\char34}"}
_TEXT |= {"`": "{}`{}", "[": "{[}", "]": "{]}", "*": "{*}", "€": "EUR", "£": r"\pounds{}"}
_TEXT |= {"“": "``", "”": "''", "‘": "`", "’": "'", "–": "--", "—": "---", "…": r"\dots{}"}
_TEXT |= dict(zip("ΑΒΕΖΗΙΚΜΝΟΡΤΧο", "ABEZHIKMNOPTXo", strict=True))
_TEXT |= {
    pair[0]: f"\\{pair[1:]}{{}}"
    for pair in re.findall(r"\S+", "ßss æae ÆAE œoe ŒOE øo ØO łl ŁL ıi")
}
_ACCENTS = dict(
    zip(
        "\u0300\u0301\u0302\u0303\u0304\u0306\u0307\u0308\u030a\u030b\u030c\u0323\u0327",
        "`'^~=u.\"rHvdc",
        strict=True,
    )
)


def escape(text: str) -> str:
    """A letter that TeX's own fonts lack is shown by its code point, as [U+4E2D].

    >>> print(escape("50% & co_1"))
    50\\% \\& co\\_1
    """
    return " ".join(map(_word, re.split(r"\s+", unicodedata.normalize("NFC", text))))


def _word(word: str) -> str:
    letters: list[str] = []
    for character in word:
        if character in _ACCENTS and letters:
            letters[-1] = f"\\{_ACCENTS[character]}{{{letters[-1]}}}"
        else:
            letters.append(_character(character))
    if len(word) > 2 * LONGEST_RUN:
        for n in range(LONGEST_RUN, len(letters), LONGEST_RUN):
            letters[n] = r"\allowbreak{}" + letters[n]
    # TeX would join two hyphens into a dash, and two commas into a quotation mark.
    for n, (one, other) in enumerate(pairwise(letters)):
        if one == other and one in ("-", ",", "'"):
            letters[n] += "{}"
    return "".join(letters)


def _character(character: str) -> str:
    if character in _TEXT:
        return _TEXT[character]
    if character.isascii() and character.isprintable():
        return character
    base, *marks = list(unicodedata.normalize("NFKD", character))
    if base != character and (base.isascii() or base in _TEXT):
        shown = _character(base)
        for mark in marks:
            accent = _ACCENTS.get(mark)
            shown = f"\\{accent}{{{shown}}}" if accent else shown + _character(mark)
        return shown
    return rf"{{[}}U+{ord(character):04X}{{]}}\allowbreak{{}}"
