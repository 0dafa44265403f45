"""What a reader must be told first: the model, the domain of each symbol, and the definitions."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace

from symbolic.explain.glossary import where
from symbolic.language.shapes import SHAPES
from symbolic.language.tree import Call, Name, Node, Op, names, walk
from symbolic.models.model import Model
from symbolic.typeset.blocks import Definitions, Paragraph, Symbol, Word, Words, listed
from symbolic.typeset.formulas import Math
from symbolic.typeset.notation import Notation
from symbolic.typeset.style import style_of

_FUNCTIONS: dict[str, Words] = {
    "Phi": (Symbol(r"\Phi"), " is the standard normal distribution function"),
    "phi": (Symbol(r"\phi"), " is the standard normal density"),
    "loss": (Symbol(r"\mathit{loss}(x) = \phi(x) - x (1 - \Phi(x))"),),
    "hazard": (Symbol(r"\mathit{hazard}(x) = \phi(x)/(1 - \Phi(x))"),),
}
_PARTIALS: Words = (
    "a superscript such as ",
    Symbol("(1,0)"),
    " counts the derivatives in each argument",
)
_ALSO = {"Phi_inv": ("Phi",), "loss": ("Phi", "phi"), "hazard": ("Phi", "phi")}


def phrase(formula: Math) -> list[Word]:
    """A statement for a sentence, with its words outside the mathematics."""
    tree = formula.tree
    if isinstance(tree, Call) and tree.fn in SHAPES:
        f, x = (replace(formula, tree=arg) for arg in tree.args)
        return [f, f" is {tree.fn} in ", x]
    if isinstance(tree, Op) and tree.op == "and":
        parts = [replace(formula, tree=part) for part in _chained(tree.args)]
        if not any(isinstance(part.tree, Op) and part.tree.op == "or" for part in parts):
            return listed(map(phrase, parts))
    return [formula]


def _chained(parts: Sequence[Node]) -> list[Node]:
    """a ≤ b and b ≤ c as a ≤ b ≤ c."""
    found: list[Node] = []
    for part in parts:
        last = found[-1] if found else None
        links = [p for p in (last, part) if isinstance(p, Op) and p.op in ("<", "<=", "==")]
        if len(links) == 2 and links[0].args[-1] == links[1].args[0]:
            found[-1] = Op(links[1].op, (links[0], links[1].args[1]))
        else:
            found.append(part)
    return found


def setting(model: Model, formulas: Sequence[Math]) -> list[Word]:
    """Sentences that give the domain of the symbols in the formulas, without the assumptions."""
    notation = formulas[0].notation
    style = style_of(model)
    words = style.opening(formulas)
    equations = [Math(tree, notation) for tree in model.equations]
    shown = [*formulas, *equations]
    free = list(filter(style.needs_introduction, _symbols(model, shown)))
    if domains := list(_domains(model, free, notation)):
        words += ["Let ", *listed(domains, ", and let "), ". "]
    for name, signature in model.undefined.items():
        if signature.trees:
            head = Math(Call(name, tuple(map(Name, signature.formals))), notation)
            laws = listed(phrase(Math(tree, notation)) for tree in signature.trees)
            words += ["The function ", head, " is such that ", *laws, ". "]
    if equations:
        unknowns = listed([Math(Name(name), notation)] for name in model.unknowns)
        words += ["Let ", *unknowns, " solve ", *listed([e] for e in equations), ". "]
    return words


def _symbols(model: Model, formulas: Iterable[Math]) -> list[str]:
    """The names that no definition explains, here or in the definitions that these use."""
    formulas = list(formulas)
    found = names(*(formula.tree for formula in formulas))
    for equation in where(formulas, model):
        assert isinstance(equation.tree, Op)
        head, body = equation.tree.args
        found |= names(body) - names(head)
    return sorted(found - set(model.defined), key=lambda name: (name.lower(), name))


def _domains(model: Model, symbols: Sequence[str], notation: Notation) -> Iterator[Words]:
    kinds: dict[str, list[Words]] = {"positive": [], "real": []}
    bounded: list[Words] = []
    for name in symbols:
        bounds = [Math(tree, notation) for tree in model.domain(name)]
        if not bounds or [bound.text for bound in bounds] == [f"{name} > 0"]:
            kinds["positive" if bounds else "real"].append([Math(Name(name), notation)])
        elif len(trees := model.domain(name)) == 2:
            above = Op(trees[0].op.replace(">", "<"), trees[0].args[::-1])
            bounded.append([Math(Op(trees[1].op, (above, trees[1].args[1])), notation)])
        else:
            bounded.append(bounds)
    yield from ([*listed(group), f" be {kind}"] for kind, group in kinds.items() if group)
    if bounded:
        yield listed(bounded)


def glossary(
    model: Model,
    formulas: Sequence[Math],
    opening: str = "In this notation,",
    told: set[str] | None = None,
) -> list[Paragraph]:
    """The "where" clause. It leaves out what is in `told`, and adds the rest to it."""
    told = set() if told is None else told
    every = _definitions(model, formulas)
    equations = {e.latex: e for e in every if e.latex not in told}
    meanings = {repr(m): m for m in _meanings(model, [*formulas, *every]) if repr(m) not in told}
    told |= {*equations, *meanings}
    rest = [*listed(meanings.values()), "."] if meanings else []
    if not equations:
        return [Paragraph([f"{opening} ", *rest])] if rest else []
    return [
        Paragraph([opening, Definitions(list(equations.values())), "Also, " * bool(rest), *rest])
    ]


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
    calls = {node.fn for node, _ in nodes if isinstance(node, Call)}
    calls |= {other for name in calls for other in _ALSO.get(name, ())}
    yield from (words for name, words in _FUNCTIONS.items() if name in calls)
    if any(isinstance(node, Call) and len(node.orders) > 1 for node, _ in nodes):
        yield _PARTIALS
