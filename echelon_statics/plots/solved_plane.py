"""A plane for a claim about exact quantities: a system is solved at each point of a coarse grid."""

import math
from collections.abc import Mapping
from dataclasses import replace
from fractions import Fraction

import numpy as np

from echelon_statics.plots.plane import Axis, AxisLike, Mask, Plane
from numeric.certified.duals import at_precision
from numeric.convolution import Array
from numeric.system import System
from propositions.exact.conjecture import UNDEFINED, Conjecture
from propositions.exact.points import UNIT, Move, Point, Sizes, Variable, keys, letter
from propositions.exact.quantities import Site
from propositions.exact.rough import Rough
from propositions.model import public
from symbolic.language.errors import ClaimError
from symbolic.models.question import Question
from symbolic.serial.names import serial

# The two neighbours at which a shape such as `increasing` is tried.
_RISES = (Move("times", Fraction(11, 10)), Move("times", Fraction(12, 10)))
_UNITS = (Move("plus", Fraction(1)), Move("plus", Fraction(2)))
_MOVES = {"q": _UNITS, "mu": _UNITS, "sigma": (Move("spread", Fraction(1, 2)),)}


class SolvedPlane(Plane):
    """`q` moves every batch, in the ratios of the system; without one, all batches are equal."""

    points = 25

    def __init__(self, question: Question, system: System | None) -> None:
        self.question, self.system, self.problems = question, system, []
        if self.normal:
            raise ClaimError("claims about exact quantities take Poisson or compound demand")
        self.claim = claim = Conjecture(question)
        if claim.level:
            raise ClaimError("a claim about every position y has no region: put a number for y")
        self.N = self.count(claim.stages)
        if not (places := claim.places(self.N)):
            raise ClaimError("no stage of this system meets the assumptions of the claim")
        self.j = max(place.get("j", public(question.model).stage or self.N) for place in places)
        self.places = [place for place in places if place.get("j", self.j) == self.j]
        self.every_i = len(self.places) > 1
        order = "q" if public(question.model).kind == "R" else "k"
        self.names = ["b", "lam", order, *keys("h", 1, self.N), *keys("L", 1, self.N), *claim.own]
        batches = (system and system.q) or (1,) * self.N
        self.ratios = [Fraction(int(q), int(batches[0])) for q in batches]
        self.unit = int(self.ratios[-1 if serial(question).costs else self.j - 1])
        self.sizes = _sizes(system) if public(question.model).demand == "compound" else UNIT

    def fix(self, at: Mapping[str, float], example: Mapping[str, str]) -> None:
        super().fix(at, example)
        if self.sizes:  # Stated in the title, though no axis can move them.
            self.names += ["mu", "sigma"]

    def axis(self, given: AxisLike) -> Axis:
        found = super().axis(given)
        if found.name != "q":
            return found
        batches = np.unique(np.maximum(1, np.round(found.values / self.unit))) * self.unit
        if len(batches) < 2:
            raise ValueError(f"the axis q must span two multiples of {self.unit}")
        return replace(found, values=batches, ends=(batches[0], batches[-1]))

    def claimed(self, x: Axis, y: Axis) -> tuple[Array, Mask]:
        places = [[{x.name: a, y.name: b} for a in x.values] for b in y.values]
        truth = np.array([[at_precision(64, self._truth, at) for at in row] for row in places])
        return np.where(truth > UNDEFINED, 1.0, -1.0), truth != UNDEFINED

    def _truth(self, moved: dict[str, float]) -> int:
        given = {name: self.values[name] for name in self.names if name not in ("mu", "sigma")}
        for name in sorted(moved, key=len):
            given |= dict.fromkeys(self.members(name), moved[name])
        values = {name: Fraction(f"{x:.12g}") for name, x in given.items()}
        if (q := values.pop("q", None)) is not None:
            values |= {f"q[{n}]": q * ratio / self.unit for n, ratio in enumerate(self.ratios, 1)}
        if not (point := Point(self.N, values, self.sizes)).valid:
            return UNDEFINED
        site = Rough(point)
        admitted = [place for place in self.places if self.claim.admits(site, place)]
        return min((self.claim.judge(site, at, _lines)[0] for at in admitted), default=UNDEFINED)


def _lines(site: Site, variable: Variable) -> list[Rough]:
    moves = _MOVES.get(letter(variable[0]), _RISES)
    return [Rough(site.point.moved(variable, move)) for move in moves]


def _sizes(system: System | None) -> Sizes:
    """The system's law of demand sizes; without one, 1 or 3, which has μ = 2 and σ = 1."""
    pmf = (system and system.size_pmf) or (0.5, 0, 0.5)
    if system and (beta := system.beta) and beta < 1:
        pmf = tuple(beta * (1 - beta) ** n for n in range(math.ceil(-32 / math.log1p(-beta))))
    elif system and not system.size_pmf:
        return UNIT
    total = sum(map(Fraction, pmf))
    return Sizes(Fraction(p) / total for p in pmf)
