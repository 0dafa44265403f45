"""The solution of one scenario, once the kernel has checked it."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any


@dataclass(frozen=True)
class Equilibrium:
    """record       what a certificate holds of it: the responses, the outcome and their proofs
    assuming     the model's assumptions that those proofs use
    unique       whether every equilibrium has this outcome; otherwise it is one among others
    readings     sentences on how the model was read
    lemmas, uses_z3   what the proofs rest on
    """

    record: Mapping[str, Any]
    assuming: tuple[str, ...]
    unique: bool
    readings: tuple[str, ...]
    lemmas: tuple[str, ...]
    uses_z3: bool
