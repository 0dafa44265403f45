"""How the paper writes its names."""

import re
from dataclasses import dataclass

from symbolic.language.names import GREEK
from symbolic.serial.forms import forms
from symbolic.serial.solved import SOLVED
from symbolic.typeset.notation import Notation

# The functions behind the discrete bounds, as proofs write them.
STEPWISE = {"reorder_point": r"\mathcal{R}", "best_cost": r"\mathcal{C}"}
STEPWISE["rounded"] = r"\mathrm{round}"
# The optimum under normal demand in standard units, in LaTeX and in plain text.
IN_UNITS = {
    "standard_point": (r"\check{x}", "x*"),
    "standard_batch": (r"\check{Q}", "Q*"),
    "standard_cost": (r"\check{c}", "c*"),
}


@dataclass(frozen=True)
class SerialNotation(Notation):
    """`stage` and `last` are how j and N are written."""

    kind: str = "R"
    demand: str = "poisson"
    stage: str = "j"
    last: str = "N"

    @property
    def single(self) -> bool:
        return self.last == "1"

    def latex(self, name: str, index: list[str]) -> str:
        if name in self.given:
            return self.given[name]
        if name in STEPWISE:
            return STEPWISE[name]
        if name in IN_UNITS:
            return IN_UNITS[name][0]
        if form := forms(self.kind, self.demand).get(name):
            stage = index[0] if index else self.last if form.final else self.stage
            return _single(form.latex) if self.single else form.latex.replace("#", stage)
        if solved := SOLVED.get(name):
            stage = index[0] if index else self.last if solved.final else self.stage
            return solved.latex.replace("_{#}", "" if self.single else f"_{{{stage}}}")
        return self._sum(name, index, r"\tilde{L}", "h'") if index else super().latex(name, index)

    def pretty(self, name: str, index: list[str]) -> str:
        if name in ("h", "L", "transit") and index:
            return re.sub(r"\{(\w+)\}", r"\1", self._sum(name, index, "L̃", "h′"))
        if name in STEPWISE:
            return re.sub(r"\\\w+|[{}]", "", STEPWISE[name])
        if name in IN_UNITS:
            return IN_UNITS[name][1]
        if name in ("mean", "variance"):
            demand = "D" if self.single else f"D̃_{index[0] if index else self.stage}"
            return f"{'E' if name == 'mean' else 'Var'}[{demand}]"
        if side := re.fullmatch(r"(omega|z|s|c_s|c_d|q_d)_([lu])", name):
            name = GREEK.get(side[1], side[1]) + ("" if self.single else f"^{side[2]}")
        return super().pretty(name, index)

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
