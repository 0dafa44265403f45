"""The solution of one scenario, once the kernel has checked it."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any


@dataclass(frozen=True)
class Equilibrium:
    """All formulas are text, in the parameters and the implicit decisions.

    record     what a certificate holds of it: the responses, and their proofs
    assuming   the statements about parameters that those proofs use
    domain     the parameters for which they hold
    pinned     the parameters to which that domain plainly leaves no room
    outcome    decision → its value
    implicit   the symbol of a decision that has no formula → the slope that is zero at it
    assumed    what is known of the implicit decisions, or assumed by `interior = true`
    every      every equilibrium has this outcome, so that a claim about it can be proved
    settled    otherwise, the decisions and definitions that are the same in every equilibrium
    some       some equilibrium has this outcome, so that a claim about it can be refuted
    continuous the outcome does not jump from one regime to the next
    readings   sentences on how the model was read
    lemmas, uses_z3   what the proofs rest on
    """

    record: Mapping[str, Any]
    assuming: tuple[str, ...]
    domain: tuple[str, ...]
    pinned: tuple[str, ...]
    outcome: Mapping[str, str]
    implicit: Mapping[str, str]
    assumed: tuple[str, ...]
    every: bool
    settled: tuple[str, ...]
    some: bool
    continuous: bool
    readings: tuple[str, ...]
    lemmas: tuple[str, ...]
    uses_z3: bool
