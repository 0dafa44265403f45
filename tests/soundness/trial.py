"""One generated question, in the product's own notation."""

import json
from dataclasses import dataclass, field


class Fault(AssertionError):
    """The product's answer to a trial is wrong."""


@dataclass(frozen=True)
class Trial:
    """A claim to prove, or with `derive` a claim of the form d(f, x) whose sign is asked for."""

    family: str
    claim: str
    model: dict = field(default_factory=dict)  # the keywords of `Model`
    derive: tuple = ()  # the formula and its variables
    known: str | None = None  # "true", "false" or "partial" (undefined somewhere), by construction
    branches: tuple = ()  # every solution of the conditions, as a formula for each unknown
    examples: tuple = ()  # formulas to try for the undefined functions
    reads_negatives: bool = False  # whether an undefined function is read below zero

    def __str__(self):
        model = {key: value for key, value in self.model.items() if value}
        return f"{self.claim} in {json.dumps(model, ensure_ascii=False)}"


def derivation(family, formula, variables, model, **rest):
    claim = f"d({formula}, {', '.join(variables)})"
    return Trial(family, claim, model, (formula, *variables), **rest)
