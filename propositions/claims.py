"""A claim as data: what is said, about which model, and where. It holds no verdict."""

from dataclasses import dataclass

from symbolic.model import Model


@dataclass(frozen=True)
class Claim:
    """`reading` says how a sentence was read, where it can be read in more than one way."""

    id: str
    statement: str
    model: Model
    source: str = ""
    reading: str = ""
