"""The rule that signs an integral by its integrand."""

import sympy as sp

from symbolic.algebra.asymptotics import Approach, Inconclusive
from symbolic.algebra.integration.opaque import Integral
from symbolic.algebra.sizes import replaced
from symbolic.algebra.statements import Rel, both, guarded, smooth, symbols
from symbolic.functions import Expr, Kink, Undefined, parts
from symbolic.kernel.errors import InvalidCertificate, entry, require
from symbolic.kernel.goals import Goal, goals
from symbolic.kernel.rules.base import Remaining, Step, comparison, defined
from symbolic.kernel.rules.limits import end_value
from symbolic.models.problem import Problem


def as_one_integral(f: Expr, t: Expr, low: Expr, high: Expr) -> tuple[Expr, Expr] | None:
    """h and r, where f is r plus the integral of h from low to high. None if it is no such sum."""
    ways = {(low, high): 1, (high, low): -1}
    found = [part for part in parts(f, Integral) if part.ends in ways]
    marks = [sp.Dummy() for _ in found]
    marked = f.xreplace(dict(zip(found, marks, strict=True)))
    hidden = any(part.has(*marks) for part in parts(marked) if part.is_Function or part.is_Pow)
    weights = [marked.diff(mark) for mark in marks]
    if not found or hidden or sp.Tuple(*weights).has(*marks):
        return None
    terms = (ways[p.ends] * w * p.integrand(p.args, t) for p, w in zip(found, weights, strict=True))
    return sp.Add(*terms), marked.xreplace(dict.fromkeys(marks, sp.S.Zero))


def at_top(goal: Goal, G: Expr, t: Expr, high: Expr) -> Expr:
    if high != sp.oo:
        return replaced(G, {t: high})
    try:
        value = end_value(goal, G, Approach(t, high, -1))
    except Inconclusive:
        raise InvalidCertificate("the expansion does not find a limit") from None
    require(value not in (sp.oo, -sp.oo), "an antiderivative has no finite limit")
    return value


def integrand(problem: Problem, goal: Goal, step: Step) -> Remaining:
    """If a ≤ b and h ≥ G′ between them, then the integral of h is at least G(b) − G(a).

    The claim must be r + ∫h ≥ 0, over the range `from` a `to` b. `primitive` is G, in a new symbol
    `x`. For a strict claim, `strict` says which is strict: the "value", or the "integrand" together
    with a < b. Premises: the order of the ends, and that G is defined on all the range. Left to
    show: r + G(b) − G(a) ≥ 0, and h ≥ G′ strictly between the ends. An undefined function in h is
    read between two places where the goal reads it. If b is ∞, then G(b) is the limit.
    """
    claim, t = comparison(goal), sp.Symbol(entry(step, "x", str))
    low, G = (problem.plain.stored(entry(step, key, str)) for key in ("from", "primitive"))
    endless = entry(step, "to", str) == "∞"
    high = sp.oo if endless else problem.plain.stored(step["to"])
    require(claim.op in (">", ">="), "the rule is for inequalities")
    require(t not in (*symbols(*goal.hyps, claim), *problem.pinned), "the variable is not new")
    require(not G.has(Kink, Undefined), "an antiderivative is not smooth")
    split = as_one_integral(claim.expr, t, low, high)
    require(split is not None, "the claim is not linear in integrals over that range")
    assert split is not None
    h, rest = split
    by_integrand = claim.op == ">" and entry(step, "strict", str) == "integrand"
    in_all, inside = (">=", ">") if by_integrand else (claim.op, ">=")
    gaps = [t - low] if endless else [t - low, high - t]
    closed, open_ = ([*goal.hyps, *(Rel(gap, op) for gap in gaps)] for op in (">=", ">"))
    ordered = both() if endless else Rel(high - low, inside)
    total = rest + at_top(goal, G, t, high) - replaced(G, {t: low})
    above = both(*smooth(G, [t]), guarded(Rel(h - G.diff(t), inside)))
    return Remaining(
        premises=goals(goal.hyps, ordered) + goals(closed, defined(G)),
        rest=goals(goal.hyps, guarded(Rel(total, in_all))) + goals([*open_, defined(G)], above),
        reads_checked=True,
    )
