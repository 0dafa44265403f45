"""A certificate's proof as sentences and displayed steps. It follows the checker's own rules."""

import re
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from itertools import islice
from typing import Any

from symbolic.algebra.statements import FALSE, Formula, Rel, Shape, conjuncts, leaves, substituted
from symbolic.explain.identities import WrittenIdentity
from symbolic.explain.steps import Step, sentence
from symbolic.functions import Expr, Kink
from symbolic.kernel import shapes
from symbolic.kernel.goals import Goal, goals
from symbolic.kernel.identities import Identity
from symbolic.kernel.rules import law_of, read_rel, read_values, subgoals
from symbolic.language.builders import is_negative, negative
from symbolic.language.parse import parse
from symbolic.language.shapes import SLOPES
from symbolic.language.tree import Call, Node, Op, number
from symbolic.models.problem import Problem, problems
from symbolic.models.question import Question
from symbolic.shorten.corners import smooth_pieces
from symbolic.shorten.names import claimed
from symbolic.shorten.products import negated, size
from symbolic.shorten.shortener import Shortener, sides
from symbolic.typeset.style import math, style_of

Proof = Mapping[str, Any]
Steps = Iterator[Step]

ZERO = number(0)
MAX_DISPLAYED = 120
MAX_PIECES = 4
_PLAIN = {
    "absurd": "This case cannot occur.",
    "either": "Suppose that the other alternatives fail.",
    "equal": "Show the inequality in both directions.",
}


def proof_steps(question: Question, certificate: Proof) -> tuple[Step, ...]:
    cases = problems(question)
    steps = [sentence(words) for words in style_of(question).proof_opening()]
    for problem, case in zip(cases, certificate["cases"], strict=True):
        told = _Narrator(problem).case(case)
        if len(cases) > 1 and problem.layout.condition:
            steps.append(sentence("Case {}.", math(question, problem.layout.condition)))
            told = _indented(told)
        steps += told
    return tuple(steps)


def _indented(steps: Steps) -> Steps:
    return (replace(step, depth=step.depth + 1) for step in steps)


def _chain(op: str, *equal: Node) -> Node:
    """a = b ≥ 0."""
    parts = tuple(dict.fromkeys(part for part in equal if part != ZERO or op != "==")) or (ZERO,)
    return Op(op, (parts[0] if len(parts) == 1 else Op("==", parts), ZERO))


class _Narrator:
    def __init__(self, problem: Problem) -> None:
        self.problem = problem
        defined = [p for p in conjuncts([problem.holds]) if isinstance(p, Rel) and p.guard]
        self.shortener = Shortener(problem, [*problem.hyps, *defined])
        self.labels = dict(claimed(problem))
        self._plain_bounds = [h for h in problem.hyps if isinstance(h, Rel) and h.expr.is_Symbol]

    def case(self, case: Proof) -> Steps:
        problem = self.problem
        if problem.moves_unknowns:
            how = "follows from the assumptions" if "nonsingular" in case else "is assumed"
            words = f"The unknowns move by the implicit function theorem, whose condition {how}:"
            yield self.say(words, display=_chain("!=", self.short(problem.unknowns.determinant)))
        told = list(self.tell_all(goals(problem.hyps, problem.holds), case["proof"]))
        yield from told or [self.say("Every sign is evident from the domain and the assumptions.")]

    def say(self, words: str, *trees: Node, display: Node | None = None) -> Step:
        shown = style_of(self.problem.question).math
        return sentence(words, *map(shown, trees), display=shown(display) if display else None)

    def short(self, expr: Expr) -> Node:
        return self.shortener.tree(expr)

    def label(self, expr: Expr) -> Node:
        return self.labels.get(expr) or self.short(expr)

    def stated(self, rel: Formula) -> Node:
        assert isinstance(rel, Rel)
        return sides(self.short(rel.expr), rel.op)

    def tell_all(self, wanted: Sequence[Goal], proofs: Sequence[Proof]) -> Steps:
        """That a denominator is not zero, or ω below 1, goes without saying if it is routine."""
        for goal, proof in zip(wanted, proofs, strict=True):
            guard = isinstance(goal.claim, Rel) and goal.claim.guard
            if not (guard and proof["rule"] == "identity"):
                yield from self.tell(goal, proof)

    def tell(self, goal: Goal, proof: Proof) -> Steps:
        rule, left = proof["rule"], subgoals(self.problem, goal, proof)
        if rule == "identity":
            yield from self._identity(goal, proof)
        elif rule in ("split", "branch", "cases"):
            yield from self._cases(goal, left, proof)
        elif rule in ("lemma", "cut", "instance"):
            first = sum(sub.claim != goal.claim for sub in left)
            premises = self.tell_all(left[:first], proof["then"][:first])
            if rule == "lemma":
                yield from (*premises, self._lemma(proof))
            else:
                yield from (self._cut(proof), *_indented(premises))
            yield from self.tell_all(left[first:], proof["then"][first:])
        else:
            yield from self._opening(goal, proof)
            told = list(self.tell_all(left, proof["then"]))
            yield from told or [self.say("The sign is evident.")] * (rule in ("shape", "anchor"))

    def _cut(self, proof: Proof) -> Step:
        shown = self.stated(read_rel(self.problem, proof["show"]))
        if "at" not in proof:
            return self.say("First show that", display=shown)
        x, value = map(self.short, next(iter(read_values(self.problem, proof).items())))
        return self.say("Write {} for {}, and first show that", x, value, display=shown)

    def _lemma(self, proof: Proof) -> Step:
        law = law_of(self.problem, proof)
        rel = substituted(law.conclusion, read_values(self.problem, proof))
        assert isinstance(rel, Rel)
        tree = self.short(rel.expr)
        shown = sides(tree, rel.op) if is_negative(tree) else _chain(rel.op, tree)
        assumed = re.fullmatch(r"the model assumes (.*?)(?:; apply (.*))?", law.reason)
        if law.function in self.problem.question.model.undefined and assumed:
            words = "Since the model assumes {}," + f" by {assumed[2]}," * bool(assumed[2])
            return self.say(words, parse(assumed[1]), display=shown)
        name = law.name.replace("Phi_inv", "Φ⁻¹").replace("Phi", "Φ").removesuffix(" in x")
        return self.say(f"By the lemma “{name}” ({law.reason}),", display=shown)

    def _cases(self, goal: Goal, left: list[Goal], proof: Proof) -> Steps:
        for sub, inner in zip(left, proof["then"], strict=True):
            new = [h for h in sub.facts if h not in goal.hyps and not h.guard]
            told = list(self.tell_all([sub], [inner]))
            if new and told:
                conditions = map(self.stated, new if proof["rule"] == "cases" else new[-1:])
                yield self.say("Where {}:", Op("and", tuple(conditions)))
            yield from _indented(iter(told)) if new else told
        if len(left) < 2:
            yield self.say(f"In {'the other' if left else 'each'} case the sign is evident.")

    def _opening(self, goal: Goal, proof: Proof) -> Steps:
        rule, claim = proof["rule"], goal.claim
        if isinstance(claim, Shape) and rule in ("shape", "fails"):
            yield from self._shape(claim, proof)
        elif rule == "z3":
            words = "The solver z3 finds no point, under the facts so far, that breaks"
            yield self.say(words, display=self.stated(claim))
        elif rule == "interval":
            rows = ((low, x, high) for x, (low, high) in proof["box"].items())
            stored = self.problem.plain.stored
            box = [Op("<=", tuple(self.short(stored(text)) for text in row)) for row in rows]
            words = "Ball arithmetic" + ", on pieces of {}," * bool(box) + " shows that"
            yield self.say(words, *[Op("and", tuple(box))] * bool(box), display=self.stated(claim))
        elif rule in ("anchor", "substitute"):
            yield self._at(goal, proof)
        elif not any(isinstance(leaf, Shape) for leaf in leaves(claim)) or rule != "either":
            yield self.say(_PLAIN.get(rule, f"Apply the rule “{rule}”."))

    def _at(self, goal: Goal, proof: Proof) -> Step:
        ((x, value),) = read_values(self.problem, proof).items()
        at = Op("==", (self.short(x), self.short(value)))
        if proof["rule"] == "substitute":
            return self.say("Put in {}.", at)
        assert isinstance(goal.claim, Rel)
        slope = Call("d", (self.short(goal.claim.expr), self.short(x)))
        rising = proof["side"] > 0
        self.labels[proof["side"] * goal.claim.expr.diff(x)] = slope if rising else negative(slope)
        words = f"Start from {{}}, and let {{}} {'rise' if rising else 'fall'}. It is enough that "
        words += "the left side starts at or above zero and then grows, in"
        shown = _chain(goal.claim.op, slope.args[0])
        return self.say(words, at, self.short(x), display=shown)

    def _shape(self, shape: Shape, proof: Proof) -> Steps:
        order, sign = SLOPES[shape.kind]
        f, x = self.label(shape.f), self.short(shape.x)
        label = Call("d", (f, *[x] * order))
        self.labels[shapes.slope(self.problem, shape).expr] = negative(label) if sign < 0 else label
        which = "second derivative" if order == 2 else "derivative"
        if shape.negated:
            yield self.say(f"It is enough that the {which} of {{}} has the wrong sign once.", f)
            return
        for bound in (read_rel(self.problem, text) for text in proof["keep"]):
            words = "The bound {} leaves an interval if it is monotone or concave in {}."
            if goals(self._plain_bounds, bound):
                yield self.say(words, self.stated(bound), x)
        words = f"It is enough to sign the {which} of {{}} in {{}}"
        if shape.f.has(Kink):
            words += ", on each side of a corner" + ", and the jump of the slope at it" * (
                order - 1
            )
        last = proof["then"][-1] if proof["then"] else {}
        while last.get("rule") == "lemma" and last["then"]:
            last = last["then"][-1]
        derivative = self.problem.derivative(shape.f, shape.x, order)
        pieces = list(islice(smooth_pieces(derivative), MAX_PIECES + 1))
        if len(pieces) > 1 or last.get("rule") == "identity":  # which displays the derivative
            yield self.say(words + ".", f, x)
        else:
            yield self.say(words + ".", f, x, display=self._equal(label, derivative))
        for where, piece in pieces if 1 < len(pieces) <= MAX_PIECES else ():
            conditions = Op("and", tuple(map(self.shortener.comparison, where)))
            yield self.say("Where {}:", conditions, display=self._equal(label, piece))

    def _equal(self, label: Node, expr: Expr) -> Node | None:
        shown = Op("==", (label, self.short(expr)))
        return shown if size(shown) < MAX_DISPLAYED else None

    def _identity(self, goal: Goal, proof: Proof) -> Steps:
        claim = goal.claim
        assert isinstance(claim, Rel)
        if claim.op == "!=":
            yield self.say("No factor is zero, so", display=_chain("!=", self.short(claim.expr)))
            return
        identity = Identity(goal, self.problem.plain, proof["where"])
        written = WrittenIdentity(identity, self.shortener)
        label, tree, op = self.label(claim.expr), written.tree(proof["term"], claim), claim.op
        by = "Using the equations, " if written.uses_equations else ""
        for factor, (known, reason, larger) in written.asides.items():
            if larger:
                words = "The sum {} has the sign of its part {}, whose square is the larger by"
                yield self.say(words, factor, larger, display=_chain(known.value, reason))
            elif size(reason) < MAX_DISPLAYED:
                yield self.say(by.strip() or "Next,", display=_chain(known.value, factor, reason))
        if is_negative(label):
            label, tree, op = negative(label), negated(tree), op.replace(">", "<")
        words, shown = "every factor has a known sign, so", _chain(op, label, tree)
        if claim == FALSE:
            words = "the facts contradict each other, since they give"
        elif size(tree) > MAX_DISPLAYED:
            words, shown = (
                "an identity in signed factors, in the certificate, gives",
                _chain(op, label),
            )
        elif op == "==":
            words = "exact algebra gives"
        yield self.say((by + words).capitalize(), display=shown)
