"""Decides threshold(A, x): samples show where A changes, and the prover confirms a formula."""

import math
from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from fractions import Fraction
from functools import cached_property, partial
from itertools import combinations, islice

import sympy as sp

from symbolic.algebra.atoms import Algebra
from symbolic.algebra.from_sympy import text_of
from symbolic.algebra.polynomials import TooLarge, factors
from symbolic.algebra.sizes import size
from symbolic.algebra.statements import Formula, Rel, both, expressions, symbols
from symbolic.functions import Exp, Expr, Kink, Max, Min, Pick, Undefined, parts
from symbolic.kernel.certificate import Verification, check, heading
from symbolic.kernel.errors import InvalidCertificate
from symbolic.kernel.goals import Goal, goals
from symbolic.kernel.thresholds import Line, inner
from symbolic.language.unparse import as_text
from symbolic.models.question import Question
from symbolic.search import refute
from symbolic.search.crossings import Crossing, Scan, Scanner
from symbolic.search.decide import Attempt, Certificate
from symbolic.search.draws import typical
from symbolic.search.effort import EFFORTS
from symbolic.search.equations import zeros
from symbolic.search.tactics.protocol import Proof
from symbolic.search.tactics.prover import Prover
from symbolic.search.tactics.smt import is_algebraic, outright

DIGITS = 6  # of a critical value that is a number
MAX_FORMS, MAX_ENDS = 3, 5


class Threshold:
    """The work on one threshold. `attempt` is that on A, which knows its cases and a witness."""

    def __init__(self, question: Question) -> None:
        self.question, self.attempt = question, Attempt(inner(question))
        self.verification: Verification | None = None
        self.obstacle = ""  # why no threshold can be checked, if that is so

    def decide(self) -> Certificate | None:
        try:
            searches = [_Search(Line(self.question, case)) for case in self.attempt.cases]
        except InvalidCertificate as refusal:
            self.obstacle = str(refusal)
            return None
        for effort in range(len(EFFORTS)):
            for search in (partial(self._proof, searches), partial(self._refutation, searches)):
                with suppress(TooLarge, ZeroDivisionError, InvalidCertificate):
                    if self.attempt.satisfiable(effort) and (found := search(effort)):
                        self.verification = check(self.question, found)
                        return found
        return None

    def _heading(self, verdict: str) -> Certificate:
        return heading(as_text(self.question.tree), self.question.model, verdict)

    def _proof(self, searches: Sequence["_Search"], effort: int) -> Certificate | None:
        cases = []
        for search in searches:
            if (record := search.proof(effort)) is None:
                return None
            cases.append(record)
        return self._heading("proved") | {"witness": self.attempt.witness, "cases": cases}

    def _refutation(self, searches: Sequence["_Search"], effort: int) -> Certificate | None:
        known = {search.line.problem: search for search in searches}
        for system in self.attempt.systems(self.attempt.cases, 2, whole=True):
            search = known.get(system) or _Search(Line(self.question, system))
            if evidence := search.counterexample(effort):
                return self._heading("refuted") | {"counterexample": evidence}
        return None


class _Search:
    def __init__(self, line: Line) -> None:
        self.line, self.x, self.scanner = line, line.x, Scanner(line)
        self._proved: dict[Goal, Proof] = {}

    @cached_property
    def scans(self) -> list[Scan]:
        return [scan for scan in self.scanner.scans() if scan.runs]

    @cached_property
    def crossings(self) -> list[Crossing]:
        return [self.scanner.crossing(scan) for scan in self.scans if len(scan.runs) == 2]

    def prove_all(self, wanted: Sequence[Goal], effort: int) -> list[Proof] | None:
        problem = self.line.problem
        for goal in (goal for goal in wanted if goal not in self._proved):
            proof = None
            if effort and is_algebraic(*goal.hyps, goal.claim):
                proof = outright(goal, EFFORTS[effort].z3_steps)[1]
            if not (proof := proof or Prover(problem, typical(problem), effort).prove(goal)):
                return None
            self._proved[goal] = proof
        return [self._proved[goal] for goal in wanted]

    def proof(self, effort: int) -> Certificate | None:
        if any(len(scan.runs) > 2 for scan in self.scans):
            return None
        sides = {"below" if s.runs[0][0] else "above" for s in self.scans if len(s.runs) == 2}
        line, given = self.line, [*self.line.fixed, *self.line.linear]
        cut = [
            n
            for n, hyp in enumerate(line.curved)
            if self.prove_all(goals(given, hyp), min(effort, 1)) is None
        ]
        base = {"case": line.problem.layout.label, "cut": cut}
        for place in self._places(line.cutting(base), effort):
            for side in sorted(sides) or ("above", "below"):
                record, proofs = base | {"holds": side} | place, {}
                for part, wanted in line.proof_goals(record).items():
                    if (steps := self.prove_all(wanted, effort)) is None:
                        break
                    proofs[part] = steps
                else:
                    return record | {"proof": proofs}
        return None

    def _places(self, cutting: list[Rel], effort: int) -> Iterator[dict[str, str]]:
        yield from ({"value": text_of(value)} for value in islice(self._values(), MAX_FORMS))
        for gap in islice(self._gaps(), MAX_FORMS):
            for low, high in self._brackets(gap, cutting, effort):
                yield {"gap": text_of(gap), "low": text_of(low), "high": text_of(high)}

    @cached_property
    def _vanishing(self) -> list[Expr]:
        """What changes sign at some crossing: factors on each branch of A, and then the whole."""
        whole = [e for e in expressions(self.scanner.claim) if e.has(self.x)]
        whole += [kink.switch for kink in parts(sp.Tuple(*whole), Kink) if kink.switch.has(self.x)]
        points = (point for c in self.crossings for point in (c.below, c.above))
        branches = dict.fromkeys(_on_branch(e, point.sign) for point in points for e in whole)
        found: list[Expr] = []
        for branch in branches:
            with suppress(TooLarge, ZeroDivisionError):
                algebra = Algebra([h for h in self.line.hyps if isinstance(h, Rel)], [branch])
                found += (algebra.expr(f) for f, _ in factors(algebra.ratio(branch).num)[1])
        every = dict.fromkeys((*found, *branches, *whole))
        return [e for e in every if e.has(self.x) and any(_turn(e, c) for c in self.crossings)]

    def _values(self) -> Iterator[Expr]:
        """Formulas that match every crossing. With undefined functions there is none to match."""
        if not self.crossings:
            read = parts(sp.Tuple(*expressions(self.line.holds)), Undefined)
            for one, other in combinations((arg for part in read for arg in part.args), 2):
                yield from zeros(one - other, self.x)
            return
        roots = dict.fromkeys(root for e in self._vanishing for root in zeros(e, self.x))
        some = [root for root in roots if any(_turn(self.x - root, c) for c in self.crossings)]
        some = sorted(map(self._without_abs, some), key=size)
        joined = (join(*pair) for pair in combinations(some[:6], 2) for join in (Min, Max))
        for value in (*some, *joined):
            if all(_turn(self.x - value, crossing) for crossing in self.crossings):
                yield value

    def _without_abs(self, value: Expr) -> Expr:
        """The root of a square is read back as abs, whose side the domain often settles."""
        read = self.line.problem.plain.stored(text_of(value))
        sides = {_on_branch(read, crossing.below.sign) for crossing in self.crossings}
        return sides.pop() if len(sides) == 1 else read

    def _gaps(self) -> Iterator[Expr]:
        for expr in self._vanishing:
            turns = {_turn(expr, crossing) for crossing in self.crossings}
            if turns in ({1}, {-1}) and not expr.has(Pick):
                yield turns.pop() * expr

    def _brackets(self, gap: Expr, cutting: list[Rel], effort: int) -> Iterator[tuple[Expr, Expr]]:
        """A narrow one if the critical value is a fixed multiple of something; then a wide one."""
        others = [y for y in symbols(*self.line.hyps, self.line.holds) if y != self.x]
        ends = list(dict.fromkeys(self.scanner.ends))
        for unit in (sp.S.One, *others):
            ratios = [float(c.below.value(self.x / unit)) for c in self.crossings]
            if ratios[0] and all(math.isclose(r, ratios[0], rel_tol=1e-10) for r in ratios):
                step = Fraction(10) ** (math.floor(math.log10(abs(ratios[0]))) + 1 - DIGITS)
                low = math.floor(Fraction(ratios[0]) / step) * step
                yield sp.Rational(low) * unit, sp.Rational(low + step) * unit
                break
        sizes = [sp.S.One, *(y for y in others if gap.has(y))]
        sizes += [sp.Add(*sizes), *(a / b for a in sizes for b in sizes if a != b)]
        tried = [*ends, sp.S.Zero, *sizes, *(1 + s for s in sizes), *(-s for s in sizes)]
        tried += [root for term in sp.Add.make_args(gap) for root in self._balancing(gap, term)]
        tried += [f(side * s) for s in sizes for side in (1, -1) for f in (Exp, lambda u: 2 * u)]
        wide = [next(self._ends(gap, cutting, tried, sign, effort), None) for sign in (-1, 1)]
        if wide[0] is not None and wide[1] is not None:
            yield wide[0], wide[1]

    def _balancing(self, gap: Expr, term: Expr) -> Iterator[Expr]:
        """Where one term alone would cancel those that lack x, and a little to each side."""
        for root in zeros(term + gap.as_independent(self.x, as_Add=True)[0], self.x):
            yield from (root, root + 1, Min(root, 1) / 2)

    def _ends(
        self, gap: Expr, cutting: list[Rel], tried: Sequence[Expr], sign: int, effort: int
    ) -> Iterator[Expr]:
        def fits(end: Expr) -> Formula:
            return self.line.end(cutting, gap, end, sign)

        def plausible(end: Expr) -> bool:
            beyond = both(fits(end), Rel(sign * (end - self.x), ">"))
            return all(crossing.below.truth(beyond) for crossing in self.crossings)

        for end in islice(filter(plausible, dict.fromkeys(tried)), MAX_ENDS):
            if self.prove_all(goals(self.line.hyps, fits(end)), effort) is not None:
                yield end

    def counterexample(self, effort: int) -> refute.Evidence | None:
        line, problem = self.line, self.line.problem
        if (regular := self.prove_all(line.premises, effort)) is None:
            return None
        premises = {"nonsingular": regular} if regular else {}
        for scan in islice((scan for scan in self.scans if len(scan.runs) > 2), 1):
            places = (min(run, key=lambda at: len(str(at))) for _, run in scan.runs[:3])
            return self._evidence(scan, *places) | premises
        for scan in islice((scan for scan in self.scans if len(scan.runs) == 1), 2 + 2 * effort):
            ((always, run),) = scan.runs
            evidence = self._evidence(scan, min(run, key=lambda at: len(str(at))))
            if (proof := self.prove_all(line.throughout(evidence, always), effort)) is not None:
                return evidence | premises | {"always": always, "proof": proof}
        found = refute.lawful_point(problem, line.alternation(), effort) if effort else None
        return found and found | premises

    def _evidence(self, scan: Scan, first: Fraction, *others: Fraction) -> refute.Evidence:
        point = {y.name: str(at) for y, at in (scan.others | {self.x: first}).items()}
        point |= {f"{self.x}#{n}": str(at) for n, at in enumerate(others, 1)}
        stages = dict(self.line.problem.layout.examples[0])
        return {"stages": stages, "point": point, "functions": {}}


def _turn(expr: Expr, crossing: Crossing) -> int:
    """1 if the expression rises through zero at the crossing, −1 if it falls, and otherwise 0."""
    below, above = crossing.below.sign(expr), crossing.above.sign(expr)
    return above if above and below == -above else 0


def _on_branch(expr: Expr, sign: Callable[[Expr], int | None]) -> Expr:
    """With each kink replaced by the branch that it takes at a point."""
    if isinstance(expr, Kink):
        return _on_branch(expr.branches[1 if sign(expr.switch) == -1 else 0], sign)
    return expr.func(*(_on_branch(arg, sign) for arg in expr.args)) if expr.has(Kink) else expr
