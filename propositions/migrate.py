"""Certificates of version 1 whose claims now leave other goals than they did.

Version 1 left out systems with an empty sum, took conditions to be smooth and regular, and kept an
argument from the definitions that a body uses. Its proof of such a claim no longer closes the
goals, whether the verdict is true or false. So the claim is decided again, and checked.
"""

from collections.abc import Iterator, Mapping
from functools import partial
from time import monotonic
from typing import Any

from propositions.model import Model
from symbolic.algebra.statements import Rel, Shape, leaves
from symbolic.deadline import OutOfTime, within
from symbolic.kernel.certificate import Verification, check, question_of, refusing
from symbolic.kernel.errors import InvalidCertificate
from symbolic.kernel.shapes import marks_branch
from symbolic.language.tree import Call, is_shape, names, walk
from symbolic.language.unparse import as_text
from symbolic.models.problem import Problem, problems
from symbolic.models.question import Question
from symbolic.search.upgrade import with_lawful_functions


def upgraded(
    certificate: Mapping[str, Any], refusal: InvalidCertificate, timeout: float
) -> Verification:
    """Raises the refusal, unless the claim is one of those and has the same verdict today."""
    if certificate.get("version") != 1 or "system" in certificate:
        raise refusal
    with refusing():
        question = question_of(certificate, Model)
        change = next(_changes(question, certificate), None)
    if certificate.get("verdict") == "refuted" and question.model.undefined and change is None:
        return _with_lawful_functions(question, certificate, timeout)
    if change is None:
        raise refusal
    from symbolic.prove import prove

    end = monotonic() + timeout
    result = prove(question, timeout, repair="repair" in certificate)
    if result.certificate is None and monotonic() >= end:
        raise _unfinished(timeout)
    if result.certificate is None or result.verdict != certificate.get("verdict"):
        raise InvalidCertificate(f"version 1 {change}; read rightly, the claim is {result.verdict}")
    return check(
        question, result.certificate, f"Version 1 {change}, so the claim was decided again."
    )


def _with_lawful_functions(
    question: Question, certificate: Mapping[str, Any], timeout: float
) -> Verification:
    """Version 1 let a function obey its laws only nearby. One that does everywhere is added."""
    try:
        with refusing():
            completed = within(timeout, partial(with_lawful_functions, question, certificate))
    except OutOfTime:
        raise _unfinished(timeout) from None
    return check(question, completed)


def _unfinished(timeout: float) -> ValueError:
    return ValueError(f"the certificate was not checked within {timeout:g} s")


def _changes(question: Question, certificate: Mapping[str, Any]) -> Iterator[str]:
    model, cases = question.model, problems(question)
    if (as_text(question.tree), model.to_dict()) != (certificate["claim"], certificate["model"]):
        yield "took two spellings of a letter for two symbols"
    if len(model.functions) > len(model.undefined):
        yield "dropped the laws of a function that had two heads"
    if _arguments_reach_further(question):
        yield "kept an argument from the definitions that a function uses"
    if any(getattr(case.layout, "outside", ()) for case in cases):
        yield "left out the systems in which a sum is empty"
    if any(others for case in cases for others in case.reader.sums.values()) and _nested(question):
        yield "moved only the last term of a sum"
    if model.unknowns and any(map(_unknowns_differ, cases)):
        yield "took more for granted about the unknowns"


def _arguments_reach_further(question: Question) -> bool:
    model = question.model
    for own in model.defined.values():
        body, *inner = question.with_definitions(*own.trees)
        theirs = names(body) & model.reserved - set(own.formals)
        if set(own.formals) & (names(*inner) | model.reserved if theirs else names(*inner)):
            return True
    return False


def _nested(question: Question) -> bool:
    """Whether a shape stands under a connective or an assumption."""
    under = not is_shape(question.tree) or bool(question.model.assume)
    return under and any(isinstance(node, Call) and is_shape(node) for node in walk(question.tree))


def _unknowns_differ(case: Problem) -> bool:
    if not case.moves_unknowns or case.unknowns.smooth(case.symbols):
        return True
    shapes = [leaf for leaf in leaves(case.holds) if isinstance(leaf, Shape)]
    for shape in shapes:
        moving = case.moving(shape.x)
        tied = (hyp for hyp in case.hyps if isinstance(hyp, Rel) and hyp.expr.has(*moving[1:]))
        if case.unknowns.solved or not all(marks_branch(case, hyp, moving) for hyp in tied):
            return True
    return False
