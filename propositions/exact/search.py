"""Tries a claim on seeded random systems. Floating point searches; only balls refute."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import partial
from typing import Any

from numeric.certified.duals import at_precision
from propositions.exact import explain
from propositions.exact.confirm import OutOfTime, Witness, certificate_of, clock, confirm, recheck
from propositions.exact.conjecture import (
    DOUBTFUL,
    FALSE,
    TRUE,
    UNDEFINED,
    Conjecture,
    Evidence,
)
from propositions.exact.points import Point, Variable
from propositions.exact.quantities import Site
from propositions.exact.sampling import Case, Sampler, site_of
from propositions.exact.shrinking import shrink
from propositions.model import Model
from symbolic.explain.steps import Step
from symbolic.kernel.certificate import Verification, check_solved
from symbolic.language.errors import ClaimError
from symbolic.language.parse import parse
from symbolic.models.question import Question
from symbolic.result import Result, Verdict
from symbolic.serial.forms import SINGLE_STAGE
from symbolic.serial.indices import value as stage_of
from symbolic.serial.names import serial
from symbolic.typeset.style import math

CASES = 300
FAIR = 50  # fewer systems than this, when more were asked for, are no test
DRAWS = 40  # for each system wanted, before the assumptions are given up on
MAX_UNSETTLED = 25  # apparent failures that are looked into and stay open

_NORMAL = {
    f"{what}_{side}": f"{what}_normal{'' if side == 'star' else f'_{side}'}"
    for what in ("r", "q", "cost")
    for side in ("star", "l", "u")
}
_NOT_NORMAL = {"h", "L", "h_local", "L_tilde", "mean", "variance", "tau"}
_CAUSES = {
    FALSE: ("At this system the claim is false under normal demand too.",),
    TRUE: (
        "At this system the claim holds under normal demand: "
        "the normal approximation misses the discrete optimum.",
    ),
}
_READINGS = {
    "q": "As q moves, every batch moves with it, so that their ratios stay the same.",
    "mu": "A rise in μ is read as demand sizes that grow in the stochastic order.",
    "sigma": "A rise in σ is read as sizes that grow in the convex order, with the mean fixed.",
}


def property_check(
    claim: str, model: Model, *, cases: int = CASES, seed: int = 0, timeout: float = 30
) -> Result:
    """Try a claim on `cases` random systems of the model. The verdict is never `proved`."""
    if type(cases) is not int or cases < 1:
        raise ClaimError(f"cases must be a whole number, at least 1, not {cases!r}")
    if type(seed) is not int:
        raise ClaimError(f"seed must be a whole number, not {seed!r}")
    if not isinstance(timeout, int | float) or not timeout > 0:
        raise ClaimError(f"timeout must be a positive number of seconds, not {timeout!r}")
    return _Search(Question(parse(claim), model), cases, seed, clock(timeout)).run(timeout)


@dataclass(frozen=True)
class _Failure:
    witness: Witness
    evidence: tuple[Evidence, ...]
    bits: int


class _Search:
    def __init__(self, question: Question, cases: int, seed: int, tick: Callable[[], None]) -> None:
        self.question, self.cases, self.seed, self.tick = question, cases, seed, tick
        self.rough = Conjecture(question, tick=self.tick)
        self.certain = Conjecture(question, certain=True, tick=self.tick)
        self.must_fail = [self.rough]
        self.cause: tuple[str, ...] = ()
        self.tried: set[Point] = set()
        self.undefined = self.unsettled = 0
        self.only = False  # the assumptions fix every parameter
        self.pursuing = False
        self.failure: _Failure | None = None
        self.open: _Failure | None = None  # the first apparent failure that balls could not settle

    def run(self, timeout: float) -> Result:
        late = False
        try:
            at_precision(64, lambda: self._explore(Sampler(self.rough, self.seed)))
            at_precision(64, self._find_cause)
        except OutOfTime:
            late = True
        if self.failure:
            return self._refuted(self.failure)
        count = len(self.tried)
        tried = f"{count:,} random {'system' if count == 1 else 'systems'}, from seed {self.seed}"
        if self.open:
            first = "The claim may fail here, but ball arithmetic could not settle it."
            last = Step((f"No failure was confirmed in {tried}.",))
            return self._result("undecided", Step((first,)), *self._shown(self.open), last)
        if self.pursuing:
            why = f"The time limit of {timeout:g} s ran out while a failure was being confirmed."
            return self._result("undecided", Step((why,)))
        if count >= min(self.cases, FAIR) or self.only:
            only = "The assumptions leave one system, and no failure was found in it."
            words = only if self.only else f"No failure in {tried}. That is evidence, not a proof."
            cut = [Step((f"The time limit of {timeout:g} s ended the search.",))] if late else []
            return self._result("tested", Step((words,)), *cut)
        if late:
            why = f"The time limit of {timeout:g} s ran out after {tried}."
        elif count:
            why = f"Only {tried}, met the assumptions: too few for a test."
        else:
            why = "No system was found that has the stages named and meets the assumptions"
            why += ", and at which the claim can be judged." if self.undefined else "."
        return self._result("undecided", Step((why,)))

    def _explore(self, sampler: Sampler) -> None:
        for draws, cases in enumerate(sampler):
            self.tick()
            count = len(self.tried)
            if count >= self.cases or draws >= DRAWS * max(FAIR, min(self.cases, 10 * count)):
                return
            if self.only and draws >= FAIR:
                return
            truths = []
            for case in cases:
                truths.append(truth := self._truth(case))
                if truth is not None and truth <= DOUBTFUL:
                    self.pursuing = True
                    self._pursue(case, truth)
                    self.pursuing = False
                if self.failure:
                    self.tried.add(case.point)
                    return
            if any(truths):
                point = cases[0].point
                self.tried.add(point)
                self.only = len(self.tried) == 1 and sampler.fixes(cases[0])
                sampler.admitted.append(point)
            elif UNDEFINED in truths:
                self.undefined += 1

    def _truth(self, case: Case) -> int | None:
        """What floating point makes of a case; None outside the assumptions."""
        self.tick()
        site, place = site_of(case.point), case.place
        if case.stages not in self.rough.places(case.point.N) or not self.rough.admits(site, place):
            return None
        return max(claim.judge(site, place, case.lines)[0] for claim in self.must_fail)

    def _pursue(self, case: Case, truth: int) -> None:
        """Shrink an apparent failure, keeping the simplest system that balls confirm.

        Balls are slow on a large system, so that is shrunk first, on floating point's word.
        """

        def settle(case: Case) -> int:
            confirmed, found = self._confirmed(case)
            if confirmed == FALSE:
                self.failure = found
            elif confirmed <= UNDEFINED and not self.failure:
                self.unsettled += 1
                self.open = self.open or found
            return confirmed

        def fails(simpler: Case) -> bool:
            seen = self._truth(simpler)
            if seen is None or seen > truth:
                return False
            return settle(simpler) == FALSE if simpler.small else seen == FALSE

        if self.unsettled >= MAX_UNSETTLED and (truth == DOUBTFUL or not case.small):
            return
        if (case.small or truth == DOUBTFUL) and settle(case) != FALSE:
            return
        last = case
        for simpler in shrink(case, fails):
            last = simpler
        if not last.small and truth == FALSE:
            settle(last)

    def _confirmed(self, case: Case) -> tuple[int, _Failure]:
        others: dict[Point, None] = {}

        def lines(site: Any, variable: Variable) -> Sequence[Site]:
            found = case.lines(site, variable)
            others.update(dict.fromkeys(other.point for other in found))
            return found

        self.rough.judge(site_of(case.point), case.place, lines)
        witness = Witness(case.point, case.place, tuple(others))
        truth, evidence, bits = confirm(self.certain, witness)
        if truth == FALSE:
            needed = (site.point for seen in evidence for site in seen.sites[1:])
            kept = dict.fromkeys(point for point in needed if point != case.point)
            witness = replace(witness, others=tuple(kept))
        return truth, _Failure(witness, evidence, bits)

    def _shown(self, failure: _Failure) -> list[Step]:
        point, place = failure.witness.point, failure.witness.place
        values = {**{key: Fraction(n) for key, n in place.items()}, **point.values}
        found = at_precision(failure.bits, explain.findings, self.question, failure.evidence)
        return [explain.system(self.question, values, point.sizes), *found]

    def _refuted(self, failure: _Failure) -> Result:
        witness = failure.witness
        words = (
            f"Confirmed in {failure.bits}-bit ball arithmetic, with rigorous tails: the "
            "assumptions hold, each optimum used is the only one, and the claim fails."
        )
        certificate = certificate_of(self.question, witness)
        verification = check_solved(self.question, partial(recheck, certificate))
        steps = (*self._shown(failure), Step((words,)))
        result = self._result("refuted", *steps, verification=verification)
        # A claim that names no stage j is shown at the last stage.
        j = stage_of(self.rough.compiler.j, witness.place) or witness.point.N
        stages = {**witness.place, "j": j}
        base = explain.by_name(witness.point, j)
        moved = [explain.by_name(other, j) for other in witness.others]
        gone = {key: "0" for key in base if key.startswith("size_pmf")}
        return replace(
            result,
            counterexample={key: str(n) for key, n in stages.items()} | base,
            compared_with=tuple(
                {key: x for key, x in (gone | values).items() if base.get(key) != x}
                for values in moved
            ),
            certificate=certificate,
            notes=(*result.notes, *self.cause),
        )

    def _find_cause(self) -> None:
        """Say whether a closed form is false, or only misses the discrete optimum.

        A system at which it is false under normal demand too is the better counterexample, so
        one is looked for.
        """
        if self.failure is None or self.failure.witness.point.N > 1:
            return
        solved, named = self.rough.compiler.inside(self.question.tree)
        discrete = {entry.name for entry in solved if not entry.normal}
        closed = (named & {*serial(self.question).table, *SINGLE_STAGE}) - discrete - _NOT_NORMAL
        if solved and not discrete:
            self.cause = ("The claim is false under normal demand itself.",)
        if not (closed and discrete and discrete <= _NORMAL.keys()):
            return
        twin = Conjecture(self.question, certain=True, renamed=_NORMAL, tick=self.tick)
        self.cause = _CAUSES.get(truth := confirm(twin, self.failure.witness)[0], ())
        if truth == FALSE:
            return
        again = _Search(self.question, min(self.cases, 2 * FAIR), self.seed, self.tick)
        again.must_fail.append(Conjecture(self.question, renamed=_NORMAL, tick=self.tick))
        sampler = Sampler(again.rough, self.seed)
        sampler.lengths = [1]
        again._explore(sampler)
        if again.failure and confirm(twin, again.failure.witness)[0] == FALSE:
            self.failure, self.cause = again.failure, _CAUSES[FALSE]

    def _result(
        self, verdict: Verdict, *steps: Step, verification: Verification | None = None
    ) -> Result:
        rough, question = self.rough, self.question
        notes = [note for name, note in _READINGS.items() if name in rough.moving]
        if rough.holds_sigma:
            notes.append("σ stays fixed as μ moves: every size grows by the same whole number.")
        if any(len(node.index) > 1 for node in self.certain.compiler.varied):
            notes.append("As a sum moves, its terms keep their proportions.")
        if self.undefined and verdict != "refuted":
            notes.append(
                f"{self.undefined:,} more systems are left out: the claim is undefined there, "
                "they are too large, or the assumptions allow no second system to compare with."
            )
        return Result(
            claim=math(question, question.tree),
            model=question.model,
            verdict=verdict,
            cases=len(self.tried),
            seed=self.seed,
            notes=(*question.model.remarks, *notes),
            verification=verification,
            _explain=partial(tuple, steps),
        )
