"""A claim or an expression in its model: what its names stand for, and which stages it is about."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property

from symbolic.language.errors import ClaimError, nearest
from symbolic.language.parse import parse
from symbolic.language.tree import Call, Name, Node, Num, Op, names, number, walk
from symbolic.language.unparse import as_text
from symbolic.models.model import Model
from symbolic.serial.forms import SINGLE_STAGE, SUMS, Form, forms, parameters
from symbolic.typeset.formulas import Math
from symbolic.typeset.notation import Notation

MAX_OFFSET = 3
INDICES = ("N", "j", "i")


@dataclass(frozen=True, order=True)
class Index:
    """A stage: `base` + `offset`, where the base is i, j, N or nothing."""

    base: str
    offset: int = 0

    def __add__(self, step: int) -> "Index":
        return Index(self.base, self.offset + step)

    @property
    def tree(self) -> Node:
        if not self.base or not self.offset:
            return Name(self.base) if self.base else number(self.offset)
        step = number(abs(self.offset))
        return Op("+", (Name(self.base), step if self.offset > 0 else Op("neg", (step,))))


FIRST, LAST = Index("", 1), Index("N")


def index_of(node: Node, j: Index) -> Index | None:
    """The stage that a tree such as `j + 1` denotes, if it denotes one."""
    match node:
        case Num(value) if value.denominator == 1:
            return Index("", int(value))
        case Name(name, ()) if name in INDICES:
            return j if name == "j" else Index(name)
        case Op("neg", (Num() as part,)) if found := index_of(part, j):
            return Index("", -found.offset)
        case Op("+", parts):
            steps = [step for part in parts if (step := index_of(part, j))]
            bases = [step.base for step in steps if step.base]
            if len(steps) == len(parts) and len(bases) <= 1:
                return Index("".join(bases), sum(step.offset for step in steps))
    return None


@dataclass(frozen=True)
class Question:
    tree: Node
    model: Model

    @cached_property
    def table(self) -> dict[str, Form]:
        return dict(forms(self.model.kind, self.model.demand)) if self.model.serial else {}

    @cached_property
    def typed(self) -> list[Node]:
        """The question as the user wrote it, with the assumptions and the definitions used."""
        found, seen = [self.tree, *self.model.assumptions, *self.model.equations], set[str]()
        found += [law for signature in self.model.undefined.values() for law in signature.trees]
        found += [end.args[1] for name in self.model.parameters for end in self.model.domain(name)]
        for tree in found:
            called = {node.fn for node in walk(tree) if isinstance(node, Call)}
            for name in sorted((names(tree) | called) & self.model.defined.keys() - seen):
                seen.add(name)
                found += self.model.defined[name].trees
        return found

    @cached_property
    def stages(self) -> int | None:
        """N, where it is given or implied. The names of §2, such as `z` and `c_s`, imply N = 1."""
        model = self.model
        nodes = [node for tree in self.typed for node in walk(tree) if isinstance(node, Name)]
        bare = sorted({n.id for n in nodes if n.id in SINGLE_STAGE and not n.index})
        if model.serial and bare and model.stages != 1:
            serial = any(n.index or n.id in self.table or n.id in INDICES for n in nodes)
            if serial or model.stages or model.stage not in (None, 1):
                name = bare[0]
                instead = f"{name}[i], {name}[1] or the sum {name}[1,N]"
                instead = instead if name in SUMS else f"{name}_l or {name}_u"
                raise ClaimError(f"{name} needs one stage: give --stages 1, or write {instead}")
            return 1
        return model.stages or (model.stage if model.kind == "RQ" else None)

    @cached_property
    def j(self) -> Index:
        """The stage in question. Model RQ and the cost bounds put it at N."""
        if self.model.stage and self.model.kind == "R":
            return Index("", self.model.stage)
        return LAST if self.costs or self.model.kind == "RQ" else Index("j")

    @cached_property
    def forms(self) -> list[Form]:
        """The forms that the user named."""
        return [self.table[name] for name in sorted(names(*self.typed) & self.table.keys())]

    @property
    def costs(self) -> bool:
        return any(form.final for form in self.forms)

    @property
    def discrete(self) -> bool:
        return any(form.discrete for form in self.forms)

    @cached_property
    def notation(self) -> Notation:
        last = str(self.stages or "N")
        stage = last if self.j == LAST or self.stages == 1 else as_text(self.j.tree)
        return Notation(self.model.kind, self.model.demand, stage, last, self.model.latex)

    def math(self, tree: Node) -> Math:
        return Math(tree, self.notation)

    def meaning(self, node: Name, j: Index) -> tuple[Node, Index] | None:
        """The tree that a defined name stands for, and the stage at which to read it."""
        if (own := self.model.defined.get(node.id)) and not own.formals and not node.index:
            return own.trees[0], j
        if self.model.serial and node.id in SINGLE_STAGE and not node.index:
            return parse(SINGLE_STAGE[node.id]), j
        if (form := self.table.get(node.id)) is None:
            return None
        if len(node.index) > 1 or (node.index and form.final):
            raise ClaimError(f"{as_text(node)}: {node.id} does not take that index")
        stage = self.stage(node.index[0], j) if node.index else LAST if form.final else j
        return form.tree, stage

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
        pending = [(tree, self.j) for tree in self.typed]
        seen = set(pending)
        for tree, j in pending:
            for node in walk(tree):
                yield node, j
                meant = self.meaning(node, j) if isinstance(node, Name) else None
                if meant and meant not in seen:
                    seen.add(meant)
                    pending.append(meant)

    def unknown_name(self, name: str) -> ClaimError:
        model = self.model
        known = {*model.parameters, *model.defined, *model.unknowns, *model.real}
        if not model.serial:
            return ClaimError(f"{name} is not among the model's parameters{nearest(name, known)}")
        if name in ("mu", "sigma"):
            return ClaimError(f"{name} needs compound demand: give --demand compound")
        other = "RQ" if model.kind == "R" else "R"
        if SINGLE_STAGE.get(name, name) in (*forms(other, "poisson"), *parameters(other, "")):
            return ClaimError(f"{name} belongs to model {other}: give --model {other}")
        known |= {*self.table, *parameters(model.kind, model.demand)}
        hint = nearest(name, known) or "; for symbols of your own give --model free"
        return ClaimError(f"model {model.kind} has no {name}{hint}")
