"""What the paper's names stand for in a question, and which stages it is about."""

from collections.abc import Iterator, Mapping
from dataclasses import replace
from functools import cache, cached_property
from typing import Protocol, cast

from symbolic.language.errors import ClaimError, nearest
from symbolic.language.parse import MAX_NESTING, parse
from symbolic.language.tree import Call, Name, Node, Op, calls, names, walk, with_values
from symbolic.language.unparse import as_text
from symbolic.models.question import Question
from symbolic.serial.discrete import DISCRETE
from symbolic.serial.forms import SINGLE_STAGE, SUMS, Form, forms, parameters
from symbolic.serial.indices import INDICES, LAST, MAX_OFFSET, Index, index_of
from symbolic.serial.optimum import ONE_STAGE, STANDARD, optima
from symbolic.serial.solved import SOLVED

MAX_EXPANDED = 2_000  # definitions written out for one call whose argument is a stage


class System(Protocol):
    """The fields of a model that say which of the paper's systems it builds on."""

    @property
    def kind(self) -> str: ...
    @property
    def demand(self) -> str: ...
    @property
    def stages(self) -> int | None: ...
    @property
    def stage(self) -> int | None: ...


@cache
def reserved(kind: str, demand: str) -> frozenset[str]:
    own = (*forms(kind, demand), *parameters(kind, demand))
    return frozenset((*own, *SINGLE_STAGE, *SUMS, *DISCRETE, *INDICES))


def serial(question: Question) -> "SerialNames":
    return question.view(SerialNames)


class SerialNames:
    def __init__(self, question: Question) -> None:
        self.question, self.model = question, question.model
        self.system = cast(System, question.model)
        self.kind, self.demand = self.system.kind, self.system.demand
        self.table: dict[str, Form] = dict(forms(self.kind, self.demand))
        self.parameters = parameters(self.kind, self.demand)
        self._expanded = 0

    @cached_property
    def optima(self) -> dict[str, Form]:
        """The optima under normal demand that the question names. A user's own name hides one."""
        named, own = names(*self.question.typed), set(self.model.declared)
        if not any(SOLVED[name].normal for name in named & SOLVED.keys()) or own & STANDARD.keys():
            return {}
        return {name: form for name, form in optima(self.kind).items() if name in named - own}

    @cached_property
    def stages(self) -> int | None:
        """N, where it is given or implied. The names of §2, such as `z` and `c_s`, imply N = 1."""
        system, typed = self.system, self.question.typed
        nodes = [node for tree in typed for node in walk(tree) if isinstance(node, Name)]
        bare = sorted({n.id for n in nodes if n.id in SINGLE_STAGE and not n.index} & names(*typed))
        if bare and system.stages != 1:
            several = any(n.index or n.id in self.table or n.id in INDICES for n in nodes)
            if several or system.stages or system.stage not in (None, 1):
                name = bare[0]
                instead = f"{name}[i], {name}[1] or the sum {name}[1,N]"
                instead = instead if name in SUMS else f"{name}_l or {name}_u"
                raise ClaimError(f"{name} needs one stage: give --stages 1, or write {instead}")
            return 1
        if self.optima.keys() & ONE_STAGE and not system.stages and system.stage in (None, 1):
            return 1
        return system.stages or (system.stage if self.kind == "RQ" else None)

    @cached_property
    def j(self) -> Index:
        """The stage in question. Model RQ and the cost bounds put it at N."""
        if self.system.stage and self.kind == "R":
            return Index("", self.system.stage)
        return LAST if self.costs or self.kind == "RQ" else Index("j")

    @cached_property
    def forms(self) -> list[Form]:
        """The forms that the user named."""
        return [self.table[x] for x in sorted(names(*self.question.typed) & self.table.keys())]

    @property
    def costs(self) -> bool:
        return any(form.final for form in (*self.forms, *self.optima.values()))

    @property
    def discrete(self) -> bool:
        return any(form.discrete for form in self.forms)

    def at(self, stages: int, stage: int) -> Question:
        """The same question about one N and one j."""
        return replace(self.question, model=self.model.changed({"stages": stages, "stage": stage}))

    def meaning(self, node: Name, j: Index) -> tuple[Node, Index] | None:
        """The tree that a defined name stands for, and the stage at which to read it."""
        if (own := self.model.defined.get(node.id)) and not own.formals and not node.index:
            return own.trees[0], j
        if node.id in SINGLE_STAGE and not node.index:
            return parse(SINGLE_STAGE[node.id]), j
        if (form := self.table.get(node.id) or self._optimum(node)) is None:
            return None
        if len(node.index) > 1 or (node.index and form.final):
            raise ClaimError(f"{as_text(node)}: {node.id} does not take that index")
        stage = self.stage(node.index[0], j) if node.index else LAST if form.final else j
        return form.tree, stage

    def _optimum(self, node: Name) -> Form | None:
        """In model RQ only the last stage has a fixed cost, so there it takes no index."""
        if node.id in ONE_STAGE and (self.stages != 1 or node.index):
            return None
        return None if node.index and self.kind == "RQ" else self.optima.get(node.id)

    def stage(self, node: Node, j: Index) -> Index:
        index = index_of(node, j)
        if index is None or (index.base and abs(index.offset) > MAX_OFFSET):
            raise ClaimError(
                f"{as_text(node)} is not a stage: write a whole number, or i, j or N "
                f"plus or minus at most {MAX_OFFSET}"
            )
        return index

    def nodes(self) -> Iterator[tuple[Node, Index]]:
        """Every node, through all definitions, with the stage at which it is read."""
        pending = [(tree, self.j) for tree in self.question.stated]
        seen = set(pending)
        for tree, j in pending:
            for node in walk(tree):
                yield node, j
                if (meant := self._opened(node, j)) and meant not in seen:
                    seen.add(meant)
                    pending.append(meant)

    def _opened(self, node: Node, j: Index) -> tuple[Node, Index] | None:
        if isinstance(node, Call) and (own := self.model.defined.get(node.fn)):
            return self.written_out(node) or own.trees[0], j
        return self.meaning(node, j) if isinstance(node, Name) else None

    def written_out(self, node: Call) -> Node | None:
        """The body of a call such as S(2), if an argument names a stage, as in S(j) = L[1,j]."""
        own = self.model.defined.get(node.fn)
        if not own or len(own.formals) != len(node.args):
            return None
        reached = self.question.with_definitions(*own.trees)
        nodes = [part for tree in reached for part in walk(tree) if isinstance(part, Name)]
        indices = names(*(entry for part in nodes for entry in part.index))
        if not (indices or set(own.formals) & set(INDICES)):
            return None
        self._expanded = 0
        probes = {formal: Name(f"{formal}?") for formal in own.formals}
        probed = self._with_arguments(own.trees[0], probes, (node.fn,))
        inside = (entry for part in walk(probed) if isinstance(part, Name) for entry in part.index)
        if not names(*inside) & names(*probes.values()):
            return None
        if any(node.orders):
            raise ClaimError(f"an argument of {node.fn} is a stage: differentiate it with d(f, x)")
        values = dict(zip(own.formals, node.args, strict=True))
        return self._with_arguments(own.trees[0], values, (node.fn,), strict=True)

    def _with_arguments(
        self, tree: Node, values: Mapping[str, Node], within: tuple[str, ...], strict: bool = False
    ) -> Node:
        """The tree with its definitions written out, and the arguments put in."""
        self._expanded += 1
        if len(set(within)) < len(within):
            raise ClaimError(f"{within[-1]} is defined in terms of itself")
        if len(within) > MAX_NESTING or self._expanded > MAX_EXPANDED:
            raise ClaimError(f"{within[0]} is too large when its definitions are written out")
        written = self._without_definitions(tree, set(values), within, strict)
        return with_values(written, values)

    def _without_definitions(
        self, node: Node, bound: set[str], within: tuple[str, ...], strict: bool
    ) -> Node:
        if isinstance(node, Call | Op):
            args = tuple(self._without_definitions(arg, bound, within, strict) for arg in node.args)
            node = replace(node, args=args)
        name = node.id if isinstance(node, Name) else node.fn if isinstance(node, Call) else ""
        own, given = self.model.defined.get(name), getattr(node, "args", ())
        if name in bound and isinstance(node, Name):
            return node
        if own and len(own.formals) == len(given) and not any(getattr(node, "orders", ())):
            values = {x: Name(x) for x in bound} | dict(zip(own.formals, given, strict=True))
            return self._with_arguments(own.trees[0], values, (*within, name), strict)
        entry = None if name in self.model.declared else self.table.get(name) or SOLVED.get(name)
        if strict and (entry or own) and (other := bound & self.model.reserved - {"i", "j"}):
            raise ClaimError(f"{within[0]} cannot set both a stage and {min(other)} in {name}")
        if strict and (own or name in calls(node) & SOLVED.keys()):
            raise ClaimError(f"{within[0]} sets a stage, which cannot reach {as_text(node)}")
        staged = (entry and not entry.final) or (name, self.kind) == ("q", "R")
        if isinstance(node, Name) and staged and not node.index and "j" in bound:
            return Name(name, (Name("j"),))
        return node

    def unknown_name(self, name: str) -> ClaimError:
        if name in ("mu", "sigma", "μ", "σ"):
            return ClaimError(f"{name} needs compound demand: give --demand compound")
        if name == "sd":
            return ClaimError(
                "the paper's forms have lam, mu and sigma, and no sd: statics sensitivity gives "
                "their derivatives in the mean and the sd of a system"
            )
        other = "RQ" if self.kind == "R" else "R"
        if SINGLE_STAGE.get(name, name) in (*forms(other, "poisson"), *parameters(other, "")):
            return ClaimError(f"{name} belongs to model {other}: give --model {other}")
        known = {*self.model.declared, *self.table, *self.parameters}
        hint = nearest(name, known) or "; for symbols of your own give --model free"
        return ClaimError(f"model {self.kind} has no {name}{hint}")
