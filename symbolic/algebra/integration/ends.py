"""The value of an antiderivative at an end of the range: its limit from inside."""

from symbolic.algebra.integration.forms import is_zero
from symbolic.algebra.integration.workings import ENDLESS, Unsupported, Workings
from symbolic.algebra.sizes import replaced
from symbolic.algebra.statements import guards
from symbolic.functions import Expr


def value_at_end(work: Workings, primitive: Expr, x: Expr, end: Expr, other: Expr) -> Expr:
    if end in ENDLESS:
        raise Unsupported("limit")
    needs = [(replaced(need.expr, {x: end}), need.op) for need in guards(primitive)]
    if any(op != ">=" and is_zero(u) for u, op in needs):
        raise Unsupported("limit")
    for u, op in needs:
        work.require(u, op)
    return replaced(primitive, {x: end})
