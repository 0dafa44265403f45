"""Which parameter matters most at one system: closed-form derivatives beside exact re-solves."""

import math
import re
from collections.abc import Callable, Iterator, Sequence
from dataclasses import asdict, dataclass, replace
from typing import Any

from numeric.fields import InvalidSystem, finite
from numeric.optimum import Policy, optimize
from numeric.system import System
from propositions.planning.gradients import gradient, parameter_values
from propositions.planning.targets import TARGETS, Target, target
from propositions.planning.validity import cautions
from symbolic.language.errors import nearest

Solved = tuple[float, Policy]  # a value of one parameter, and the optimum there


@dataclass(frozen=True)
class Effect:
    """How one parameter x moves one quantity f. What does not exist is NaN.

    derivative, elasticity  f′ and x f′/|f| of the closed form
    low, high               the values of x at which the system was solved again
    predicted_change        f′ · (high − low)
    exact_change            f(high) − f(low) of the exact optimum
    exact_elasticity        exact_change/(high − low) · x/|f|
    """

    parameter: str
    value: float
    derivative: float
    elasticity: float
    low: float
    high: float
    predicted_change: float
    exact_change: float
    exact_elasticity: float


@dataclass(frozen=True)
class Response:
    """One quantity: its exact value, its closed form, and the effects on it, largest first."""

    title: str
    stage: int
    exact: float
    form: str
    closed_form: float
    effects: tuple[Effect, ...]

    def __getitem__(self, parameter: str) -> Effect:
        return {effect.parameter: effect for effect in self.effects}[parameter]


@dataclass(frozen=True)
class Sensitivity:
    """`quantities` holds "cost", "r" and, in model RQ, "q".

    `warnings` say where a closed form cannot be trusted, and `notes` why an entry is missing.
    """

    system: System
    step: float
    quantities: dict[str, Response]
    warnings: tuple[str, ...]
    notes: tuple[str, ...]

    def __getitem__(self, quantity: str) -> Response:
        return self.quantities[quantity]

    def to_dict(self) -> dict[str, Any]:
        """Plain data, as JSON takes it: what is undefined or infinite is None."""
        return {
            "system": self.system.to_dict(),
            "step": self.step,
            "quantities": {name: _plain(asdict(found)) for name, found in self.quantities.items()},
            "warnings": list(self.warnings),
            "notes": list(self.notes),
        }


def sensitivity(
    system: System,
    *,
    of: str | None = None,
    stage: int | None = None,
    step: float = 0.1,
    parameters: Sequence[str] = (),
    progress: Callable[[int, int], None] | None = None,
) -> Sensitivity:
    """Move each parameter down and up by the share `step`, and solve again.

    `of` keeps one of "cost", "r" and "q", and `stage` is that of r, by default the last.
    `parameters` keeps some, such as "b", "h[2]", or "L" for every lead time.
    """
    if not 1e-9 <= (step := finite(step, "step")) < 1:
        raise ValueError(f"step is a share from 1e-9 to below 1, such as 0.1, not {step:g}")
    names = [of] if of is not None else [x for x in TARGETS if x != "q" or system.model == "RQ"]
    targets = [target(system, name, stage) for name in names]
    values, best = _chosen(parameter_values(system), parameters), optimize(system)
    ends: dict[str, tuple[Solved, Solved]] = {}
    for name, x in values.items():
        down, up = (_solved(system, name, new) for new in _moves(system, name, x, step))
        ends[name] = (down or (x, best), up or (x, best))
        if progress:
            progress(len(ends), len(values))
    found = {each.name: _response(system, best, each, values, ends) for each in targets}
    warnings = [text for each in targets for text in cautions(system, best, each)]
    warnings += [text for response in found.values() for text in _disagreement(response)]
    stuck = [name for name, (down, up) in ends.items() if down[0] == up[0]]
    return Sensitivity(
        system, step, found, tuple(dict.fromkeys(warnings)), tuple(_notes(system, stuck))
    )


def _chosen(values: dict[str, float], asked: Sequence[str]) -> dict[str, float]:
    kept: dict[str, float] = {}
    for typed in [asked] if isinstance(asked, str) else asked:
        name = re.sub(r"^([hLq])_?(\d+)$", r"\1[\2]", typed.strip())
        if not (found := {key: x for key, x in values.items() if name in (key, _field(key))}):
            raise ValueError(f"the system has no parameter {typed!r}{nearest(name, values)}")
        kept |= found
    return kept or values


def _field(name: str) -> str:
    return name.partition("[")[0]


def _stage(name: str) -> int:
    return int(name[2:-1])


def _scale(system: System, name: str, x: float) -> float:
    """What a step is a share of: the value, or for a zero the mean of its kind, or else 1."""
    row = [y for y in getattr(system, _field(name)) if y] if "[" in name and not x else []
    return x or (sum(row) / len(row) if row else 1.0)


def _moments(system: System) -> tuple[str, str]:
    """The parameters that describe a law of demand without fixing it."""
    return ("mean", "sd") if system.demand == "tabulated" else ("mu", "sigma")


def _moves(system: System, name: str, x: float, step: float) -> tuple[float | None, float | None]:
    """The value below and the value above, where there is one."""
    if name in _moments(system):
        return None, None
    if name == "service":  # The share moved is of the distance to the nearer of 0 and 1.
        return x - step * min(x, 1 - x), x + step * min(x, 1 - x)
    if _field(name) == "q":
        return _batches(system, _stage(name), step)
    if _field(name) == "L" and system.review == "periodic":
        move = max(1, round(step * x))
        return max(0, x - move) if x else None, x + move
    up = x + step * _scale(system, name, x)
    return x * (1 - step) if x else None, min(up, 1.0) if name == "beta" else up


def _batches(system: System, j: int, step: float) -> tuple[float | None, float | None]:
    """The batches nearest to q_j(1 ∓ step) that keep whole ratios to both neighbours."""
    q = (0 if system.normal else 1, *system.batches)
    unit, x = q[j - 1], q[j]
    if j == system.N:
        move = max(1, round(step * x / unit)) * unit if unit else step * x
        allowed = [max(x - move, unit), x + move]
    elif not unit:  # Any whole part of the batch above will do.
        parts = round(q[j + 1] / x)
        wanted = (round(parts / (1 + step)), parts - 1, parts + 1, round(parts / (1 - step)))
        allowed = [q[j + 1] / n for n in wanted if n]
    else:
        ratio = round(q[j + 1] / unit)
        small = [n for n in range(1, math.isqrt(ratio) + 1) if ratio % n == 0]
        allowed = sorted(unit * m for n in small for m in (n, ratio // n))
    allowed = [y for y in allowed if not math.isclose(y, x)]
    down = min((y for y in allowed if y < x), key=lambda y: abs(y - x * (1 - step)), default=None)
    up = min((y for y in allowed if y > x), key=lambda y: abs(y - x * (1 + step)), default=None)
    return down, up


def _solved(system: System, name: str, x: float | None) -> Solved | None:
    if x is None:
        return None
    field = _field(name)
    new: Any = x
    if field != name:
        new = list(getattr(system, field))
        new[_stage(name) - 1] = x
    try:
        return x, optimize(replace(system, **{field: new}))
    except InvalidSystem:  # Past a limit, or with no finite optimum: the other side stands alone.
        return None


def _response(
    system: System,
    best: Policy,
    wanted: Target,
    values: dict[str, float],
    ends: dict[str, tuple[Solved, Solved]],
) -> Response:
    closed, slopes = gradient(wanted.averaged, system, wanted.stage)
    exact, ranked = wanted.exact(best), []
    for name, x in values.items():
        (low, below), (high, above) = ends[name]
        width = high - low or math.nan
        change = wanted.exact(above) - wanted.exact(below) if high > low else math.nan
        slope, arc = slopes[name], change / width
        closed_share, exact_share = _elasticity(slope, x, closed), _elasticity(arc, x, exact)
        effect = Effect(name, x, slope, closed_share, low, high, slope * width, change, exact_share)
        # The exact slope ranks; the closed form's breaks ties, and stands in for μ and σ.
        sizes = [abs(s) * _scale(system, name, x) for s in (arc, slope)]
        sizes = [sizes[1]] * 2 if name in _moments(system) else sizes
        ranked.append(([-1 if math.isnan(s) else float(f"{s:.9g}") for s in sizes], effect))
    effects = tuple(effect for _, effect in sorted(ranked, key=lambda row: row[0], reverse=True))
    return Response(wanted.title, wanted.stage, exact, wanted.form, closed, effects)


def _elasticity(slope: float, x: float, f: float) -> float:
    """Dividing by |f| keeps the direction of the change where a reorder point is negative."""
    return slope * x / abs(f) if x and f else math.nan


def _disagreement(response: Response) -> Iterator[str]:
    noise = 1e-9 * abs(response.exact)
    opposed = [
        e.parameter
        for e in response.effects
        if e.predicted_change * e.exact_change < 0
        and min(abs(e.predicted_change), abs(e.exact_change)) > noise
    ]
    if opposed:
        yield f"the {response.title} and its closed form move opposite ways in {_some(opposed)}"


def _notes(system: System, stuck: list[str]) -> Iterator[str]:
    batches = [name for name in stuck if _field(name) == "q"]
    moments = [name for name in stuck if name in _moments(system)]
    for names, reason in (
        (batches, "no other batch keeps whole ratios to its neighbours"),
        (
            moments,
            f"two moments do not fix the law of {'demand sizes' if system.lam else 'demand'}",
        ),
        ([name for name in stuck if name not in batches + moments], "it would pass a limit"),
    ):
        if names:
            yield f"not solved again for {_some(names)}: {reason}"


def _some(names: list[str]) -> str:
    return ", ".join(names[:6]) + (f" and {len(names) - 6} more" if len(names) > 6 else "")


def _plain(value: Any) -> Any:
    if isinstance(value, dict):
        return {key: _plain(entry) for key, entry in value.items()}
    if isinstance(value, tuple):
        return [_plain(entry) for entry in value]
    return None if isinstance(value, float) and not math.isfinite(value) else value
