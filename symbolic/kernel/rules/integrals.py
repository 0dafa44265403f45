"""The rule that signs an integral by its integrand."""

import sympy as sp

from symbolic.algebra.integration.opaque import Integral
from symbolic.algebra.sizes import replaced
from symbolic.algebra.statements import Rel, both, guarded, smooth, symbols
from symbolic.functions import Expr, Kink, Undefined, parts
from symbolic.kernel.errors import entry, require
from symbolic.kernel.goals import Goal, goals
from symbolic.kernel.rules.base import Remaining, Step, comparison, defined
from symbolic.models.problem import Problem


def as_one_integral(f: Expr, t: Expr, low: Expr, high: Expr) -> tuple[Expr, Expr] | None:
    """h and r, where f is r plus the integral of h from low to high. None if it is no such sum."""
    ways = {(low, high): 1, (high, low): -1}
    found = [part for part in parts(f, Integral) if part.args[:2] in ways]
    marks = [sp.Dummy() for _ in found]
    marked = f.xreplace(dict(zip(found, marks, strict=True)))
    hidden = any(part.has(*marks) for part in parts(marked) if part.is_Function or part.is_Pow)
    weights = [marked.diff(mark) for mark in marks]
    if not found or hidden or sp.Tuple(*weights).has(*marks):
        return None
    terms = (
        ways[p.args[:2]] * w * p.integrand(p.args, t) for p, w in zip(found, weights, strict=True)
    )
    return sp.Add(*terms), marked.xreplace(dict.fromkeys(marks, sp.S.Zero))


def integrand(problem: Problem, goal: Goal, step: Step) -> Remaining:
    """If a ≤ b and h ≥ G′ between them, then the integral of h is at least G(b) − G(a).

    The claim must be r + ∫h ≥ 0, over the range `from` a `to` b. `primitive` is G, in a new symbol
    `x`. For a strict claim, `strict` says which is strict: the "value", or the "integrand" together
    with a < b. Premises: the order of the ends, and that G is defined on all the range. Left to
    show: r + G(b) − G(a) ≥ 0, and h ≥ G′ strictly between the ends. An undefined function in h is
    read between two places where the goal reads it.
    """
    claim, t = comparison(goal), sp.Symbol(entry(step, "x", str))
    low, high, G = (
        problem.plain.stored(entry(step, key, str)) for key in ("from", "to", "primitive")
    )
    require(claim.op in (">", ">="), "the rule is for inequalities")
    require(t not in (*symbols(*goal.hyps, claim), *problem.pinned), "the variable is not new")
    require(not G.has(Kink, Undefined), "an antiderivative is not smooth")
    split = as_one_integral(claim.expr, t, low, high)
    require(split is not None, "the claim is not linear in integrals over that range")
    assert split is not None
    h, rest = split
    by_integrand = claim.op == ">" and entry(step, "strict", str) == "integrand"
    in_all, inside = (">=", ">") if by_integrand else (claim.op, ">=")
    closed, open_ = ([*goal.hyps, Rel(t - low, op), Rel(high - t, op)] for op in (">=", ">"))
    total = rest + replaced(G, {t: high}) - replaced(G, {t: low})
    above = both(*smooth(G, [t]), guarded(Rel(h - G.diff(t), inside)))
    return Remaining(
        premises=goals(goal.hyps, Rel(high - low, inside)) + goals(closed, defined(G)),
        rest=goals(goal.hyps, guarded(Rel(total, in_all))) + goals([*open_, defined(G)], above),
        reads_checked=True,
    )
