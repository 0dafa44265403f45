"""What a reader must be told first: the model, the domain of each symbol, and the definitions."""

import re
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace

from symbolic.explain.glossary import where
from symbolic.explain.scene import between, decisions, law_functions, law_of, with_scene
from symbolic.functions import FUNCTIONS, Shorthand
from symbolic.functions.general import GeneralLaw
from symbolic.language.parse import parse
from symbolic.language.tree import Call, Name, Node, Op, calls, is_shape, is_statement, names, walk
from symbolic.models.domain import ASSUMED, Domain
from symbolic.models.model import Model
from symbolic.models.random.declarations import NamedLaw, described
from symbolic.typeset.blocks import (
    Definitions,
    Paragraph,
    Styled,
    Symbol,
    Word,
    Words,
    listed,
    prose,
)
from symbolic.typeset.formulas import Math
from symbolic.typeset.notation import Notation
from symbolic.typeset.printer import adjective, chained, is_said, predicate
from symbolic.typeset.style import style_of

_PARTIALS: Words = (
    "a superscript such as ",
    Symbol("(1,0)"),
    " counts the derivatives in each argument",
)
_OWN_SIGNS = ("sqrt", "where", "regime")  # printed so that they need no legend


def phrase(formula: Math) -> list[Word]:
    """A statement for a sentence, with its words outside the mathematics."""
    tree = formula.tree
    if not isinstance(tree, Call | Op):
        return [formula]
    parts = [replace(formula, tree=part) for part in tree.args]
    if is_said(tree):
        return [*phrase(parts[0]), predicate(tree), parts[1]]
    if isinstance(tree, Op) and tree.op == "implies":
        return [*phrase(parts[1]), " whenever ", *phrase(parts[0])]
    if isinstance(tree, Op) and tree.op == "iff":
        return [*phrase(parts[0]), " if and only if ", *phrase(parts[1])]
    if isinstance(tree, Op) and tree.op == "and":
        parts = [replace(formula, tree=part) for part in chained(tree.args)]
        if not any(_is_loose(part.tree) for part in parts):
            return _shapes(parts) or listed(map(phrase, parts))
    return [formula]


def _shapes(parts: Sequence[Math]) -> list[Word]:
    """Several shapes of one function, or one shape of several, without repeating the words."""
    shapes = [
        part.tree for part in parts if is_shape(part.tree) and not is_statement(part.tree.args[0])
    ]
    if len(shapes) < len(parts):
        return []
    fs, xs = ([[replace(parts[0], tree=shape.args[n])] for shape in shapes] for n in (0, 1))
    kinds = [adjective(shape) for shape in shapes]
    if all(f == fs[0] for f in fs) and all(x == xs[0] for x in xs):
        return [*fs[0], " is ", *listed([kind] for kind in kinds), " in ", *xs[0]]
    if all(f == fs[0] for f in fs):
        if len(set(kinds)) == 1:
            return [*fs[0], f" is {kinds[0]} in ", *listed(xs, " and in ")]
        each: list[Words] = [[f"{kind} in ", *x] for kind, x in zip(kinds, xs, strict=True)]
        return [*fs[0], " is ", *listed(each)]
    if len(set(kinds)) == 1 and all(x == xs[0] for x in xs):
        return [*listed(fs), f" are {kinds[0]} in ", *xs[0]]
    return []


def _is_loose(tree: Node) -> bool:
    """Whether it needs brackets inside a conjunction."""
    return isinstance(tree, Op) and tree.op in ("or", "implies", "iff")


def supposing(assumptions: Sequence[Math]) -> list[Word]:
    return ["Suppose that ", *listed(map(phrase, assumptions)), ". "] if assumptions else []


def cautions(warnings: Iterable[str]) -> list[Paragraph]:
    """The warnings, but for a hypothesis, which the setting has stated as one."""
    others = (said for said in warnings if not said.startswith(ASSUMED))
    return [Paragraph([Styled("strong", "Warning."), " ", *prose(said)]) for said in others]


def remarks(notes: Iterable[str], domain: Domain) -> list[Paragraph]:
    """The notes, but for those that the setting has put in mathematics."""
    others = [note for note in notes if note not in domain.sentences()]
    return [Paragraph(prose(" ".join(others)))] if others else []


def setting(model: Model, formulas: Sequence[Math], domain: Domain | None = None) -> list[Word]:
    """Sentences that give the domain of the symbols in the formulas, without the assumptions.

    With a verdict's `domain`, they also give all else that the verdict takes for granted.
    """
    notation, domain = formulas[0].notation, domain or Domain()
    style = style_of(model)
    words = style.opening(formulas, domain)
    if domain.narrowing:
        conditions = listed([Math(tree, notation)] for tree in domain.narrowing)
        words += ["The stages are such that ", *conditions, ". "]
    equations = [Math(tree, notation) for tree in model.equations]
    shown = with_scene(model, [*formulas, *equations])
    free = list(filter(style.needs_introduction, _symbols(model, shown, domain)))
    if domains := list(_domains(model, free, notation)):
        words += ["Let ", *_lets(domains), *_whole(model, free, notation), ". "]
    for name, signature in model.undefined.items():
        if signature.trees:
            head = Math(Call(name, tuple(map(Name, signature.formals))), notation)
            stated = listed(phrase(Math(tree, notation)) for tree in signature.trees)
            words += ["The function ", head, " is such that ", *stated, ". "]
    if equations:
        unknowns = listed([Math(Name(name), notation)] for name in model.unknowns)
        words += ["Let ", *unknowns, " solve ", *listed([e] for e in equations), ". "]
    words += decisions(model, formulas)
    laws = {described({x: law})[0]: (x, law) for x, law in model.variables.items()}
    for said in (*domain.readings, *domain.assumed):
        x, law = laws.get(said, ("", None))
        if isinstance(law, NamedLaw | GeneralLaw):
            words += law_of(x, law, notation)
        else:
            words += _with_choices(f"{said} ", model, notation)
    return words


def _with_choices(said: str, model: Model, notation: Notation) -> list[Word]:
    """A sentence on how decisions are read, with their names as mathematics."""
    chosen = model.decided_anywhere
    words: list[Word] = []
    for n, part in enumerate(re.split(r"(?<=for |.of |mal |.., )(\w+)", said)):
        words += [Math(Name(part), notation)] if n % 2 and part in chosen else prose(part)
    return words


def _symbols(model: Model, formulas: Sequence[Math], domain: Domain) -> list[str]:
    """The names that no definition explains, here or in the definitions that these use."""
    stated = (*domain.positive, *dict(domain.ranges))
    found = names(*(formula.tree for formula in formulas))
    for equation in where(formulas, model):
        assert isinstance(equation.tree, Op)
        head, body = equation.tree.args
        found |= names(body) - names(head)
    found = {name.rpartition(".")[2] for name in (*found, *stated)}
    bounds = (bound for name in found for bound in model.domain(name))
    found |= names(*bounds)
    chosen = model.decided_anywhere - {*model.parameters, *stated}
    found -= {*model.defined, *model.decided, *chosen, *model.random}
    return sorted(found, key=lambda name: (name.lower(), name))


def _domains(model: Model, symbols: Sequence[str], notation: Notation) -> Iterator[Words]:
    kinds: dict[str, list[Words]] = {"positive": [], "real": []}
    bounded: list[Words] = []
    for name in symbols:
        bounds = [Math(tree, notation) for tree in model.domain(name)]
        if not bounds or [bound.text for bound in bounds] == [f"{name} > 0"]:
            kinds["positive" if bounds else "real"].append([Math(Name(name), notation)])
        else:
            bounded.append([Math(between(model.domain(name)), notation)])
    yield from ([*listed(group), f" be {kind}"] for kind, group in kinds.items() if group)
    if bounded:
        yield listed(bounded)


def _lets(domains: Sequence[Words]) -> list[Word]:
    first, *rest = domains
    return listed([first, *(["let ", *words] for words in rest)], ", and ")


def _whole(model: Model, symbols: Sequence[str], notation: Notation) -> list[Word]:
    whole = [[Math(Name(name), notation)] for name in symbols if model.is_whole(name)]
    ending = " is an integer" if len(whole) == 1 else " are integers"
    return [", where ", *listed(whole), ending] if whole else []


def glossary(
    model: Model,
    formulas: Sequence[Math],
    opening: str = "In this notation,",
    told: set[str] | None = None,
) -> list[Paragraph]:
    """The "where" clause. It leaves out what is in `told`, and adds the rest to it."""
    told = set() if told is None else told
    formulas = with_scene(model, formulas) if formulas else []
    every = _definitions(model, formulas)
    equations = {e.latex: e for e in every if e.latex not in told}
    meanings = {repr(m): m for m in _meanings(model, [*formulas, *every]) if repr(m) not in told}
    told |= {*equations, *meanings}
    rest = [*listed(meanings.values()), "."] if meanings else []
    if not equations:
        return [Paragraph(["Here ", *rest])] if rest else []
    rest = ["Here ", *rest] if rest else []
    return [Paragraph([opening, Definitions(list(equations.values())), *rest])]


def _definitions(model: Model, formulas: Sequence[Math]) -> list[Math]:
    """In the order of the model, so that each comes after those it uses."""
    order, found = style_of(model).definition_order, {}
    for equation in where(formulas, model):
        head = list(walk(equation.tree))[1]
        name = head.fn if isinstance(head, Call) else head.id if isinstance(head, Name) else ""
        found[order.index(name)] = equation
    return [found[position] for position in sorted(found)]


def _meanings(model: Model, formulas: Sequence[Math]) -> Iterator[Words]:
    nodes = [(node, formula.notation) for formula in formulas for node in walk(formula.tree)]
    yield from style_of(model).meanings(formulas)
    called = {n.fn for n, notation in nodes if isinstance(n, Call) and n.fn not in notation.own}
    yield from _functions(called)
    if formulas:
        every = calls(*(formula.tree for formula in formulas))
        yield from law_functions(model, every, formulas[0].notation)
    if "others" in called:
        sums = Math(Call("others", (Name("u"),)))
        yield sums, " is the sum of ", Symbol("u"), " over the other players"
    if "elasticity" in called:
        yield (Math(parse("elasticity(u, v) == v*d(u, v)/u")),)
    if any(
        isinstance(node, Call) and len(node.orders) > 1 and any(node.orders) for node, _ in nodes
    ):
        yield _PARTIALS


def _functions(called: set[str]) -> Iterator[Words]:
    """What each built-in function is, unless every reader knows it."""
    shorthands = {
        name: parse(function.formula)
        for name, function in FUNCTIONS.items()
        if name in called and issubclass(function, Shorthand) and name not in _OWN_SIGNS
    }
    called = called | calls(*shorthands.values())
    for name, function in FUNCTIONS.items():
        applied = Call(name, (Name("u"),))
        if name in shorthands:
            yield (Math(Op("==", (applied, shorthands[name]))),)
        elif name == "pos" and name in called:
            yield (Math(Op("==", (applied, parse("max(u, 0)")))),)
        elif name in called and function.legend and name not in _OWN_SIGNS:
            yield Symbol(function.latex), f" is {function.legend}"
