"""The paper's numerical studies, rerun, with each printed figure beside the computed one."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import asdict, dataclass
from statistics import fmean
from typing import Any

from numeric.heuristics import Rounding, rounding_rule
from propositions.paper.systems import study_systems
from propositions.planning.solution import Solution, solve, uses_improved_bound
from symbolic.typeset.blocks import Block, Heading, Paragraph, Table, prose
from symbolic.typeset.markdown import markdown

Printed = tuple[float | None, float | None]  # average and maximum; None where the scan lost it
LOST: Printed = (None, None)


@dataclass(frozen=True)
class Measure:
    """One statistic in percent, as the paper prints it (None where lost) and as computed."""

    name: str
    paper_average: float | None
    paper_maximum: float | None
    average: float
    maximum: float

    @property
    def agrees(self) -> bool | None:
        """Whether all that is printed comes out to two decimals; None if nothing is."""
        pairs = (self.paper_average, self.average), (self.paper_maximum, self.maximum)
        same = [f"{paper:.2f}" == f"{ours:.2f}" for paper, ours in pairs if paper is not None]
        return all(same) if same else None


@dataclass(frozen=True)
class StudyTable:
    """One study. `header`, `rows` and `notes` are plain text, and `measures` holds the numbers."""

    section: str
    title: str
    measures: tuple[Measure, ...]
    notes: tuple[str, ...]

    @property
    def header(self) -> tuple[str, ...]:
        return ("Percent", "Paper avg", "Computed avg", "Paper max", "Computed max", "Agrees")

    @property
    def rows(self) -> tuple[tuple[str, ...], ...]:
        return tuple(
            (
                m.name,
                *map(_cell, (m.paper_average, m.average, m.paper_maximum, m.maximum)),
                {True: "yes", False: "no", None: "-"}[m.agrees],
            )
            for m in self.measures
        )

    def to_dict(self) -> dict[str, Any]:
        return {
            "section": self.section,
            "title": self.title,
            "header": list(self.header),
            "rows": [list(row) for row in self.rows],
            "notes": list(self.notes),
            "measures": [asdict(m) | {"agrees": m.agrees} for m in self.measures],
        }

    def blocks(self) -> list[Block]:
        # "Paper avg" on two lines keeps the table within the page.
        names = [name.rpartition(" ") for name in self.header]
        header = [[[parts[n]] for parts in names] for n in (0, 2)]
        rows = [[["–" if cell == "-" else cell] for cell in row] for row in self.rows]
        figures = Table("l" + "r" * (len(names) - 1), header, rows)
        return [Heading(self.title, 2), figures, *(Paragraph(prose(note)) for note in self.notes)]

    def _repr_markdown_(self) -> str:
        return markdown(self.blocks())


def study(*sections: str, rounding: Rounding = "half-up") -> list[StudyTable]:
    """Rerun the studies of sections "3.4", "4.3" and "5" of the paper; by default all three."""
    rounding_rule(rounding)
    chosen = dict.fromkeys(map(str, sections or SECTIONS))
    for section in chosen:
        if section not in SECTIONS:
            raise ValueError(f"no study in section {section!r}: choose from {', '.join(SECTIONS)}")
    return [SECTIONS[section](rounding) for section in chosen]


def _fixed_batches(rounding: Rounding) -> StudyTable:
    runs = _solved("R", rounding)
    measures = (
        _measure("SSH cost error", (0.09, 0.59), _errors(runs, "ssh")),
        _measure("SSH spread of bounds", (5.40, 25.00), _spreads(runs, _single_stage)),
        _measure("SSH gap in r", (0.90, 6.67), _gaps(runs, "ssh", "r")),
        _measure("CFH cost error", (0.29, 1.73), _errors(runs, "cfh")),
        _measure("CFH spread of bounds", (24.55, 55.67), _spreads(runs, _closed_form)),
        _measure("CFH gap in r", (2.56, 10.53), _gaps(runs, "cfh", "r")),
    )
    notes = (
        _ROUNDING_NOTES[rounding],
        "Several single-stage bounds are near ties in (13), so an error of 0.0001 in a Poisson "
        "probability moves the average SSH spread by as much as it differs from the paper's.",
        _coverage(runs, "model R"),
    )
    return StudyTable("3.4", "Table 1: fixed batches (model R)", measures, notes)


def _fixed_cost(rounding: Rounding) -> StudyTable:
    runs = _solved("RQ", rounding)
    measures = (
        _measure("SSH cost error", LOST, _errors(runs, "ssh")),
        _measure("SSH spread of bounds", (6.91, None), _spreads(runs, _single_stage)),
        _measure("SSH gap in r", LOST, _gaps(runs, "ssh", "r")),
        _measure("SSH gap in q", LOST, _gaps(runs, "ssh", "q")),
        _measure("CFH cost error", LOST, _errors(runs, "cfh")),
        _measure("CFH spread of bounds", (41.35, None), _spreads(runs, _closed_form)),
        _measure("CFH gap in r", LOST, _gaps(runs, "cfh", "r")),
        _measure("CFH gap in q", LOST, _gaps(runs, "cfh", "q")),
        _measure("Weighted SSH cost error", (0.03, 0.28), _errors(runs, "ssh_weighted")),
    )
    linear = [run for run in runs if run.system.name.startswith("linear h, linear L")]
    second, worst = sorted((run.heuristics["ssh"].error, run.system.k) for run in linear)[-2:]
    notes = (
        "Spreads and gaps are those of stage 4. A dash marks a cell lost in the scan of the paper.",
        "With linear h and L, the paper's two largest SSH errors are 0.07 at k = 1 and 0.10 at "
        f"k = 64. Here they are {second[0]:.2f} at k = {second[1]:g} and {worst[0]:.2f} at "
        f"k = {worst[1]:g}.",
        "The cause of the differences in the two average spreads is unknown.",
        _coverage(runs, "model RQ"),
    )
    return StudyTable("4.3", "Table 2: a fixed cost at the last stage (model RQ)", measures, notes)


def _compound(rounding: Rounding) -> StudyTable:
    first, second = _solved("R", rounding, compound=True), _solved("RQ", rounding, compound=True)
    measures = (
        _measure("Model R, SSH cost error", (0.16, 0.79), _errors(first, "ssh")),
        _measure("Model R, CFH cost error", (1.01, 2.51), _errors(first, "cfh")),
        _measure("Model RQ, SSH cost error", (0.06, 0.35), _errors(second, "ssh")),
        _measure("Model RQ, CFH cost error", (0.79, 8.53), _errors(second, "cfh")),
    )
    notes = (
        "SSH and CFH are priced against the same optima, so the larger differences for CFH point "
        "to the closed forms that the paper used with compound demand. Their cause is unknown.",
        _coverage(first, "model R"),
        _coverage(second, "model RQ"),
    )
    return StudyTable("5", "Section 5: geometric demand sizes", measures, notes)


SECTIONS = {"3.4": _fixed_batches, "4.3": _fixed_cost, "5": _compound}

_ROUNDING_NOTES = {
    "half-up": "Averages of bounds are rounded half up. The paper's text takes the integer part, "
    "but its table does not come out that way.",
    "truncate": "Averages of bounds are cut to their integer part, as the paper's text says. "
    "Its table comes out only with rounding half up.",
}


def _solved(model: str, rounding: Rounding, *, compound: bool = False) -> list[Solution]:
    return [solve(system, rounding=rounding) for system in study_systems(model, compound=compound)]


def _measure(name: str, printed: Printed, values: Sequence[float]) -> Measure:
    return Measure(name, *printed, fmean(values), max(values))


def _stages(runs: Sequence[Solution]) -> Iterator[tuple[Solution, int]]:
    """The stages that the paper reports on: all in model R, and the last in model RQ."""
    for run in runs:
        N = run.system.N
        yield from ((run, j) for j in range(0 if run.system.model == "R" else N - 1, N))


def _errors(runs: Sequence[Solution], heuristic: str) -> list[float]:
    return [run.heuristics[heuristic].error for run in runs]


def _gaps(runs: Sequence[Solution], heuristic: str, field: str) -> list[float]:
    return [
        100 * abs(getattr(run.heuristics[heuristic].policy, field)[j] / best - 1)
        for run, j in _stages(runs)
        for best in [getattr(run.optimal, field)[j]]
    ]


def _spreads(
    runs: Sequence[Solution], interval: Callable[[Solution, int], tuple[float, float]]
) -> list[float]:
    return [
        100 * (high - low) / run.optimal.r[j]
        for run, j in _stages(runs)
        for low, high in [interval(run, j)]
    ]


def _single_stage(run: Solution, j: int) -> tuple[float, float]:
    return run.bounds.r_l[j], run.bounds.r_u[j]


def _closed_form(run: Solution, j: int) -> tuple[float, float]:
    lower = "r_minus_improved" if uses_improved_bound(run.system) else "r_minus"
    return run.closed_form[lower][j], run.closed_form["r_plus"][j]


def _coverage(runs: Sequence[Solution], label: str) -> str:
    """How often the closed-form bounds, made for normal demand, miss the discrete optimum."""
    cases = [(*_closed_form(run, j), run.optimal.r[j]) for run, j in _stages(runs)]
    below = sum(r < low for low, _, r in cases)
    above = sum(r > high for _, high, r in cases)
    return (
        f"Of {len(cases)} optimal reorder points in {label}, {below} lie below the closed-form "
        f"lower bound and {above} above the upper one."
    )


def _cell(value: float | None) -> str:
    return "-" if value is None else f"{value:.2f}"
