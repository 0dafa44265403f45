"""Which claims need a solver. This module loads no solver."""

from collections.abc import Iterable

from propositions.model import public
from symbolic.language.tree import Call, Name, Node, walk
from symbolic.models.model import Model
from symbolic.models.question import Question
from symbolic.serial.names import serial
from symbolic.serial.solved import SOLVED, Solved

EXACT_NAMES = frozenset(SOLVED)


def needs_solver(question: Question) -> bool:
    """Whether the claim or its assumptions name a quantity that the model's forms do not have."""
    if not public(question.model).serial:
        return False
    named = solved_in(question.typed, question.model)
    return any(entry.name not in serial(question).table for entry in named)


def known_by_laws(question: Question) -> bool:
    """Whether the prover knows each exact quantity named, as a discrete bound or an optimum."""
    own = serial(question)
    named = solved_in(question.typed, question.model)
    return all(entry.name in own.table or entry.name in own.optima for entry in named)


def solved_in(trees: Iterable[Node], model: Model) -> list[Solved]:
    """The exact quantities that the trees name. A user's own name hides one of ours."""
    own = set(model.declared)
    nodes = [node for tree in trees for node in walk(tree) if isinstance(node, Name | Call)]
    found = {node.id if isinstance(node, Name) else node.fn for node in nodes}
    return [SOLVED[name] for name in sorted(found & EXACT_NAMES - own)]
