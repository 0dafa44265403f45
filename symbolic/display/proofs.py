"""A certificate's proof as sentences and displayed steps. It follows the checker's own rules."""

from collections.abc import Iterator, Mapping, Sequence
from typing import Any

from symbolic.display.identities import WrittenIdentity
from symbolic.display.products import flat, size
from symbolic.display.shorten import Shortener, sides
from symbolic.functions import Expr, Kink
from symbolic.kernel import shapes
from symbolic.kernel.certificate import question_of
from symbolic.kernel.goals import Goal, goals
from symbolic.kernel.rules import law_of, read_rel, read_values, subgoals
from symbolic.kernel.terms import Identity
from symbolic.lemmas import DISCRETE
from symbolic.logic import FALSE, SLOPES, Formula, Rel, Shape, compare, conjuncts, substituted
from symbolic.printing import Math
from symbolic.problem import Problem, problems
from symbolic.results import Step
from symbolic.stages import stage_comparison
from symbolic.syntax import COMPARISONS, Call, Node, Op, number, walk
from symbolic.writing import is_negative, negative, total

Proof = Mapping[str, Any]
ZERO = number(0)
MAX_DISPLAYED = 120


def proof_steps(certificate: Proof) -> tuple[Step, ...]:
    question = question_of(certificate)
    cases, steps = problems(question), []
    if any(
        not segment.marks
        for case in cases
        for segment in case.layout.segments
        if not case.layout.concrete
    ):
        steps.append(Step((
            "The stages that the claim does not single out enter only through sums, "
            "so the argument covers every number of stages.",
        )))  # fmt: skip
    for problem, case in zip(cases, certificate["cases"], strict=True):
        labelled = problem.layout.condition if len(cases) > 1 else None
        if labelled:
            steps.append(Step(("Case ", question.math(labelled), ".")))
        writer, depth = _Narrator(problem), int(labelled is not None)
        if problem.implicit:
            steps += writer.implicit("nonsingular" in case, depth)
        told = list(writer.tell_all(goals(problem.hyps, problem.holds), case["proof"], depth))
        steps += told or [
            Step(("Every sign is evident from the domain and the assumptions.",), None, depth)
        ]
    return tuple(steps)


class _Narrator:
    def __init__(self, problem: Problem) -> None:
        self.problem, self.math = problem, problem.question.math
        self.shortener = Shortener(problem, [*problem.hyps, *_guards(problem.holds)])
        self.labels: dict[Expr, Node] = {}
        for node in walk(problem.question.tree):
            comparison = isinstance(node, Op) and node.op in COMPARISONS
            if (
                isinstance(node, Op)
                and comparison
                and not (
                    problem.question.model.serial and stage_comparison(node, problem.question.j)
                )
            ):
                left, right = node.args[:: -1 if node.op[0] == "<" else 1]
                a, b = (problem.reader.quantity(side)[0] for side in (left, right))
                less = (
                    left
                    if b == 0
                    else negative(right)
                    if a == 0
                    else Op("+", (left, Op("neg", (right,))))
                )
                self.labels[compare(a, ">", b).expr] = less

    def short(self, expr: Expr) -> Math:
        return self.math(self.shortener.tree(expr))

    def stated(self, rel: Formula) -> Math:
        assert isinstance(rel, Rel)
        tree = self.shortener.tree(rel.expr)
        return self.math(sides(tree, rel.op))

    def implicit(self, proved: bool, depth: int) -> Iterator[Step]:
        determinant = self.math(
            Op("!=", (self.shortener.tree(self.problem.reader.determinant), ZERO))
        )
        how = "which follows from the assumptions" if proved else "which is assumed"
        words = f"The unknowns move by the implicit function theorem. It needs this, {how}:"
        yield Step((words,), determinant, depth)

    def tell_all(
        self, wanted: Sequence[Goal], proofs: Sequence[Proof], depth: int
    ) -> Iterator[Step]:
        for goal, proof in zip(wanted, proofs, strict=True):
            routine = (
                isinstance(goal.claim, Rel) and goal.claim.guard and proof["rule"] == "identity"
            )
            if not routine:
                yield from self.tell(goal, proof, depth)

    def tell(self, goal: Goal, proof: Proof, depth: int) -> Iterator[Step]:
        rule, left = proof["rule"], subgoals(self.problem, goal, proof)
        if rule == "identity":
            yield from self._identity(goal, proof, depth)
        elif rule in ("split", "branch", "cases"):
            yield from self._cases(goal, left, proof, depth)
        elif rule in ("lemma", "cut", "instance"):
            count = sum(sub.claim != goal.claim for sub in left)
            if rule != "lemma":
                yield Step(("First show", *self._for_all(proof), ":"), self._shown(proof), depth)
            yield from self.tell_all(left[:count], proof["then"][:count], depth + (rule != "lemma"))
            if rule == "lemma":
                yield self._lemma(proof, depth)
            yield from self.tell_all(left[count:], proof["then"][count:], depth)
        else:
            yield from self._opening(goal, proof, depth)
            yield from self.tell_all(left, proof["then"], depth)
            if rule == "shape" and not left:
                yield Step(("Its sign is evident from the domain.",), None, depth)

    def _shown(self, proof: Proof) -> Math:
        return self.stated(read_rel(self.problem, proof["show"]))

    def _for_all(self, proof: Proof) -> list[str | Math]:
        words: list[str | Math] = []
        for x, value in read_values(self.problem, proof).items() if "at" in proof else ():
            words += [", for every ", self.short(x), " that ", self.short(value), " may equal"]
        return words

    def _lemma(self, proof: Proof, depth: int) -> Step:
        law = law_of(self.problem, proof)
        rel = substituted(law.conclusion, read_values(self.problem, proof))
        assert isinstance(rel, Rel)
        shown = self.math(Op(rel.op, (self.shortener.tree(rel.expr), ZERO)))
        if law.function in DISCRETE and self.problem.question.discrete:
            return Step(
                (f"By the lemma on {law.name.replace('_', ' ')} ({law.reason}),",), shown, depth
            )
        cause = (
            f"Since {law.reason}," if law.function else f"By the lemma “{law.name}” ({law.reason}),"
        )
        return Step((cause,), shown, depth)

    def _cases(self, goal: Goal, left: list[Goal], proof: Proof, depth: int) -> Iterator[Step]:
        for sub, inner in zip(left, proof["then"], strict=True):
            new = [hyp for hyp in sub.hyps if hyp not in goal.hyps and isinstance(hyp, Rel)]
            new = [hyp for hyp in new if not hyp.guard][-1 if proof["rule"] != "cases" else 0 :]
            told = list(self.tell_all([sub], [inner], depth + bool(new)))
            if new and told:
                conditions = tuple(self.stated(hyp).tree for hyp in new)
                yield Step(("Where ", self.math(Op("and", conditions)), ":"), None, depth)
            yield from told
        if len(left) < 2:
            yield Step(
                (
                    "In the other cases the sign is evident."
                    if left
                    else "In each case the sign is evident.",
                ),
                None,
                depth,
            )

    def _opening(self, goal: Goal, proof: Proof, depth: int) -> Iterator[Step]:
        rule, claim = proof["rule"], goal.claim
        if isinstance(claim, Shape) and rule in ("shape", "fails"):
            yield from self._shape(claim, proof, depth)
        elif rule in ("z3", "interval"):
            words: list[str | Math] = [
                "The solver z3 finds no point, under the facts so far, that breaks"
            ]
            if rule == "interval":
                words = ["Ball arithmetic shows"]
                for x, (low, high) in proof["box"].items():
                    ends = [self.problem.plain.stored(text) for text in (low, x, high)]
                    inside = Op("<=", tuple(self.short(end).tree for end in ends))
                    words += [", by subdivision of ", self.math(inside), ","]
            yield Step(tuple(words), self.stated(claim), depth)
        elif rule in ("anchor", "substitute"):
            ((x, value),) = read_values(self.problem, proof).items()
            at = self.math(Op("==", (self.short(x).tree, self.short(value).tree)))
            if rule == "substitute":
                yield Step(("Put in ", at, "."), None, depth)
            else:
                way = "rises" if proof["side"] > 0 else "falls"
                words = [
                    "The next inequality holds at ",
                    at,
                    ", and its margin grows as ",
                    self.short(x),
                ]
                yield Step((*words, f" {way} from there:"), self.stated(claim), depth)
        else:
            sentence = {
                "absurd": "This case cannot occur.",
                "either": "Suppose that the other alternatives fail.",
                "equal": "Show the inequality in both directions.",
            }[rule]
            yield Step((sentence,), None, depth)

    def _shape(self, shape: Shape, proof: Proof, depth: int) -> Iterator[Step]:
        order, sign = SLOPES[shape.kind]
        f, x = self.short(shape.f), self.short(shape.x)
        derivative = self.problem.derivative(shape.f, shape.x, order)
        label = Call("d", (f.tree, *[x.tree] * order))
        self.labels[shapes.slope(self.problem, shape).expr] = negative(label) if sign < 0 else label
        which = "second derivative" if order == 2 else "derivative"
        if shape.negated:
            yield Step(
                (f"It is enough that the {which} of ", f, " has the wrong sign at one point."),
                None,
                depth,
            )
            return
        for text in proof["keep"]:
            bound = self.stated(read_rel(self.problem, text))
            yield Step(
                (
                    "The bound ",
                    bound,
                    " is monotone or concave in ",
                    x,
                    ", so it leaves an interval.",
                ),
                None,
                depth,
            )
        corners = ", on each side of a corner" if shape.f.has(Kink) else ""
        corners += " and across it" if corners and order == 2 else ""
        words = (f"It is enough to sign the {which} of ", f, " in ", x, f"{corners}.")
        last = proof["then"][-1] if proof["then"] else {}
        while last.get("rule") == "lemma" and last["then"]:
            last = last["then"][-1]
        if derivative.has(Kink) or last.get("rule") == "identity":
            yield Step(words, None, depth)  # The identities display it.
        else:
            shown = Op("==", (label, self.shortener.tree(derivative)))
            yield Step(words, self.math(shown) if size(shown) < MAX_DISPLAYED else None, depth)

    def _identity(self, goal: Goal, proof: Proof, depth: int) -> Iterator[Step]:
        claim = goal.claim
        assert isinstance(claim, Rel)
        if claim.op == "!=":
            yield Step(
                ("No factor is zero in",),
                self.math(Op("!=", (self.short(claim.expr).tree, ZERO))),
                depth,
            )
            return
        written = WrittenIdentity(
            Identity(goal, self.problem.plain, proof["where"]), self.shortener
        )
        tree = written.tree(proof["term"], claim)
        for whole, larger, gap in written.squarings:
            words = ("In ", self.math(whole), " the part ", self.math(larger), " is nonnegative")
            shown = self.math(Op(">=", (gap, ZERO)))
            yield Step((*words, " and has the larger square, by the margin"), shown, depth)
        label, op = self.labels.get(claim.expr) or self.short(claim.expr).tree, claim.op
        if is_negative(label):
            label, op = negative(label), op.replace(">", "<")
            tree = total([negative(term) for term in flat("+", [tree])])
        chain = tuple(dict.fromkeys((label, tree)))
        words = "Every factor has a known sign, so"
        if claim == FALSE:
            words = "The facts contradict each other, since they give"
        elif size(tree) > MAX_DISPLAYED:
            words, chain = (
                "An exact identity in signed factors, kept in the certificate, gives",
                (label,),
            )
        elif op == "==":
            words, chain = "Exactly,", tuple(part for part in chain if part != ZERO) or (ZERO,)
        left = chain[0] if len(chain) == 1 else Op("==", chain)
        yield Step((words,), self.math(Op(op, (left, ZERO))), depth)


def _guards(formula: Formula) -> list[Rel]:
    """The guards, if all of them must hold for the statement to."""
    return [part for part in conjuncts([formula]) if isinstance(part, Rel) and part.guard]
