"""A claim compiled to a test of one system: whether it holds there, and the numbers that say so."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from functools import cache
from itertools import product
from typing import NamedTuple

from numeric.certified.duals import Scalar, Unsure, rational
from propositions.exact.points import MOMENTS, Variable
from propositions.exact.quantities import LEVEL, Compiler, Place, Site
from propositions.model import public
from symbolic.language.errors import ClaimError, quoted
from symbolic.language.shapes import SHAPES, SLOPES
from symbolic.language.tree import COMPARISONS, Call, Node, Op, names, unfolded, walk
from symbolic.language.unparse import as_text
from symbolic.models.question import Question
from symbolic.serial.forms import forms
from symbolic.serial.indices import INDICES
from symbolic.serial.indices import value as stage_of
from symbolic.serial.names import serial

# How true a statement is. Two sides that cannot be told apart make a weak comparison LIKELY and a
# strict one DOUBTFUL. A shape is never better than LIKELY: only a few of its points were seen.
FALSE, DOUBTFUL, UNDEFINED, LIKELY, TRUE = range(-2, 3)

SINGLE = ("r_normal", "q_normal", "cost_normal")
_SIGNS = {"<": (-1,), "<=": (-1, 0), "==": (0,), "!=": (-1, 1), ">=": (0, 1), ">": (1,)}
_OF_SIGN = {1: ">=", -1: "<=", 0: "=="}


class Evidence(NamedTuple):
    """A comparison with its two sides, or a shape with its x, its f and the systems compared."""

    node: Node
    values: Sequence[Scalar]
    positions: Sequence[Scalar] = ()
    sites: Sequence[Site] = ()


Finding = tuple[int, tuple[Evidence, ...]]
Lines = Callable[[Site, Variable], Sequence[Site]]  # the systems that differ in one variable
Statement = Callable[[Site, Place, Lines], Finding]


def compare(difference: Scalar, op: str) -> int:
    """The truth of `difference op 0`."""
    sign = 1 if difference > 0 else -1 if difference < 0 else 0 if difference == 0 else None
    if sign is None:
        return LIKELY if 0 in _SIGNS[op] else DOUBTFUL
    return TRUE if sign in _SIGNS[op] else FALSE


def _no_lines(site: Site, variable: Variable) -> Sequence[Site]:
    return ()


class Conjecture:
    """A claim and its assumptions. With `certain`, an assumption that sits on a tie is not met.

    `renamed` puts other quantities in the claim, and leaves the assumptions as they are.
    """

    def __init__(
        self,
        question: Question,
        *,
        certain: bool = False,
        renamed: Mapping[str, str] | None = None,
        tick: Callable[[], None] = lambda: None,
    ) -> None:
        model = public(question.model)
        if not model.serial:
            raise ClaimError("exact quantities belong to a serial system: give --model R or RQ")
        self.question, self.tick, self._enough = question, tick, TRUE if certain else LIKELY
        self.compiler = compiler = Compiler(question, renamed, tick)
        self.stages = serial(question).stages
        if single := [name for name in SINGLE if name in compiler.solved]:
            if self.stages not in (None, 1) or model.stage not in (None, 1):
                name = single[0]
                raise ClaimError(f"{name} needs one stage: give --stages 1, or write {name}_l")
            self.stages = 1
        # Each letter that moves in a shape, and whether σ must stay as it is while μ moves.
        self.moving: set[str] = set()
        self.holds_sigma = False
        self.judge = self._statement(question.tree)
        compiler.renamed = {}

        self.assumed = [part for tree in model.assumptions for part in _conjuncts(tree)]
        if any(isinstance(n, Call) and n.fn in SHAPES for t in self.assumed for n in walk(t)):
            raise ClaimError("an assumption is about one point: write it with d(f, x) >= 0")
        tests = [self._statement(part) for part in self.assumed]
        self.own: list[str] = []
        while new := sorted(compiler.used & {*model.parameters, *model.real} - {*self.own}):
            self.own += new
            for bound in (bound for name in new for bound in model.domain(name)):
                self.assumed.append(bound)
                tests.append(self._statement(bound))
        self.level = LEVEL in compiler.used and LEVEL not in self.own

        self._on_stages, self._on_values = list[Statement](), list[Statement]()
        for part, test in zip(self.assumed, tests, strict=True):
            calls = any(isinstance(node, Call) for node in walk(part))
            counts = names(part) <= {*INDICES} and not calls
            (self._on_stages if counts else self._on_values).append(test)
        self.places = cache(self._places)

    def admits(self, site: Site, place: Place) -> bool:
        """Whether the assumptions hold, at one of `places`."""
        tests = self._on_values
        return not tests or all(test(site, place, _no_lines)[0] >= self._enough for test in tests)

    def _places(self, N: int) -> list[dict[str, int]]:
        """The values of N, j and i at which every stage named exists and is as assumed."""
        if self.stages not in (None, N) or (public(self.question.model).stage or 1) > N:
            return []
        free = [name for name in ("j", "i") if name in self.compiler.used]
        found = []
        for values in product(range(1, N + 1), repeat=len(free)):
            self.tick()
            place = dict(zip(("N", *free), (N, *values), strict=True))
            sums = (s for s in self.compiler.sums if stage_of(s[0], place) <= stage_of(s[1], place))
            marks = self.compiler.marks.union(*sums)
            if all(1 <= stage_of(mark, place) <= N for mark in marks) and all(
                test(None, place, _no_lines)[0] >= self._enough  # type: ignore[arg-type]
                for test in self._on_stages
            ):
                found.append(place)
        return found

    def _statement(self, node: Node) -> Statement:
        node = unfolded(node)
        match node:
            case Op("not" | "and" | "or" as op, args):
                return _connective(op, [self._statement(arg) for arg in args])
            case Op(op, _) if op in COMPARISONS:
                return self._comparison(node)
            case Call(kind, args, ()) if kind in SHAPES:
                if kind not in SLOPES:
                    known = ", ".join(SLOPES)
                    raise ClaimError(f"{kind} is not tried on exact quantities; these are: {known}")
                if len(args) != 2:
                    raise ClaimError(f"write {kind}(f, x): a quantity, then one parameter")
                return self._shape(node)
        self.compiler.quantity(node)
        raise ClaimError(
            f"{quoted(as_text(node))} is a quantity, not a statement: "
            "compare it, as in f >= 0, or write increasing(f, x)"
        )

    def _comparison(self, node: Op) -> Statement:
        left, right = map(self.compiler.quantity, node.args)

        def judge(site: Site, place: Place, lines: Lines) -> Finding:
            try:
                a, b = left(site, place), right(site, place)
            except Unsure:
                return UNDEFINED, ()
            return compare(a - b, node.op), (Evidence(node, (a, b)),)

        return judge

    def _shape(self, node: Call) -> Statement:
        compiler, model = self.compiler, public(self.question.model)
        f = compiler.quantity(node.args[0])
        name, terms = compiler.variable(node.args[1])
        solved, named = compiler.inside(node.args[0])
        order, sign = SLOPES[node.fn]
        curved, op = order == 2, _OF_SIGN[sign]
        discrete = {entry.name for entry in solved if not entry.normal}
        if curved and name in MOMENTS and discrete:
            raise ClaimError(
                f"{name} does not fix the law of demand, so {min(discrete)} cannot be {node.fn} "
                "in it: ask whether it is increasing or decreasing"
            )
        closed = {"sigma", *forms(model.kind, model.demand), "s", "c_s"} - discrete
        holds_sigma = name == "mu" and (bool(named & closed) or len(discrete) < max(1, len(solved)))
        self.holds_sigma |= holds_sigma
        self.moving.add(name)

        def line(site: Site, place: Place, lines: Lines) -> list[tuple[Site, Place, Scalar]]:
            """This point and its neighbours, each with its x."""
            if name == LEVEL and self.level:
                levels = range(place[LEVEL], place[LEVEL] + 3)
                return [(site, {**place, LEVEL: y}, rational(y)) for y in levels]
            others = lines(site, variable) if (variable := terms(place)) else ()
            if holds_sigma:
                others = [
                    s for s in others if s.point.sizes.moments[1] == site.point.sizes.moments[1]
                ]
            return [(each, place, each.total(variable)) for each in (site, *others)]

        def judge(site: Site, place: Place, lines: Lines) -> Finding:
            truth = UNDEFINED
            try:
                (_, _, x_here), *others = line(site, place, lines)
                if self._on_values:
                    others = [at for at in others if self.admits(at[0], at[1])]
                if len(others) < order:
                    return truth, ()
                f_here = f(site, place)
            except Unsure:
                return truth, ()
            for group in [others[:2]] if curved else zip(others):
                xs, fs = [x_here], [f_here]
                try:
                    for other, there, x in group:
                        xs.append(x)
                        fs.append(f(other, there))
                except Unsure:
                    continue
                if compare(_divided_difference(xs, fs), op) == FALSE:
                    return FALSE, (Evidence(node, fs, xs, [site, *(at[0] for at in group)]),)
                truth = LIKELY
            return truth, ()

        return judge


def _divided_difference(xs: Sequence[Scalar], fs: Sequence[Scalar]) -> Scalar:
    """A number with the sign of f[x₀, x₁] or of f[x₀, x₁, x₂], and 0 where two x coincide."""
    if len(xs) == 2:
        return (fs[1] - fs[0]) * (xs[1] - xs[0])
    a, b = xs[1] - xs[0], xs[2] - xs[0]
    return ((fs[2] - fs[0]) * a - (fs[1] - fs[0]) * b) * a * b * (b - a)


def _connective(op: str, parts: Sequence[Statement]) -> Statement:
    sign = 1 if op == "and" else -1

    def judge(site: Site, place: Place, lines: Lines) -> Finding:
        least, evidence = TRUE, tuple[Evidence, ...]()
        for part in parts:
            truth, seen = part(site, place, lines)
            if sign * truth < least:
                least, evidence = sign * truth, seen
            elif sign * truth == least:
                evidence += seen
            if least == FALSE and op == "or":
                break
        return least if op != "or" else -least, evidence

    return judge


def _conjuncts(node: Node) -> Iterator[Node]:
    if isinstance(node, Op) and node.op == "and":
        for arg in node.args:
            yield from _conjuncts(arg)
    else:
        yield node
