"""A plane through the parameters of a claim: two of them move, and the others keep one value."""

import random
import re
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import partial

import numpy as np
import sympy as sp
from numpy.typing import NDArray

from echelon_statics.plots.regimes import switches
from numeric.convolution import Array
from numeric.fields import finite
from numeric.system import System, customers
from propositions.model import public
from propositions.paper.systems import FIGURE_1, FIGURE_2
from propositions.planning.gradients import parameter_values
from symbolic.algebra.statements import expressions, rebuilt
from symbolic.evaluate.grids import Cloud, domain, pointwise, solved
from symbolic.functions import Expr, Function, parts
from symbolic.language.errors import ClaimError, nearest
from symbolic.language.tree import Node, is_threshold, names
from symbolic.models.problem import Problem, problem_in
from symbolic.models.question import Question
from symbolic.serial.indices import LAST
from symbolic.serial.names import serial
from symbolic.serial.stages import cases_of, concrete

AxisLike = str | Sequence[str | float]
Mask = NDArray[np.bool_]
_CUSTOMERS = ("lam", "mu", "sigma")
_NO_BATCH = 1e-100  # base stock under normal demand, where claims take q to be positive
_ROUND = (0.1, 0.2, 0.5, 1.0, 2.0, 5.0, 10.0, 20.0)
_TRIES = 60
SIZES = {"mu": 2.0, "sigma": 1.0}


@dataclass(frozen=True)
class Axis:
    name: str
    values: Array
    log: bool
    ends: tuple[float, float]


class Plane:
    """The claim at one N and j, and at every i, with a value for each of its symbols.

    Values come from `at`, then from the system. Without one, the paper's models take those of its
    figures, and a user's own takes `example`, or else 1.
    """

    points = 201  # along each axis

    def __init__(self, question: Question, system: System | None) -> None:
        self.question, self.system = question, system
        self.N = self.j = 0
        self.problems = (
            self._serial() if public(question.model).serial else self.reading(question.tree)
        )
        if not self.problems:
            raise ClaimError("no stage of this system meets the assumptions of the claim")
        stated = [x for problem in self.problems for x in expressions(*problem.hyps, problem.holds)]
        calls = parts(sp.Tuple(*stated), Function)
        if unknown := sorted(call.spelling for call in calls if not hasattr(call, "floats")):
            raise ClaimError(f"{unknown[0]} has no formula, so nothing can be drawn: define it")
        self.names = sorted({x.name for problem in self.problems for x in problem.symbols})
        unknowns = {x.name for problem in self.problems for x in problem.unknowns.symbols}
        self.names = [name for name in self.names if name not in unknowns]
        self.every_i = len(self.problems) > 1
        if self.normal:
            if named := names(*question.typed) & {*_CUSTOMERS}:
                raise ClaimError(f"the system has normal demand, and so no {min(named)}")
            self.names = [name for name in self.names if name not in _CUSTOMERS] + ["mean", "sd"]

    @property
    def normal(self) -> bool:
        return self.system is not None and self.system.normal

    def count(self, stages: int | None) -> int:
        """N: that of the system, or of the claim, or of the paper's figures."""
        if self.system and stages not in (None, self.system.N):
            raise ClaimError(f"the claim has N = {stages}, and the system has N = {self.system.N}")
        usual = max(FIGURE_1.N, public(self.question.model).stage or 0)
        return self.system.N if self.system else stages or usual

    def _serial(self) -> list[Problem]:
        question, model = self.question, public(self.question.model)
        self.N = self.count(serial(question).stages)
        only = model.stage or (self.N if serial(question).j == LAST else None)
        for self.j in [only] if only else range(self.N, 0, -1):  # noqa: B020
            if found := self.reading(question.tree):
                return found
        return []

    def reading(self, tree: Node) -> list[Problem]:
        """A statement at this N and j: one problem for each i that the assumptions leave."""
        model = public(self.question.model)
        if not model.serial:
            return [p for p in [problem_in(Question(tree, model), {})] if not p.empty]
        question = Question(tree, replace(model, stages=self.N, stage=self.j))
        cases = cases_of(question)
        each = [{"i": i} for i in range(1, self.N + 1)] if "i" in cases.used else [{}]
        layouts = [concrete(s) for i in each if cases.admits(s := {"N": self.N} | i)]
        return [p for p in map(partial(Problem, question), layouts) if not p.empty]

    def fix(self, at: Mapping[str, float], example: Mapping[str, str]) -> None:
        self.values = {name: _number(example.get(name, "1")) for name in self.names}
        if self.system:
            given = self.system.claim_parameters()
            self.values |= {name: x for name, x in given.items() if x is not None}
            self.values |= parameter_values(self.system)
            stage = self.N if serial(self.question).costs else self.j
            self.values["q"] = self.system.batches[stage - 1]
        elif public(self.question.model).serial:
            paper = parameter_values(FIGURE_1) | parameter_values(FIGURE_2) | SIZES
            self.values |= paper | {"q": paper["q[4]"]}
            self.values |= {f"{x}[{n + 1}]": paper[f"{x}[1]"] for x in "hL" for n in range(self.N)}
        for name, value in at.items():
            self.values |= dict.fromkeys(self.members(name), finite(value, name))

    def spelled(self, name: str) -> str:
        name = str(name).replace(" ", "")
        if not public(self.question.model).serial:
            return name
        name = re.sub(r"^([hLq])_?(\d+)$", r"\1[\2]", name)
        name = name.replace("[j]", f"[{self.j}]").replace("[N]", f"[{self.N}]")
        return {"lambda": "lam", "λ": "lam", f"q[{self.j}]": "q"}.get(name, name)

    def members(self, name: str) -> list[str]:
        """The symbols that a name moves: `h` and `L` move every stage together."""
        name = self.spelled(name)
        if public(self.question.model).serial:
            each = {x: [f"{x}[{n + 1}]" for n in range(self.N)] for x in "hL"}
            rate = "mean" if self.normal else "lam"
            if name in each or name in (*each["h"], *each["L"], "b", rate):
                return each.get(name, [name])
        if name not in (*self.names, *self.question.model.parameters):
            hint = nearest(name, self.names) or f"; it has {', '.join(self.names[:12]) or 'none'}"
            raise ClaimError(f"the claim has no parameter {name!r}{hint}")
        return [name]

    def axis(self, given: AxisLike) -> Axis:
        """From (name, low, high), with "log" after them for a log scale, or from a name alone."""
        name, *ends = [given] if isinstance(given, str) else given
        name = self.spelled(str(name))
        middle = self.values.get(self.members(name)[0], 1.0)
        if not ends and middle > 0 and name not in self.question.model.real:
            ends = [middle / 100, middle * 100, "log"]
        ends = ends or [-3 * abs(middle or 1), 3 * abs(middle or 1)]
        log = ends[2:] == ["log"]
        if len(ends) != 2 and not log:
            raise ValueError(f'the axis {name} needs its two ends, and then "log" or nothing')
        low, high = (finite(end, f"an end of the axis {name}") for end in ends[:2])
        if low >= high or (log and low <= 0):
            raise ValueError(f"the axis {name} must rise{', from above 0' if log else ''}")
        values = (np.geomspace if log else np.linspace)(low, high, self.points)
        # An end is often the edge of an open domain, such as 0, so both are moved just inside.
        values[[0, -1]] += (values[[1, -2]] - values[[0, -1]]) / 1000
        return Axis(name, values, log, (low, high))

    def claimed(self, x: Axis, y: Axis) -> tuple[Array, Mask]:
        return self.margins(self.problems, x, y)

    def margins(self, problems: list[Problem], *axes: Axis) -> tuple[Array, Mask]:
        """Positive where the statement holds; and where it is defined, inside the domain."""
        shape = _shape(axes)
        margin, inside = np.full(shape, 1e100), np.ones(shape, dtype=bool)
        for problem in problems:
            cloud, local = self._cloud(problem, axes), partial(pointwise, problem)
            holds, fails = (cloud.margin(rebuilt(f, local)) for f in (problem.holds, problem.fails))
            inside &= (cloud.margin(domain(problem)) > 0) & ((holds > 0) | (fails > 0))
            margin = np.minimum(margin, holds)
        return margin, inside

    def quantity(self, tree: Node, *axes: Axis) -> Array:
        """The values of a quantity; NaN where it is undefined, or outside the domain."""
        problem, *others = self.reading(tree)
        if others:
            raise ClaimError("i stands for any stage: name one, as in h[2]")
        cloud = self._cloud(problem, axes)
        inside = (cloud.margin(domain(problem)) > 0) & (cloud.margin(problem.holds) > 0)
        values = np.where(inside, cloud.value(problem.value)[0], np.nan)
        return np.broadcast_to(np.where(np.isfinite(values), values, np.nan), _shape(axes))

    def switches(self, *axes: Axis) -> Iterator[tuple[Problem, Expr, Array]]:
        """Each expression that is 0 where a regime ends, with its values where it counts."""
        for problem in self.problems:
            stated = rebuilt(problem.holds, partial(pointwise, problem))
            for switch, side in switches(self._cloud(problem, axes), expressions(stated)).items():
                yield problem, switch, np.broadcast_to(side, _shape(axes))

    def enter_domain(self, axes: list[Axis], at: Mapping[str, float]) -> None:
        """If the default values leave nothing to draw, take round ones near 1 that leave most."""
        given = {x for name in (*at, *(axis.name for axis in axes)) for x in self.members(name)}
        free = [name for name in self.names if name not in given]
        coarse = [replace(axis, values=axis.values[:: max(1, self.points // 12)]) for axis in axes]

        def share(values: dict[str, float]) -> float:
            self.values = values
            return float(self.margins(self.problems, *coarse)[1].mean())

        if public(self.question.model).serial or not free or share(usual := self.values):
            return
        rng = random.Random(0)
        tried = [usual | {name: rng.choice(_ROUND) for name in free} for _ in range(_TRIES)]
        tried.sort(key=lambda values: sum(abs(np.log(values[name])) for name in free))
        self.values = max([usual, *tried], key=share)

    def _cloud(self, problem: Problem, axes: Sequence[Axis]) -> Cloud:
        """The first axis runs along the last dimension, as Matplotlib has it."""
        values = {name: np.array(value, dtype=float) for name, value in self.values.items()}
        moving = zip(axes, np.meshgrid(*(axis.values for axis in axes), sparse=True), strict=True)
        # The axis of one stage overrides that of all stages.
        for axis, grid in sorted(moving, key=lambda pair: len(pair[0].name)):
            values |= dict.fromkeys(self.members(axis.name), grid)
        if self.normal:
            values |= customers(values["mean"], values["sd"])
            values["q"] = np.where(values["q"] == 0, _NO_BATCH, values["q"])
        used = {*problem.symbols, *([] if problem.value is None else problem.value.free_symbols)}
        return solved(
            problem, {s: values[s.name] for s in sorted(used, key=str) if s.name in values}
        )


def drawable(tree: Node) -> Node:
    """What a claim says at one point: of `threshold(A, x)`, that is A."""
    return tree.args[0] if is_threshold(tree) and tree.args else tree


def _shape(axes: Sequence[Axis]) -> tuple[int, ...]:
    return tuple(len(axis.values) for axis in reversed(axes))


def _number(text: str) -> float:
    try:
        return float(Fraction(text))
    except (ValueError, OverflowError):
        return 1.0
