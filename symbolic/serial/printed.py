"""The paper's names as they are printed, so that a printed formula can be typed back."""

from functools import cache

from symbolic.inputs.vocabulary import Vocabulary
from symbolic.serial.forms import SINGLE_STAGE
from symbolic.serial.names import reserved
from symbolic.serial.notation import SerialNotation
from symbolic.serial.solved import SOLVED

_NUMBERED = 20  # the stages that can be typed back by number, as in h_2


@cache
def vocabulary(kind: str, demand: str, stages: int | None, stage: int | None) -> Vocabulary:
    """ω^u → omega_u, and L̃_j → L[1,j]. Of two names that print alike, the plainer is meant."""
    last = str(stages or "N")
    here = last if kind == "RQ" or stages == 1 else str(stage or "j")
    notation = SerialNotation(kind=kind, demand=demand, stage=here, last=last)
    symbols = reserved(kind, demand) | SOLVED.keys()
    names = sorted(symbols, key=lambda name: (name not in SINGLE_STAGE, name))
    entries: list[tuple[str, list[str]]] = [(name, []) for name in names]
    places = ["i", "j", "N", "j+1", "j-1", "i+1", "i-1", "N-1"]
    for n in (*places, *map(str, range(1, _NUMBERED + 1))):
        entries += [("h", [n]), ("L", [n]), ("h", [n, "N"]), ("L", ["1", n])]
        entries += [("mean", [n]), ("variance", [n]), ("transit", ["1", n])]
    found: dict[str, str] = {}
    for name, index in entries:
        typed = f"{name}[{','.join(index)}]" if index else name
        found.setdefault(notation.pretty(name, index), typed)
    curves = frozenset(name for name, entry in SOLVED.items() if entry.curve)
    printed = {shown: typed for shown, typed in found.items() if shown not in symbols}
    return Vocabulary(symbols - curves, curves, printed, closed=True)
