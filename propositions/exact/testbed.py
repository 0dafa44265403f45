"""A claim on the paper's own systems, and whether the exact optimum moves as the claim says."""

import math
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import asdict, dataclass, replace
from fractions import Fraction
from functools import cache
from typing import Any

from numeric.certified.duals import at_precision
from numeric.system import System
from propositions.claim import Claim
from propositions.exact.confirm import clock
from propositions.exact.conjecture import UNDEFINED, Conjecture
from propositions.exact.points import UNIT, Move, Point, Sizes, Variable, keys, letter
from propositions.exact.quantities import LEVEL, Site
from propositions.exact.rough import Rough
from propositions.paper.systems import STAGES, study_systems
from symbolic.language.parse import parse
from symbolic.language.shapes import SHAPES
from symbolic.language.tree import Call, Name, Node, transformed, walk
from symbolic.models.question import Question
from symbolic.serial.names import serial

# Where each system must be solved again and again, every seventh is used. The bed lists ten orders
# for each of its sixteen shapes, so this meets every shape and every order.
STRIDE = 7
LARGEST_SIZE = 44  # geometric sizes with β = ½ pass it with probability below 1e-13
LEVELS = range(-24, 73, 12)

_SCALED = (Move("times", Fraction(4, 5)), Move("times", Fraction(5, 4)))
_MOVES = {
    "q": (Move("plus", Fraction(-1)), Move("plus", Fraction(1))),
    "mu": (Move("plus", Fraction(1)), Move("plus", Fraction(2))),
    "sigma": (Move("spread", Fraction(1, 2)), Move("spread", Fraction(1))),
}
_OPTIMA = {"r": "r_star", "q": "q_star", "cost": "cost_star"}
_FOR_OPTIMUM: dict[object, tuple[int, int]] = {}


@dataclass(frozen=True, kw_only=True)
class BedCheck:
    """How a claim fares on a test bed of the paper.

    section                 where the paper describes the bed
    size                    how many systems the bed has
    systems, holds          those tried that meet the assumptions, and those in which it holds
    places, places_hold     the same, counting each choice of the stages j and i apart
    optimum                 the exact quantities put in the place of the claim's, if any
    resolved, agrees        the systems solved again exactly, and those that move as claimed
    """

    section: str
    size: int
    systems: int
    holds: int
    places: int
    places_hold: int
    optimum: tuple[str, ...] = ()
    resolved: int = 0
    agrees: int = 0

    def to_dict(self) -> dict[str, Any]:
        return asdict(self) | {"optimum": list(self.optimum)}

    def __str__(self) -> str:
        among = "" if self.systems == self.size else f" tried among the {self.size}"
        text = f"holds in {self.holds} of {self.systems} systems{among} of {self.section}"
        if self.resolved:
            optimum = " and ".join(self.optimum)
            text += f"; {optimum} moves the same way in {self.agrees} of {self.resolved} re-solved"
        return text


def on_testbed(claim: Claim, timeout: float = math.inf) -> BedCheck | None:
    """None where the claim is about no system of the bed, as when it has one stage.

    A shape is judged on three systems: the parameter as it is, at 4/5 and at 5/4 of that; q_1 at
    2, 3 and 4; sizes shifted by 1 and 2 for μ, and spread by one unit for σ. Raises `OutOfTime`.
    """
    model = claim.model
    if not model.serial:
        return None
    question = Question(parse(claim.statement), model)
    tick = clock(timeout)
    conjecture = Conjecture(question, tick=tick)
    if conjecture.own or not conjecture.places(STAGES):
        return None
    bed = _bed(model.kind, model.demand)
    calls = {node.fn for tree in question.typed for node in walk(tree) if isinstance(node, Call)}
    moves = bool(calls & {*SHAPES, "d", "elasticity"})
    solved, named = conjecture.compiler.inside(question.tree)
    slow = any(entry.curve or (moves and entry.name != "q_c") for entry in solved)
    systems, holds, places, places_hold = _count(conjecture, bed[::STRIDE] if slow else bed)
    if not systems:
        return None

    ours = named & {*serial(question).table, *conjecture.compiler.solved}
    stems = {name: name.partition("_")[0] for name in ours if moves}
    renamed = {name: _OPTIMA[stem] for name, stem in stems.items() if stem in _OPTIMA}
    resolved = agrees = 0
    if any(name != exact for name, exact in renamed.items()):
        resolved, agrees = _for_optimum(question, renamed, bed[::STRIDE], tick)
    return BedCheck(
        section="§5" if model.demand == "compound" else "§3.4" if model.kind == "R" else "§4.3",
        size=len(bed),
        systems=systems,
        holds=holds,
        places=places,
        places_hold=places_hold,
        optimum=tuple(sorted({*renamed.values()})) if resolved else (),
        resolved=resolved,
        agrees=agrees,
    )


def _for_optimum(
    question: Question, renamed: Mapping[str, str], sites: Sequence[Rough], tick: Callable[[], None]
) -> tuple[int, int]:
    """Claims about several bounds come to the same claim about the optimum, which is tried once."""

    def exact(node: Node) -> Node:
        return replace(node, id=renamed.get(node.id, node.id)) if isinstance(node, Name) else node

    conjecture = Conjecture(question, renamed=renamed, tick=tick)
    places = [tuple(place.items()) for place in conjecture.places(STAGES)]
    read = question.model.to_dict(), places, conjecture.compiler.j, conjecture.holds_sigma
    key = (*(transformed(t, exact) for t in question.with_definitions(question.tree)), repr(read))
    if key not in _FOR_OPTIMUM:
        _FOR_OPTIMUM[key] = _count(conjecture, sites)[:2]
    return _FOR_OPTIMUM[key]


def _count(conjecture: Conjecture, sites: Iterable[Rough]) -> tuple[int, int, int, int]:
    places = conjecture.places(STAGES)
    if conjecture.level:
        places = [{**place, LEVEL: y} for place in places for y in LEVELS]

    judge, admits = conjecture.judge, conjecture.admits

    def outcomes(site: Rough) -> list[bool]:
        conjecture.tick()
        truths = [judge(site, place, _lines)[0] for place in places if admits(site, place)]
        return [truth > UNDEFINED for truth in truths if truth != UNDEFINED]

    rows = [row for site in sites if (row := at_precision(64, outcomes, site))]
    return len(rows), sum(map(all, rows)), sum(map(len, rows)), sum(map(sum, rows))


@cache
def _lines(site: Any, variable: Variable) -> Sequence[Site]:
    return [site.moved(variable, move) for move in _MOVES.get(letter(variable[0]), _SCALED)]


@cache
def _bed(kind: str, demand: str) -> list[Rough]:
    return [Rough(_point(system)) for system in study_systems(kind, compound=demand == "compound")]


def _point(system: System) -> Point:
    values = {"b": system.b, "lam": system.lam or 0}
    if system.k is not None:
        values["k"] = system.k
    for name in ("h", "L", "q"):
        values |= zip(keys(name, 1, system.N), getattr(system, name) or (), strict=False)
    sizes = _geometric(Fraction(system.beta)) if system.beta else UNIT
    return Point(system.N, {key: Fraction(x) for key, x in values.items()}, sizes)


@cache
def _geometric(beta: Fraction) -> Sizes:
    sizes = [beta * (1 - beta) ** n for n in range(LARGEST_SIZE - 1)]
    return Sizes([*sizes, 1 - sum(sizes, Fraction(0))])
