"""A certificate's proof as sentences and displayed steps. It follows the checker's own rules."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any

import sympy as sp

from symbolic.algebra.statements import (
    Either,
    Formula,
    Rel,
    Shape,
    conjuncts,
    expressions,
    flip,
    substituted,
)
from symbolic.explain.abbreviations import abbreviated
from symbolic.explain.equilibrium import equilibrium_steps
from symbolic.explain.narrator import (
    EVIDENT,
    MAX_DISPLAYED,
    Narrator,
    Proof,
    Proved,
    Steps,
    concluding,
)
from symbolic.explain.passages import without_repeats
from symbolic.explain.rules import TELLERS
from symbolic.explain.rules.cases import headed, merged
from symbolic.explain.rules.direct import directly, equivalence, sign_of
from symbolic.explain.rules.shapes import with_slope
from symbolic.explain.rules.signs import WORTH
from symbolic.explain.rules.structure import read_off
from symbolic.explain.steps import Step, slots
from symbolic.explain.through import only_through, values_compared
from symbolic.functions import Kink, Pick, parts
from symbolic.kernel.converses import converse_goals
from symbolic.kernel.goals import Goal, goals
from symbolic.kernel.rules import law_of, read_values
from symbolic.kernel.thresholds import SIDES, Line
from symbolic.language.builders import all_of, is_negative, negative
from symbolic.language.tree import Call, Name, Node, Op, calls, number, transformed
from symbolic.models.problem import Problem, problems
from symbolic.models.question import Question
from symbolic.shorten.names import claimed, statements
from symbolic.shorten.products import size
from symbolic.shorten.shortener import Shortener
from symbolic.shorten.signs import Signs
from symbolic.typeset.formulas import Math


def proof_steps(question: Question, certificate: Mapping[str, Any]) -> tuple[Step, ...]:
    cases = list(zip(map(_narrator, problems(question)), certificate["cases"], strict=True))
    cases = _widest(cases) or cases
    told = _joined([narrator for narrator, _ in cases], [list(_case(*case)) for case in cases])
    solving = equilibrium_steps(question, not all(map(_by_order, certificate["cases"])))
    if solving and told:
        told = (replace(told[0], opens=True), *told[1:])
    return (*solving, *told)


def _by_order(case: Proof) -> bool:
    rules = {step["rule"] for step in case["proof"]}
    return bool(rules) and rules <= {"envelope", "topkis"}


def _widest(cases: Sequence[tuple[Narrator, Proof]]) -> list[tuple[Narrator, Proof]]:
    """The case that speaks for all, if each only reads off directions, and it has all of them.

    What it says of a name is true, weakly, in a case where that name does not move.
    """
    found = []
    for narrator, case in cases:
        wanted = goals(narrator.problem.hyps, narrator.problem.holds)
        moves = read_off(narrator, wanted[0], case["proof"][0]) if len(wanted) == 1 else None
        if moves is None:
            return []
        found.append(moves)
    every = set().union(*found)
    return [case for case, moves in zip(cases, found, strict=True) if moves == every][:1]


def converse_steps(question: Question, repair: Mapping[str, Any]) -> tuple[Step, ...]:
    """That the claim holds at no point outside the condition that repairs it."""
    narrators, told = [], []
    cases = converse_goals(question, repair["holds_if"])
    for (problem, wanted), case in zip(cases, repair["converse"], strict=True):
        written = question.model.read(repair["holds_if"])
        narrator = _narrator(problem)
        condition = problem.reader.statement(written)
        labels = {f: tree for f, tree in narrator.labels.items() if f not in expressions(condition)}
        narrator, supposed = _supposing(replace(narrator, labels=labels), question)
        narrators.append(narrator)
        if outside := _outside(
            replace(narrator, written=(*narrator.written, written)), question, condition, supposed
        ):
            told.append(outside)
            continue
        # The goals before these say only that the function is smooth, and that x can move.
        proved = zip(wanted, case["proof"], strict=True)
        last = [(goal, step) for goal, step in proved if set(supposed) <= set(goal.hyps)]
        steps = list(narrator.knowing(*supposed).shows([*problem.hyps, *supposed], condition, last))
        told.append([_conversely(narrator, supposed), *steps])
    return _joined(narrators, told)


def threshold_proof(line: Line, record: Mapping[str, Any]) -> tuple[Step, ...]:
    """In one case: that the critical value is in the range, and each side of it."""
    narrator, x, wanted = _narrator(line.problem), line.x, line.proof_goals(record)
    proved = {key: list(zip(wanted[key], record["proof"][key], strict=True)) for key in wanted}
    upper, lower = line.holds, line.fails
    if record["holds"] == "below":
        upper, lower = lower, upper
    told = [*values_compared(narrator)]
    if "value" in record:
        gap = x - line.read(record, "value")
        sides = [Op(op, (narrator.short(x), narrator.short(x - gap))) for op in "><"]
    else:
        narrator, name = narrator.naming(gap := line.read(record, "gap"), "psi", "chi")
        told.append(narrator.displayed("Let", Op("==", (name, narrator.short(gap)))))
        rising = narrator.calling(gap.diff(x), Call("d", (name, narrator.short(x))))
        once = rising.shows(line.hyps, Rel(gap.diff(x), ">"), proved["once"])
        told += headed(narrator, [[Op("==", (name, number(0)))]], list(once))
        sides = [Op(op, (name, number(0))) for op in "><"]
    last = conjuncts([upper])[-1]
    if isinstance(last, Rel) and last.expr == gap and "value" not in record:
        words = "The inequality in question says that {}."
        return (*told, narrator.say(words, Op(last.op, (narrator.label(gap), number(0)))))
    if isinstance(last, Rel) and (alike := sign_of(narrator, line.hyps, last.expr, gap)):
        return (*told, *alike)
    for side, sign, claim, key in zip(sides, (1, -1), (upper, lower), SIDES, strict=True):
        there = Rel(sign * gap, ">")
        steps = narrator.knowing(there).shows([*line.hyps, there], claim, proved[key])
        told += headed(narrator, [[side]], without_repeats(list(steps)))
    return tuple(told)


def _supposing(narrator: Narrator, question: Question) -> tuple[Narrator, list[Rel]]:
    """The claim as a hypothesis, with each shape read as the sign of its slope."""
    supposed = []
    for part in conjuncts([narrator.problem.reader.statement(question.tree)]):
        if isinstance(part, Shape):
            narrator, part = with_slope(narrator, part)
        if isinstance(part, Rel) and not part.guard:
            supposed.append(part)
    return narrator, supposed


def _outside(
    narrator: Narrator, question: Question, condition: Formula, supposed: Sequence[Rel]
) -> list[Step] | None:
    """Where any one part of the condition fails, the claim's one formula has the wrong sign."""
    claimed = _unguarded_parts(narrator.problem.reader.statement(question.tree))
    if not len(supposed) == len(claimed) == 1:
        return None
    wrong, steps = flip(supposed[0]), list[Step]()
    if label := narrator.labels.get(supposed[0].expr):
        narrator = narrator.calling(wrong.expr, label if wrong.op == "!=" else negative(label))
    for part in _unguarded_parts(condition):
        if not isinstance(part, Rel):
            return None
        there = narrator.knowing(outside := flip(part))
        if not (told := directly(there, [*narrator.problem.hyps, outside], wrong)):
            return None
        words = "Now suppose instead that {}." if steps else "Conversely, suppose that {}."
        steps += [replace(narrator.say(words, narrator.stated(outside)), opens=True), *told]
    if isinstance(shape := claimed[0], Shape):
        words = f"So {{}} is not {shape.kind} in {{}} there."
        steps.append(narrator.say(words, narrator.label(shape.f), narrator.label(shape.x)))
    return steps


def _unguarded_parts(formula: Formula) -> list[Formula]:
    return [part for part in conjuncts([formula]) if not (isinstance(part, Rel) and part.guard)]


def _conversely(narrator: Narrator, supposed: Sequence[Rel]) -> Step:
    if len(supposed) == 1:
        (rel,) = supposed
        labelled = rel.expr.has(Kink) and rel.expr in narrator.labels
        chain = narrator.chain(rel) if labelled else narrator.chain(rel, narrator.short(rel.expr))
        if narrator.readback.says(chain, rel, narrator.shortener.facts):
            return narrator.displayed("Conversely, suppose that", chain)
    if not supposed:
        return narrator.say("Conversely, suppose that the claim holds at a point.")
    shown = [narrator.stated(rel) for rel in supposed]
    return narrator.say(f"Conversely, suppose that {slots(len(shown))}.", *shown)


def _narrator(problem: Problem) -> Narrator:
    defined = [part for part in conjuncts([problem.holds]) if isinstance(part, Rel) and part.guard]
    shortener = Shortener(problem, [*problem.hyps, *defined])
    claims = tuple(node for node in statements(problem.question) if isinstance(node, Op))
    narrator = Narrator(problem, TELLERS, shortener, dict(claimed(problem)), written=claims)
    for kink in parts(sp.Tuple(*expressions(problem.holds)), Kink):
        seen = shortener.signs.of(switch := narrator.readback.here(kink.switch))
        if seen and not isinstance(kink, Pick):  # The domain is on one side of this corner.
            narrator = replace(narrator, sides=(*narrator.sides, (switch, seen.sign)))
    return narrator


def _joined(narrators: Sequence[Narrator], told: Sequence[list[Step]]) -> tuple[Step, ...]:
    """A case such as i + 1 = N borrows the words of another, if they are its own with N put in."""
    cases = []
    for narrator, own in zip(narrators, told, strict=True):
        condition = narrator.problem.layout.condition
        same = [steps for steps in told if _at(condition, steps) == _at(condition, own)]
        cases.append(((condition,) if condition else (), without_repeats(same[-1])))
    model = narrators[0].problem.question.model
    taken = (*model.declared, *model.reserved, *(x.name for x in narrators[0].problem.symbols))
    return tuple(concluding(abbreviated(list(merged(narrators[0], cases)), taken)))


def _at(condition: Node | None, steps: Sequence[Step]) -> list[object]:
    """The pieces of the steps, with one side of an equation between stages for the other."""
    swap = {}
    if isinstance(condition, Op) and condition.op == "==":
        swap[condition.args[0]] = condition.args[1]

    def placed(node: Node) -> Node:
        if isinstance(node, Name):
            return Name(node.id, tuple(swap.get(entry, entry) for entry in node.index))
        return node

    pieces = (piece for step in steps for piece in (step.depth, *step.words, step.display))
    return [str(Math(transformed(p.tree, placed))) if isinstance(p, Math) else p for p in pieces]


def _case(narrator: Narrator, case: Proof) -> Steps:
    problem = narrator.problem
    if problem.moves_unknowns and not _by_order(case):
        yield from concluding(_jacobian(narrator, case))
    proved = list(zip(goals(problem.hyps, problem.holds), case["proof"], strict=True))
    told = [*only_through(narrator), *_alike(narrator)]
    told += equivalence(narrator) or narrator.shows(problem.hyps, problem.holds, proved)
    if not told and not problem.question.model.solution:
        yield narrator.say("This is immediate from the assumptions.")
    yield from (*values_compared(narrator), *told)


def _alike(narrator: Narrator) -> Steps:
    """Parts of a claim such as ∂p/∂a = 2/3 and ∂p/∂c = 1/3 are one goal, 0 = 0, to the kernel."""
    problem, trivial = narrator.problem, Rel(sp.S.Zero, "==")
    wanted = conjuncts([problem.holds])
    if trivial in wanted and not any(isinstance(part, Either) for part in wanted):
        labels = [label for expr, label in claimed(problem) if expr == 0 and not is_negative(label)]
        for label in labels[:-1]:
            yield from narrator.calling(sp.S.Zero, label).tell(Goal(problem.hyps, trivial), EVIDENT)


def _jacobian(narrator: Narrator, case: Proof) -> Steps:
    problem = narrator.problem
    facts = [hyp for hyp in problem.stated if isinstance(hyp, Rel)]
    determinant = narrator.shortener.given(raw := problem.unknowns.determinant, facts)
    if (
        Signs(facts).of(raw)
        and size(narrator.short(raw)) <= size(narrator.short(determinant)) + WORTH
    ):
        determinant = raw
    yield from _written_out(narrator)
    laws = [rel for step in case.get("nonsingular", ()) for rel in _lemmas_used(problem, step)]
    tree, seen = Signs([*facts, *laws]).shown(narrator.short(determinant), narrator.readback.value)
    shown = Op("!=" if not seen else ">" if seen.sign > 0 else "<", (tree, number(0)))
    if len(problem.unknowns.symbols) == 1:
        what, named = "derivative of the condition in {}", [Name(problem.unknowns.symbols[0].name)]
    else:
        what, named = "Jacobian determinant of the conditions", []
    if not seen and case.get("nonsingular"):
        inner, name = narrator.naming(problem.unknowns.determinant, "J", "D")
        proved = list(zip(goals(problem.stated, problem.regular), case["nonsingular"], strict=True))
        yield narrator.say(f"Let {{}} be the {what}.", name, *named)
        yield from inner.shows(problem.stated, problem.regular, _unguarded(proved))
        yield narrator.say("So the implicit function theorem applies.")
        return
    how = "is" if "nonsingular" in case else "is, by assumption,"
    words = f"The implicit function theorem applies, since the {what} {how}"
    yield narrator.displayed(narrator.say(words, *named), shown)
    if used := narrator.equations_used(raw, determinant, facts):
        yield narrator.say(f"Here we used {slots(len(used))}.", *map(narrator.quoted, used))


def _written_out(narrator: Narrator) -> Steps:
    """The model's conditions, if it states them through functions that it defines."""
    model = narrator.problem.question.model
    if calls(*model.equations) & set(model.defined):
        conditions = narrator.problem.unknowns.conditions
        shown = [Op("==", (narrator.unnamed.tree(expr), number(0))) for expr, _ in conditions]
        if (tree := all_of(shown)) and size(tree) < MAX_DISPLAYED / 3:
            lead = "The conditions read" if len(shown) > 1 else "The condition reads"
            yield narrator.displayed(lead, tree)


def _unguarded(proved: Sequence[Proved]) -> list[Proved]:
    """The last goal is told even if it is routine."""
    goal, proof = proved[-1]
    claim = replace(goal.claim, guard=False) if isinstance(goal.claim, Rel) else goal.claim
    return [*proved[:-1], (replace(goal, claim=claim), proof)]


def _lemmas_used(problem: Problem, step: Proof) -> list[Rel]:
    """The facts that a proof takes from lemmas before it does anything else."""
    if step["rule"] != "lemma" or not step["then"]:
        return []
    rel = substituted(law_of(problem, step).conclusion, read_values(problem, step))
    assert isinstance(rel, Rel)
    return [rel, *_lemmas_used(problem, step["then"][-1])]
