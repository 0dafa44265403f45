"""A trusted lemma or a model's law, in mathematics."""

import re

from symbolic.explain.lemmas import Lemma
from symbolic.explain.steps import sentence, slots
from symbolic.functions import FUNCTIONS, LEMMAS, Shorthand
from symbolic.language.parse import parse
from symbolic.language.tree import Call, Name, Node, transformed, with_values
from symbolic.models.laws import Law
from symbolic.models.problem import Problem
from symbolic.shorten.products import size
from symbolic.typeset.formulas import Math

FAMILIAR = 4.5  # the size up to which a fact is quoted where it is used, with no proof
# The formulas in the reasons that the table of lemmas gives.
_FORMULA = re.compile(r"(max\(Z − u, 0\)²?|Z > u|\bZ\b|φ\(u\))")
_TYPED = str.maketrans({"−": "-", "²": "^2", "φ": "phi"})


def general_form(law: Law) -> Math:
    """The lemma as the table states it, with each shorthand written out."""
    return Math(transformed(parse(LEMMAS[law.name].statement), _written_out))


def _written_out(node: Node) -> Node:
    function = FUNCTIONS.get(node.fn) if isinstance(node, Call) and node.fn != "sqrt" else None
    if isinstance(node, Call) and function and issubclass(function, Shorthand):
        return with_values(parse(function.formula), {"u": node.args[0]})
    return node


def lemma_for(law: Law) -> Lemma | None:
    """A lemma to state and number, unless every reader knows it."""
    entry, form = LEMMAS[law.name], general_form(law)
    if size(form.tree) <= FAMILIAR:
        return None
    if entry.given:
        statement = sentence("If {}, then {}.", Math(parse(entry.given)), form)
    else:
        variables = [Math(Name(x.name)) for x in law.variables]
        statement = sentence(f"For all {slots(len(variables))}, we have {{}}.", *variables, form)
    reason = re.sub("^it is the mean", "the left side is the mean", entry.reason)
    words = reason[0].upper() + reason[1:] if reason[0].isascii() else reason
    if re.search(r"\bZ\b", reason):
        words = f"Let Z be standard normal. {words}"
    pieces = _FORMULA.split(f"{words}.")
    formulas = (Math(parse(piece.translate(_TYPED))) for piece in pieces[1::2])
    proof = sentence("{}".join(pieces[::2]), *formulas)
    return Lemma(f"the lemma “{law.name}”", (statement,), (proof,))


def stated_law(problem: Problem, law: Law) -> Node | None:
    """What the model says of a function, if the law is drawn from that."""
    assumed = re.fullmatch(r"the model assumes (.*?)(?:; apply .*)?", law.reason)
    return parse(assumed[1]) if assumed and law in problem.declared else None
