"""A quantity of the claim language, compiled to a function of a system and a place in it."""

import operator
from collections.abc import Callable, Mapping
from dataclasses import replace
from functools import reduce
from itertools import accumulate
from typing import Any, Protocol

from numeric.certified import duals as balls
from numeric.certified.duals import Scalar, Unsure
from propositions.exact.names import solved_in
from propositions.exact.points import MOMENTS, Point, Variable, keys
from propositions.model import public
from symbolic.language.errors import ClaimError, nearest, quoted
from symbolic.language.parse import BUILT_IN, MAX_NESTING
from symbolic.language.tree import Call, Name, Node, Num, Op, is_statement, names, walk
from symbolic.language.unparse import as_text
from symbolic.models.question import Question
from symbolic.serial.forms import SUMS, parameters
from symbolic.serial.indices import INDICES, LAST, Index
from symbolic.serial.indices import value as stage_of
from symbolic.serial.names import serial
from symbolic.serial.solved import SOLVED, Solved

MAX_ORDER = 4
LEVEL = "y"

# The stages N, j and i, the position y, and the arguments of the definition being read.
Place = Mapping[str, Any]


class Site(Protocol):
    """One system, with an arithmetic in which to evaluate it."""

    point: Point

    def __hash__(self) -> int: ...
    def total(self, terms: Variable) -> Scalar: ...
    def quantity(self, name: str, stage: int) -> Scalar: ...
    def curve(self, name: str, stage: int, y: int) -> Scalar: ...
    def derivative(self, f: Callable[[Any], Scalar], variable: Variable, whole: bool) -> Scalar: ...


Quantity = Callable[[Site, Place], Scalar]

_UNARY: dict[str, Callable[[Scalar], Scalar]] = {
    **{name: getattr(balls, name) for name in ("sqrt", "exp", "log", "Phi", "phi", "Phi_inv")},
    "loss": balls.loss,
    "hazard": lambda x: balls.phi(x) * balls.inverse(balls.Phi(-x)),
    "abs": lambda x: balls.larger(x, -x),
    "neg": operator.neg,
}
_BINARY: dict[str, Callable[[Scalar, Scalar], Scalar]] = {
    "+": lambda a, b: balls.bounded(a + b),
    "*": lambda a, b: balls.bounded(a * b),
    "/": lambda a, b: balls.bounded(a * balls.inverse(b)),
    "**": balls.power,
    "max": balls.larger,
    "min": lambda a, b: -balls.larger(-a, -b),
}


class Compiler:
    """Checks each name and call once, and notes what the compiled functions will ask for.

    `renamed` puts one quantity in the place of another.
    """

    def __init__(
        self,
        question: Question,
        renamed: Mapping[str, str] | None = None,
        tick: Callable[[], None] = lambda: None,
        j: Index | None = None,
    ) -> None:
        self.question, self.model = question, public(question.model)
        self.renamed, self.tick = renamed or {}, tick
        self.solved = {entry.name: entry for entry in solved_in(question.typed, self.model)}
        final = any(entry.final for entry in self.solved.values())
        self.j = j or (LAST if final and serial(question).j == Index("j") else serial(question).j)
        self.marks: set[Index] = set()  # stages that must exist
        self.sums: set[tuple[Index, Index]] = set()  # whose ends must exist, unless it is empty
        self.used: set[str] = set()  # indices, the position y, and the user's parameters
        self.varied: set[Name] = set()
        self._formals: tuple[str, ...] = ()
        self._open: list[str] = []
        self._bodies: dict[tuple[str, ...], Quantity] = {}

    def quantity(self, node: Node) -> Quantity:
        if is_statement(node):
            raise ClaimError(f"{quoted(as_text(node))} is a statement, where a quantity is needed")
        match node:
            case Num(value):
                constant = balls.rational(value)
                return lambda site, place: constant
            case Name():
                return self._name(node)
            case Call(fn) if node.orders or fn not in ("min", "max", *_UNARY):
                return self._call(node)
        key = node.fn if isinstance(node, Call) else node.op
        parts = [self.quantity(arg) for arg in node.args]
        _count(node, 1 if key in _UNARY else max(2, len(parts)))

        def apply(site: Any, place: Place) -> Scalar:
            values = [part(site, place) for part in parts]
            return _UNARY[key](values[0]) if key in _UNARY else reduce(_BINARY[key], values)

        if all(isinstance(part, Num | Op) for part in walk(node)):
            try:
                apply(None, {})
            except Unsure:
                raise ClaimError(f"{quoted(as_text(node))} is undefined, or too large") from None
        return apply

    def variable(self, node: Node) -> tuple[str, Callable[[Place], Variable]]:
        """The letter of a parameter or sum that moves, and its terms at a place."""
        self.quantity(node)
        if isinstance(node, Name) and (meant := serial(self.question).meaning(node, self.j)):
            if isinstance(meant[0], Name):
                outer, self.j = self.j, meant[1]
                try:
                    return self.variable(meant[0])
                finally:
                    self.j = outer
        elif isinstance(node, Name) and node.id not in (*self.solved, *INDICES, "transit"):
            self.varied.add(node)
            return node.id, self._terms(node)
        raise ClaimError(f"{quoted(as_text(node))} is not a parameter, so it cannot be varied")

    def inside(self, node: Node) -> tuple[list[Solved], set[str]]:
        """The exact quantities that a tree uses, and all its names, through its definitions."""
        typed = self.question.with_definitions(node)
        return solved_in(typed, self.model), names(*typed)

    def _name(self, node: Name) -> Quantity:
        name, model, question = node.id, self.model, self.question
        if name in self._formals and not node.index:
            return lambda site, place: place[f"${name}"]
        if name in model.unknowns:
            raise ClaimError(f"{name} is set by conditions, which do not mix with exact quantities")
        if name in serial(question).table or name in self.solved:
            return self._named(node)
        if meant := serial(question).meaning(node, self.j):
            return self._body(name, (), meant[0])
        if name in model.defined or name in model.undefined:
            raise ClaimError(f"{as_text(node)} does not fit how the model declares {name}")
        own = (*model.parameters, *model.real)
        counted = (*INDICES, *({LEVEL} - {*own}))
        if name not in (*parameters(model.kind, model.demand), *SUMS, *counted, *own):
            error = serial(question).unknown_name(name)
            hint = (
                "belongs" not in str(error) and "needs" not in str(error) and nearest(name, SOLVED)
            )
            raise ClaimError(f"model {model.kind} has no {name}{hint}") if hint else error
        staged = name in SUMS or (name == "q" and name not in own)
        if len(node.index) > (2 if name in SUMS else int(staged)):
            raise ClaimError(f"{as_text(node)}: {name} does not take that index")
        if name in counted:
            index = self.j if name == "j" else Index(name)
            self.used.add(index.base)
            return lambda site, place: balls.rational(stage_of(index, place))
        self.used.add(name)
        if name == "transit":
            h, L = (self._terms(replace(node, id=letter)) for letter in "hL")
            return lambda site, place: _transit(site, h(place), L(place))
        terms = self._terms(node)
        return lambda site, place: site.total(terms(place))

    def _terms(self, node: Name) -> Callable[[Place], Variable]:
        name = node.id
        if name not in SUMS and (name, self.model.kind) != ("q", "R"):
            return lambda place: (name,)
        if name != "q" and not node.index:
            raise ClaimError("transit needs its stages, as in transit[1,j]")
        ends = [serial(self.question).stage(entry, self.j) for entry in node.index] or [self.j]
        first, last = ends[0], ends[-1]
        self.used |= {first.base, last.base}
        self.sums.add((first, last))
        (low, down), (high, up) = (first.base, first.offset), (last.base, last.offset)
        return lambda place: keys(name, place.get(low, 0) + down, place.get(high, 0) + up)

    def _named(self, node: Name) -> Quantity:
        entry = (
            self._entry(node.id) if node.id in self.solved else serial(self.question).table[node.id]
        )
        self._check_arguments(node.id)
        if isinstance(entry, Solved) and entry.curve:
            raise ClaimError(f"{node.id} is a function of the position: write {node.id}(y)")
        if len(node.index) > (0 if entry.final else 1):
            raise ClaimError(f"{as_text(node)}: {node.id} does not take that index")
        stage = LAST if entry.final else self.j
        stage = serial(self.question).stage(node.index[0], stage) if node.index else stage
        self.marks.add(stage)
        self.used.add(stage.base)
        name, base, offset = self.renamed.get(node.id, node.id), stage.base, stage.offset

        def read(site: Site, place: Place) -> Scalar:
            self.tick()
            return site.quantity(name, place.get(base, 0) + offset)

        return read

    def _check_arguments(self, name: str) -> None:
        """A system is solved at its own parameters, which the argument of a function cannot set."""
        if moved := self.model.reserved & {*self._formals}:
            raise ClaimError(
                f"an argument cannot set {min(moved)} in {name}, in a claim about exact quantities"
            )

    def _entry(self, name: str) -> Solved:
        entry = SOLVED[name]
        if self.model.kind not in entry.models:
            raise ClaimError(
                f"{name} belongs to model {entry.models[0]}: give --model {entry.models[0]}"
            )
        return entry

    def _call(self, node: Call) -> Quantity:
        name, model = node.fn, self.model
        if name in ("d", "elasticity") and not node.orders:
            return self._derivative(node)
        if body := serial(self.question).written_out(node):
            return self.quantity(body)
        if (own := model.defined.get(name)) and own.formals:
            _count(node, len(own.formals))
            args = {f"${x}": self.quantity(a) for x, a in zip(own.formals, node.args, strict=True)}
            value = self._body(name, own.formals, own.trees[0])
            for formal, order in zip(args, node.orders, strict=False):
                value = reduce(_in_formal, [formal] * order, value)
            return lambda site, place: value(
                site, {**place, **{formal: arg(site, place) for formal, arg in args.items()}}
            )
        if name in self.solved and self._entry(name).curve and not node.orders:
            _count(node, 1)
            self._check_arguments(name)
            position, stage = self.quantity(node.args[0]), self.j
            self.used.add(stage.base)
            return lambda site, place: site.curve(
                name, stage_of(stage, place), _whole(position(site, place))
            )
        if name in model.undefined:
            raise ClaimError(f"{name} is an undefined function, so it has no value at a system")
        known = (*BUILT_IN, *(x for x in SOLVED if SOLVED[x].curve))
        hint = "" if node.orders else nearest(name, known)
        raise ClaimError(f"{quoted(as_text(node))} is not a known function{hint}")

    def _body(self, name: str, formals: tuple[str, ...], tree: Node) -> Quantity:
        if name in self._open:
            raise ClaimError(f"{name} is defined in terms of itself")
        if len(self._open) > MAX_NESTING:
            raise ClaimError(f"definitions are nested too deeply; the limit is {MAX_NESTING}")
        # An argument reaches the definitions that the body uses.
        if (key := (name, *sorted({*self._formals, *formals}))) not in self._bodies:
            outer, self._formals = self._formals, key[1:]
            self._open.append(name)
            self._bodies[key] = self.quantity(tree)
            self._formals = outer
            self._open.pop()
        body = self._bodies[key]

        def read(site: Site, place: Place) -> Scalar:
            self.tick()
            return body(site, place)

        return read

    def _derivative(self, node: Call) -> Quantity:
        if not 2 <= len(node.args) <= (2 if node.fn == "elasticity" else MAX_ORDER + 1):
            limit = "one parameter" if node.fn == "elasticity" else f"1 to {MAX_ORDER} parameters"
            raise ClaimError(f"write {node.fn}(f, x): a quantity, then {limit}")
        f = result = self.quantity(node.args[0])
        solved, named = self.inside(node.args[0])
        instead = "ask whether it is increasing or decreasing"
        if steps := [entry.name for entry in solved if entry.whole]:
            raise ClaimError(f"{steps[0]} takes whole values and has no derivative: {instead}")
        whole = any(SOLVED[self.renamed[name]].whole for name in named & self.renamed.keys())
        for x in node.args[1:]:
            if isinstance(x, Name) and x.id in self._formals:
                result = _in_formal(result, f"${x.id}")
                continue
            name, terms = self.variable(x)
            level = name == LEVEL and name not in (*self.model.parameters, *self.model.real)
            if level or (name in ("q", *MOMENTS) and not all(entry.normal for entry in solved)):
                why = "does not fix the law of demand" if name in MOMENTS else "takes whole values"
                shown = quoted(as_text(node.args[0]))
                raise ClaimError(f"{name} {why}, so {shown} has no derivative in it: {instead}")
            result = self._along(result, terms, whole)
        if node.fn == "d":
            return result
        moving = self.quantity(node.args[1])
        return lambda *at: result(*at) * moving(*at) * balls.inverse(f(*at))

    def _along(self, f: Quantity, terms: Callable[[Place], Variable], whole: bool) -> Quantity:
        def slope(site: Site, place: Place) -> Scalar:
            self.tick()
            if not (variable := terms(place)):
                raise Unsure("an empty sum cannot move")
            return site.derivative(lambda near: f(near, place), variable, whole)

        return slope


def _in_formal(f: Quantity, formal: str) -> Quantity:
    return lambda site, place: balls.derivative(
        lambda step: f(site, {**place, formal: place[formal] + step})
    )


def _transit(site: Site, h: Variable, L: Variable) -> Scalar:
    pairs = zip(h[1:], accumulate(site.total((key,)) for key in L), strict=False)
    return sum((site.total((key,)) * lead for key, lead in pairs), balls.rational(0))


def _whole(x: Scalar) -> int:
    if isinstance(x, balls.Dual) or not x == (y := balls.floor(x)):
        raise Unsure("a position is not a whole number")
    return y


def _count(node: Call | Op, wanted: int) -> None:
    if isinstance(node, Call) and len(node.args) != wanted:
        arguments = "1 argument" if wanted == 1 else f"{wanted} arguments"
        raise ClaimError(f"{node.fn} takes {arguments}, not {len(node.args)}")
