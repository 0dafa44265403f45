"""The "where" clause of a formula: the definitions of the names that it uses."""

from collections.abc import Iterable

from symbolic.language.parse import parse
from symbolic.language.tree import Call, Name, Node, Op, walk
from symbolic.models.model import Model
from symbolic.serial.forms import SINGLE_STAGE, forms
from symbolic.typeset.formulas import Math


def where(formulas: Iterable[Math], model: Model) -> tuple[Math, ...]:
    """One equation for each defined name in the formulas, and for each name that those bring in."""
    table = forms(model.kind, model.demand) if model.serial else {}
    pending, found = list(formulas), dict[str, Math]()
    for formula in pending:
        for node in walk(formula.tree):
            name = node.id if isinstance(node, Name) else node.fn if isinstance(node, Call) else ""
            if model.serial and isinstance(node, Name) and name not in ("h", "L"):
                name = SINGLE_STAGE.get(name, name)
            if formula.notation.single and name[-2:] == "_u" and name[:-2] in SINGLE_STAGE:
                name = name[:-1] + "l"
            head: Node = Name(name)
            if own := model.defined.get(name):
                body = own.trees[0]
                head = Call(name, tuple(map(Name, own.formals))) if own.formals else head
            elif name in table and not table[name].discrete:
                body = table[name].tree
            else:
                continue
            if name not in found:
                body = (
                    at_last_stage(body) if formula.notation.stage == formula.notation.last else body
                )
                found[name] = Math(Op("==", (head, body)), formula.notation)
                pending.append(Math(body, formula.notation))
    return tuple(found.values())


def at_last_stage(tree: Node) -> Node:
    """No stage lies above N."""
    if isinstance(tree, Call):
        return Call(tree.fn, tuple(map(at_last_stage, tree.args)), tree.orders)
    if isinstance(tree, Op):
        args = tuple(at_last_stage(arg) for arg in tree.args if arg != parse("h[j+1,N]"))
        return args[0] if tree.op == "+" and len(args) == 1 else Op(tree.op, args)
    return tree
