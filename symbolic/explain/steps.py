"""One sentence of a written proof."""

from dataclasses import dataclass, field

from symbolic.typeset.blocks import Citation
from symbolic.typeset.formulas import Math

Piece = str | Math | Citation


@dataclass(frozen=True)
class Step:
    """A sentence of words and formulas, and the formula displayed after it, if any.

    `depth` counts the cases that enclose the step. With `concludes` it ends an argument that stands
    on its own, so that a later proof need not repeat it. The formulas `asserted` are true at each
    point of the domain that satisfies those `under`.
    """

    words: tuple[Piece, ...]
    display: Math | None = None
    depth: int = 0
    concludes: bool = False
    opens: bool = False  # a paragraph
    once: bool = False  # it need not be said again in the same case
    supposes: tuple[Math, ...] = ()  # the conditions of the case that it heads
    asserted: tuple[Math, ...] = field(default=(), compare=False, repr=False)
    under: tuple[Math, ...] = field(default=(), compare=False, repr=False)

    @property
    def sentence(self) -> str:
        return "".join(map(str, self.words))

    @property
    def continues(self) -> bool:
        """Whether it goes on with the sentence before it."""
        first = self.words[0] if self.words else ""
        return isinstance(first, str) and first[:1].islower()

    def __str__(self) -> str:
        indent = "  " * self.depth
        return indent + self.sentence + (f"\n{indent}    {self.display}" if self.display else "")


def sentence(words: str, *parts: Piece, display: Math | None = None) -> Step:
    """A step whose formulas take the place of each `{}` in the words."""
    first, *rest = words.split("{}")
    filled = (piece for pair in zip(parts, rest, strict=True) for piece in pair)
    return Step(tuple(piece for piece in (first, *filled) if piece != ""), display)


def slots(count: int, last: str = " and ") -> str:
    """The words for a list of so many formulas: {}, {} and {}."""
    return "{}" * count if count < 2 else ", ".join(["{}"] * (count - 1)) + last + "{}"
