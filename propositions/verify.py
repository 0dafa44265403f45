"""Rechecks a saved certificate of either kind: symbolic, or a system that was solved exactly."""

from functools import partial
from typing import Any

from propositions.model import Model
from symbolic.deadline import OutOfTime, within
from symbolic.kernel.certificate import (
    FORMAT,
    VERSION,
    Verification,
    check,
    check_solved,
    question_of,
    refusing,
)


def recheck(certificate: Any, timeout: float) -> Verification:
    """A file that is no certificate at all is bad input, and not an invalid certificate."""
    if not isinstance(certificate, dict) or certificate.get("format") != FORMAT:
        raise ValueError(f'this is not a certificate: it lacks "format": "{FORMAT}"')
    if type(version := certificate.get("version")) is not int or not 1 <= version <= VERSION:
        raise ValueError(
            f"the certificate has version {version!r}; this release reads 1 to {VERSION}"
        )

    def checked() -> Verification:
        with refusing():
            question = question_of(certificate, Model)
        if "system" not in certificate:
            return check(question, certificate)
        from propositions.exact import confirm

        return check_solved(question, partial(confirm.recheck, certificate))

    try:
        return within(timeout, checked)
    except OutOfTime:
        raise ValueError(f"the certificate was not checked within {timeout:g} s") from None
