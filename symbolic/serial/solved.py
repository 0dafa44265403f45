"""The names of quantities that have no closed form, and that only a solver can evaluate."""

from dataclasses import dataclass

from symbolic.serial.forms import MODELS


@dataclass(frozen=True)
class Solved:
    """A named quantity. In `latex`, `#` stands for its stage."""

    name: str
    latex: str
    models: tuple[str, ...] = MODELS
    final: bool = False  # it belongs to the whole system, and so to stage N
    whole: bool = False  # it takes whole values
    normal: bool = False  # it belongs to a single stage with normal demand
    curve: bool = False  # it is a function of the position y


_R, _RQ = ("R",), ("RQ",)
_TABLE = [
    Solved("r_star", "r^*_{#}", whole=True),
    Solved("q_star", "q^*_{#}", whole=True),
    Solved("cost_star", "C^*_{#}", final=True),
    Solved("backorders", r"\mathrm{E}[B]", final=True),
    Solved("backorder_probability", r"\mathrm{P}(B > 0)", final=True),
    Solved("on_hand", r"\mathrm{E}[I'_{#}]"),
    Solved("r_a", "r^a_{#}", whole=True),
    Solved("r_w", "r^w_{#}", whole=True),
    Solved("r_c", r"\langle r^c_{#} \rangle", whole=True),
    Solved("q_c", "q^c_{#}", _RQ, final=True, whole=True),
]
for _part in ("holding", "transit", "backorder", "ordering"):
    _TABLE.append(Solved(f"cost_{_part}", rf"C^*_{{\mathrm{{{_part}}}}}", final=True))
for _rule in "awc":
    _TABLE += [
        Solved(f"cost_{_rule}", f"C^{_rule}_{{#}}", final=True),
        Solved(f"error_{_rule}", rf"\varepsilon^{_rule}", final=True),
    ]
for _side in "lu":
    _TABLE += [
        Solved(f"r_{_side}", f"r^{_side}_{{#}}", whole=True),
        Solved(f"q_{_side}", f"q^{_side}_{{#}}", _RQ, final=True, whole=True),
        Solved(f"cost_{_side}", f"C^{_side}_{{#}}", final=True),
    ]
for _suffix, _script in (("", "*"), ("_l", "l"), ("_u", "u")):
    _scripts = f"^{_script}_{{#}}"
    _plain = _scripts if _suffix else "_{#}"
    _TABLE += [
        Solved(f"r_normal{_suffix}", rf"\check{{r}}{_scripts}", normal=True),
        Solved(f"q_normal{_suffix}", rf"\check{{q}}{_scripts}", _RQ, final=True, normal=True),
        Solved(f"cost_normal{_suffix}", rf"\check{{C}}{_scripts}", final=True, normal=True),
        Solved(f"C{_suffix}", f"C{_plain}", curve=True),
        Solved(f"G{_suffix}", f"G{_plain}", curve=True),
        Solved(f"C_bar{_suffix}", rf"\bar{{C}}{_plain}", _R, curve=True),
    ]

SOLVED = {entry.name: entry for entry in _TABLE}
