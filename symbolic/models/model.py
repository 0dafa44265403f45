"""What a user declares: symbols, their domain, and the quantities defined from them, as text."""

import unicodedata
from collections.abc import Mapping
from dataclasses import dataclass, field, fields, replace
from functools import cached_property
from typing import Any, Self

from symbolic.language import ranges
from symbolic.language.errors import ClaimError, nearest, quoted
from symbolic.language.names import check_latex
from symbolic.language.parse import BUILT_IN, parse
from symbolic.language.tree import (
    Bind,
    Call,
    Name,
    Node,
    Op,
    is_shape,
    is_threshold,
    names,
    transformed,
    with_values,
)
from symbolic.models.decisions import Decision, chosen, read_decisions, with_changes
from symbolic.models.equilibrium import Equilibrium
from symbolic.models.random.declarations import Declared, read_variables

MAX_ENTRIES = 500
MAX_STAGES = 200  # of a model that has stages
MAX_UNKNOWNS = 40


@dataclass(frozen=True)
class Signature:
    """A definition or an undefined function: its arguments, and its body or its laws."""

    formals: tuple[str, ...]
    trees: tuple[Node, ...]


@dataclass(frozen=True, kw_only=True)
class Model:
    """The symbols of a claim, their domain, and the quantities defined from them.

    assume       statements that narrow the domain
    real         symbols that may have either sign; all others are positive
    integer      symbols that take whole values
    parameters   name → domain: "positive", "nonnegative", "real", or an interval such as "(0, 1]".
                 When any is given, a name that is not declared is an error
    definitions  "rho" → "lam/mu", or "profit(x)" → "p*x - x^2"
    functions    "G(y)" → what is known of the undefined function G, such as ["G''(y) > 0"]
    unknowns     quantities that `conditions` define, one equation for each
    latex        name → how to print it
    decisions    "q" or "x, y" → the objective, range, constraints and move of a player's choice
    scenarios    name → the entries that it replaces
    random       name → its law, such as "normal(mu, sigma)", or a table for a general one
    """

    assume: tuple[str, ...] = ()
    real: tuple[str, ...] = ()
    parameters: Mapping[str, str] = field(default_factory=dict)
    definitions: Mapping[str, str] = field(default_factory=dict)
    functions: Mapping[str, tuple[str, ...]] = field(default_factory=dict)
    unknowns: tuple[str, ...] = ()
    conditions: tuple[str, ...] = ()
    latex: Mapping[str, str] = field(default_factory=dict)
    integer: tuple[str, ...] = ()
    decisions: Mapping[str, Mapping[str, Any]] = field(default_factory=dict)
    scenarios: Mapping[str, Mapping[str, Any]] = field(default_factory=dict)
    random: Mapping[str, Any] = field(default_factory=dict)
    # The scenarios that have been solved. Only the kernel makes an `Equilibrium`.
    solution: Mapping[str, Equilibrium] = field(default_factory=dict, compare=False, repr=False)
    # How the input was read, and the SymPy objects behind its names. Neither bears on a verdict.
    remarks: tuple[str, ...] = field(default=(), compare=False, repr=False)
    originals: Mapping[str, Any] = field(default_factory=dict, compare=False, repr=False)

    def __post_init__(self) -> None:
        for key in ("assume", "real", "integer", "unknowns", "conditions"):
            object.__setattr__(self, key, _texts(getattr(self, key), key))
        for key in ("parameters", "definitions", "latex", "functions"):
            table = _table(getattr(self, key), key)
            for name, value in table.items():
                if key == "functions":
                    table[name] = _texts(value, f"functions: {name}")
                elif not isinstance(value, str):
                    raise ClaimError(f"{key}: {name} must be text, in quotes")
            object.__setattr__(self, key, table)
        for key in ("real", "integer", "unknowns"):
            object.__setattr__(self, key, tuple(map(_as_parsed, getattr(self, key))))
        for key in ("parameters", "latex"):
            table = {_as_parsed(name): value for name, value in getattr(self, key).items()}
            object.__setattr__(self, key, table)
        for key in ("decisions", "scenarios", "random"):
            object.__setattr__(self, key, _plain(_table(getattr(self, key), key)))
        self._check_names()
        for name, latex in self.latex.items():
            check_latex(name, latex)
        _ = (
            self.assumptions,
            self.variables,
            self.equations,
            self._scenarios,
            [self.domain(name) for name in self.parameters],
        )

    @property
    def theory(self) -> Any:
        """The subclass of `Theory` that gives further names a meaning, if the model has one."""
        return None

    @property
    def style(self) -> Any:
        """The subclass of `Style` that writes those names, if the model has one."""
        return None

    @property
    def reserved(self) -> frozenset[str]:
        """The names that its theory gives, which the model cannot declare again."""
        return frozenset()

    @cached_property
    def declared(self) -> tuple[str, ...]:
        """Every name of its own, a name twice if it is declared twice."""
        symbols = dict.fromkeys((*self.parameters, *self.real, *self.integer, *self.unknowns))
        return (*symbols, *self.defined, *self.undefined, *self.decided, *self.random)

    def read(self, text: str) -> Node:
        return self.with_own_functions(parse(text))

    def with_own_functions(self, tree: Node) -> Node:
        """A function of the model's own hides a built-in that binds a variable or is a shape."""

        def own(node: Node) -> Node:
            hidden = isinstance(node, Bind) or is_shape(node) or is_threshold(node)
            if isinstance(node, Call) and hidden and not node.orders and node.fn in self._heads:
                return Call(node.fn, node.args, (0,) * len(node.args))
            return node

        return transformed(tree, own) if self._heads else tree

    @cached_property
    def _heads(self) -> set[str]:
        heads = map(_head, (*self.definitions, *self.functions))
        return {name for name, formals in heads if formals}

    @cached_property
    def assumptions(self) -> tuple[Node, ...]:
        return tuple(map(self.read, self.assume))

    @cached_property
    def equations(self) -> tuple[Node, ...]:
        trees = tuple(map(self.read, self.conditions))
        for text, tree in zip(self.conditions, trees, strict=True):
            if not (isinstance(tree, Op) and tree.op == "=="):
                raise ClaimError(f"conditions: {quoted(text)} must be one equation, with ==")
        if len(trees) != len(self.unknowns) or len(trees) > MAX_UNKNOWNS:
            raise ClaimError(f"give one condition for each unknown, and at most {MAX_UNKNOWNS}")
        return trees

    @cached_property
    def defined(self) -> dict[str, Signature]:
        found: dict[str, Signature] = {}
        for head, body in self.definitions.items():
            # A later definition of a name replaces an earlier one, as --define does a file's.
            name, formals = _head(head)
            found[name] = Signature(formals, (self.read(body),))
        return found

    @cached_property
    def undefined(self) -> dict[str, Signature]:
        """Two heads for one function, such as G(x) and G(y), give it the laws of both."""
        found: dict[str, Signature] = {}
        for head, laws in self.functions.items():
            name, formals = _head(head)
            given = Signature(formals, tuple(map(self.read, laws)))
            found[name] = _merged(name, found[name], given) if name in found else given
        return found

    def range_of(self, name: str) -> str | None:
        """A symbol's range as it is declared, or None if it is positive by default."""
        return "real" if name in self.real else self.parameters.get(name, "").strip() or None

    def domain(self, name: str) -> list[Op]:
        """The comparisons that bound a symbol."""
        try:
            ends = ranges.bounds(name, self.range_of(name) or self.parameters.get(name, "positive"))
        except ClaimError as error:
            raise ClaimError(f"parameters: {error}") from None
        return [Op(end.op, tuple(map(self.with_own_functions, end.args))) for end in ends]

    def is_whole(self, name: str) -> bool:
        return name in self.integer or ranges.is_whole(self.parameters.get(name, ""))

    @cached_property
    def variables(self) -> dict[str, Declared]:
        """The random variables."""
        return read_variables(self.random, self._heads)

    @cached_property
    def choices(self) -> tuple[Decision, ...]:
        """The decisions, in the order of their moves."""
        return read_decisions(self.decisions, self.read)

    @cached_property
    def decided(self) -> tuple[str, ...]:
        return tuple(name for decision in self.choices for name in decision.names)

    @cached_property
    def decided_anywhere(self) -> frozenset[str]:
        """With the names that only a scenario decides."""
        return frozenset(self.decided).union(*(each.decided for each in self._scenarios.values()))

    @property
    def has_equilibria(self) -> bool:
        """Whether a name may stand for an outcome: a scenario can decide on its own."""
        return bool(self.decisions or self.scenarios)

    def scenario(self, name: str) -> Self:
        """The model with a scenario's entries in place of its own; itself, for the name ""."""
        return self._scenarios[name] if name else self

    @cached_property
    def _scenarios(self) -> dict[str, Self]:
        found = {}
        for name, changes in self.scenarios.items():
            try:
                if parse(name) != Name(name) or "." in name:
                    raise ClaimError("its name must be a plain one, such as no_entry")
                found[name] = self._with_changes(_table(changes, "a scenario"))
            except ClaimError as error:
                raise ClaimError(f"scenario {name}: {error}") from None
        return found

    def _with_changes(self, changes: Mapping[str, Any]) -> Self:
        decisions, fixed = with_changes(self.decisions, changes)
        new = {name for key in decisions for name in chosen(key)} | {_head(k)[0] for k in fixed}
        for name in sorted(new - {*self.declared} if self.parameters else ()):
            if name not in names(*(t for own in self.defined.values() for t in own.trees)):
                hint = nearest(name, self.declared)
                raise ClaimError(f"the model has no {name} to replace{hint}")
        kept = {head: body for head, body in self.definitions.items() if _head(head)[0] not in new}
        return replace(
            self,
            parameters={name: text for name, text in self.parameters.items() if name not in new},
            real=tuple(name for name in self.real if name not in new),
            integer=tuple(name for name in self.integer if name not in new),
            definitions=kept | fixed,
            decisions=decisions,
            scenarios={},
        )

    def assuming(self, *statements: str) -> Self:
        return replace(self, assume=(*self.assume, *statements))

    def to_dict(self) -> dict[str, Any]:
        """The fields that are set, as JSON takes them."""
        values = {entry.name: getattr(self, entry.name) for entry in fields(self) if entry.compare}
        values["functions"] = {head: list(laws) for head, laws in self.functions.items()}
        return {k: list(v) if isinstance(v, tuple) else v for k, v in values.items() if v}

    def changed(self, values: Mapping[str, Any]) -> Self:
        """With some of the fields of `to_dict` replaced."""
        return replace(self, **values)

    @classmethod
    def from_dict(cls, values: object) -> Self:
        table, known = _table(values, "the model"), [e.name for e in fields(cls) if e.compare]
        for key in table:
            if key not in known:
                raise ClaimError(f"the model has an unknown key {quoted(key)}{nearest(key, known)}")
        return cls(**table)

    def _check_names(self) -> None:
        symbols = dict.fromkeys((*self.parameters, *self.real, *self.unknowns))
        for name in symbols:
            if parse(name) != Name(name) or "." in name:
                raise ClaimError(f"{quoted(name)} is not a plain name")
        if self.reserved and self.has_equilibria:
            raise ClaimError("decisions and scenarios need the free model")
        for n, name in enumerate(self.declared):
            if name in self.reserved:
                raise ClaimError(
                    f"{name} is declared twice; the paper has its own, so use the free model"
                )
            if name in self.declared[:n]:
                raise ClaimError(f"{name} is declared twice")
        for name, signature in (self.defined | self.undefined).items():
            if signature.formals and name in BUILT_IN:
                raise ClaimError(f"{name} is a built-in function: choose another name")
            if not signature.formals and name in self.undefined:
                raise ClaimError(f"functions: write {name} with its arguments, as in {name}(x)")


def _head(text: str) -> tuple[str, tuple[str, ...]]:
    """The name and the arguments of `G(x)`."""
    tree = parse(text)
    if isinstance(tree, Name) and not tree.index and "." not in text:
        return tree.id, ()
    if isinstance(tree, Call) and not tree.orders and "." not in text:
        formals = tuple(arg.id for arg in tree.args if isinstance(arg, Name) and not arg.index)
        if len(set(formals)) == len(tree.args) > 0:
            return tree.fn, formals
    raise ClaimError(f"{quoted(text)} must be a name, or a name with arguments such as G(x)")


def _merged(name: str, first: Signature, second: Signature) -> Signature:
    """The laws of both, in arguments that none of them uses for a parameter."""
    if len(first.formals) != len(second.formals):
        raise ClaimError(f"functions: {name} is given with different numbers of arguments")
    parameters = {x for own in (first, second) for x in names(*own.trees) - set(own.formals)}
    formals: list[str] = []
    for formal in first.formals:
        while formal in (*parameters, *formals):
            formal += "_"
        formals.append(formal)
    laws = (
        with_values(law, dict(zip(own.formals, map(Name, formals), strict=True)))
        for own in (first, second)
        for law in own.trees
    )
    return Signature(tuple(formals), tuple(laws))


def _plain(value: Any) -> Any:
    """A copy in dictionaries and lists, as JSON has them."""
    if isinstance(value, Mapping):
        return {key: _plain(part) for key, part in value.items()}
    return list(map(_plain, value)) if isinstance(value, list | tuple) else value


def _as_parsed(name: str) -> str:
    """The micro sign is μ, as it is inside a formula."""
    return unicodedata.normalize("NFKC", name)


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
