"""Rechecks a saved certificate of either kind: symbolic, or a system that was solved exactly."""

from typing import Any

from symbolic.deadline import OutOfTime, within
from symbolic.kernel.certificate import (
    FORMAT,
    VERSION,
    Checker,
    Verification,
    question_of,
    refusing,
)


def recheck(certificate: Any, timeout: float) -> Verification:
    """A file that is no certificate at all is bad input, and not an invalid certificate."""
    if not isinstance(certificate, dict) or certificate.get("format") != FORMAT:
        raise ValueError(f'this is not a certificate: it lacks "format": "{FORMAT}"')
    if (version := certificate.get("version")) != VERSION or isinstance(version, bool):
        raise ValueError(f"the certificate has version {version!r}; this release reads {VERSION}")

    def check() -> Verification:
        if "system" not in certificate:
            return Checker().check(certificate)
        from propositions.exact import confirm

        with refusing():
            model, confirmed = question_of(certificate).model, confirm.recheck(certificate)
        return Verification(certificate["claim"], model, "refuted", confirmed=tuple(confirmed))

    try:
        return within(timeout, check)
    except OutOfTime:
        raise ValueError(f"the certificate was not checked within {timeout:g} s") from None
