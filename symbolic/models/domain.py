"""All that a verdict takes for granted besides the user's own assumptions."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from symbolic.language.tree import Op
from symbolic.language.unparse import as_text
from symbolic.models.model import Model
from symbolic.models.problem import Problem
from symbolic.models.question import Question
from symbolic.models.random.declarations import described
from symbolic.models.theory import theory_of


@dataclass(frozen=True)
class Domain:
    """positive          the symbols that are positive because nothing was said of them
    ranges            name → its range, as the model declares it
    narrowing         what a system must meet to have every stage that is named
    readings          sentences on how the question was read
    assumed           sentences on what is taken to be so without proof
    """

    positive: tuple[str, ...] = ()
    ranges: tuple[tuple[str, str], ...] = ()
    narrowing: tuple[Op, ...] = ()
    readings: tuple[str, ...] = ()
    assumed: tuple[str, ...] = ()

    def sentences(self) -> tuple[str, ...]:
        found = list(self.readings)
        if self.positive:
            found.append(f"Taken to be positive: {', '.join(self.positive)}.")
        if self.ranges:
            found.append(f"Declared: {'; '.join(f'{x} {text}' for x, text in self.ranges)}.")
        if self.narrowing:
            conditions = " and ".join(map(as_text, self.narrowing))
            found.append(f"Only systems that have the stages named count: {conditions}.")
        return (*found, *self.assumed)

    def __or__(self, other: "Domain") -> "Domain":
        """All that either of two verdicts takes for granted."""
        both = (dict.fromkeys(mine + getattr(other, key)) for key, mine in vars(self).items())
        return Domain(*map(tuple, both))


ASSUMED = "It is assumed that"  # how a sentence begins that a model's `interior` asks for
SINGULAR = "The verdict assumes that the Jacobian of the conditions is not singular."


def domain_of(question: Question, cases: Sequence[Problem], nonsingular: bool = False) -> Domain:
    """`nonsingular` says that the Jacobian has been shown not to be singular."""
    model, theory = question.model, theory_of(question)
    given = (x.name for case in cases for x in case.symbols if x.name not in case.decided)
    used = dict.fromkeys(map(theory.parameter, given))
    ranges = {x: model.range_of(x) for x in used if "." not in x}
    readings, assumed = theory.readings(), []
    if model.unknowns and any(case.implicit for case in cases):
        readings.append(
            "An unknown is any solution of the conditions, and moves along its own unbroken branch."
        )
    if any(case.moves_unknowns for case in cases) and not nonsingular:
        assumed.append(SINGULAR)
    for scenario, equilibrium in model.solution.items():
        readings += equilibrium.readings
        assumed += _on_equilibrium(model, scenario)
    if open_ := dict.fromkeys(name for case in cases for name in case.reader.unsettled):
        assumed.append(
            f"The value of {', '.join(open_)} may differ from one equilibrium to another."
        )
    readings += dict.fromkeys(remark for case in cases for remark in case.reader.remarks)
    readings += described(model.variables)
    whole = [name for name in used if name in model.integer]
    if whole:
        readings.append(f"Whole numbers: {', '.join(whole)}.")
    return Domain(
        positive=tuple(name for name, text in ranges.items() if text is None),
        ranges=tuple((name, _worded(text)) for name, text in ranges.items() if text),
        narrowing=tuple(theory.narrowing()),
        readings=tuple(readings),
        assumed=tuple(assumed),
    )


def _on_equilibrium(model: Model, scenario: str) -> Iterator[str]:
    where = f" in {scenario}" if scenario else ""
    if interior := [d.label for d in model.scenario(scenario).choices if d.interior]:
        yield (
            f"{ASSUMED} the optimal {', '.join(interior)}{where} exists, is unique and is "
            "interior, with a strict second-order condition."
        )
    if not (model.solution[scenario].every or model.solution[scenario].settled):
        yield f"The equilibrium found{where} may be one of several."
    if not model.solution[scenario].some:
        yield f"The first-order conditions{where} are not shown to give the global optimum."


def _worded(declared: str) -> str:
    return f"in {declared}" if declared[0] in "([" else declared
