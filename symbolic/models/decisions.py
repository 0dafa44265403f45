"""Who chooses what, and in which order: the decisions of a model, and those of its scenarios."""

import re
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass
from typing import Any

from symbolic.language import ranges
from symbolic.language.errors import ClaimError, nearest, quoted
from symbolic.language.parse import parse
from symbolic.language.tree import Name, Node, Op, is_shape, is_statement, walk

MAX_MOVES = 6
MAX_CHOICES = 12  # symbols that are decided, in one scenario
MAX_JOINT = 4  # symbols that are decided at one move

_KEYS = ("max", "min", "in", "subject_to", "move", "players", "interior")


@dataclass(frozen=True)
class Decision:
    """One player's choice of `names`. With `players`, so many identical ones each make it."""

    names: tuple[str, ...]
    objective: Node
    maximises: bool
    bounds: tuple[Op, ...]
    constraints: tuple[Node, ...]
    move: int
    players: Node | None
    interior: bool

    @property
    def trees(self) -> tuple[Node, ...]:
        counted = (self.players,) if self.players else ()
        return (self.objective, *(end.args[1] for end in self.bounds), *self.constraints, *counted)

    @property
    def label(self) -> str:
        return ", ".join(self.names)


def chosen(key: str) -> tuple[str, ...]:
    """The names in a key such as "x, y"."""
    trees = [parse(part) for part in key.split(",")]
    if not all(isinstance(t, Name) and not t.index and "." not in t.id for t in trees):
        raise ClaimError(f"{quoted(key)} must be a name, or names with commas between them")
    return tuple(tree.id for tree in trees if isinstance(tree, Name))


def read_decisions(table: Mapping[str, Any], read: Callable[[str], Node]) -> tuple[Decision, ...]:
    """In the order of their moves."""
    found = []
    for key, entries in table.items():
        try:
            found.append(_decision(chosen(key), entries, read))
        except ClaimError as error:
            raise ClaimError(f"decisions: {key}: {error}") from None
    moves = {decision.move for decision in found}
    at_once = (sum(len(d.names) for d in found if d.move == move) for move in moves)
    total = sum(len(decision.names) for decision in found)
    if len(moves) > MAX_MOVES or total > MAX_CHOICES or max(at_once, default=0) > MAX_JOINT:
        raise ClaimError(
            f"decisions: the limits are {MAX_MOVES} moves, {MAX_CHOICES} decisions, "
            f"and {MAX_JOINT} decisions at one move"
        )
    return tuple(sorted(found, key=lambda decision: decision.move))


def _decision(names: tuple[str, ...], entries: Any, read: Callable[[str], Node]) -> Decision:
    if not isinstance(entries, Mapping):
        raise ClaimError('write a table, such as { max = "profit" }')
    for key in entries:
        if key not in _KEYS:
            hint = nearest(str(key), _KEYS) or f"; its keys are {', '.join(_KEYS)}"
            raise ClaimError(f"a decision has no key {quoted(str(key))}{hint}")
    if ("max" in entries) == ("min" in entries):
        raise ClaimError("give one objective, as max or as min")
    if is_statement(objective := read(entries.get("max", entries.get("min")))):
        raise ClaimError("an objective is a quantity, and not a statement")
    move, interior = entries.get("move", 1), entries.get("interior", False)
    if type(move) is not int or type(interior) is not bool:
        raise ClaimError("move is a whole number, and interior is true or false")
    players = entries.get("players")
    return Decision(
        names,
        objective,
        "max" in entries,
        tuple(_bounds(names, entries.get("in", "[0, inf)"))),
        tuple(_constraints(entries.get("subject_to", ()), read)),
        move,
        None if players is None else read(str(players) if type(players) is int else players),
        interior,
    )


def _bounds(names: tuple[str, ...], given: Any) -> Iterable[Op]:
    each = [given] * len(names) if isinstance(given, str) else given
    listed = isinstance(each, list | tuple) and all(isinstance(text, str) for text in each)
    if not listed or any(
        ranges.is_whole(text) or re.match(r"\s*({|binary)", text) for text in each
    ):
        raise ClaimError(
            'a discrete choice is not supported: "in" is an interval in quotes, such as "[0, 1]". '
            "Make each option a scenario, and compare them"
        )
    if len(each) != len(names):
        raise ClaimError('"in" is one interval for all the names, or a list with one for each')
    return (
        end for name, text in zip(names, each, strict=True) for end in ranges.bounds(name, text)
    )


def _constraints(given: Any, read: Callable[[str], Node]) -> Iterable[Node]:
    for text in given if isinstance(given, list | tuple) else [given]:
        tree = read(text)
        if not is_statement(tree) or any(map(is_shape, walk(tree))):
            raise ClaimError(f"the constraint {quoted(text)} must be a comparison")
        yield tree


def with_changes(
    decisions: Mapping[str, Any], changes: Mapping[str, Any]
) -> tuple[dict[str, Any], dict[str, str]]:
    """A scenario's decisions, and the formulas to which it fixes names."""
    fixed = {key: str(v) for key, v in changes.items() if not isinstance(v, Mapping)}
    chosen_anew = {key: entries for key, entries in changes.items() if key not in fixed}
    restated = {name for key in chosen_anew for name in chosen(key)} | fixed.keys()
    kept = {}
    for key, entries in decisions.items():
        left = [name for name in chosen(key) if name not in restated]
        if len(left) == len(chosen(key)):
            kept[key] = entries
        elif left and not {*chosen(key)} - {*left} <= fixed.keys():
            raise ClaimError(f"it splits the decision {key}, so it must restate {', '.join(left)}")
        elif left:
            kept[", ".join(left)] = _narrowed(entries, chosen(key), left)
    return kept | chosen_anew, fixed


def _narrowed(entries: Mapping[str, Any], names: tuple[str, ...], left: list[str]) -> Any:
    """A joint decision of which some parts are fixed."""
    if isinstance(each := entries.get("in"), list | tuple):
        return {**entries, "in": [each[names.index(name)] for name in left]}
    return entries
