"""One sentence of a written proof."""

from dataclasses import dataclass

from symbolic.typeset.formulas import Math


@dataclass(frozen=True)
class Step:
    """A sentence of words and formulas, and the formula displayed after it, if any.

    `depth` counts the cases that enclose the step.
    """

    words: tuple[str | Math, ...]
    display: Math | None = None
    depth: int = 0

    @property
    def sentence(self) -> str:
        return "".join(map(str, self.words))

    def __str__(self) -> str:
        indent = "  " * self.depth
        return indent + self.sentence + (f"\n{indent}    {self.display}" if self.display else "")


def sentence(words: str, *parts: str | Math, display: Math | None = None) -> Step:
    """A step whose formulas take the place of each `{}` in the words."""
    first, *rest = words.split("{}")
    filled = (piece for pair in zip(parts, rest, strict=True) for piece in pair)
    return Step(tuple(piece for piece in (first, *filled) if piece != ""), display)
