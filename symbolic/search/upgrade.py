"""Completes a certificate of version 1, whose functions had to obey their laws only nearby."""

from collections.abc import Mapping
from contextlib import suppress
from typing import Any

from symbolic.algebra.polynomials import TooLarge
from symbolic.kernel.errors import InvalidCertificate, entry
from symbolic.kernel.proofs import problem_at
from symbolic.language.errors import ClaimError
from symbolic.models.question import Question
from symbolic.search.decide import Attempt
from symbolic.search.effort import EFFORTS
from symbolic.search.lawful import lawful_in
from symbolic.search.refute import lawful_counterexample


def with_lawful_functions(question: Question, certificate: Mapping[str, Any]) -> Mapping[str, Any]:
    """With a proof that its functions are lawful everywhere, or with others that are.

    If neither is found it stays as it is, and the kernel rejects it: its claim may be true.
    """
    with suppress(ClaimError, InvalidCertificate, TooLarge, ZeroDivisionError):
        local = entry(certificate, "counterexample", dict)
        problem = problem_at(question, local, whole=True)
        if found := lawful_in(problem).certified(local):
            return {**certificate, "counterexample": found}
        if found := lawful_counterexample(problem, local, len(EFFORTS) - 1):
            return {**certificate, "everywhere": found}
        again = Attempt(question).decide()
        if again and again["verdict"] == "refuted":
            return {**certificate, "everywhere": again["counterexample"]}
    return certificate
