"""How a question is shown and sampled. No verdict rests on it. This is the style of a free model.

A theory with names of its own subclasses `Style`, to write them as its paper does.
"""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from fractions import Fraction
from functools import cached_property
from itertools import filterfalse
from typing import Any

from symbolic.language.tree import Call, Name, Node, calls, names, number, walk
from symbolic.models.domain import Domain
from symbolic.models.expectations import StillRandom
from symbolic.models.model import Model
from symbolic.models.problem import problem_in
from symbolic.models.question import Question
from symbolic.models.scenarios import NotSolved
from symbolic.typeset.blocks import Citation, Word, Words
from symbolic.typeset.formulas import Math
from symbolic.typeset.notation import Notation, look_alikes

Size = Mapping[str, int]
Sum = tuple[Node, list[Name]]  # a name, and the symbols whose sum it stands for


class Style:
    def __init__(self, question: Question) -> None:
        self.question, self.model = question, question.model

    # Names and formulas

    @cached_property
    def notation(self) -> Notation:
        typed = self.question.typed
        shown = (*names(*typed), *calls(*typed), *self.model.declared, *self.model.reserved)
        own = frozenset((*self.model.declared, *self.model.scenarios, *({"e"} & {*shown})))
        return Notation(
            self.model.latex, look_alikes(shown), own=own, variables=self.model.variables
        )

    def math(self, tree: Node) -> Math:
        return Math(tree, self.notation)

    def named(self) -> Iterator[Node]:
        """The nodes that the question reaches, without the names that are not worth using."""
        for tree in self.question.typed:
            for node in walk(tree):
                if not isinstance(node, Name) or node.id in (
                    *self.model.defined,
                    *self.model.decided,
                ):
                    yield node

    def plain(self, node: Node) -> Node:
        """The same tree in the plainest names."""
        return node

    def written_out(self, node: Node) -> Node:
        """What a name stands for."""
        while isinstance(node, Name) and (own := self.model.defined.get(node.id)):
            node = own.trees[0]
        return node

    def sums(self, layout: Any) -> list[Sum]:
        """The sums of symbols that have a name in one case, longest first."""
        return []

    def settled_by_case(self, node: Node) -> bool:
        """Whether each case settles this comparison, so that it needs no words."""
        return False

    # The legend

    def definition(self, node: Name | Call, notation: Notation) -> Math | None:
        """The equation that defines a name of the theory."""
        return None

    @property
    def definition_order(self) -> list[str]:
        return list(self.model.defined)

    def opening(self, formulas: Sequence[Math], domain: Domain) -> list[Word]:
        """The sentence that sets the scene, before the symbols are introduced."""
        return []

    def needs_introduction(self, name: str) -> bool:
        return True

    def meanings(self, formulas: Sequence[Math]) -> Iterable[Words]:
        """What the theory's symbols in the formulas mean."""
        return ()

    def citation(self, function: str) -> tuple[str, tuple[Any, ...], tuple[Any, ...]] | None:
        """The lemma on a function of the theory: its title, its statement and its proof."""
        return None

    def own_lemma(self, step: Mapping[str, Any]) -> Citation | None:
        """The theory's own lemma for a `lemma` or `instance` step, with the whole of its proof."""
        return None

    # Points

    @property
    def typical(self) -> Mapping[str, Fraction]:
        """Ordinary values, toward which a counterexample is rounded."""
        return {}

    def realistic(self, name: str) -> tuple[Fraction, Fraction] | None:
        """The range in which a counterexample is most telling."""
        return None

    def shown_size(self, size: Size) -> Size:
        return size

    def whole_point(self, size: Size, point: Mapping[str, str]) -> dict[str, str]:
        """A counterexample, with ordinary values for what the theory has and the claim lacks."""
        return dict(point)

    def at_point(self, point: Any, stage: int | None) -> tuple[Question, Size, Any]:
        """What `Derivation.at` is given, as the question in one system and name → number."""
        return self.question, {}, point

    def at_keywords(self, values: Mapping[str, Any]) -> tuple[tuple[Any, ...], dict[str, Any]]:
        """The keywords of a lambdified function, as the arguments of `sized` and name → value."""
        return (), dict(values)

    def sized(self, *size: Any) -> tuple[Question, Size]:
        """The question in one system."""
        return self.question, {}

    # The sign table

    def quantities(self) -> list[str]:
        """The definitions that are numbers: neither functions nor known to be random."""
        defined = (name for name, own in self.model.defined.items() if not own.formals)
        return list(filterfalse(self._is_random, defined))

    def _is_random(self, name: str) -> bool:
        if self.model.random:
            try:
                problem_in(Question(Name(name), self.model), {})
            except StillRandom:
                return True
            except NotSolved:
                return False
        return False

    def rows(self) -> list[Node]:
        own = [*self.model.decided, *self.model.unknowns, *self.quantities()]
        others = (
            f"{scenario}.{name}"
            for scenario in self.model.scenarios
            for name in dict.fromkeys((*own, *self.model.scenario(scenario).decided))
        )
        return [Name(name) for name in (*own, *filterfalse(self._is_random, others))]

    def parameters(self) -> list[Node] | None:
        """The columns, or None for the symbols that the rows use."""
        return None

    def cases_of(self, parameter: Node) -> list[Node | None]:
        """The cases into which a column is split."""
        return [None]


def style_of(about: Question | Model) -> Style:
    question = about if isinstance(about, Question) else Question(number(0), about)
    return question.view(question.model.style or Style)


def math(question: Question, tree: Node) -> Math:
    """A formula in the notation of a question."""
    return style_of(question).math(tree)
