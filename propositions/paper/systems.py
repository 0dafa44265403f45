"""The systems of the paper's numerical studies (§3.4, §4.3, §5), figures and example."""

from itertools import product
from typing import Any

from numeric.system import System

STAGES = 4
FORMS = ("linear", "affine", "kink", "jump")

FIGURE_1 = System(h=[0.25] * 4, L=[0.25] * 4, b=9, lam=16, q=[3, 12, 12, 24], name="Figure 1")
FIGURE_2 = System(h=[0.25] * 4, L=[0.25] * 4, b=9, lam=16, k=20, name="Figure 2")


def form(name: str, alpha: float) -> list[float]:
    """One of the four ways in which §3.4 spreads a total of 1 over the stages."""
    N, half, base = STAGES, STAGES // 2, (1 - alpha) / STAGES
    return {
        "linear": [1 / N] * N,
        "affine": [base] * (N - 1) + [base + alpha],
        "kink": [base] * half + [(1 + alpha) / N] * (N - half),
        "jump": [base] * (half - 1) + [base + alpha] + [base] * (N - half),
    }[name]


def study_systems(model: str = "R", *, compound: bool = False) -> list[System]:
    """The 160 systems of §3.4 (model R) or §4.3 (model RQ); with `compound`, those of §5."""
    orders: dict[str, dict[str, Any]]
    if model == "R":
        middles = [(q2, q3) for q2, q3 in product((3, 6, 12, 24), repeat=2) if q2 <= q3]
        orders = {f"q 3-{q2}-{q3}-24": {"q": (3, q2, q3, 24)} for q2, q3 in middles}
    elif model == "RQ":
        orders = {f"k {2**i}": {"k": 2**i} for i in range(10)}
    else:
        raise ValueError(f"model must be 'R' or 'RQ', not {model!r}")
    return [
        System(
            h=form(h, 0.75),
            L=form(L, 0.25),
            b=39,
            lam=16 if compound else 32,
            beta=0.5 if compound else None,
            name=f"{h} h, {L} L, {label}",
            **order,
        )
        for h, L, (label, order) in product(FORMS, FORMS, orders.items())
    ]
