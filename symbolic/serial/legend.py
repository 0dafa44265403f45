"""The words that introduce the paper's system and its symbols."""

import re
from collections.abc import Iterator, Sequence

from symbolic.language.tree import Name, Op, calls, number, walk
from symbolic.serial.names import System
from symbolic.serial.notation import IN_UNITS, STEPWISE, SerialNotation
from symbolic.serial.solved import SOLVED
from symbolic.typeset.blocks import Symbol, Words
from symbolic.typeset.formulas import Math

_STEPWISE: dict[str, Words] = {
    "reorder_point": (
        Symbol(STEPWISE["reorder_point"]),
        " is the optimal reorder point of a single stage",
    ),
    "best_cost": (Symbol(STEPWISE["best_cost"]), " is the optimal cost of a single stage"),
}
# The sums over stages, by how they are printed.
_SUMS = {
    r"[hL]\[": r"x[m,n] = x_m + \dots + x_n",
    r"h'": r"h'_n = h_n + \dots + h_N",
    r"\\tilde\{L\}": r"\tilde{L}_n = L_1 + \dots + L_n",
    r"T\[": r"T[1,n] = \sum_{m < m' \le n} L_m h_{m'}",
}
_NOUNS = {"r": "reorder point", "q": "batch size", "cost": "cost", "error": "percentage error"}
_KINDS = {
    "star": "the optimal {}",
    "l": "the lower single-stage bound on the {}",
    "u": "the upper single-stage bound on the {}",
    "a": "the {} of the single-stage heuristic",
    "w": "the {} of the weighted heuristic",
    "c": "the {} of the closed-form heuristic",
    "normal": "the optimal {} under normal demand",
    "normal_l": "the lower single-stage bound on the {} under normal demand",
    "normal_u": "the upper single-stage bound on the {} under normal demand",
}


def described(system: System, normal: bool = False) -> str:
    """model R with Poisson demand and any number of stages."""
    demand = "compound Poisson" if system.demand == "compound" else "Poisson"
    stages = {None: "any number of stages", 1: "one stage"}.get(system.stages)
    words = f"model {system.kind} with {'normal' if normal else demand} demand"
    words += f" and {stages or f'{system.stages} stages'}"
    return f"{words}, at stage {system.stage}" if system.stage else words


def positive(parameter: str, notation: SerialNotation) -> Math:
    """b > 0, or h_n > 0 for a parameter that each stage has."""
    index = (Name("n"),) if parameter in ("h", "L") else ()
    return Math(Op(">", (Name(parameter, index), number(0))), notation)


def meanings(formulas: Sequence[Math]) -> Iterator[Words]:
    solved = {
        node.id: Math(Name(node.id), formula.notation)
        for formula in formulas
        for node in walk(formula.tree)
        if isinstance(node, Name) and node.id in SOLVED
    }
    for name, symbol in solved.items():
        noun, _, kind = name.partition("_")
        if noun in _NOUNS and kind in _KINDS:
            yield symbol, " is " + _KINDS[kind].format(_NOUNS[noun])
    printed = " ".join(formula.latex for formula in formulas)
    yield from ((Symbol(latex),) for sign, latex in _SUMS.items() if re.search(sign, printed))
    called = calls(*(formula.tree for formula in formulas))
    yield from (words for name, words in _STEPWISE.items() if name in called)
    nouns = (_NOUNS[letter] for letter in ("r", "q", "cost"))
    for (name, (latex, _)), noun in zip(IN_UNITS.items(), nouns, strict=True):
        if name in called:
            yield Symbol(latex), f" is the optimal {noun} under normal demand in standard units"
