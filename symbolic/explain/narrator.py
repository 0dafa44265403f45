"""What the wording of every rule needs: short checked formulas, and the words for a subproof."""

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any

from symbolic.algebra.from_sympy import tree_of
from symbolic.algebra.statements import Either, Formula, Rel, Shape, conjuncts, flip, symbols
from symbolic.explain.steps import Piece, Step, sentence
from symbolic.functions import Expr
from symbolic.kernel.goals import Goal, goals
from symbolic.kernel.rules import remaining
from symbolic.language.builders import OPPOSITE, all_of, any_of, is_negative, negative
from symbolic.language.tree import COMPARISONS, Call, Name, Node, Op, names, number, walk
from symbolic.models.problem import Problem
from symbolic.shorten.products import negated, size
from symbolic.shorten.readback import Readback, Side, proportional, same
from symbolic.shorten.shortener import Shortener, sides
from symbolic.shorten.signs import Signs, with_positive
from symbolic.shorten.tidy import letters, tidy
from symbolic.typeset.blocks import Citation
from symbolic.typeset.formulas import Math
from symbolic.typeset.style import Style, style_of
from symbolic.typeset.widths import width

Proof = Mapping[str, Any]
Proved = tuple[Goal, Proof]
Steps = Iterator[Step]
Teller = Callable[["Narrator", Goal, Proof], Iterable[Step]]

ZERO = number(0)
INLINE = 15.0  # ems: a wider formula is displayed
MAX_DISPLAYED = 120  # the size past which a formula is left in the certificate
MAX_CITED = 16.0  # the size of the equations that one step names
ROUTINE = ("identity", "lemma", "z3", "branch", "cases", "either", "absurd")
SAYS_WHAT_IT_NEEDS = ("evident", "identity", "lemma", "cut")
EVIDENT: Proof = {"rule": "evident", "then": []}  # for a goal that the kernel needs no step for


@dataclass(frozen=True)
class Narrator:
    """One place in the proof of one case.

    tellers   the wording of each rule
    labels    what to call an expression, such as ∂f/∂x
    local     the names that the proof has introduced
    sides     the side of each corner that the place is on
    put       the symbols that have been given values there
    because   the model's laws that are in force, which have no sentence of their own
    derived   facts that have just been shown
    named     False inside a lemma, where the model's names mean nothing
    needed    the facts that the text relies on so far; all places in a proof share it
    written   statements, beside the assumptions, to be quoted as they were written
    """

    problem: Problem
    tellers: Mapping[str, Teller]
    shortener: Shortener
    labels: Mapping[Expr, Node] = field(default_factory=dict)
    local: Mapping[Node, Expr] = field(default_factory=dict)
    sides: tuple[Side, ...] = ()
    put: tuple[tuple[Expr, Expr], ...] = ()
    because: tuple[Rel, ...] = ()
    derived: tuple[Rel, ...] = ()
    named: bool = True
    needed: set[Rel] = field(default_factory=set)
    written: tuple[Node, ...] = ()

    # Subproofs

    def tell(self, goal: Goal, proof: Proof) -> Steps:
        teller = self.tellers.get(proof["rule"])
        if proof["rule"] not in SAYS_WHAT_IT_NEEDS:
            self.needed.update(goal.facts)
        if teller:
            yield from teller(self, goal, proof)
        else:
            yield self.say(f"By the rule “{proof['rule']}”, the following is enough.")
            yield from self.tell_all([pair for part in self.left(goal, proof) for pair in part])

    def tell_all(self, proved: Iterable[Proved]) -> Steps:
        """That a denominator is not zero, or ω below 1, goes without saying if it is routine."""
        for goal, proof in proved:
            guard = isinstance(goal.claim, Rel) and goal.claim.guard
            if not (guard and _is_routine(proof)):
                yield from self.tell(goal, proof)

    def left(self, goal: Goal, proof: Proof) -> tuple[list[Proved], list[Proved]]:
        """The premises of a step and the goals that go on from it, each with its proof."""
        found = remaining(self.problem, goal, proof)
        pairs = list(zip((*found.premises, *found.rest), proof["then"], strict=True))
        return pairs[: len(found.premises)], pairs[len(found.premises) :]

    def shows(self, hyps: Iterable[Formula], claim: Formula, proved: Sequence[Proved]) -> Steps:
        """The proofs, and also the parts of the claim that were too evident to need one."""
        pending, hyps = list(proved), conjuncts(hyps)
        for part in conjuncts([claim]):
            places = [n for n, (goal, _) in enumerate(pending, 1) if goal.claim == part]
            if places:
                yield from self.tell_all(pending[: places[0]])
                del pending[: places[0]]
            elif isinstance(part, Rel) and not part.guard:
                yield from self.tell(Goal(hyps, part), EVIDENT)
        yield from self.tell_all(pending)

    def calling(self, expr: Expr, label: Node) -> "Narrator":
        return replace(self, labels={**self.labels, expr: label})

    def relabelled(self, before: Formula, after: Formula) -> "Narrator":
        """Where a claim takes another form, only its own label is kept."""
        if isinstance(before, Rel) and isinstance(after, Rel) and before.expr in self.labels:
            return replace(self, labels={after.expr: self.labels[before.expr]})
        return replace(self, labels={})

    def knowing(self, *facts: Rel) -> "Narrator":
        return replace(self, derived=(*self.derived, *facts))

    def afresh(self) -> "Narrator":
        """For a side argument, to which nothing is owed."""
        return replace(self, because=(), derived=())

    def naming(self, expr: Expr, *letters: str) -> tuple["Narrator", Name]:
        """With a new name for an expression: the first of the letters that is free."""
        model = self.problem.question.model
        taken = {*model.declared, *model.reserved, *names(*self.local)}
        taken |= {x.name for x in (*self.problem.symbols, *expr.free_symbols)}
        numbered = (f"{letter}{n or ''}" for n in range(len(taken) + 1) for letter in letters)
        name = Name(next(text for text in numbered if text not in taken))
        return replace(self, local={**self.local, name: expr}).calling(expr, name), name

    # Formulas

    @cached_property
    def style(self) -> Style:
        return style_of(self.problem.question)

    @cached_property
    def readback(self) -> Readback:
        return Readback(self.problem, self.local, self.sides, self.put, self.named)

    def math(self, tree: Node) -> Math:
        return self.style.math(tidy(tree))

    def short(self, expr: Expr) -> Node:
        return self.shortener.tree(expr)

    def label(self, expr: Expr) -> Node:
        return self.labels.get(expr) or self.short(expr)

    def stated(self, formula: Formula) -> Node:
        """A comparison as the user wrote it, or else with a side for each sign."""
        if isinstance(formula, Shape):
            return Call(formula.kind, (self.label(formula.f), self.label(formula.x)))
        if isinstance(formula, Rel):
            written = self._assumed.get(formula) if self.named else None
            return written or sides(self.short(formula.expr), formula.op)
        kept = [part for part in formula.parts if not (isinstance(part, Rel) and part.guard)]
        shown = list(map(self.stated, kept or formula.parts))
        return (
            any_of(shown) if isinstance(formula, Either) else all_of(shown) or Op("==", (ZERO,) * 2)
        )

    def supposed(self, formula: Formula) -> Node:
        """A hypothesis, by its label if it has one, and else without its positive factors."""
        if not isinstance(formula, Rel) or self.is_written(formula):
            return self.stated(formula)
        if formula.expr in self.labels:
            return self.chain(formula)
        return min(self.stated(formula), self.shortener.comparison(formula), key=size)

    def quoted(self, fact: Rel) -> Node:
        """A fact that is given as a reason: as the user assumed it, if it is that rescaled."""
        model = self.problem.question.model
        if self.named and fact.op == "==" and fact in self.problem.equations:
            return sides(self.unnamed.tree(fact.expr), "==")
        if self.named and fact not in self._assumed and fact.op[0] == ">":
            given = {node for tree in model.assumptions for node in walk(tree)}
            for other, tree in self._assumed.items():
                like = tree in given and isinstance(other, Rel) and other.op == fact.op
                if like and isinstance(other, Rel) and self.is_like(other, fact):
                    return tree
        return self.stated(fact)

    @cached_property
    def unnamed(self) -> Shortener:
        """For a condition of the model, whose own names would only restate it."""
        return Shortener(self.problem, self.shortener.facts, names=False)

    def is_like(self, one: Rel, other: Rel) -> bool:
        """Whether they differ by a factor that the signs of the symbols make positive."""
        if one.expr.free_symbols.isdisjoint(other.expr.free_symbols):
            return False
        return proportional(one.expr, other.expr, self._routine.facts)

    def is_assumed(self, fact: Rel) -> bool:
        """Whether it is one of the problem's own hypotheses, but for its scale and its boundary."""
        return any(isinstance(hyp, Rel) and self.is_like(hyp, fact) for hyp in self.problem.hyps)

    def equations_used(self, expr: Expr, form: Expr, facts: Sequence[Rel]) -> list[Rel]:
        """The model's conditions that turn an expression into another form, if they are few."""
        used = [fact for fact in facts if fact.op == "==" and fact in self.problem.hyps]
        if not self.problem.implicit or same(expr, form, facts):
            return []
        for equation in list(used) if len(used) > 1 else ():
            fewer = [
                fact for fact in facts if fact.op != "==" or (fact in used and fact != equation)
            ]
            if self.shortener.given(expr, fewer) == form:
                used.remove(equation)
        return used if sum(size(self.quoted(fact)) for fact in used) <= MAX_CITED else []

    @cached_property
    def _assumed(self) -> dict[Formula, Node]:
        found: dict[Formula, Node] = {}
        for given in (*self.problem.question.model.assumptions, *self.written):
            for tree in (n for n in walk(given) if isinstance(n, Op) and n.op in COMPARISONS):
                for rel in conjuncts([self.problem.reader.statement(tree)])[-1:]:
                    found[rel] = tree
                    if isinstance(rel, Rel):
                        found.setdefault(flip(rel), Op(OPPOSITE[tree.op], tree.args))
        return found

    def chain(self, rel: Rel, *forms: Node) -> Node:
        """label = form = … ≥ 0, turned round if the label is a negative."""
        label = self.labels.get(rel.expr)
        trees, op = [tidy(tree) for tree in ((label, *forms) if label else forms)], rel.op
        if is_negative(trees[0]):
            trees = [tidy(negative(t) if is_negative(t) else negated(t)) for t in trees]
            op = op.replace(">", "<")
        distinct = {letters(tree): tree for tree in reversed(trees) if tree != ZERO}
        terms = [tree for tree in dict.fromkeys(trees) if tree in distinct.values()]
        if op == "==" or ZERO in trees:
            return Op("==", (*(terms or [ZERO]), ZERO))
        return Op(op, (terms[0] if len(terms) == 1 else Op("==", tuple(terms)), ZERO))

    # Sentences

    def say(self, words: str, *parts: Node | Piece) -> Step:
        """A sentence with a formula, or any other piece, for each `{}`."""
        pieces = (p if isinstance(p, str | Math | Citation) else self.math(p) for p in parts)
        return sentence(words, *pieces)

    def assert_that(
        self, lead: Step | str, goal: Goal, chain: Node, *forms: Expr, tail: Step | None = None
    ) -> Steps:
        """A sentence that states the goal's claim as `chain`, if that is read back as the claim.

        `forms` equal the claim's expression by the goal's equations. `tail` ends the sentence.
        """
        claim, chain = goal.claim, tidy(chain)
        assert isinstance(claim, Rel)
        if not any(fact.op == "==" for fact in goal.facts):
            here = self.readback.here
            forms = tuple(form for form in forms if same(here(form), here(claim.expr), goal.facts))
        known = replace(claim, op="==") if _vanishes(self, goal, forms) else claim
        says = self.readback.says(chain, known, goal.facts, claim.expr, *forms)
        if not (says or self.readback.agrees(chain, goal.facts, claim, *forms)):
            chain = Op(claim.op, (tree_of(claim.expr), ZERO))
        lead = self.say(lead) if isinstance(lead, str) else lead
        if size(chain) > MAX_DISPLAYED:
            yield from self._too_long(lead, claim)
            return
        shown = self.math(chain)
        step = replace(lead, asserted=(shown,), under=self._conditions(goal))
        if not self.named or names(chain) & names(*self.local):
            step = replace(step, asserted=(), under=())
        step = self.displayed(step, chain)
        if tail and not step.display:
            step, tail = replace(step, words=(*step.words[:-1], ", ", *tail.words)), None
        yield from filter(None, (step, tail))

    def displayed(self, lead: Step | str, tree: Node) -> Step:
        """A sentence that ends in a formula, which has its own line unless it is small."""
        lead, shown = self.say(lead) if isinstance(lead, str) else lead, self.math(tree)
        if lead.words[-1:] == (",",) and isinstance(lead.words[-2], Math):
            lead = replace(lead, words=(*lead.words, " we have"))
        if width(shown.inline) > INLINE or not _is_flat(tree):
            return replace(lead, display=shown)
        return replace(lead, words=(*lead.words, " ", shown, "."))

    def _too_long(self, lead: Step, claim: Rel) -> Steps:
        if claim.expr in self.labels:
            ending = self.say(" {}, by an identity that is too long to print.", self.chain(claim))
        else:
            ending = self.say(" an inequality that is too long to print.")
        yield replace(lead, words=(*lead.words, *ending.words))

    def _conditions(self, goal: Goal) -> tuple[Math, ...]:
        """What a goal supposes beyond the domain."""
        more = (fact for fact in goal.facts if fact not in self.problem.hyps)
        found = [Op(fact.op, (tree_of(fact.expr), ZERO)) for fact in more]
        found += [Op("==", (tree_of(x), tree_of(value))) for x, value in self.put]
        case = self.problem.layout.condition
        return tuple(map(self.style.math, [*found, case] if case else found))

    def is_routine(self, fact: Rel) -> bool:
        """Whether it follows at a glance from the signs of the symbols."""
        if not symbols(fact) or not goals(self._routine.facts, fact):
            return True
        seen = self._routine.of(fact.expr)
        return bool(fact.op != "==" and seen and seen.sign > 0)

    def is_written(self, fact: Rel) -> bool:
        """Whether the user wrote it, or its opposite."""
        return self.named and fact in self._assumed

    @cached_property
    def _routine(self) -> Signs:
        facts = with_positive([hyp for hyp in self.problem.hyps if isinstance(hyp, Rel)])
        return Signs([fact for fact in facts if fact.expr.is_Symbol])


def _is_routine(proof: Proof) -> bool:
    return proof["rule"] in ROUTINE and all(map(_is_routine, proof["then"]))


def _vanishes(narrator: Narrator, goal: Goal, forms: Sequence[Expr]) -> bool:
    """Whether a weak inequality holds as an equation, and so may be printed as one."""
    assert isinstance(goal.claim, Rel)
    zero = (narrator.readback.equals(ZERO, form, goal.facts) for form in (goal.claim.expr, *forms))
    return goal.claim.op == ">=" and any(zero)


def _is_flat(tree: Node) -> bool:
    """Whether it has no fraction inside another, nor an integral."""
    quotients = (node for node in walk(tree) if isinstance(node, Op) and node.op == "/")
    inside = (part for node in quotients for arg in node.args for part in walk(arg))
    nested = any(isinstance(part, Op) and part.op == "/" for part in inside)
    return not nested and not any(isinstance(n, Call) and n.fn == "integral" for n in walk(tree))


def indented(steps: Iterable[Step]) -> list[Step]:
    return [replace(step, depth=step.depth + 1, concludes=False) for step in steps]


def concluding(steps: Iterable[Step]) -> list[Step]:
    """The steps as an argument that stands on its own."""
    found = list(steps)
    return [*found[:-1], replace(found[-1], concludes=True)] if found else []
