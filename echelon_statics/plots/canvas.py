"""What the plots share: their Axes, their labels, and how they are saved."""

import io
import os
import re
import textwrap
from pathlib import Path
from typing import Any

import matplotlib
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.mathtext import MathTextParser

from echelon_statics.files.atomic import write_atomic
from echelon_statics.files.cells import one_line
from symbolic.language.parse import parse
from symbolic.typeset.formulas import Math
from symbolic.typeset.notation import Notation

INK, ACCENT, PALE, GREY = "black", "#1f5c99", "#cfe0f0", "#666666"
FIGURE: dict[str, Any] = {"figsize": (7.0, 5.0), "layout": "constrained"}

# Each format, with the metadata that would otherwise hold the time of saving.
_FORMATS: dict[str, dict[str, None]] = {
    ".png": {},
    ".svg": {"Date": None},
    ".pdf": {"CreationDate": None},
}
_WORDS = ("mean", "sd", "service")  # fields of a system that have no symbol
_MEANINGS = {
    "b": "backorder cost",
    "lam": "demand rate",
    "mean": "mean demand",
    "sd": "deviation of demand",
    "service": "service target",
    "k": "fixed cost",
    "h": "echelon holding cost",
    "h_local": "local holding cost",
    "L": "lead time",
    "q": "batch",
    "beta": "geometric size parameter",
    "mu": "mean demand size",
    "sigma": "deviation of demand size",
}


def axes(ax: Axes | None) -> Axes:
    """The caller's Axes, or new ones that pyplot and notebooks show."""
    if ax is not None:
        return ax
    from matplotlib import pyplot

    return pyplot.figure(**FIGURE).add_subplot()


def offscreen() -> Axes:
    """Axes that never touch a window system."""
    return Figure(**FIGURE).add_subplot()


def image_format(path: str | os.PathLike[str]) -> str:
    if (suffix := Path(path).suffix.lower()) not in _FORMATS:
        raise ValueError(f"{path}: the name must end in one of {', '.join(_FORMATS)}")
    return suffix


def save_plot(ax: Axes, path: str | os.PathLike[str]) -> None:
    """Write the figure as PNG, SVG or PDF, by the suffix, with no date or random id in it."""
    suffix, image = image_format(path), io.BytesIO()
    with matplotlib.rc_context({"svg.hashsalt": "statics", "pdf.fonttype": 42}):
        figure: Any = ax.figure
        figure.figure.savefig(image, format=suffix[1:], dpi=150, metadata=_FORMATS[suffix])
    write_atomic(path, image.getvalue())


def literal(text: str) -> str:
    """A user's words, which mathtext must leave alone."""
    text = one_line(text)
    return (text if len(text) <= 40 else text[:39] + "…").replace("$", r"\$")


def typeset(formula: Math) -> str:
    """The formula in mathtext where that can set it on a line, and else in Unicode."""
    latex = re.sub(r"(\\(le|ge|ne))(?![a-z])", r"\1q", formula.latex).replace(r"\tfrac", r"\frac")
    latex = re.sub(
        r"\\[bB]igg?[lr]?(?![a-z])|\\[lr](?=vert)", lambda m: "\\" if len(m[0]) == 2 else "", latex
    )
    try:
        if MathTextParser("path").parse(f"${latex}$").width < 330:
            return f"${latex}$"
    except ValueError:
        pass
    return textwrap.fill(str(formula), 70, max_lines=4, placeholder=" …").replace("$", r"\$")


def symbol(name: str) -> str:
    """A parameter of the paper's models, such as `lam` or `h[2]`, in mathtext."""
    if name.startswith("h_local"):
        return symbol(name.replace("h_local", "h")).replace("h", "h'")
    if name in _WORDS:
        return name
    field, _, index = name.rstrip("]").partition("[")
    return f"${Math(parse(field), Notation()).latex}" + (f"_{{{index}}}$" if index else "$")


def described(name: str, stages: int) -> str:
    """An axis label for a parameter of the paper's models."""
    field = name.partition("[")[0]
    if name in _WORDS:
        return _MEANINGS[name]
    label = f"{_MEANINGS.get(field, '')} {symbol(name)}".strip()
    shared = name in ("h", "h_local", "L", "q") and stages > 1
    return f"{label} at every stage" if shared else label


def finish(ax: Axes, title: str, xlabel: str, ylabel: str, handles: Any = None) -> Axes:
    """Label the Axes, with the legend under them, where it hides nothing."""
    ax.set_title(title, fontsize="medium")
    ax.set(xlabel=xlabel, ylabel=ylabel)
    handles = handles or ax.get_legend_handles_labels()[0]
    if not handles:
        return ax
    wide = max(len(handle.get_label()) for handle in handles) > 90
    ax.legend(
        handles=handles,
        loc="upper center",
        bbox_to_anchor=(0.5, -0.13),
        ncols=1 if wide else 3 if len(handles) <= 3 else 2,
        frameon=False,
        fontsize="small",
        handlelength=2.8,
    )
    return ax


def titled(name: str, title: str) -> str:
    return f"{literal(name)}: {title}" if name.strip() else title[0].upper() + title[1:]
