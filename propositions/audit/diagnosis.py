"""Sorts the refuted claims of an audit by their causes."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

from propositions.audit.finding import Finding
from propositions.paper.causes import CAUSES, KINDS, Cause
from propositions.paper.claims import of_paper


@dataclass(frozen=True)
class Diagnosis:
    """failures      the claims that were refuted; the first serves as the example
    restatements  the claims that stand in their place
    repaired      those of the failures that have no restatement but their repair
    """

    cause: Cause
    failures: tuple[Finding, ...]
    restatements: tuple[Finding, ...]
    repaired: tuple[Finding, ...]

    def to_dict(self) -> dict[str, Any]:
        about = {key: getattr(self.cause, key) for key in ("id", "kind", "title", "explanation")}
        ids = {"refuted": self.failures, "restated": self.restatements}
        return about | {key: [f.claim.id for f in found] for key, found in ids.items()}


def diagnose(findings: Sequence[Finding]) -> tuple[list[Diagnosis], list[Finding]]:
    """The causes that the verdicts bear out, by weight, and the failures that none explains."""
    known = {f.claim.id: f for f in findings if of_paper(f.claim)}
    ranked = sorted(CAUSES, key=lambda cause: list(KINDS).index(cause.kind))
    found = [diagnosis for cause in ranked if (diagnosis := _borne_out(cause, known))]
    explained = {f.claim.id for diagnosis in found for f in diagnosis.failures}
    return found, [f for f in findings if not f.stands and f.claim.id not in explained]


def _borne_out(cause: Cause, known: dict[str, Finding]) -> Diagnosis | None:
    failures, repaired, restatements = [], [], dict[str, Finding]()
    for id, others in cause.claims.items():
        restating = [known[other] for other in others if other in known]
        if id not in known or known[id].result.verdict != "refuted":
            continue
        if any(f.result.verdict == "refuted" for f in restating):
            continue
        failures.append(known[id])
        standing = {f.claim.id: f for f in restating if f.stands}
        restatements |= standing
        if not standing and known[id].result.repair:
            repaired.append(known[id])
    if not failures:
        return None
    return Diagnosis(cause, tuple(failures), tuple(restatements.values()), tuple(repaired))
