"""The words for an equation, and those that lead to any formula."""

from contextlib import suppress

import sympy as sp

from symbolic.algebra.statements import Rel
from symbolic.explain.narrator import MAX_DISPLAYED, ZERO, Narrator, Steps
from symbolic.functions.regimes import Regime
from symbolic.kernel.goals import Goal
from symbolic.kernel.rules.base import comparison
from symbolic.language.errors import ClaimError
from symbolic.language.tree import Call, Name, Node, Op, walk
from symbolic.shorten.equations import by_envelope
from symbolic.shorten.products import size
from symbolic.shorten.tidy import letters


def equation(narrator: Narrator, goal: Goal) -> Steps:
    """An equation of the claim is told as left = their common value = right."""
    claim = comparison(goal)
    narrator.needed.update(goal.facts)
    chain, forms = narrator.chain(claim, narrator.label(claim.expr)), []
    hence = any(fact.op == "==" for fact in narrator.derived) or bool(narrator.put)
    match narrator.labels.get(claim.expr):
        case Op("+", (left, Op("neg", (right,)))):
            value = narrator.shortener.given(narrator.readback.value(left), goal.facts)
            common = narrator.short(value)
            new = size(common) < MAX_DISPLAYED / 4 and letters(common) != letters(right)
            if _is_told(narrator, left):
                if not new:
                    return
                new, hence = False, True
            terms = tuple(dict.fromkeys((left, common, right) if new else (left, right)))
            chain = Op("==", terms if len(terms) > 1 else terms * 2)
            forms = [value - narrator.readback.value(right)]
        case Name() as name if _is_told(narrator, name):
            return
    by_equations = any(fact.op == "==" for fact in goal.facts) and claim.expr != 0
    lead = lead_for(narrator, claim, by_equations, hence)
    working = [] if narrator.problem.implicit else list(_working(narrator, goal))
    if lead == "We have":
        lead = "Hence" if working or narrator.problem.question.model.solution else "Simplifying,"
    yield from working
    yield from narrator.assert_that(lead, goal, chain, *forms)


def _working(narrator: Narrator, goal: Goal) -> Steps:
    """The derivative on which a side of an equation is built."""
    model, value, found = narrator.problem.question.model, narrator.readback.value, {}
    for node in walk(narrator.labels.get(comparison(goal).expr, ZERO)):
        match node:
            case Call("elasticity", args, ()):
                found[Call("d", args)] = value(Call("d", args))
            case Call(name, _, (order,)) if order and name in model.defined:
                (formal,), body = model.defined[name].formals, model.defined[name].trees[0]
                with suppress(ClaimError):  # The formula may call another that needs its symbol.
                    if value(Name(formal)) == (x := sp.Symbol(formal)):
                        found[Call(name, (Name(formal),), (order,))] = value(body).diff(x, order)
    for head, slope in found.items():
        if size(formula := narrator.short(slope)) < MAX_DISPLAYED / 4:
            yield narrator.displayed("Differentiating gives", Op("==", (head, formula)))


def _is_told(narrator: Narrator, node: Node) -> bool:
    """Whether the solution of the model has just given the one formula of a name."""
    problem = narrator.problem
    if not isinstance(node, Name) or problem.implicit or not problem.question.model.solution:
        return False
    return not problem.reader.quantity(node)[0].has(Regime)


def lead_for(narrator: Narrator, claim: Rel, by_equations: bool, hence: bool) -> str:
    label = narrator.labels.get(claim.expr, ZERO)
    slopes = [node for node in walk(label) if isinstance(node, Call) and node.fn == "d"]
    if len(slopes) == 1 and slopes[0].args[0] not in narrator.local and narrator.problem.implicit:
        f = narrator.readback.value(slopes[0].args[0])
        if len(slopes[0].args) == 2 and by_envelope(narrator.problem, f):
            return "By the envelope theorem,"
        if f.has(*narrator.problem.unknowns.symbols) and not hence:
            return "Implicit differentiation gives"
    if hence:
        return "Hence"
    if by_equations:
        return "By the conditions," if narrator.problem.implicit else "Then"
    return "Differentiating gives" if slopes else "We have"
