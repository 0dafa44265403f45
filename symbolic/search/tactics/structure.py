"""Structure before derivatives: a direction read off the model's own definitions."""

from dataclasses import replace
from functools import cached_property, lru_cache, partial
from itertools import filterfalse

import sympy as sp
from flint import fmpq

from symbolic.algebra.balls import Point, sign_of
from symbolic.algebra.from_sympy import tree_of
from symbolic.algebra.statements import Rel, Shape
from symbolic.algebra.to_sympy import MAX_STORED_LENGTH
from symbolic.functions import FUNCTIONS, Expr, Function, Pick, Undefined, parts
from symbolic.kernel.goals import Goal, goals
from symbolic.kernel.rules.structure import DIRECTIONS, Composition, Move
from symbolic.language.errors import ClaimError
from symbolic.language.parse import parse
from symbolic.language.tree import Call, Name, Node, Op
from symbolic.language.unparse import as_text
from symbolic.search.tactics.protocol import Attempts, Proof, Searcher
from symbolic.shorten.names import claimed, definition, plain

MAX_PARTS = 4  # more derivatives than this are no shorter than the one of the whole
NUDGE = fmpq(1, 2**20)


def by_structure(prover: Searcher, goal: Goal, splits: int) -> Attempts:
    """The derivative of a rational function is short and says more, so that is left to it."""
    claim, problem = goal.claim, prover.problem
    if not isinstance(claim, Shape) or claim.negated or claim.kind not in DIRECTIONS:
        return
    f = claim.f
    rational = not f.has(Function) and all(power.exp.q == 1 for power in parts(f, sp.Pow))
    if rational or not f.has(claim.x) or f.has(Pick) or problem.along_branch(claim):
        return
    if tree := dict(claimed(problem)).get(f):
        try:
            step = _Planner(prover, goal, claim, plain(problem, tree)).step()
        except ClaimError:
            return
        if step:
            yield prover.apply(goal, step, partial(prover.prove, splits=splits))


class _Planner:
    """Reads off all that it can. The rest are parts, if the samples move as is needed."""

    def __init__(self, prover: Searcher, goal: Goal, claim: Shape, tree: Node) -> None:
        self.prover, self.problem, self.goal, self.claim = prover, prover.problem, goal, claim
        self.where: dict[Node, Node] = {}
        self.form = self._stored(tree)
        self.composition = Composition(self.problem, claim.x, self.where, self._is_negative)
        self._plans: dict[Move, list[Node] | None] = {}
        self._negative: dict[Node, bool] = {}

    def step(self) -> Proof | None:
        found = self._plan((self.form, DIRECTIONS[self.claim.kind]))
        if found is None or len(set(found)) > MAX_PARTS:
            return None
        return {
            "rule": "monotone",
            "form": as_text(self.form),
            "where": {as_text(name): as_text(body) for name, body in self.where.items()},
            "parts": list(dict.fromkeys(map(as_text, found))),
            "negative": [as_text(node) for node, negative in self._negative.items() if negative],
        }

    def _stored(self, node: Node) -> Node:
        """The tree as the kernel will read it from the text of a certificate."""
        return parse(as_text(self._spelled(node)), max_length=MAX_STORED_LENGTH)

    def _spelled(self, node: Node) -> Node:
        """The tree without the model's own functions. Its names are entered in `where`."""
        problem = self.problem
        if isinstance(node, Name) and node not in self.where:
            if body := definition(problem, node):
                self.where[node] = self._stored(body)
            elif (value := self._value(node)) != node:
                self.where[node] = parse(as_text(value))
        if isinstance(node, Call) and not self._is_stored(node):
            return self._value(node)
        if isinstance(node, Call | Op):
            return replace(node, args=tuple(map(self._spelled, node.args)))
        return node

    def _is_stored(self, node: Call) -> bool:
        """Whether a certificate reads the function as the model does."""
        declared = node.fn in self.problem.question.model.declared
        return node.fn in self.problem.plain.arities or (node.fn in FUNCTIONS and not declared)

    def _value(self, node: Node) -> Node:
        return tree_of(self.problem.reader.quantity(node)[0])

    def _plan(self, move: Move) -> list[Node] | None:
        """The parts that a move rests on, or None if it seems false."""
        if move not in self._plans:
            found = self._plans[move] = self._read_off(*move)
            # A name for the root of a part is the better part.
            rooted = found and self.where.get(move[0]) == Call("sqrt", tuple(found))
            if (found is None or rooted) and self._may_be_part(*move):
                self._plans[move] = [move[0]]
        return self._plans[move]

    def _read_off(self, node: Node, way: int) -> list[Node] | None:
        if not self.composition.moves(node):
            return []
        if (reason := self.composition.reason(node, way)) is None:
            return None
        doubtful = filterfalse(self._is_plain, reason.signs.values())
        if any(self.prover.samples.refute(self.goal, rel) for rel in doubtful):
            return None
        found: list[Node] = []
        for inner in reason.inner:
            # What is the whole of a definition is a part under its name.
            named = isinstance(node, Name)
            if (more := self._read_off(*inner) if named else self._plan(inner)) is None:
                return None
            found += more
        return found

    def _may_be_part(self, node: Node, way: int) -> bool:
        value = self.composition.value(node)
        if value.has(Undefined) or _primitive(value) == _primitive(self.claim.f) or not self._pairs:
            return False
        changes = (after.value(value) - before.value(value) for before, after in self._pairs)
        return all(sign_of(change) != -way for change in changes)

    @cached_property
    def _pairs(self) -> list[tuple[Point, Point]]:
        """Each sample, and the same with x a little larger."""
        samples = self.prover.samples.at(self.goal)
        return [(point, _nudged(point, self.claim.x)) for point in samples]

    def _is_plain(self, rel: Rel) -> bool:
        """Whether it can be read off the signs of its parts, with no need for samples."""
        return not goals(self.goal.hyps, rel)

    def _is_negative(self, node: Node) -> bool:
        if node not in self._negative:
            samples, value = self.prover.samples, self.composition.value(node)
            positive = self._is_plain(Rel(value, ">=")) or any(
                point.sign(value) == 1 for point in samples.at(self.goal)
            )
            self._negative[node] = not positive and -1 in samples.signs(self.goal, value)
        return self._negative[node]


@lru_cache(maxsize=256)
def _primitive(expr: Expr) -> Expr:
    return expr.as_content_primitive()[1]


@lru_cache(maxsize=4096)
def _nudged(point: Point, x: Expr) -> Point:
    """Claims share their samples, and a point keeps the values that were computed at it."""
    larger = point.values[x] + (abs(point.values[x]) + NUDGE) * NUDGE
    return Point({**point.values, x: larger})
