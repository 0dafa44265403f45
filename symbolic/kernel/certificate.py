"""Rechecks a certificate from the claim that it states.

The cases, the derivatives and each step's remaining goals are worked out here, never read from it.
"""

from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import InitVar, dataclass, replace
from typing import Any

from symbolic.algebra.polynomials import TooLarge
from symbolic.algebra.to_sympy import MAX_STORED_LENGTH
from symbolic.kernel import refutations, thresholds
from symbolic.kernel.equilibria import with_solution
from symbolic.kernel.errors import InvalidCertificate, entry, require
from symbolic.kernel.proofs import Checker
from symbolic.language.errors import ClaimError
from symbolic.language.parse import parse
from symbolic.language.tree import calls, is_statement, is_threshold
from symbolic.language.unparse import as_text
from symbolic.models.domain import Domain
from symbolic.models.model import Model
from symbolic.models.question import Question

FORMAT, VERSION = "echelon-statics certificate", 2
ON_Z3 = "A step rests on the solver z3 rather than on an identity."

_SEAL = object()


@dataclass(frozen=True)
class Verification:
    """What a valid certificate establishes, and what that rests on besides exact arithmetic.

    Only this module makes one, and no result is proved or refuted without one.
    """

    claim: str
    model: Model
    verdict: str
    lemmas: tuple[str, ...]
    uses_z3: bool
    confirmed: tuple[str, ...]
    domain: Domain
    converse: bool
    seal: InitVar[object]

    def __post_init__(self, seal: object) -> None:
        if seal is not _SEAL:
            raise TypeError("only the kernel makes a Verification: call verify")

    @property
    def notes(self) -> tuple[str, ...]:
        return (*self.domain.sentences(), ON_Z3) if self.uses_z3 else self.domain.sentences()

    def to_dict(self) -> dict[str, Any]:
        found = {"claim": self.claim, "model": self.model.to_dict(), "verdict": self.verdict}
        basis = {"lemmas": list(self.lemmas), "uses_z3": self.uses_z3}
        return found | basis | {"confirmed": list(self.confirmed), "notes": list(self.notes)}

    def __str__(self) -> str:
        about = "; ".join(f"{key} {value}" for key, value in self.model.to_dict().items())
        lines = [f"valid: {self.claim} is {self.verdict}", f"Model: {about}", *self.confirmed]
        lines += [f"Lemma {lemma}" for lemma in self.lemmas] or ["It uses no lemma."]
        return "\n".join([*lines, *(f"Note: {note}" for note in self.notes)])


def heading(claim: str, model: Model, verdict: str) -> dict[str, Any]:
    fields: dict[str, Any] = {"format": FORMAT, "version": VERSION, "claim": claim}
    fields |= {"model": model.to_dict(), "verdict": verdict}
    solved = [{"scenario": name, **found.record} for name, found in model.solution.items()]
    return fields | {"solution": solved} if solved else fields


@contextmanager
def refusing() -> Iterator[None]:
    """Whatever a certificate makes unreadable or undefined makes it invalid."""
    try:
        yield
    except ClaimError as error:
        raise InvalidCertificate(str(error)) from None
    except (TooLarge, RecursionError):
        raise InvalidCertificate("a step is past the size limits") from None
    except ZeroDivisionError:
        raise InvalidCertificate("a step is undefined") from None


def question_of(certificate: Mapping[str, Any], kind: type[Model]) -> Question:
    """`kind` is the class of models, which knows the theories that a model may name."""
    question = Question(
        parse(entry(certificate, "claim", str), max_length=MAX_STORED_LENGTH),
        kind.from_dict(entry(certificate, "model", dict)),
    )
    require(is_statement(question.tree), "the claim is not a statement")
    for record in entry(certificate, "solution", list) if "solution" in certificate else ():
        model = with_solution(question.model, entry(record, "scenario", str), record)
        question = replace(question, model=model)
    return question


def check(question: Question, certificate: Mapping[str, Any], *remarks: str) -> Verification:
    """`remarks` come first among the sentences on what was confirmed."""
    checker = Checker()
    checker.confirmed += remarks
    with refusing():
        verdict = entry(certificate, "verdict", str)
        require(verdict in ("proved", "refuted"), "the verdict is neither proved nor refuted")
        if is_threshold(question.tree):
            domain = thresholds.check(checker, question, certificate)
            return _sealed(question, verdict, checker, domain)
        if verdict == "proved":
            return _sealed(question, verdict, checker, checker.proof(question, certificate))
        domain = refutations.counterexample(checker, question, certificate)
        if "repair" in certificate:
            domain |= refutations.repair(checker, question, entry(certificate, "repair", dict))[0]
    return _sealed(question, verdict, checker, domain)


def check_repair(question: Question, stored: Mapping[str, Any]) -> Verification:
    """That the claim is proved under a condition; with `converse`, only under it."""
    checker = Checker()
    with refusing():
        domain, converse = refutations.repair(checker, question, stored)
    return _sealed(question.assuming(stored["holds_if"]), "proved", checker, domain, converse)


def check_solved(question: Question, solve_again: Callable[[], list[str]]) -> Verification:
    """A refutation that rests on a solver, which is then trusted too. It raises, or it confirms."""
    checker = Checker()
    with refusing():
        checker.confirmed += solve_again()
    return _sealed(question, "refuted", checker, Domain())


def _sealed(
    question: Question, verdict: str, checker: Checker, domain: Domain, converse: bool = False
) -> Verification:
    solutions = question.model.solution.values()
    # A proof takes one side of a boundary throughout, but two scenarios may take different sides.
    jumping = sum(not equilibrium.continuous for equilibrium in solutions)
    require(verdict != "proved" or jumping < 2, "the equilibria of two scenarios jump")
    for equilibrium in solutions:
        if verdict == "proved":
            require(equilibrium.every or equilibrium.settled, "there may be other equilibria")
        else:
            require(equilibrium.some, "the stationary point may not be the optimum")
            slopes = calls(*question.typed) & {"d", "elasticity"}
            require(equilibrium.every or not slopes, "one of several equilibria has no derivative")
        checker.lemmas |= dict.fromkeys(equilibrium.lemmas)
        checker.uses_z3 |= equilibrium.uses_z3
    basis = tuple(checker.lemmas), checker.uses_z3, tuple(checker.confirmed)
    claim = as_text(question.tree)
    return Verification(claim, question.model, verdict, *basis, domain, converse, seal=_SEAL)
