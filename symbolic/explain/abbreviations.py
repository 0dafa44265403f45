"""A letter for a function's value that a proof would otherwise spell out again and again."""

from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import replace

from symbolic.explain.passages import formulas_of
from symbolic.explain.steps import Piece, Step, sentence
from symbolic.language.tree import Bind, Call, Name, Node, Op, is_shape, names, transformed, walk
from symbolic.shorten.products import size
from symbolic.typeset.formulas import Math

OFTEN = 3
SMALL = 3.0  # the size of a value that is as short as its letter
LETTERS = ("z", "u", "v", "A", "B")


def abbreviated(steps: Sequence[Step], taken: Iterable[str]) -> list[Step]:
    """The steps, after one that introduces the letter. They are then one argument."""
    formulas = formulas_of(steps)
    nodes = [node for formula in formulas for node in walk(formula.tree)]
    if any(isinstance(node, Bind) for node in nodes):
        return list(steps)
    counts = Counter(node for node in nodes if _is_value(node) and size(node) > SMALL)
    value = max(counts, key=lambda node: (counts[node] - 1) * size(node), default=None)
    used = {*taken, *names(*(formula.tree for formula in formulas))}
    quantile = isinstance(value, Call) and value.fn == "Phi_inv"
    letters = [x for x in LETTERS if x not in used and (quantile or x != "z")]
    if value is None or counts[value] < OFTEN or not letters:
        return list(steps)
    name = Name(letters[0])

    def short(formula: Math) -> Math:
        return replace(formula, tree=transformed(formula.tree, lambda n: name if n == value else n))

    def shortened(step: Step) -> Step:
        words: Iterable[Piece] = (short(w) if isinstance(w, Math) else w for w in step.words)
        display = step.display and short(step.display)
        return replace(step, words=tuple(words), display=display, concludes=False)

    opening = sentence("Write {}.", replace(formulas[0], tree=Op("==", (name, value))))
    return [opening, *map(shortened, steps)]


def _is_value(node: Node) -> bool:
    """Of a built-in function, with no derivative inside whose variable the letter would hide."""
    if not isinstance(node, Call) or node.orders or is_shape(node):
        return False
    return node.fn.endswith("_inv") or node.fn in ("sqrt", "lambertw", "log")
