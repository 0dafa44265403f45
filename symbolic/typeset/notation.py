"""How a name is written for people: in Unicode on the terminal, and in LaTeX."""

import re
import unicodedata
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from functools import lru_cache
from typing import Any

from symbolic.language.names import (
    GREEK,
    SPELLED,
)
from symbolic.models.random.declarations import Declared, functions_of

# The accent on a value that a proof gives to a decision: a root, any choice, and a higher one.
CHOICES = {"best": "\u0304", "any": "\u0303", "higher": "\u0302"}
_MARKS = {"\u0300": "grave", "\u0301": "acute", "\u0302": "hat", "\u0303": "tilde", "\u0304": "bar"}
_MARKS |= {"\u0306": "breve", "\u0307": "dot", "\u0308": "ddot", "\u030c": "check"}


@dataclass(frozen=True)
class Notation:
    """A model's way of writing names.

    given     name → the LaTeX that the model gives it
    verbatim  names that are written letter by letter, because another one would look the same
    own       the names that the model declares, which hide any built-in; and e, if it is in use
    variables the model's random variables, whose laws bring functions of their own
    """

    given: Mapping[str, str] = field(default_factory=dict, hash=False)
    verbatim: frozenset[str] = frozenset()
    own: frozenset[str] = field(default=frozenset(), kw_only=True)
    variables: Mapping[str, Declared] = field(default_factory=dict, kw_only=True, compare=False)

    def law_function(self, spelling: str) -> Any:
        """The function of a law that is so spelled. It is not kept, as its class has no pickle."""
        return functions_of(self.variables).get(spelling)

    def latex(self, name: str, index: list[str]) -> str:
        if name in self.given:
            return self.given[name]
        scenario, _, quantity = name.rpartition(".")
        if scenario in CHOICES and scenario not in self.own:
            return rf"\{_MARKS[CHOICES[scenario]]}{{{self.latex(quantity, index)}}}"
        if scenario:
            inner = self.latex(quantity, index)
            inner = f"{{{inner}}}" if re.search("['^]", inner) else inner
            return f"{inner}^{{{self.given.get(scenario) or _upright(scenario)}}}"
        shown = _upright(name) if name in self.verbatim else _plain_latex(name)
        return shown + _bracketed(index)

    def pretty(self, name: str, index: list[str]) -> str:
        scenario, _, quantity = name.rpartition(".")
        if scenario in CHOICES and scenario not in self.own:
            return self.pretty(quantity, index) + CHOICES[scenario]
        if scenario:
            return f"{scenario}.{self.pretty(quantity, index)}"
        if name in self.verbatim:
            return name + _bracketed(index)
        stem = name.removesuffix("_star")
        shown = GREEK.get(SPELLED.get(stem, stem), stem)
        return (shown if stem == name else f"{shown}*") + _bracketed(index)


def look_alikes(names: Iterable[str]) -> frozenset[str]:
    """Of each group of names that would print alike, all but the one that looks most like it."""
    groups: dict[str, list[str]] = {}
    for name in sorted(set(names), key=lambda name: (name.isascii(), -len(name), name)):
        groups.setdefault(_plain_latex(name), []).append(name)
    return frozenset(name for group in groups.values() for name in group[1:])


def _bracketed(index: list[str]) -> str:
    return f"[{','.join(index)}]" if index else ""


def _upright(name: str) -> str:
    return f"\\mathrm{{{''.join(map(_letter, name))}}}"


@lru_cache(maxsize=1024)
def _plain_latex(name: str) -> str:
    """`c_u` as c with subscript u, `q_star` as q*, `x1` as x with subscript 1."""
    base, *scripts = [part for part in re.split(r"_|(?<=[^\d_])(?=\d+$)", name) if part] or ["_"]
    star = "^{*}" if scripts and scripts[-1] == "star" else ""
    below = ",".join(latex_word(part, "mathrm") for part in (scripts[:-1] if star else scripts))
    return latex_word(base, "mathit") + (f"_{{{below}}}" if below else "") + star


def latex_word(word: str, font: str) -> str:
    if (spelled := SPELLED.get(word, word)) in GREEK:
        return f"\\{spelled}"
    letters = "".join(map(_letter, word))
    return letters if len(word) == 1 or word.isdigit() else f"\\{font}{{{letters}}}"


def _letter(character: str) -> str:
    """pdfLaTeX has no letters beyond Latin and Greek, so others are spelled by code point."""
    if character in SPELLED:
        return f"{{\\{SPELLED[character]}}}"
    latin, *marks = list(unicodedata.normalize("NFKD", character))
    if not (latin.isascii() and set(marks) <= set(_MARKS)):
        return f"\\text{{[U+{ord(character):04X}]}}"
    for mark in marks:
        latin = f"\\{_MARKS[mark]}{{{latin}}}"
    return latin.replace("_", r"\_")


def with_letters(latex: str) -> str:
    """The code points as letters again, for a reader that has every font."""
    return re.sub(r"\[U\+(\w+)\]", lambda point: chr(int(point[1], 16)), latex)
