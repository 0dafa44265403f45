"""How hard the search tries. Counts bound it, so that the same claim gets the same proof."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Effort:
    """The unit of work is one division of a small polynomial."""

    depth: int  # of an identity
    divisions: int  # the work for one identity
    splits: int  # nested case splits
    work: int  # for one proof
    z3_steps: int
    draws: int  # of points, for a small statement
    descents: int


EFFORTS = (
    Effort(depth=3, divisions=400, splits=0, work=5_000, z3_steps=0, draws=150, descents=0),
    Effort(depth=4, divisions=500, splits=2, work=6_000, z3_steps=300_000, draws=1_500, descents=6),
    Effort(depth=6, divisions=2500, splits=3, work=24_000, z3_steps=10**6, draws=5000, descents=15),
)
# What other things cost, in units of work.
GOAL, PREMISE, SAMPLING, BOX_FAILURE, Z3_CALL, Z3_FAILURE = 12, 4, 30, 400, 40, 1_500
BRIEF = 700  # the work for an argument that is preferred, but not needed


class Meter:
    """The work that is left, shared by all the goals of one proof."""

    def __init__(self, work: float) -> None:
        self.left = work
