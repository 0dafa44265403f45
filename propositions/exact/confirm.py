"""Judges a claim at one system in ball arithmetic, and rechecks a saved counterexample."""

import re
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from fractions import Fraction
from time import monotonic
from typing import Any

from numeric.certified.duals import at_precision
from propositions.exact.certain import Certain
from propositions.exact.conjecture import FALSE, TRUE, UNDEFINED, Conjecture, Evidence, Finding
from propositions.exact.explain import findings
from propositions.exact.points import Point, Sizes, Variable, keys
from propositions.exact.quantities import LEVEL, Site
from propositions.model import Model, public
from symbolic.kernel.certificate import heading, question_of
from symbolic.kernel.errors import InvalidCertificate
from symbolic.language.errors import ClaimError, quoted
from symbolic.language.unparse import as_text
from symbolic.models.model import MAX_STAGES
from symbolic.models.question import Question

BITS = (128, 512, 2048)
MAX_SIZE = 1000


class OutOfTime(Exception):
    pass


def clock(seconds: float) -> Callable[[], None]:
    """A function that raises `OutOfTime` once the seconds have passed."""
    end = monotonic() + seconds

    def tick() -> None:
        if monotonic() >= end:
            raise OutOfTime

    return tick


@dataclass(frozen=True)
class Witness:
    """A system, a place in it, and the systems that a shape compares it with."""

    point: Point
    place: Mapping[str, int]
    others: tuple[Point, ...] = ()

    def to_dict(self) -> dict[str, Any]:
        return {
            "stages": dict(self.place),
            "values": self.point.to_dict(),
            "compared_with": [other.to_dict() for other in self.others],
        }


def confirm(conjecture: Conjecture, witness: Witness) -> tuple[int, tuple[Evidence, ...], int]:
    """The truth of the claim, the numbers behind it, and the precision that was needed."""
    truth, evidence = UNDEFINED, tuple[Evidence, ...]()

    def lines(site: Site, variable: Variable) -> Sequence[Site]:
        reached = (other for other in witness.others if site.point.reaches(other, variable))
        return [Certain(other, conjecture.tick) for other in reached]

    def judged() -> Finding | None:
        site = Certain(witness.point, conjecture.tick)
        admitted = conjecture.admits(site, witness.place)
        return conjecture.judge(site, witness.place, lines) if admitted else None

    for bits in BITS:
        truth, evidence = at_precision(bits, judged) or (truth, evidence)
        if truth in (FALSE, TRUE):
            break
    return truth, evidence, bits


def certificate_of(question: Question, witness: Witness) -> dict[str, Any]:
    return heading(as_text(question.tree), question.model, "refuted") | {
        "system": witness.to_dict()
    }


def recheck(certificate: Mapping[str, Any]) -> list[str]:
    """Solve the saved system again, and say what was confirmed; or raise `InvalidCertificate`."""
    if certificate.get("verdict") != "refuted":
        raise InvalidCertificate("verdict must be 'refuted' in a counterexample")
    try:
        question = question_of(certificate, Model)
        conjecture = Conjecture(question, certain=True)
        witness = _witness(certificate.get("system"), conjecture)
        truth, evidence, bits = confirm(conjecture, witness)
    except ClaimError as error:
        raise InvalidCertificate(str(error)) from None
    if truth == UNDEFINED:
        raise InvalidCertificate(
            "the claim cannot be judged at this system: an assumption fails, a quantity is "
            "undefined, or the systems compared differ in more than the parameter that moves"
        )
    if truth != FALSE:
        raise InvalidCertificate("the claim does not fail at this system")
    return [
        "The system is valid and meets every assumption.",
        *(" ".join(str(step).split()) for step in findings(question, evidence)),
        f"The system was solved again in {bits}-bit ball arithmetic, and the claim fails there.",
    ]


def _witness(fields: object, conjecture: Conjecture) -> Witness:
    if not isinstance(fields, Mapping) or {*fields} != {"stages", "values", "compared_with"}:
        raise InvalidCertificate("system must hold stages, values and compared_with")
    place, others = fields["stages"], fields["compared_with"]
    if not isinstance(place, Mapping) or any(type(n) is not int for n in place.values()):
        raise InvalidCertificate("stages must give whole numbers")
    N, stages = place.get("N", 0), {key: n for key, n in place.items() if key != LEVEL}
    if not 1 <= N <= MAX_STAGES or stages not in conjecture.places(N):
        raise InvalidCertificate("the claim is not about these stages")
    if (LEVEL in place) != conjecture.level:
        raise InvalidCertificate(f"stages must give {LEVEL} if and only if the claim uses it")
    if not isinstance(others, list) or len(others) > 100:
        raise InvalidCertificate("compared_with must be a short list of systems")
    point, *rest = (_point(values, N, conjecture) for values in (fields["values"], *others))
    return Witness(point, place, tuple(rest))


def _point(fields: object, N: int, conjecture: Conjecture) -> Point:
    model = public(conjecture.question.model)
    if not isinstance(fields, Mapping):
        raise InvalidCertificate("a system must be a table of values")
    values = {str(key): _rational(str(key), text) for key, text in fields.items()}
    sizes = [values.pop(key, Fraction(0)) for key in keys("size_pmf", 1, MAX_SIZE)]
    while sizes and not sizes[-1]:
        sizes.pop()
    orders = keys("q", 1, N) if model.kind == "R" else ("k",)
    wanted = {"b", "lam", *keys("h", 1, N), *keys("L", 1, N), *orders, *conjecture.own}
    if odd := wanted ^ values.keys():
        name = min(odd)
        raise InvalidCertificate(f"{quoted(name)} is {'missing' if name in wanted else 'unknown'}")
    point = Point(N, values, Sizes(sizes))
    if not point.valid or bool(sizes) != (model.demand == "compound"):
        raise InvalidCertificate(
            "the system is outside the model: parameters are positive, each batch is a multiple "
            "of the one before, and compound demand has two sizes or more, with total probability 1"
        )
    return point


def _rational(key: str, text: object) -> Fraction:
    if not isinstance(text, str) or not re.fullmatch(r"-?[0-9]{1,90}(/[1-9][0-9]{0,89})?", text):
        raise InvalidCertificate(f'{quoted(key)} must be a rational as text, such as "3/4"')
    return Fraction(text)
