"""What a claim is about: one of the paper's models, or the user's own. All of it is text."""

import re
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, fields, replace
from functools import cached_property
from typing import Any, Self

from symbolic.language.errors import ClaimError, nearest, quoted
from symbolic.language.names import check_latex
from symbolic.language.parse import BUILT_IN, parse
from symbolic.language.tree import Call, Name, Node, Op
from symbolic.serial.discrete import DISCRETE
from symbolic.serial.forms import DEMANDS, MODELS, SINGLE_STAGE, SUMS, forms, parameters

MAX_STAGES = 200
MAX_ENTRIES = 500
MAX_UNKNOWNS = 6

_DOMAINS = {"positive": "(0, inf)", "nonnegative": "[0, inf)", "real": "(-inf, inf)"}
_DOMAINS |= {"negative": "(-inf, 0)", "nonpositive": "(-inf, 0]"}


@dataclass(frozen=True)
class Signature:
    """A definition or an undefined function: its arguments, and its body or its laws."""

    formals: tuple[str, ...]
    trees: tuple[Node, ...]


@dataclass(frozen=True, kw_only=True)
class Model:
    """The symbols of a claim, their domain, and the quantities defined from them.

    kind         "R" or "RQ" for the paper's systems, or "free"
    demand       "poisson" or "compound"; with `stages` and `stage`, for the paper's systems only
    assume       statements that narrow the domain
    real         symbols that may have either sign; all others are positive
    parameters   name → domain: "positive", "nonnegative", "real", or an interval such as "(0, 1]".
                 When any is given, a name that is not declared is an error
    definitions  "rho" → "lam/mu", or "profit(x)" → "p*x - x^2"
    functions    "G(y)" → what is known of the undefined function G, such as ["G''(y) > 0"]
    unknowns     quantities that `conditions` define, one equation for each
    latex        name → how to print it
    """

    kind: str = "free"
    demand: str = "poisson"
    stages: int | None = None
    stage: int | None = None
    assume: tuple[str, ...] = ()
    real: tuple[str, ...] = ()
    parameters: Mapping[str, str] = field(default_factory=dict)
    definitions: Mapping[str, str] = field(default_factory=dict)
    functions: Mapping[str, tuple[str, ...]] = field(default_factory=dict)
    unknowns: tuple[str, ...] = ()
    conditions: tuple[str, ...] = ()
    latex: Mapping[str, str] = field(default_factory=dict)

    def __post_init__(self) -> None:
        for key in ("assume", "real", "unknowns", "conditions"):
            object.__setattr__(self, key, _texts(getattr(self, key), key))
        for key in ("parameters", "definitions", "latex", "functions"):
            table = _table(getattr(self, key), key)
            for name, value in table.items():
                if key == "functions":
                    table[name] = _texts(value, f"functions: {name}")
                elif not isinstance(value, str):
                    raise ClaimError(f"{key}: {name} must be text, in quotes")
            object.__setattr__(self, key, table)
        self._check_stages()
        self._check_names()
        for name, latex in self.latex.items():
            check_latex(name, latex)
        _ = self.assumptions, self.equations, [self.domain(name) for name in self.parameters]

    @property
    def serial(self) -> bool:
        return self.kind != "free"

    @cached_property
    def assumptions(self) -> tuple[Node, ...]:
        return tuple(map(parse, self.assume))

    @cached_property
    def equations(self) -> tuple[Node, ...]:
        trees = tuple(map(parse, self.conditions))
        for text, tree in zip(self.conditions, trees, strict=True):
            if not (isinstance(tree, Op) and tree.op == "=="):
                raise ClaimError(f"conditions: {quoted(text)} must be one equation, with ==")
        if len(trees) != len(self.unknowns) or len(trees) > MAX_UNKNOWNS:
            raise ClaimError(f"give one condition for each unknown, and at most {MAX_UNKNOWNS}")
        return trees

    @cached_property
    def defined(self) -> dict[str, Signature]:
        return dict(_signature(head, (body,)) for head, body in self.definitions.items())

    @cached_property
    def undefined(self) -> dict[str, Signature]:
        return dict(_signature(head, laws) for head, laws in self.functions.items())

    def domain(self, name: str) -> list[Op]:
        """The comparisons that bound a symbol."""
        typed = "real" if name in self.real else self.parameters.get(name, "positive")
        text = _DOMAINS.get(typed.strip(), typed).replace("∞", "inf")
        found = re.fullmatch(r"\s*([(\[])([^,]+),([^,]+)([)\]])\s*", text)
        if found is None:
            known = ", ".join(_DOMAINS)
            raise ClaimError(
                f"parameters: {name} is {quoted(typed)}; write {known} or an interval like (0, 1]"
            )
        opening, low, high, closing = (part.strip() for part in found.groups())
        ends = [(low, "-inf", ">=" if opening == "[" else ">")]
        ends += [(high.lstrip("+"), "inf", "<=" if closing == "]" else "<")]
        return [Op(op, (Name(name), parse(end))) for end, endless, op in ends if end != endless]

    def assuming(self, *statements: str) -> Self:
        return replace(self, assume=(*self.assume, *statements))

    def to_dict(self) -> dict[str, Any]:
        """The fields that are set, as JSON takes them."""
        values = {entry.name: getattr(self, entry.name) for entry in fields(self)}
        values["functions"] = {head: list(laws) for head, laws in self.functions.items()}
        if not self.serial:
            del values["demand"]
        return {k: list(v) if isinstance(v, tuple) else v for k, v in values.items() if v}

    @classmethod
    def from_dict(cls, values: object) -> Self:
        table, known = _table(values, "the model"), [entry.name for entry in fields(cls)]
        for key in table:
            if key not in known:
                raise ClaimError(f"the model has an unknown key {quoted(key)}{nearest(key, known)}")
        return cls(**table)

    def _check_stages(self) -> None:
        if self.kind not in (*MODELS, "free"):
            raise ClaimError(f"the model is R, RQ or free, not {quoted(str(self.kind))}")
        if self.demand not in DEMANDS:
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

    def _check_names(self) -> None:
        symbols = dict.fromkeys((*self.parameters, *self.real, *self.unknowns))
        for name in symbols:
            if parse(name) != Name(name):
                raise ClaimError(f"{quoted(name)} is not a plain name")
        taken = set()
        if self.serial:
            taken = {*forms(self.kind, self.demand), *parameters(self.kind, self.demand)}
            taken |= {*SINGLE_STAGE, *SUMS, *DISCRETE, "i", "j", "N"}
        for name in (*symbols, *self.defined, *self.undefined):
            if name in taken:
                hint = f"; model {self.kind} has its own, so use the free model" * self.serial
                raise ClaimError(f"{name} is declared twice{hint}")
            taken.add(name)
        for name, signature in (self.defined | self.undefined).items():
            if signature.formals and name in BUILT_IN:
                raise ClaimError(f"{name} is a built-in function: choose another name")
            if not signature.formals and name in self.undefined:
                raise ClaimError(f"functions: write {name} with its arguments, as in {name}(x)")


def _signature(head: str, texts: Iterable[str]) -> tuple[str, Signature]:
    tree, trees = parse(head), tuple(map(parse, texts))
    if isinstance(tree, Name) and not tree.index:
        return tree.id, Signature((), trees)
    if isinstance(tree, Call) and not tree.orders:
        formals = tuple(arg.id for arg in tree.args if isinstance(arg, Name) and not arg.index)
        if len(set(formals)) == len(tree.args) > 0:
            return tree.fn, Signature(formals, trees)
    raise ClaimError(f"{quoted(head)} must be a name, or a name with arguments such as G(x)")


def _texts(value: object, key: str) -> tuple[str, ...]:
    items = (value,) if isinstance(value, str) else value
    if not isinstance(items, tuple | list) or not all(isinstance(item, str) for item in items):
        raise ClaimError(f"{key} must be a list of texts")
    if len(items) > MAX_ENTRIES:
        raise ClaimError(f"{key} has {len(items):,} entries; the limit is {MAX_ENTRIES}")
    return tuple(items)


def _table(value: object, key: str) -> dict[str, Any]:
    if not isinstance(value, Mapping):
        raise ClaimError(f"{key} must be a table of names")
    _texts(list(value), key)
    return dict(value)
