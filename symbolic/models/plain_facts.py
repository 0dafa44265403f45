"""What the declared ranges plainly say of some symbols. It keeps a formula free of idle cases."""

from collections.abc import Iterable

import sympy as sp

from symbolic.algebra.integration.workings import plain_sign
from symbolic.algebra.statements import Rel, compare
from symbolic.algebra.to_sympy import Reader
from symbolic.functions import Expr
from symbolic.language.tree import Name, Node, Op, calls, names, walk
from symbolic.models.model import Model

MAX_CHAIN = 6  # of ranges that name other symbols


def plain_facts(model: Model, symbols: Iterable[Expr]) -> list[Rel]:
    """The bounds of the symbols, the signs that follow from those, and the strict assumptions."""
    own = sorted((x for x in symbols if not x.is_Dummy), key=str)
    strict = (rel for rel in _plain(model, model.assumptions) if rel.op == ">")
    return list(dict.fromkeys([*(rel for x in own for rel in _about(model, x)), *strict]))


def _about(model: Model, x: Expr, left: int = MAX_CHAIN) -> list[Rel]:
    found = _plain(model, _bounds(model, x.name)) if left else []
    for bound in list(found):
        side = bound.expr.diff(x)
        if side in (1, -1):
            end = side * x - bound.expr
            known = [
                rel for y in sorted(end.free_symbols, key=str) for rel in _about(model, y, left - 1)
            ]
            if (sign := plain_sign(end, known)) and sign.value > 0:
                found.append(Rel(side * x, ">" if sign.strict else bound.op))
    return found


def _bounds(model: Model, name: str) -> list[Op]:
    if name in model.decided:
        return [end for own in model.choices for end in own.bounds if end.args[0] == Name(name)]
    by_default = not (model.parameters or model.theory) and name.isidentifier()
    own = (by_default or name in model.declared) and name not in model.defined
    return model.domain(name) if own else []


def _plain(model: Model, statements: Iterable[Node]) -> list[Rel]:
    """Those that compare polynomials in symbols."""
    found = []
    for tree in statements:
        if not (isinstance(tree, Op) and tree.op in ("<", "<=", ">", ">=")) or calls(tree):
            continue
        indexed = any(isinstance(node, Name) and node.index for node in walk(tree))
        if indexed or any(name in model.defined or "." in name for name in names(tree)):
            continue
        (left, first), (right, second) = map(Reader({}).quantity, tree.args)
        if not (first or second or model.theory) and (left - right) != sp.S.Zero:
            found.append(compare(left, tree.op, right))
    return found
