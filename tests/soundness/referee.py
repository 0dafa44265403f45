"""Holds the product's answer to one random claim against the oracle."""

import json
import random
from collections import Counter
from fractions import Fraction

import echelon_statics as es
from echelon_statics import arguments
from symbolic import prove as proving
from symbolic.search.decide import Contradiction
from tests.soundness import generator, oracle
from tests.soundness.notation import tree
from tests.soundness.oracle import SHAPES, UNDEFINED, text
from tests.soundness.systems import written_out

ROUND = [Fraction(n) for n in (1, 1, 2, 3, "1/2", "1/3", "3/2", "1/4", 5, 10, "9/10", "11/10")]


class Fault(AssertionError):
    pass


def ask(case, claim, timeout, repair=False):
    model = {"model": "R"} if case.serial else {"model": "free", "real": case.real}
    question = arguments.question(text(claim), assume=list(map(text, case.assume)), **model)
    return proving.prove(question, timeout, repair=repair)


def draw(rng, real):
    size = Fraction(rng.randint(1, 999), 100) * Fraction(10) ** rng.choice([0, 0, 0, -1, -6, 1, 4])
    size = rng.choice(ROUND) if rng.random() < 0.5 else size
    return size * rng.choice([1, 1, 1, -1, -1, -1, 0]) if real else size


def sample(case, rng):
    if not case.serial:
        x, y = (draw(rng, name in case.real) for name in "xy")
        tied = rng.choice([y, y, y, x, 1 / x if x else y])
        return {"x": x, "y": tied if tied > 0 or "y" in case.real else y}
    N = rng.randint(1, 6)
    names = ["b", "lam", "q", *(f"{letter}[{n}]" for letter in "hL" for n in range(1, N + 1))]
    stages = {"N": N, "j": rng.randint(1, N), "i": rng.randint(1, N)}
    return {name: draw(rng, False) for name in names} | stages


def at(case, node, point):
    stages = (int(point.get(name, 1)) for name in "Nji")
    return written_out(node, *stages) if case.serial else node


def inside(case, assume, point):
    """Whether the point is in the domain; None if that is unclear."""
    if any(value <= 0 for name, value in point.items() if name not in case.real):
        return False
    found = oracle.truth(("and", *(at(case, part, point) for part in assume)), point)
    return found if found != UNDEFINED else False


def check_holds(case, assume, rng, counts, tries):
    """No point of the domain may make a proved claim false or undefined."""
    if case.claim[0] == "not" and case.claim[1][0] in SHAPES:
        return  # no finite sample contradicts it; the claim with its `not` removed is asked instead
    for _ in range(tries):
        points = [sample(case, rng)]
        claim = at(case, case.claim, points[0])
        if claim[0] in SHAPES:
            points += [points[0] | {claim[2]: draw(rng, claim[2] in case.real)} for _ in range(2)]
        if all(inside(case, assume, point) for point in points):
            shape = claim[0] in SHAPES
            found = oracle.in_shape(claim, points) if shape else oracle.truth(claim, points[0])
            counts["points at which a proved claim held"] += found is True
            if found in (False, UNDEFINED):
                raise Fault(f"proved under {list(map(text, assume))}, but {found} at {points}")


def check_counterexample(case, result, rng, counts):
    def read(point):
        return {name: oracle.value(tree(value), {}) for name, value in point.items()}

    point = dict.fromkeys("" if case.serial else "xy", Fraction(1)) | read(result.counterexample)
    points = [point, *(point | read(other) for other in result.compared_with)]
    if any(inside(case, case.assume, point) is False for point in points):
        raise Fault(f"the counterexample {points} is outside the domain")
    claim = at(case, case.claim, point)
    if claim[0] == "not" and claim[1][0] in SHAPES:
        tries = ([point | {"x": draw(rng, "x" in case.real)} for _ in range(3)] for _ in range(20))
        kept = [some for some in tries if all(inside(case, case.assume, p) for p in some)]
        found = any(oracle.in_shape(claim[1], some) is False for some in kept)
    else:
        found = oracle.in_shape(claim, points) if claim[0] in SHAPES else oracle.truth(claim, point)
    if found in (True, UNDEFINED):
        raise Fault(f"refuted, but {found} at {points}")
    counts[f"counterexamples {'confirmed' if found is False else 'on a tie, left to verify'}"] += 1


def judge(seed, timeout=1.0):
    """What happened to one claim, as counts. Raises `Fault` on a wrong answer."""
    case, rng, counts = generator.case(seed), random.Random(seed), Counter()
    tries = 8 if case.serial else 30
    try:
        result = ask(case, case.claim, timeout, repair=seed % 7 == 0)
    except es.ClaimError as error:
        points = (sample(case, rng) for _ in range(60 * isinstance(error, Contradiction)))
        if case.known or any(inside(case, case.assume, point) for point in points):
            raise Fault(f"refused: {error}") from None
        return Counter({"refused": 1, (case.family, "refused"): 1})
    counts.update([result.verdict, (case.family, result.verdict)])
    if result.verdict not in str(result):
        raise Fault("the verdict is not shown")
    if result.verdict in {"true": ["refuted"], None: []}.get(case.known, ["proved"]):
        raise Fault(f"{result.verdict}, but {case.known} by construction")
    if result.certificate:
        if es.verify(json.loads(json.dumps(result.certificate))).verdict != result.verdict:
            raise Fault("the certificate has another verdict")
        counts["certificates verified"] += 1
    if result.verdict == "proved":
        check_holds(case, case.assume, rng, counts, tries)
        opposite = case.claim[1] if case.claim[0] == "not" else ("not", case.claim)
        if ask(case, opposite, timeout / 4).verdict == "proved":
            raise Fault("both the claim and its negation are proved")
        counts["negations not proved"] += 1
    if result.verdict == "refuted":
        check_counterexample(case, result, rng, counts)
    if result.holds_if:
        check_holds(case, (*case.assume, tree(result.holds_if)), rng, counts, tries)
        counts["repairs checked"] += 1
    return counts
