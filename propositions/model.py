"""The public `Model`: a user's own declarations, on their own or on top of the paper's system."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, fields, replace
from typing import Any, Self

from symbolic.inputs.given import as_claim_text
from symbolic.language.errors import ClaimError, quoted
from symbolic.models import model
from symbolic.models.model import MAX_STAGES

_SYSTEM = ("kind", "demand", "stages", "stage")


@dataclass(frozen=True, kw_only=True)
class Model(model.Model):
    """The symbols of a claim, their domain, and the quantities defined from them.

    kind    "R" or "RQ" for the paper's systems, or "free"
    demand  "poisson" or "compound"; with `stages` and `stage`, for the paper's systems only

    The other keywords are the keys of a model file, such as `parameters` and `definitions`.
    Each takes SymPy objects as well as text.
    """

    kind: str = "free"
    demand: str = "poisson"
    stages: int | None = None
    stage: int | None = None

    def __post_init__(self) -> None:
        self._check_stages()
        for key, value in _as_text(self._given(), ())[0].items():
            object.__setattr__(self, key, value)
        super().__post_init__()

    def with_formulas(self, formulas: Sequence[Any], **changes: Any) -> tuple[Self, list[str]]:
        """The formulas as claim text, and the changed model with what SymPy knows of them."""
        system = {key: changes[key] for key in _SYSTEM if key in changes}
        replace(self, **system)  # which refuses a system that cannot be
        found, texts = _as_text(self._given() | changes, formulas)
        return replace(self, **found), texts

    def _given(self) -> dict[str, Any]:
        keys = [entry.name for entry in fields(self) if entry.compare]
        return {key: getattr(self, key) for key in (*keys, "remarks", "originals")}

    @property
    def serial(self) -> bool:
        return self.kind != "free"

    # The paper is imported only for a model that builds on it.

    @property
    def theory(self) -> Any:
        if not self.serial:
            return None
        from symbolic.serial.theory import SerialTheory

        return SerialTheory

    @property
    def style(self) -> Any:
        if not self.serial:
            return None
        from symbolic.serial.style import SerialStyle

        return SerialStyle

    @property
    def reserved(self) -> frozenset[str]:
        if not self.serial:
            return frozenset()
        from symbolic.serial.names import reserved

        return reserved(self.kind, self.demand)

    def to_dict(self) -> dict[str, Any]:
        values = super().to_dict()
        if not self.serial:
            del values["demand"]
        return {key: values[key] for key in _SYSTEM if key in values} | values

    def _check_stages(self) -> None:
        if self.kind not in ("R", "RQ", "free"):
            raise ClaimError(f"the model is R, RQ or free, not {quoted(str(self.kind))}")
        if self.demand not in ("poisson", "compound"):
            raise ClaimError(f"demand is poisson or compound, not {quoted(str(self.demand))}")
        for key, value in (("stages", self.stages), ("stage", self.stage)):
            if value is not None and not (type(value) is int and 1 <= value <= MAX_STAGES):
                raise ClaimError(f"{key} must be a whole number from 1 to {MAX_STAGES} in a claim")
        if not self.serial and (self.stages or self.stage or self.demand != "poisson"):
            raise ClaimError("stages, stage and demand belong to models R and RQ, not to free")
        if self.stage and self.stages and self.stage > self.stages:
            raise ClaimError(f"there is no stage {self.stage} among {self.stages} stages")
        if self.kind == "RQ" and self.stage and self.stages not in (None, self.stage):
            raise ClaimError("model RQ speaks of the last stage alone: leave the stage out")


def _as_text(given: Mapping[str, Any], formulas: Sequence[Any]) -> tuple[dict[str, Any], list[str]]:
    if given["kind"] == "free":
        return as_claim_text(given, formulas)
    from symbolic.serial.printed import vocabulary

    return as_claim_text(given, formulas, vocabulary(*(given[key] for key in _SYSTEM)))


def public(general: model.Model) -> Model:
    """The model of a question or a result, which `symbolic` knows only by its general part."""
    assert isinstance(general, Model)
    return general
