"""What is said of the quantities of a claim before they are compared."""

from dataclasses import replace

import sympy as sp

from symbolic.algebra.statements import Formula, Rel
from symbolic.explain.narrator import MAX_DISPLAYED, ZERO, Narrator, Steps
from symbolic.functions import Kink
from symbolic.language.builders import all_of
from symbolic.language.tree import Call, Name, Node, Op, walk
from symbolic.shorten.names import runs, statements
from symbolic.shorten.products import size


def values_compared(narrator: Narrator) -> Steps:
    """In a solved model, the value of each defined quantity that the claim names."""
    return _values(narrator, narrator.problem.question.tree, "Substituting,")


def value_on_side(narrator: Narrator, claim: Formula) -> Steps:
    """The same for what is differentiated, once the last of its corners is settled."""
    if isinstance(claim, Rel) and not claim.expr.has(Kink):
        for node in walk(narrator.labels.get(claim.expr, ZERO)):
            if isinstance(node, Call) and node.fn in ("d", "elasticity"):
                yield from _values(narrator, node.args[0], "Then")


def _values(narrator: Narrator, tree: Node, lead: str) -> Steps:
    problem, found = narrator.problem, {}
    model = problem.question.model
    for node in walk(tree) if model.solution and not problem.implicit else ():
        scenario, _, own = node.id.rpartition(".") if isinstance(node, Name) else ("", "", "")
        meant = model.scenario(scenario).defined.get(own)
        if meant and not meant.formals and not (value := narrator.readback.value(node)).has(Kink):
            found[node] = narrator.short(value)
    shown = [Op("==", pair) for pair in found.items() if pair[0] != pair[1]]
    if (every := all_of(shown)) and size(every) < MAX_DISPLAYED:
        yield replace(narrator.displayed(lead, every), once=True)


def only_through(narrator: Narrator) -> Steps:
    """For a claim that compares ∂f/∂x with ∂f/∂y."""
    for claim in statements(narrator.problem.question):
        match claim:
            case Op(_, (Call("d", (f, x)), Call("d", (g, y)))) if f == g and x != y:
                yield from _through(narrator, f, x, y)


def _through(narrator: Narrator, f: Node, x: Node, y: Node) -> Steps:
    """All of f but one named term, if any, depends on both only through a named sum."""
    value, first, second = map(narrator.readback.value, (f, x, y))
    named = {expr: tree for tree, expr in narrator.shortener.named if isinstance(tree, Name)}
    apart = [term for term in sp.Add.make_args(value) if term in named and term != value]
    for term in (sp.S.Zero, *apart):
        rest = value - term
        if term != 0 and not rest.has(first, second):
            yield narrator.say("In {}, only the term {} involves {} or {}.", f, named[term], x, y)
            return
        for total, members in runs(narrator.problem):
            others = [member for member in members if member != first]
            through = not rest.xreplace({first: first - sum(others)}).has(*others)
            if through and {first, second} <= set(members):
                words, parts = "{} depends on {} and {} only through {}.", (f, x, y, total)
                if term == 0:
                    yield narrator.say(f"The quantity {words}", *parts)
                else:
                    yield narrator.say(f"Apart from its term {{}}, {words}", named[term], *parts)
                return
