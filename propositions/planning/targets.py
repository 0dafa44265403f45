"""The three things that a planner asks of a system: its cost, a reorder point, and the batch."""

from dataclasses import dataclass

from numeric.bounds import Bounds
from numeric.fields import whole
from numeric.optimum import Policy
from numeric.system import System
from propositions.planning.solution import uses_improved_bound

TARGETS = ("cost", "r", "q")


@dataclass(frozen=True)
class Target:
    """An exact quantity at a stage, with the closed form that stands for it.

    `averaged` names the closed forms whose average stands for it.
    `closed_bounds` names the closed forms that go with the two single-stage systems.
    """

    name: str
    stage: int
    title: str
    latex: str
    averaged: tuple[str, ...]
    closed_bounds: tuple[str, str]

    @property
    def form(self) -> str:
        names = self.averaged
        return names[0] if len(names) == 1 else f"({' + '.join(names)})/{len(names)}"

    def exact(self, best: Policy) -> float:
        j = self.stage - 1
        return {"cost": best.cost, "r": best.r[j], "q": best.q[j]}[self.name]

    def single_stage(self, found: Bounds) -> tuple[float, float]:
        """Bounds on the cost and the reorder point. The batch need not lie between its two."""
        if self.name == "q":
            return found.q_l or 0, found.q_u or 0
        if self.name == "cost":
            return found.cost_l, found.cost_u
        return found.r_l[self.stage - 1], found.r_u[self.stage - 1]


def target(system: System, name: str, stage: int | None = None) -> Target:
    """`stage` is that of the reorder point; the cost and the batch belong to the last."""
    N = system.N
    j = N if stage is None else whole(stage, "stage", None, 1, N)
    if name == "cost":
        ends = ("cost_lower_corrected", "cost_upper_corrected")
        ends = ends if system.model == "R" else ("cost_lower", "cost_upper")
        return Target(name, N, "optimal cost", f"C^*_{{{N}}}", ends, ends)
    if name == "r":
        form = "r_closed_improved" if uses_improved_bound(system) else "r_closed"
        title = f"reorder point at stage {j}"
        return Target(name, j, title, f"r^*_{{{j}}}", (form,), ("r_minus", "r_plus"))
    if name != "q":
        raise ValueError(f"the quantity is cost, r or q, not {name!r}")
    if system.model == "R":
        raise ValueError("the batches of this system are fixed: only one with k chooses q")
    return Target(name, N, f"batch at stage {N}", f"q^*_{{{N}}}", ("q_d_u",), ("q_d_l", "q_d_u"))
