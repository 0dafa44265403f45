"""How a name is written for people: in Unicode on the terminal, and in LaTeX."""

import re
import unicodedata
from collections.abc import Mapping
from dataclasses import dataclass, field

from symbolic.language.names import (
    GREEK,
    SPELLED,
)
from symbolic.serial.forms import forms
from symbolic.serial.solved import SOLVED

# The functions behind the discrete bounds, as proofs write them.
STEPWISE = {"reorder_point": r"\mathcal{R}", "best_cost": r"\mathcal{C}"}
STEPWISE["rounded"] = r"\mathrm{round}"

_MARKS = {"\u0300": "grave", "\u0301": "acute", "\u0302": "hat", "\u0303": "tilde", "\u0304": "bar"}
_MARKS |= {"\u0306": "breve", "\u0307": "dot", "\u0308": "ddot", "\u030c": "check"}


@dataclass(frozen=True)
class Notation:
    """The model's way of writing names. `stage` and `last` are how j and N are written."""

    kind: str = "free"
    demand: str = "poisson"
    stage: str = "j"
    last: str = "N"
    given: Mapping[str, str] = field(default_factory=dict, hash=False)

    @property
    def single(self) -> bool:
        return self.last == "1"

    def latex(self, name: str, index: list[str]) -> str:
        if name in self.given:
            return self.given[name]
        if self.kind == "free":
            return _plain_latex(name) + (f"[{','.join(index)}]" if index else "")
        if name in STEPWISE:
            return STEPWISE[name]
        if form := forms(self.kind, self.demand).get(name):
            stage = index[0] if index else self.last if form.final else self.stage
            return _single(form.latex) if self.single else form.latex.replace("#", stage)
        if solved := SOLVED.get(name):
            stage = index[0] if index else self.last if solved.final else self.stage
            return solved.latex.replace("_{#}", "" if self.single else f"_{{{stage}}}")
        return self._sum(name, index, r"\tilde{L}", "h'") if index else _plain_latex(name)

    def pretty(self, name: str, index: list[str]) -> str:
        if self.kind != "free" and name in ("h", "L", "transit") and index:
            return re.sub(r"\{(\w+)\}", r"\1", self._sum(name, index, "L̃", "h′"))
        if self.kind != "free" and name in ("mean", "variance"):
            demand = "D" if self.single else f"D̃_{index[0] if index else self.stage}"
            return f"{'E' if name == 'mean' else 'Var'}[{demand}]"
        if self.kind != "free" and (side := re.fullmatch(r"(omega|z|s|c_s|c_d|q_d)_([lu])", name)):
            name = GREEK.get(side[1], side[1]) + ("" if self.single else f"^{side[2]}")
        stem, star = name.removesuffix("_star"), "*" * name.endswith("_star")
        shown = GREEK.get(SPELLED.get(stem, stem), stem) + star
        return shown + (f"[{','.join(index)}]" if index else "")

    def _sum(self, name: str, index: list[str], total_lead: str, local: str) -> str:
        if self.single and name != "transit":
            return name
        after = str(int(self.stage) + 1) if self.stage.isdigit() else f"{self.stage}+1"
        index = [{"j": self.stage, "j+1": after, "N": self.last}.get(n, n) for n in index]
        if name == "transit":
            return f"T[{','.join(index)}]"
        if len(set(index)) == 1:
            return f"{name}_{{{index[0]}}}"
        if name == "h" and index[1] == self.last:
            return f"{local}_{{{index[0]}}}"
        if name == "L" and index[0] == "1":
            return f"{total_lead}_{{{index[1]}}}"
        return f"{name}[{','.join(index)}]"


def _single(latex: str) -> str:
    """With one stage the two bounding systems coincide, and the paper drops the scripts."""
    latex = re.sub(r"_\{#\}|,?#", "", latex).replace(r"\tilde{D}", "D")
    return latex if latex in ("r^l", "r^u", "C^l", "C^u") else re.sub(r"\^[lu]", "", latex)


def _plain_latex(name: str) -> str:
    """`c_u` as c with subscript u, `q_star` as q*, `x1` as x with subscript 1."""
    base, *scripts = [part for part in re.split(r"_|(?<=[^\d_])(?=\d+$)", name) if part] or ["_"]
    star = "^{*}" if scripts and scripts[-1] == "star" else ""
    below = ",".join(latex_word(part, "mathrm") for part in scripts[: len(scripts) - bool(star)])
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
