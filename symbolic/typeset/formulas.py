"""A formula, which prints as Unicode on the terminal, or as LaTeX."""

from dataclasses import dataclass, field

from symbolic.language.tree import (
    Node,
)
from symbolic.language.unparse import (
    as_text,
)
from symbolic.typeset.latex import InlineLatex, Latex
from symbolic.typeset.notation import Notation
from symbolic.typeset.printer import Pretty, predicate

__all__ = ["Math", "predicate"]


@dataclass(frozen=True)
class Math:
    """A formula with its notation. It renders in Jupyter."""

    tree: Node
    notation: Notation = field(default_factory=Notation)

    @property
    def text(self) -> str:
        """In the claim language, so that it can be typed back."""
        return as_text(self.tree)

    @property
    def latex(self) -> str:
        """A math-mode fragment that needs only amsmath."""
        return Latex(self.notation).show(self.tree)

    @property
    def inline(self) -> str:
        """LaTeX for a line of text, where a fraction is written with a slash."""
        return InlineLatex(self.notation).show(self.tree)

    def __str__(self) -> str:
        return Pretty(self.notation).show(self.tree)

    __repr__ = __str__

    def _repr_latex_(self) -> str:
        return f"$\\displaystyle {self.latex}$"
