"""What a family of models adds to a question. The free theory here adds nothing.

A paper with names of its own, such as sums over stages, subclasses `Theory` and `Translator`.
"""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass

from symbolic.language.tree import Node, Op
from symbolic.language.unparse import as_text
from symbolic.models.definitions import Translator
from symbolic.models.laws import Law
from symbolic.models.question import Question
from symbolic.models.scenarios import ScenarioTranslator

Size = Mapping[str, int]  # what picks one system out of a family, such as its number of stages


@dataclass(frozen=True)
class Layout:
    """One case: the condition that defines it, and small systems that belong to it."""

    condition: Node | None = None
    examples: tuple[Size, ...] = ({},)

    @property
    def label(self) -> str:
        return as_text(self.condition) if self.condition else "all"


class Theory:
    def __init__(self, question: Question) -> None:
        self.question = question

    def layouts(self) -> list[Layout]:
        """The cases that together cover every system that the question is about."""
        return [Layout()]

    def layout_at(self, size: Size) -> Layout | None:
        """One system, or None if the question is not about it."""
        return None if size else Layout()

    def translator(self, layout: Layout) -> Translator:
        model = self.question.model
        return (ScenarioTranslator if model.has_equilibria else Translator)(self.question)

    def laws(self, arities: Mapping[str, int]) -> Iterable[Law]:
        """What the theory knows of those of its own functions that occur."""
        return ()

    def parameter(self, symbol: str) -> str:
        """The parameter that a symbol is made from, as x[2] is from x."""
        return symbol.partition("[")[0]

    def reads_alike(self, other: Question) -> bool:
        """Whether the names mean the same in a question with further assumptions."""
        return True

    def narrowing(self) -> list[Op]:
        """The conditions that a system must meet to have all that the question names."""
        return []

    def readings(self) -> list[str]:
        """Sentences on how the question was read, where that is not as written."""
        return []

    @property
    def has_formula(self) -> bool:
        """False if the question names something that is known only by the way it moves."""
        return True


def theory_of(question: Question) -> Theory:
    return question.view(question.model.theory or Theory)
