"""A claim as data: what is said, about which model, and where. It holds no verdict."""

from dataclasses import dataclass

from propositions.model import Model


@dataclass(frozen=True)
class Claim:
    """`reading` says how a sentence was read, where it can be read in more than one way.

    `approximate` marks a closed form held against the discrete optimum: its failure shows a limit
    of the normal approximation, and not an error in the source. A `variant` is not the source's
    claim but ours, such as a correction of one, and is counted apart.
    """

    id: str
    statement: str
    model: Model
    source: str = ""
    reading: str = ""
    approximate: bool = False
    variant: bool = False
