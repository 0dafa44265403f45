"""A claim or an expression in its model."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any, TypeVar

from symbolic.language.tree import Node, calls, names
from symbolic.models.model import Model
from symbolic.models.random.declarations import arguments_of
from symbolic.models.spelling import with_one_spelling

T = TypeVar("T")


@dataclass(frozen=True)
class Question:
    tree: Node
    model: Model

    def __post_init__(self) -> None:
        tree, model = with_one_spelling(self.tree, self.model)
        object.__setattr__(self, "tree", model.with_own_functions(tree))
        object.__setattr__(self, "model", model)

    @cached_property
    def stated(self) -> list[Node]:
        """The claim, and all that the model assumes."""
        model = self.model
        found = [self.tree, *model.assumptions, *model.equations, *arguments_of(model.variables)]
        found += [law for signature in model.undefined.values() for law in signature.trees]
        return found + [end.args[1] for name in model.parameters for end in model.domain(name)]

    @cached_property
    def typed(self) -> list[Node]:
        """What is stated, with the bodies of the definitions that it uses."""
        return self.with_definitions(*self.stated)

    def with_definitions(self, *trees: Node) -> list[Node]:
        found, seen = list(trees), set[str]()
        for tree in found:
            for name in sorted((names(tree) | calls(tree)) & self.model.defined.keys() - seen):
                seen.add(name)
                found += self.model.defined[name].trees
        return found

    def assuming(self, *statements: str) -> "Question":
        return replace(self, model=self.model.assuming(*statements))

    def view(self, kind: Callable[["Question"], T]) -> T:
        """`kind(self)`, made once: the question as its theory or its style sees it."""
        if kind not in self._views:
            self._views[kind] = kind(self)
        found: T = self._views[kind]
        return found

    @cached_property
    def _views(self) -> dict[object, Any]:
        return {}

    def __getstate__(self) -> dict[str, Any]:
        return {key: value for key, value in vars(self).items() if key != "_views"}
