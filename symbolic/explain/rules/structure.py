"""The words for a direction that is read off a formula: from the innermost names outward."""

from collections.abc import Iterator
from functools import cached_property
from itertools import groupby

from symbolic.algebra.statements import Shape
from symbolic.explain.lemmas import Lemma
from symbolic.explain.narrator import Narrator, Proof, Steps, concluding
from symbolic.explain.rules.direct import by_slope
from symbolic.explain.steps import Step, slots
from symbolic.kernel.goals import Goal
from symbolic.kernel.rules.structure import DIRECTIONS, Move, argument
from symbolic.language.tree import Call, Name, Node, Op, walk
from symbolic.shorten.names import definition

_VERBS = {1: "increase", -1: "decrease"}


def monotone(narrator: Narrator, goal: Goal, proof: Proof) -> Steps:
    """The signs and the parts come first. Each name whose terms must all agree has a sentence."""
    claim = goal.claim
    assert isinstance(claim, Shape)
    solved = narrator.problem.question.model.solution
    if solved and proof["then"] and (told := by_slope(narrator, goal)):
        yield from concluding(told)  # Its formula is at hand, and the parts would each need work.
        return
    outline = _Outline(narrator, goal, proof)
    premises, parts = narrator.left(goal, proof)
    yield from concluding(narrator.tell_all(premises))
    proofs = iter(parts)
    root = outline.form, DIRECTIONS[claim.kind]
    for move, reason in outline.moves.items():
        if reason is None:
            value = outline.composition.value(move[0])
            inner = narrator.calling(value, move[0])
            yield from concluding(inner.tell(*next(proofs)))
        elif move == root or outline.is_major(move):
            yield from concluding(outline.told(move))


def read_off(narrator: Narrator, goal: Goal, proof: Proof) -> set[Move] | None:
    """The directions of the names and of all in their formulas, if a proof has nothing else."""
    if proof["rule"] != "monotone" or proof["then"]:
        return None
    outline = _Outline(narrator, goal, proof)
    root = list(outline.moves)[-1]
    told = [root, *(move for move in outline.moves if outline.is_defined(move[0]))]
    return {inner for move in told for inner in (move, *outline.within(move))}


class _Outline:
    def __init__(self, narrator: Narrator, goal: Goal, proof: Proof) -> None:
        assert isinstance(goal.claim, Shape)
        self.narrator, self.goal = narrator, goal
        self.form, self.composition, self.moves = argument(narrator.problem, goal.claim, proof)
        self.x = narrator.label(goal.claim.x)

    def is_defined(self, node: Node) -> bool:
        """Whether the model has a formula for it; a sum over stages has none."""
        return isinstance(node, Name) and definition(self.narrator.problem, node) is not None

    def within(self, move: Move) -> Iterator[Move]:
        """The moves inside one formula, down to its names and parts."""
        reason = self.moves[move]
        for inner in reason.inner if reason else ():
            if inner in self.moves:
                yield inner
                if not isinstance(inner[0], Name):
                    yield from self.within(inner)

    def leaves(self, move: Move) -> list[Move]:
        found = (m for m in self.within(move) if isinstance(m[0], Name) or not self.moves[m])
        return list(dict.fromkeys(found))

    def is_major(self, move: Move) -> bool:
        """A name with several moving terms. The others are only listed on the way."""
        if not (self.is_defined(move[0]) and self.moves[move]):
            return False
        if move in self._averaged:
            return True
        several = [m for m in self.within(move) if self._moving(m) > 1]
        return any(self.is_defined(leaf[0]) for m in several for leaf in self.leaves(m))

    @cached_property
    def _averaged(self) -> list[Move]:
        """The terms of a function made of whole formulas, which may each have been shown above."""
        leaves = self.leaves(list(self.moves)[-1])
        bodies = [self.composition.where.get(node) for node, _ in leaves if self.is_defined(node)]
        sums = [body for body in bodies if isinstance(body, Op) and body.op == "+"]
        return leaves if len(sums) == len(leaves) > 1 else []

    def _moving(self, move: Move) -> int:
        reason = self.moves[move]
        return sum(inner in self.moves for inner in reason.inner) if reason else 0

    def minor(self, move: Move) -> list[Move]:
        """The names under a formula that have no sentence of their own, the innermost first."""
        found: list[Move] = []
        for leaf in self.leaves(move):
            if self.is_defined(leaf[0]) and self.moves[leaf] and not self.is_major(leaf):
                found += [*self.minor(leaf), leaf]
        return list(dict.fromkeys(found))

    def told(self, move: Move) -> Steps:
        """The minor names, those that need a lemma after the rest, and then the formula itself."""
        minor = sorted(self.minor(move), key=self._stage)
        for _, group in groupby(minor, key=lambda name: (self._stage(name), self._lemmas(name))):
            yield self._listed(list(group))
        (node, way), leaves, lemmas = move, self.leaves(move), self._lemmas(move)
        products = self._products(move)
        ending = f"{_VERBS[way]}s in {{}}" + (f", by {slots(len(lemmas))}" if lemmas else "")
        if products:
            if all(self._is_positive(part) for node in products for part in node.args):
                ending += f", as the factors of {slots(len(products))} are nonnegative"
            else:
                ending += f", as no factor of {slots(len(products), ' or ')} changes sign"
        shown, parts = self._equation(node), (self.x, *lemmas, *products)
        only, value = leaves[0][0] if len(leaves) == 1 else self.x, self.composition.value
        if not minor and value(only) != self.composition.x and only != self.x:
            words = "Since {} enters {} only through {}, we see that {} " + ending
            subject = node if shown != node else "it"
            yield self.narrator.say(f"{words}.", self.x, shown, only, subject, *parts)
        elif any(map(self._is_told, leaves)):
            yield self.narrator.say(f"Hence {{}} {ending}.", shown, *parts)
        else:
            opening = "The quantity" if lemmas else "By inspection,"
            yield self.narrator.say(f"{opening} {{}} {ending}.", shown, *parts)

    def _is_positive(self, node: Node) -> bool:
        seen = self.narrator.shortener.signs.of(self.composition.value(node))
        return bool(seen and seen.sign > 0)

    def _stage(self, name: Move) -> tuple[int, bool]:
        """How many lemmas it rests on, and whether it rests on more than the definitions."""
        below = [name, *self.minor(name)]
        leaves = (leaf for move in below for leaf in self.leaves(move) if leaf not in below)
        return len(self._lemmas(*below)), any(map(self._is_told, leaves))

    def _is_told(self, leaf: Move) -> bool:
        """Whether an earlier sentence gives its direction."""
        return self.is_defined(leaf[0]) or not self.moves[leaf]

    def _equation(self, node: Node) -> Node:
        """The name with its formula, if both read back as the value that the step gave them."""
        body, value = self.composition.where.get(node), self.composition.value(node)
        check = self.narrator.readback.equals
        if body and self.is_defined(node) and check(body, value, self.goal.facts):
            return Op("==", (node, body))
        return node

    def _listed(self, minor: list[Move]) -> Step:
        words, parts = self._directions(minor)
        leaves = (leaf for move in minor for leaf in self.leaves(move))
        causes = list(dict.fromkeys(m for m in leaves if m not in minor and self._is_told(m)))
        if lemmas := self._lemmas(*minor):
            cited = slots(len(lemmas))
            return self.narrator.say(f"By {cited}, {words} in {{}}.", *lemmas, *parts, self.x)
        if causes:
            since, named = self._directions(causes)
            words = f"As {since} in {{}}, we see that {words}."
            return self.narrator.say(words, *named, self.x, *parts)
        return self.narrator.say(f"By definition, {words} in {{}}.", *parts, self.x)

    def _directions(self, moves: list[Move]) -> tuple[str, list[Node]]:
        """a and b increase, while c decreases."""
        clauses, parts = [], list[Node]()
        for way in dict.fromkeys(way for _, way in moves):
            names = [name for name, other in moves if other == way]
            clauses.append(f"{slots(len(names))} {_VERBS[way]}{'s' if len(names) == 1 else ''}")
            parts += names
        return " while ".join(clauses), parts

    def _lemmas(self, *moves: Move) -> list[Lemma]:
        """Those on the functions that have no formula."""
        nodes = (inner[0] for move in moves for inner in (move, *self.within(move)))
        called = dict.fromkeys(node.fn for node in nodes if isinstance(node, Call))
        return [Lemma(*cited) for name in called if (cited := self.narrator.style.citation(name))]

    def _products(self, move: Move) -> list[Op]:
        """A product of several moving factors keeps their direction only because of their signs."""
        found = [
            node
            for node, way in (move, *self.within(move))
            if isinstance(node, Op) and node.op in ("*", "/") and self._moving((node, way)) > 1
        ]
        inside = {part for node in found for arg in node.args for part in walk(arg)}
        return [node for node in found if node not in inside]
