"""The statements about parameters on which the solution of a model may rest."""

from collections.abc import Iterable

from symbolic.language.parse import parse
from symbolic.language.tree import Call, Node, Op, calls, is_shape, is_statement, names, walk
from symbolic.language.unparse import as_text
from symbolic.models.model import Model
from symbolic.models.question import Question


def reached(model: Model, *trees: Node) -> list[Node]:
    """The trees, with the bodies of the definitions that they use in any scenario."""
    views = [model.scenario(key) for key in ("", *model.scenarios)]
    found, seen = list(trees), set[str]()
    for tree in found:
        for name in sorted({x.rpartition(".")[2] for x in names(tree) | calls(tree)} - seen):
            seen.add(name)
            found += (t for view in views if name in view.defined for t in view.defined[name].trees)
    return found


def is_about_parameters(model: Model, tree: Node) -> bool:
    chosen = {*model.decided_anywhere, *model.unknowns}
    trees = Question(tree, model).with_definitions(tree)
    return not any("." in x or x in chosen for x in names(*trees) | calls(*trees))


def differentiated(model: Model, trees: Iterable[Node]) -> set[str]:
    """The names in which the trees take a derivative."""
    found: set[str] = set()
    for node in (node for tree in reached(model, *trees) for node in walk(tree)):
        if isinstance(node, Call) and node.fn in ("d", "elasticity"):
            found |= names(*reached(model, *node.args[1:]))
        elif isinstance(node, Call) and any(node.orders):
            own = model.defined.get(node.fn.rpartition(".")[2])
            found |= {*own.formals} if own else set()
    return found


def closed_in(model: Model, text: str, moved: set[str]) -> set[str]:
    """The operators by which a statement on a name that moves may hold on an edge or a line."""
    tree = parse(text)
    if not names(*reached(model, tree)) & moved:
        return set()
    return {node.op for node in walk(tree) if isinstance(node, Op)} & {
        *("==", "<=", ">="),
        *("not", "implies", "iff"),
    }


def assumptions_for(model: Model, moved: set[str]) -> tuple[str, ...]:
    """The assumptions that speak of no decision, and leave the `moved` names room to move.

    A formula that is right only where c1 == c2 says nothing of a derivative in c1.
    """
    return tuple(
        text
        for text in model.assume
        if is_about_parameters(model, parse(text)) and closed_in(model, text, moved) <= {"<=", ">="}
    )


def premises(question: Question) -> tuple[str, ...]:
    """Comparisons of parameters outside which the claim does not depend on any decision.

    They come from the left of `implies`. A shape ranges past them, and so does a derivative on
    their edge, so those that name what is varied in such a way do not count.
    """
    model = question.model
    if model.unknowns or not all(is_about_parameters(model, tree) for tree in model.assumptions):
        return ()
    shapes = (node for node in walk(question.tree) if is_shape(node))
    ranging = {x for shape in shapes for x in names(*reached(model, *shape.args[1:]))}
    moved = differentiated(model, [question.tree])
    return tuple(
        text
        for text in sorted(_premises(model, question.tree))
        if not (names(*reached(model, parse(text))) & ranging or closed_in(model, text, moved))
    )


def _premises(model: Model, tree: Node) -> set[str]:
    if not (isinstance(tree, Op) and all(map(is_statement, tree.args))):
        return set()
    inner = [_premises(model, part) for part in tree.args if not is_about_parameters(model, part)]
    found = set.intersection(*inner) if inner else set()
    if tree.op == "implies":
        plain = (part for part in _conjuncts(tree.args[0]) if not any(map(is_shape, walk(part))))
        found |= {as_text(part) for part in plain if is_about_parameters(model, part)}
    return found


def _conjuncts(tree: Node) -> list[Node]:
    if isinstance(tree, Op) and tree.op == "and":
        return [part for arg in tree.args for part in _conjuncts(arg)]
    return [tree]
