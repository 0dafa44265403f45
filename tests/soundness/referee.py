"""Holds the product's answer to one trial against the oracle, through the public API alone."""

import json
import random
from collections import Counter
from contextlib import suppress
from dataclasses import replace
from itertools import islice, product

import echelon_statics as es
from tests.soundness import counterexamples
from tests.soundness.oracle import arithmetic as ar
from tests.soundness.oracle import notation, shapes
from tests.soundness.oracle.arithmetic import ONE
from tests.soundness.oracle.domain import NO_VALUE, Domain
from tests.soundness.oracle.notation import tree
from tests.soundness.oracle.point import UNDEFINED, NoSuchStage, joined, outcome
from tests.soundness.oracle.shapes import SHAPES
from tests.soundness.trial import Fault

SIGN_WORDS = {"positive": ">", "nonnegative": ">=", "zero": "==", "nonpositive": "<="}
SIGN_WORDS |= {"negative": "<"}
WRONG_VERDICT = {"true": "refuted", "false": "proved", "partial": "proved"}


class Referee:
    """Judges one trial. `judge` gives counts of what happened, or raises `Fault`."""

    def __init__(self, trial, timeout=1.0):
        self.trial, self.timeout = trial, timeout
        self.claim, self.domain = tree(trial.claim), Domain(trial)
        self.rng, self.counts = random.Random(trial.claim), Counter()
        slow = self.domain.kind != "free" or self.domain.solutions or "integral" in str(trial)
        self.tries = 8 if slow else 24
        if len(trial.model.get("decisions", ())) > 1:
            self.tries = 4

    def prove(self, claim, *assume, share=1):
        model = self.trial.model | {"assume": (*self.trial.model.get("assume", ()), *assume)}
        return es.prove(claim, model=es.Model(**model), timeout=share * self.timeout)

    def judge(self):
        try:
            answer = self.judge_derivative() if self.trial.derive else self.judge_claim()
        except es.ClaimError as error:
            point = next(self.points(self.domain), None) if "contradict" in str(error) else None
            if point:
                raise Fault(f"refused: {error}; but the domain holds {point}") from None
            answer = "refused"
        self.counts.update([answer, f"  {self.trial.family}: {answer}"])
        return self.counts

    def points(self, domain, *edges):
        """Points of the domain. Those of systems that lack a stage named are left out."""
        found = 0
        for _ in range(self.tries * 5):
            point = domain.sample(self.rng, edges or [self.claim])
            if point and self.has_stages(point):
                yield point
                found += 1
            if found == self.tries:
                return

    def has_stages(self, point):
        if self.domain.kind == "free":
            return True
        try:
            for part in notation.parts(self.claim):
                if isinstance(part, str) or (isinstance(part, tuple) and self.is_named(part)):
                    outcome(lambda part=part: point.value(part))
            moving = [part[2] for part in notation.calls({*SHAPES, "d"}, self.claim)]
            return all(map(point.symbols, moving))
        except NoSuchStage:
            return False

    def is_named(self, node):
        return node[0] == "[]" or node[0] in self.domain.definitions

    def truth(self, node, domain, point):
        """The truth of any claim. Samples can break a shape, but never establish one."""
        op, *args = node
        if op in SHAPES:
            found = shapes.on(
                node,
                domain.along(self.rng, point, args[1], 3 if domain.solutions else 6) or [point],
            )
            return None if found is True else found
        if op == "threshold":
            return self.switches_once(domain, point, *args)
        if not notation.calls({*SHAPES, "threshold"}, node):
            return self.on_both_sides(node, point)
        if op == "not":
            found = self.truth(args[0], domain, point)
            return not found if isinstance(found, bool) else found
        if op == "implies":
            return self.truth(("or", ("not", args[0]), args[1]), domain, point)
        if op == "iff":
            both = ("and", ("implies", *args), ("implies", *reversed(args)))
            return self.truth(both, domain, point)
        return joined(op, [self.truth(arg, domain, point) for arg in args])

    def on_both_sides(self, statement, point):
        found = [point.truth(statement)]
        if point.marks.corner:
            found.append(replace(point, side=-ONE).truth(statement))
        return joined("and", found)

    def switches_once(self, domain, point, statement, x):
        """False if the statement switches twice, even with any one place left out."""
        line = sorted(domain.along(self.rng, point, x, 14), key=lambda at: ar.real(at.value(x)))
        truths = [found for at in line if isinstance(found := at.truth(statement), bool)]
        for n in range(len(truths) + 1):
            rest = truths[:n] + truths[n + 1 :]
            if rest in (sorted(rest), sorted(rest, reverse=True)):
                return None
        return False

    def judge_claim(self):
        result = self.prove(self.trial.claim)
        answer = result.to_dict()
        if result.verdict not in str(result):
            raise Fault("the verdict is not shown")
        if result.verdict == WRONG_VERDICT.get(self.trial.known):
            raise Fault(f"{result.verdict}, but {self.trial.known} by construction")
        if result.verdict == "proved":
            self.check_holds(self.domain, "proved")
            self.check_steps(result.steps)
            self.check_negation()
        if result.verdict == "refuted":
            self.check_counterexample(answer, result.certificate.get("counterexample"))
        if result.holds_if:
            condition = tree(result.holds_if)
            self.check_holds(self.domain.narrowed(condition), f"holds if {result.holds_if}")
            self.counts["repairs checked"] += 1
            if answer["holds_iff"]:
                self.check_converse(condition, result.holds_if)
        if result.certificate:
            if es.verify(json.loads(json.dumps(result.certificate))).verdict != result.verdict:
                raise Fault("the certificate has another verdict")
            self.counts["certificates verified"] += 1
        return result.verdict

    def check_holds(self, domain, said):
        """No point of the domain may make a proved claim false or undefined."""
        for point in self.points(domain):
            found = self.truth(self.claim, domain, point)
            if found in (False, UNDEFINED):
                raise Fault(f"{said}, but {found} at {self.shown(point)}")
            self.counts["points at which a proof or a repair stood"] += 1

    def check_negation(self):
        """No sample can contradict the proof of a negated shape, but a proof of the shape does."""
        if self.claim[0] == "threshold":
            return
        with suppress(es.ClaimError):
            if self.prove(f"not ({self.trial.claim})", share=1 / 4).verdict == "proved":
                raise Fault("proved, and so is its negation")
            self.counts["negations not proved"] += 1

    def check_steps(self, steps):
        """What the written proof asserts is true, wherever the oracle can read it."""
        points = list(islice(self.points(self.domain), 4))
        for step in steps:
            for formula, point in product(getattr(step, "asserted", ()), points):
                with suppress(KeyError, SyntaxError, ValueError, TypeError, NoSuchStage):
                    supposed = [point.truth(tree(case.text)) for case in step.under]
                    if joined("and", supposed) is not True:
                        continue
                    found = point.truth(tree(formula.text))
                    if found is False and not point.marks.corner:
                        raise Fault(f"a step says {formula.text}, but False at {self.shown(point)}")
                    self.counts["points at which a step stood"] += found is True

    def check_converse(self, condition, text):
        """Where the condition fails so does the claim: a shape's derivative has the wrong sign."""
        for point in self.points(self.domain.narrowed(("not", condition)), condition):
            if self.claim[0] in SHAPES and self.claim[2] not in self.domain.whole:
                found = shapes.locally(self.claim, point)
            else:
                found = self.truth(self.claim, self.domain, point)
            if found is True:
                raise Fault(f"holds only if {text}, but True at {self.shown(point)}")
        self.counts["converses checked"] += 1

    def check_counterexample(self, answer, stored):
        points = counterexamples.points(self.domain, answer, stored or {"point": {}})
        found = self.truth_of_example(points) if points else None
        if found in (True, UNDEFINED):
            raise Fault(f"refuted, but {found} at {'; '.join(map(self.shown, points))}")
        self.counts[f"counterexamples {'confirmed' if found is False else 'not contradicted'}"] += 1

    def truth_of_example(self, points):
        try:
            if self.claim[0] in SHAPES and len(points) > 1:
                return shapes.on(self.claim, points)
            if self.claim[0] in SHAPES:
                return shapes.locally(self.claim, points[0])
            found = self.truth(self.claim, self.domain, points[0])
        except NoSuchStage:
            return UNDEFINED
        return None if found is True and points[0].marks.corner else found

    def judge_derivative(self):
        model = es.Model(**self.trial.model)
        answer = es.derive(*self.trial.derive, model=model, timeout=self.timeout).to_dict()
        for case in answer["cases"]:
            domain = self.domain
            if case["condition"]:
                domain = domain.narrowed(tree(case["condition"]))
            self.check_piece(case, domain, answer["sign"])
        return "signed" if answer["sign"] != "undecided" else "not signed"

    def check_piece(self, case, domain, overall):
        """The piece's formula is the derivative, with the piece's sign and the overall one."""
        seen = set()
        for point in self.points(domain):
            with suppress(*NO_VALUE):
                slope = point.value(self.claim)
                if point.marks.corner:
                    continue
                seen.add(ar.sign(slope))
                for word in {case["sign"], overall} & set(SIGN_WORDS):
                    if not point.compare(SIGN_WORDS[word], [slope]):
                        raise Fault(f"{word}, but {float(slope):g} at {self.shown(point)}")
                if point.truth(("==", self.claim, tree(case["expression"]))) is False:
                    raise Fault(f"{case['expression']}, but not so at {self.shown(point)}")
                self.counts["points at which a derivative stood"] += 1
        if case["sign"] == "mixed" and seen and not {1, -1} <= seen:
            claim = f"{case['expression']} {'>=' if 1 in seen else '<='} 0"
            condition = [case["condition"]] if case["condition"] else []
            with suppress(es.ClaimError):
                if self.prove(claim, *condition).verdict == "proved":
                    raise Fault(f"mixed if {case['condition']}, but there {claim} is proved")

    def shown(self, point):
        chosen = [*self.trial.branches, *self.trial.examples]
        here = point.definitions.items()
        used = [texts for texts in chosen if notation.definitions(texts).items() <= here]
        return " ".join(map(str, [point, *used]))
