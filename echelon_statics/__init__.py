"""Derive, prove and refute comparative statics.

This is the one public import. Each name is loaded on first use, so that solving a system never
loads SymPy and proving a claim never loads SciPy.
"""

from __future__ import annotations

from importlib import import_module

from echelon_statics.shadowing import shadowing as _shadowing

TYPE_CHECKING = False  # To load `typing` would add a tenth to `statics --help`.
if TYPE_CHECKING:
    from typing import Any

_HOMES: dict[str, str] = {
    # name: the module that defines it
    "prove": "echelon_statics.api",
    "derive": "echelon_statics.api",
    "table": "echelon_statics.api",
    "lambdify": "echelon_statics.api",
    "check": "echelon_statics.api",
    "forms": "symbolic.serial.expressions",
    "verify": "echelon_statics.api",
    "Model": "propositions.model",
    "read_model": "echelon_statics.files.models",
    "Result": "symbolic.result",
    "ClaimError": "symbolic.language.errors",
    "InvalidCertificate": "symbolic.kernel.errors",
    "read_system": "echelon_statics.files.systems",
    "read_systems": "echelon_statics.files.systems",
    "BadRow": "echelon_statics.files.records",
    "simulate": "numeric.simulation",
    "Simulation": "numeric.simulation",
    "sweep": "echelon_statics.sweeps.run",
    "SweepSummary": "echelon_statics.sweeps.run",
    "System": "numeric.system",
    "InvalidSystem": "numeric.system",
    "optimize": "numeric.optimum",
    "evaluate": "numeric.optimum",
    "Policy": "numeric.optimum",
    "bounds": "numeric.bounds",
    "curves": "numeric.curves",
    "optimize_normal": "numeric.normal",
    "solve": "echelon_statics.solving",
    "Solution": "propositions.planning.solution",
    "study": "propositions.paper.study",
    "study_systems": "propositions.paper.systems",
    "sensitivity": "propositions.planning.sensitivity",
    "plot_sweep": "echelon_statics.plots.sweep",
    "plot_region": "echelon_statics.plots.region",
    "plot_tornado": "echelon_statics.plots.tornado",
    "plot_figure": "echelon_statics.plots.figures",
    "save_plot": "echelon_statics.plots.canvas",
    "latex": "echelon_statics.reports.report",
    "report": "echelon_statics.reports.report",
}

__all__ = sorted(_HOMES)


def __getattr__(name: str) -> Any:
    if name not in _HOMES:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    if fault := _shadowing():
        raise ImportError(fault)
    return getattr(import_module(_HOMES[name]), name)


def __dir__() -> list[str]:
    return __all__
