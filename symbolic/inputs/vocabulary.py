"""The names that a formula may use."""

from collections.abc import Mapping
from dataclasses import dataclass, field


@dataclass(frozen=True)
class Vocabulary:
    """What a model knows before a formula is read.

    symbols    those that the model, or another formula of the question, has as one name
    functions  those that the model declares
    printed    how the model prints a name → how it is typed, as ω^u → omega_u
    closed     whether any other name is an error
    """

    symbols: frozenset[str] = frozenset()
    functions: frozenset[str] = frozenset()
    printed: Mapping[str, str] = field(default_factory=dict)
    closed: bool = False
