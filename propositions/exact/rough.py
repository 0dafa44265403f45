"""A system evaluated by the floating-point solvers. Each real number is widened by its noise."""

import math
from collections.abc import Callable, Mapping
from fractions import Fraction
from functools import cached_property, reduce
from operator import add, truediv

import numpy as np
from flint import arb, fmpq

from numeric.bounds import Bounds, single_stage_bounds
from numeric.certified.duals import Scalar, Unsure, rational, sqrt
from numeric.curves import Curves, curves
from numeric.demand import Demand
from numeric.heuristics import ssh
from numeric.normal import optimize_normal
from numeric.optimum import Policy, long_run, optimal_parameters
from numeric.system import InvalidSystem, System
from propositions.exact.points import Move, Point, Variable, displaced, keys, letter
from propositions.planning.closed import at_stage
from propositions.planning.solution import Solution, solve
from symbolic.serial.solved import SOLVED

NOISE = 1e-11  # relative; the solvers are held to 1e-12
STEP = 2.0**-12  # relative, for a derivative
MAX_WORK = 1e6  # stages times grid points: one solution then takes a fraction of a second

_OPTIMAL = {"cost_star": "cost", "cost_transit": "in_transit"}
_OPTIMAL |= {f"cost_{part}": part for part in ("holding", "backorder", "ordering")}
_OPTIMAL |= {name: name for name in ("backorders", "backorder_probability", "on_hand")}
_HEURISTICS = {"a": "ssh", "w": "ssh_weighted", "c": "cfh"}


def noisy(value: float, scale: float = 0.0) -> Scalar:
    if not math.isfinite(value):
        raise Unsure("a quantity is not finite")
    return arb(value, NOISE * (abs(value) + scale) + 1e-300)


class Rough:
    """A `Site` that keeps what it has solved, and the neighbours that it has been asked for."""

    def __init__(self, point: Point) -> None:
        self.point = point
        self.kind = "R" if "q[1]" in point.values else "RQ"
        self._known: dict[object, Scalar] = {}
        self._near: dict[object, Rough] = {}
        self._steps: dict[tuple[Variable, bool], list[tuple[Rough, Scalar]]] = {}
        self._curves: dict[int, Curves] = {}
        self._forms: dict[int, Mapping[str, float]] = {}

    def total(self, terms: Variable) -> Scalar:
        if (found := self._known.get(terms)) is None:
            found = reduce(add, map(self._parameter, terms)) if terms else fmpq(0)
            self._known[terms] = found
        return found

    def _parameter(self, key: str) -> Scalar:
        if key in self.point.values:
            return rational(self.point.values[key])
        mu, variance = self.point.sizes.moments
        return rational(mu) if key == "mu" else sqrt(rational(variance))

    def quantity(self, name: str, stage: int) -> Scalar:
        if (found := self._known.get((name, stage))) is None:
            try:
                found = self._known[name, stage] = self._compute(name, stage)
            except InvalidSystem as error:
                raise Unsure(str(error)) from None
        return found

    def curve(self, name: str, stage: int, y: int) -> Scalar:
        summed = name.startswith("C_bar")
        low, high = (y + 1, y + int(self.point.values[f"q[{stage}]"])) if summed else (y, y)
        found = self._window(stage, low, high)
        values = {"l": found.lower, "u": found.upper, "G": found.local}.get(name[-1], found.exact)
        part = values[low - found.y[0] : high + 1 - found.y[0]]
        part = part - found.tau if name in ("G_l", "G_u") else part
        return noisy(float(part.sum()), len(part) * float(np.abs(values[[0, -1]]).max()) / 100)

    def derivative(self, f: Callable[["Rough"], Scalar], variable: Variable, whole: bool) -> Scalar:
        """A ball around the difference quotients on both sides, which also covers a kink.

        A whole number has only differences: over a step that is the same for every stage.
        """
        if (steps := self._steps.get((variable, whole))) is None:
            steps = self._steps[variable, whole] = [
                (self._with(displaced(self._values, variable, step)), rational(step))
                for step in self._step_sizes(variable, whole)
            ]
        here = f(self)
        slopes = [(f(near) - here) / step for near, step in steps]
        return slopes[0] if whole else arb(slopes[0]).union(arb(slopes[1]))

    def _step_sizes(self, variable: Variable, whole: bool) -> list[Fraction]:
        if not whole:
            step = Fraction(STEP * (abs(sum(self._floats[key] for key in variable)) or 1))
            return [step, -step]
        peers = [x for key, x in self._values.items() if letter(key) == letter(variable[0])]
        return [Fraction(1) if variable[0][:2] == "q[" else sum(peers) / Fraction(4 * len(peers))]

    def moved(self, variable: Variable, move: Move) -> "Rough":
        key = (variable, move.how, move.amount.as_integer_ratio())
        if (near := self._near.get(key)) is None:
            near = self._near[key] = Rough(self.point.moved(variable, move))
        return near

    @cached_property
    def system(self) -> System:
        point, floats = self.point, self._floats
        system = System(
            h=self._rows[0],
            L=self._rows[1],
            b=floats["b"],
            lam=floats["lam"],
            q=self._row("q") if self.kind == "R" else None,
            k=floats["k"] if self.kind == "RQ" else None,
            size_pmf=point.sizes.floats or None,
        )
        batch = floats[f"q[{point.N}]"] if self.kind == "R" else self._closed(self.point.N)["q_d_u"]
        if point.N * (batch + 20 * math.sqrt(system.spread * sum(system.L))) > MAX_WORK:
            raise Unsure("the system is too large to be solved many times")
        return system

    @cached_property
    def _values(self) -> dict[str, Fraction]:
        mu, variance = self.point.sizes.moments
        return {"mu": mu, "sigma": Fraction(math.sqrt(variance)), **self.point.values}

    @cached_property
    def _floats(self) -> dict[str, float]:
        values = {key: truediv(*x.as_integer_ratio()) for key, x in self.point.values.items()}
        return self.point.sizes.float_moments | values

    def _closed(self, stage: int) -> Mapping[str, float]:
        if (found := self._forms.get(stage)) is None:
            floats, (h, L) = self._floats, self._rows
            lam, mu, sigma = floats["lam"], floats["mu"], floats["sigma"]
            demand = lam * mu, lam * (mu**2 + sigma**2)
            order = floats[f"q[{stage}]" if self.kind == "R" else "k"]
            try:
                found = at_stage(self.kind, h, L[:stage], floats["b"], *demand, order)
            except (ArithmeticError, ValueError):
                raise Unsure("a closed form is undefined") from None
            self._forms[stage] = found
        return found

    @cached_property
    def _demand(self) -> Demand:
        return Demand(self.system)

    @cached_property
    def _best(self) -> tuple[list[float], tuple[float, ...]]:
        """r* and q*. Every h is positive, so each is finite."""
        return optimal_parameters(self.system, self._demand)

    @cached_property
    def _optimal(self) -> Policy:
        return long_run(self.system, self._demand, *self._best)

    @cached_property
    def _bounds(self) -> Bounds:
        return single_stage_bounds(self.system, self._demand)

    @cached_property
    def _solution(self) -> Solution:
        return solve(self.system)

    @cached_property
    def _rows(self) -> tuple[tuple[float, ...], tuple[float, ...]]:
        return self._row("h"), self._row("L")

    def _row(self, name: str) -> tuple[float, ...]:
        return tuple([self._floats[key] for key in keys(name, 1, self.point.N)])

    def _with(self, changes: dict[str, Fraction]) -> "Rough":
        near = Rough(self.point.changed(changes))
        near._floats = self._floats | {key: float(x) for key, x in changes.items()}
        return near

    def _compute(self, name: str, stage: int) -> Scalar:
        if (entry := SOLVED.get(name)) is None:
            return noisy(self._closed(stage)[name])
        if entry.normal:
            return noisy(self._normal(name, stage))
        what, _, rule = name.partition("_")
        if name == "q_c":
            return fmpq(math.ceil(round(self._closed(self.point.N)["q_d_u"], 9)))
        if name == "r_a":
            return fmpq(int(ssh(self.system, self._bounds)[0][stage - 1]))
        if name in ("r_star", "q_star"):
            r, q = self._best
            return fmpq(int((r if what == "r" else q)[stage - 1]))
        if name in _OPTIMAL:
            value = getattr(self._optimal, _OPTIMAL[name])
        elif rule in _HEURISTICS:
            heuristic = self._solution.heuristics[_HEURISTICS[rule]]
            if what == "error":
                return noisy(heuristic.error, 100)
            value = getattr(heuristic.policy, what)
        else:
            value = getattr(self._bounds, name)
        value = value[stage - 1] if isinstance(value, tuple) else value
        return fmpq(int(value)) if entry.whole else noisy(value)

    def _normal(self, name: str, stage: int) -> float:
        floats, h, n = self._floats, self._row("h"), stage - 1
        what = name.partition("_")[0]
        dear = name.endswith("_u") == (what == "cost")
        order = {"q": floats.get(f"q[{stage}]", 1.0)}
        if self.kind == "RQ" and stage == self.point.N:
            order = {"k": floats["k"], "lam": floats["lam"] * floats["mu"]}
        best = optimize_normal(
            h=sum(h[:stage]) if dear else h[n],
            b=floats["b"] + sum(h[stage:]),
            mean=self._closed(stage)["mean"],
            deviation=math.sqrt(self._closed(stage)["variance"]),
            **order,
        )
        return float(getattr(best, what) + (self._closed(stage)["tau"] if what == "cost" else 0))

    def _window(self, stage: int, low: int, high: int) -> Curves:
        found = self._curves.get(stage)
        if found is None or low < found.y[0] or high > found.y[-1]:
            mean, variance = (self._closed(stage)[name] for name in ("mean", "variance"))
            reach = 5 * math.sqrt(variance) + 2 * self._floats.get(f"q[{stage}]", 1) + 8
            low, high = min(low - 2, int(mean - reach)), max(high + 2, int(mean + reach))
            if stage * (high - low) > MAX_WORK:
                raise Unsure("a position is too far from the demand")
            try:
                found = self._curves[stage] = curves(self.system, stage, low=low, high=high)
            except InvalidSystem as error:
                raise Unsure(str(error)) from None
        return found
