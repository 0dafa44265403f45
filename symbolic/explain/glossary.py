"""The "where" clause of a formula: the definitions of the names that it uses."""

from collections.abc import Iterable
from dataclasses import replace

from symbolic.language.tree import Call, Name, Node, Op, walk
from symbolic.models.model import Model
from symbolic.typeset.formulas import Math
from symbolic.typeset.style import style_of


def where(formulas: Iterable[Math], model: Model) -> tuple[Math, ...]:
    """One equation for each defined name in the formulas, and for each name that those bring in."""
    style, pending, found = style_of(model), list(formulas), dict[Node, Math]()
    for formula in pending:
        for node in (node for node in walk(formula.tree) if isinstance(node, Name | Call)):
            equation = _own(node, model, formula) or style.definition(node, formula.notation)
            if equation and isinstance(equation.tree, Op) and equation.tree.args[0] not in found:
                head, body = equation.tree.args
                found[head] = equation
                pending.append(replace(equation, tree=body))
    return tuple(found.values())


def _own(node: Name | Call, model: Model, formula: Math) -> Math | None:
    name = node.id if isinstance(node, Name) else node.fn
    if not (own := model.defined.get(name)):
        return None
    head: Node = Call(name, tuple(map(Name, own.formals))) if own.formals else Name(name)
    head = model.with_own_functions(head)
    return replace(formula, tree=Op("==", (head, own.trees[0])))
