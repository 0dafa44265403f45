"""The public `solve`, which takes a system or a model, and loads only what that one needs."""

from typing import TYPE_CHECKING, Any, overload

from numeric.heuristics import Rounding
from numeric.system import System

if TYPE_CHECKING:
    from propositions.model import Model
    from propositions.planning.solution import Solution
    from symbolic.solve import Equilibria


@overload
def solve(system: System, *, rounding: Rounding = ...) -> "Solution": ...
@overload
def solve(system: "Model", *, timeout: float = ...) -> "Equilibria": ...


def solve(system: Any, *, rounding: Rounding = "half-up", timeout: float = 30.0) -> Any:
    """A system's exact optimum, bounds and heuristics; or the equilibria of a model's scenarios.

    `rounding` is that of a system's heuristics: "half-up" gives the paper's tables, and "truncate"
    follows its text. `timeout` is for each scenario of a model.
    """
    if isinstance(system, System):
        from propositions.planning import solution

        return solution.solve(system, rounding=rounding)
    from propositions.model import Model

    if not isinstance(system, Model):
        readers = "read_system and read_model read them from files"
        raise TypeError(f"solve takes a System or a Model, not {type(system).__name__}; {readers}")
    from symbolic.deadline import check_timeout
    from symbolic.solve import equilibria

    return equilibria(system, check_timeout(timeout))
