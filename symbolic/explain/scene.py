"""Who chooses what, in which order and under what uncertainty: said before any claim about it."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import groupby

from symbolic.algebra.from_sympy import tree_of
from symbolic.functions.general import GeneralLaw
from symbolic.language.tree import Call, Name, Node, Op, names, number
from symbolic.models.decisions import Decision
from symbolic.models.model import Model
from symbolic.models.question import Question
from symbolic.models.random.declarations import NamedLaw, general_laws
from symbolic.typeset.blocks import Symbol, Word, Words, listed
from symbolic.typeset.formulas import Math
from symbolic.typeset.notation import Notation

TWO = number(2)
_END = {"oo": r"\infty", "-oo": r"-\infty"}
_LAWS = {
    "normal": ("normal with mean ", " and standard deviation "),
    "uniform": ("uniform between ", " and "),
    "exponential": ("exponential with rate ",),
    "lognormal": ("lognormal, and its logarithm has mean ", " and standard deviation "),
}


def scenarios_in(model: Model, formulas: Sequence[Math]) -> list[str]:
    """Those whose decisions the formulas may reach. The main one is "", and is always told."""
    if not model.has_equilibria:
        return []
    reached = names(*Question(number(0), model).with_definitions(*(f.tree for f in formulas)))
    return ["", *(key for key in model.scenarios if any(x.startswith(f"{key}.") for x in reached))]


def with_scene(model: Model, formulas: Sequence[Math]) -> list[Math]:
    """The formulas, and those that the sentences on their decisions show."""
    trees: list[Node] = []
    for key in scenarios_in(model, formulas):
        trees += [tree for decision in model.scenario(key).choices for tree in decision.trees]
        trees += [equation.args[1] for equation in _replaced(model, key)]
    dotted = (name for name in names(*(formula.tree for formula in formulas)) if "." in name)
    trees += [Name(name.rpartition(".")[2]) for name in sorted(dotted)]
    return [*formulas, *(replace(formulas[0], tree=tree) for tree in trees)]


def _replaced(model: Model, key: str) -> list[Op]:
    """What a scenario fixes or defines anew."""
    defined = model.scenario(key).defined.items()
    changed = ((name, own) for name, own in defined if model.defined.get(name) != own)
    return [Op("==", (Name(name), own.trees[0])) for name, own in changed]


def decisions(model: Model, formulas: Sequence[Math]) -> Iterator[Word]:
    notation = formulas[0].notation
    for key in scenarios_in(model, formulas):
        choices = model.scenario(key).choices
        if key:
            yield f"In the scenario “{key}”, which a superscript marks, "
            if fixed := [[Math(tree, notation)] for tree in _replaced(model, key)]:
                yield from (*listed(fixed), ", and " if choices else "")
        if key and choices and set(choices) <= set(model.choices):
            yield "the other choices are made as before. "
        elif choices:
            yield from (*_moves(choices, notation, "" if key else "Here "), ". ")
        elif key:
            yield ". "


def _moves(choices: Sequence[Decision], notation: Notation, opening: str) -> Iterator[Word]:
    moves = [list(group) for _, group in groupby(choices, lambda decision: decision.move)]
    for n, move in enumerate(moves):
        if n:
            yield "; then "
        elif len(moves) > 1:
            yield "First, " if opening else "first "
        else:
            yield opening
        yield from listed((_choice(decision, notation) for decision in move), ", and ")
        if len(move) > 1:
            yield ", simultaneously"


def _choice(decision: Decision, notation: Notation) -> Words:
    def math(tree: Node) -> Math:
        return Math(tree, notation)

    chosen = listed([math(Name(name))] for name in decision.names)
    aim = " to maximise " if decision.maximises else " to minimise "
    if decision.players:
        words: list[Word] = ["each of ", math(decision.players), " identical players chooses "]
        words += chosen
    else:
        words = [*chosen, " is chosen" if len(decision.names) == 1 else " are chosen jointly"]
    each = ([end for end in decision.bounds if end.args[0] == Name(x)] for x in decision.names)
    ranges = [[math(between(ends))] for ends in each if ends]
    words += [", with ", *listed(ranges), ","] if ranges else [" freely"]
    words += [aim, math(decision.objective)]
    if decision.constraints:
        words += [" subject to ", *listed([math(tree)] for tree in decision.constraints)]
    return words


def between(bounds: Sequence[Op]) -> Node:
    """x > a and x ≤ b as a < x ≤ b."""
    if len(bounds) == 1:
        return bounds[0]
    lower, upper = bounds
    return Op(upper.op, (Op(lower.op.replace(">", "<"), lower.args[::-1]), upper.args[1]))


def law_of(name: str, law: NamedLaw | GeneralLaw, notation: Notation) -> Iterator[Word]:
    yield from ("The random variable ", Math(Name(name), notation))
    if isinstance(law, NamedLaw):
        yield " is "
        for words, argument in zip(_LAWS[law.name], law.arguments, strict=True):
            yield from (words, Math(argument, notation))
    else:
        low, high = (_END.get(str(end)) or Math(tree_of(end)).latex for end in (law.low, law.high))
        yield from (" has a finite variance and a smooth density ", Math(Name(law.pdf), notation))
        yield from (" that is positive on ", Symbol(f"({low}, {high})"))
        if law.properties:
            yield f", and its law is {' and '.join(law.properties)}"
    yield ". "


def law_functions(model: Model, called: set[str], notation: Notation) -> Iterator[Words]:
    """What each function of a general law is."""
    for law in general_laws(model.variables):
        X, u = Name(law.variable), Name("u")
        short = Call("pos", (Op("+", (u, Op("neg", (X,)))),))
        meanings: dict[str, Node] = {
            law.partial(0).spelling: Call("Pr", (Op("<=", (X, u)),)),
            law.partial(1).spelling: Call("E", (short,)),
            law.partial(2).spelling: Op("/", (Call("E", (Op("**", (short, TWO)),)), TWO)),
        }
        if law.quantile.spelling in called:
            called = called | {law.cdf}
        for name in (name for name in meanings if name in called):
            yield (Math(Op("==", (Call(name, (u,)), meanings[name])), notation),)
