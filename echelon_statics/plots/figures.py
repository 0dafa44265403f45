"""Figures 1 and 2 of Shang and Song (2007), computed from the systems in their captions."""

from matplotlib.axes import Axes

from echelon_statics.plots.canvas import ACCENT, GREY, INK, axes, finish, titled
from numeric.bounds import bounds
from numeric.curves import Curves, curves
from numeric.optimum import optimize
from propositions.paper.systems import FIGURE_1, FIGURE_2


def plot_figure(number: int, *, ax: Axes | None = None) -> Axes:
    """Figure 1: C_3 and C_4 between their bounds. Figure 2: C_4, with the three optimal batches."""
    if number not in (1, 2):
        raise ValueError(f"the paper has Figures 1 and 2, not {number!r}")
    ax = axes(ax)
    system, draw = (FIGURE_1, _fixed_batches) if number == 1 else (FIGURE_2, _fixed_cost)
    draw(ax)
    orders = f"q = {system.q}" if system.q else f"k = {system.k:g}"
    given = rf"$h_j = {system.h[0]:g}$, $L_j = {system.L[0]:g}$, $\lambda = {system.lam:g}$"
    title = titled(system.name, "cost functions and their single-stage bounds")
    title += f"\n{given}, $b = {system.b:g}$, ${orders}$"
    return finish(ax, title, "echelon inventory position $y$", "cost per unit of time")


def _three(ax: Axes, found: Curves, color: str, marker: str) -> None:
    j = found.stage
    for cost, style, script in (
        (found.upper, ":", "^u"),
        (found.exact, "-", ""),
        (found.lower, "--", "^l"),
    ):
        label = f"$C{script}_{j}(y)$"
        ax.plot(found.y, cost, style, color=color, marker=marker, ms=3.5, markevery=2, label=label)


def _fixed_batches(ax: Axes) -> None:
    _three(ax, curves(FIGURE_1, 3, low=8, high=42), ACCENT, "s")
    _three(ax, curves(FIGURE_1, 4, low=8, high=42), INK, "")
    best, found = optimize(FIGURE_1), bounds(FIGURE_1)
    for r, script, style in ((found.r_l, "l", ":"), (best.r, "*", "-"), (found.r_u, "u", "--")):
        ax.axvline(r[2], color=GREY, ls=style, lw=0.8, ymin=0.07)
        ax.text(r[2], 0.02, f"$r^{script}_3$", ha="center", transform=ax.get_xaxis_transform())
    ax.set_ylim(0, 40)


def _fixed_cost(ax: Axes) -> None:
    _three(ax, curves(FIGURE_2, low=6, high=76), INK, "")
    best, found = optimize(FIGURE_2), bounds(FIGURE_2)
    # An optimal (r, q) spans the chord of its curve at the height of its own cost.
    for r, q, cost, script, marker in (
        (found.r_l[-1], found.q_l, found.cost_u, "l", "^"),
        (best.r[-1], best.q[-1], best.cost, "*", "o"),
        (found.r_u[-1], found.q_u, found.cost_l, "u", "v"),
    ):
        assert q is not None
        label = f"$r^{script}_4 = {r:g}$ to $r^{script}_4 + q^{script}_4 = {r + q:g}$"
        ax.plot([r, r + q], [cost, cost], marker=marker, color=ACCENT, lw=1, label=label)
    ax.set_ylim(0, 45)
