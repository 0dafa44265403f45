"""The paper's way of writing its names, and the values that are ordinary for its systems."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import replace
from fractions import Fraction
from functools import cached_property
from itertools import combinations
from typing import Any

from symbolic.explain.steps import Step
from symbolic.language.errors import ClaimError
from symbolic.language.parse import parse
from symbolic.language.tree import Call, Name, Node, Op, names
from symbolic.language.unparse import as_text
from symbolic.models.domain import Domain
from symbolic.models.question import Question
from symbolic.serial import legend
from symbolic.serial.forms import SINGLE_STAGE
from symbolic.serial.indices import FIRST, LAST, stage_comparison, value
from symbolic.serial.lemmas import LEMMAS
from symbolic.serial.names import serial
from symbolic.serial.notation import SerialNotation
from symbolic.serial.solved import SOLVED
from symbolic.serial.stages import StageLayout, cases_of, sum_name
from symbolic.typeset.blocks import Citation, Word, Words, listed
from symbolic.typeset.formulas import Math
from symbolic.typeset.notation import Notation
from symbolic.typeset.style import Size, Style, Sum

TYPICAL = {"b": 9, "lam": 16, "q": 10, "k": 100, "mu": 2}
REALISTIC = {"b": "0.1 1000", "h": "0.01 100", "L": "0.001 50", "lam": "1 1e4", "q": "1 1e4"}
REALISTIC |= {"k": "0.1 1e6", "mu": "2 50", "sigma": "0.5 5"}
MAX_SUMMED = 20  # with more segments, only the sum of all has a name

_ROWS = "omega_l omega_u s_l s_u q_d_l q_d_u r_minus r_minus_improved r_plus r_closed"
_ROWS += " cost_lower cost_upper"
_BARE = {parse(long): Name(short) for short, long in SINGLE_STAGE.items()}
_BARE |= {
    Name(long[:-1] + "u"): Name(short) for short, long in SINGLE_STAGE.items() if "_l" in long
}


class SerialStyle(Style):
    def __init__(self, question: Question) -> None:
        super().__init__(question)
        self.names = serial(question)

    @cached_property
    def notation(self) -> SerialNotation:
        own, general = self.names, super().notation
        last = str(own.stages or "N")
        stage = last if own.j == LAST or own.stages == 1 else as_text(own.j.tree)
        scripts = own.kind, own.demand, stage, last
        return SerialNotation(general.given, general.verbatim, *scripts, own=general.own)

    def named(self) -> Iterator[Node]:
        own = self.names
        for node, j in own.nodes():
            worthy = isinstance(node, Name) and own.meaning(node, j) and node.id not in self._short
            if j == own.j and (worthy or not isinstance(node, Name)):
                yield node

    @property
    def _short(self) -> tuple[str, ...]:
        """Names that are no shorter than what they stand for."""
        always = ("mean", "h_local", "L_tilde")
        return (*always, "variance") if self.names.demand == "poisson" else always

    def plain(self, node: Node) -> Node:
        """With the shortest names spelled out, and as in §2 when there is one stage."""
        own = self.names
        if isinstance(node, Call | Op):
            return replace(node, args=tuple(map(self.plain, node.args)))
        if not isinstance(node, Name):
            return node
        if node.id in self._short and not node.index:
            return self.plain(own.table[node.id].tree)
        if own.stages == 1:
            return Name(node.id) if node.id in ("h", "L") else _BARE.get(node, node)
        return Name(node.id, tuple(own.j.tree if n == Name("j") else n for n in node.index))

    def written_out(self, node: Node) -> Node:
        own = self.names
        while isinstance(node, Name) and not node.index and (meant := own.meaning(node, own.j)):
            node = meant[0]
        return at_last_stage(node) if own.j == LAST or own.stages == 1 else node

    def sums(self, layout: StageLayout) -> list[Sum]:
        segments, found = layout.segments, list[Sum]()
        final = len(segments) - 1
        ends = combinations(range(final + 1), 2) if final < MAX_SUMMED else [(0, final)]
        for start, stop in sorted(ends, key=lambda pair: pair[0] - pair[1]):
            first = FIRST if start == 0 else segments[start].first
            last = LAST if stop == final and not layout.concrete else segments[stop].last
            for letter in "hL":
                members = [segment.name(letter) for segment in segments[start : stop + 1]]
                found.append((sum_name(letter, first, last), members))
        return found

    def settled_by_case(self, node: Node) -> bool:
        return stage_comparison(node, self.names.j) is not None

    def definition(self, node: Name | Call, notation: Notation) -> Math | None:
        if isinstance(node, Call) or not isinstance(notation, SerialNotation):
            return None
        name = node.id if node.id in ("h", "L") else SINGLE_STAGE.get(node.id, node.id)
        if notation.single and name.endswith("_u") and name[:-2] in SINGLE_STAGE:
            name = name[:-1] + "l"
        if (form := self.names.table.get(name)) is None or form.discrete:
            return None
        if form.final:  # A cost bound exists at the last stage alone.
            notation = replace(notation, stage=notation.last)
        body = at_last_stage(form.tree) if notation.stage == notation.last else form.tree
        return Math(Op("==", (Name(name), body)), notation)

    @property
    def definition_order(self) -> list[str]:
        return [*self.names.table, *super().definition_order]

    def opening(self, formulas: Sequence[Math], domain: Domain) -> list[Word]:
        solved = [SOLVED[name] for name in names(formulas[0].tree) if name in SOLVED]
        normal = bool(solved) and all(entry.normal for entry in solved)
        words: list[Word] = [f"Consider {legend.described(self.names.system, normal)}"]
        own = [name for name in domain.positive if not self.needs_introduction(name)]
        if signs := [[legend.positive(name, self.notation)] for name in own]:
            words += [", in which ", *listed(signs)]
        return [*words, ". "]

    def needs_introduction(self, name: str) -> bool:
        return name in (*self.model.parameters, *self.model.real)

    def meanings(self, formulas: Sequence[Math]) -> Iterable[Words]:
        return legend.meanings(formulas)

    def own_lemma(self, step: Mapping[str, Any]) -> Citation | None:
        if not self.names.optima:
            return None
        from symbolic.serial.bounding.wording import lemma_of  # which builds every outline

        return lemma_of(self.names.kind, step)

    def citation(self, function: str) -> tuple[str, tuple[Step, ...], tuple[Step, ...]] | None:
        return LEMMAS.get(function)

    @property
    def typical(self) -> Mapping[str, Fraction]:
        return {name: Fraction(usual) for name, usual in TYPICAL.items()}

    def realistic(self, name: str) -> tuple[Fraction, Fraction] | None:
        ends = REALISTIC.get(name.partition("[")[0], "").split()
        return (Fraction(ends[0]), Fraction(ends[1])) if ends else None

    def shown_size(self, size: Size) -> Size:
        return {} if self.notation.single else size

    def whole_point(self, size: Size, point: Mapping[str, str]) -> dict[str, str]:
        stages = dict(size)
        stages.setdefault("j", value(self.names.j, size) or size["N"])
        each = [f"{letter}[{n}]" for letter in "hL" for n in range(1, size["N"] + 1)]
        usual = {name: str(TYPICAL.get(name, 1)) for name in (*each, *self.names.parameters)}
        return {name: str(n) for name, n in stages.items()} | usual | dict(point)

    def at_point(self, point: Any, stage: int | None) -> tuple[Question, Size, Any]:
        if isinstance(point, Mapping) or not hasattr(point, "h"):
            raise ClaimError("the paper's formulas take their values from a System")
        question, size = self.sized(len(point.h), stage, None)
        if point.normal:  # The forms read it as compound demand with the same two moments.
            if lacking := names(*question.typed) & {"lam", "mu", "sigma"}:
                raise ClaimError(f"the system has normal demand, and so no {min(lacking)}")
            question = replace(question, model=question.model.changed({"demand": "compound"}))
        own = serial(question)
        if own.kind != point.model or (point.compound and own.demand != "compound"):
            raise ClaimError(f"the system is of model {point.model}, with {point.demand} demand")
        given = point.claim_parameters()
        for letter in "hL":
            given |= {f"{letter}[{n}]": x for n, x in enumerate(getattr(point, letter), 1)}
        batched = size["N"] if own.costs else value(own.j, size)
        return question, size, given | {"q": point.q and point.q[batched - 1]}

    def at_keywords(self, values: Mapping[str, Any]) -> tuple[tuple[Any, ...], dict[str, Any]]:
        given = dict(values)
        lists = {name: given.pop(name) for name in ("h", "L") if name in given}
        lists = {name: row if _has_length(row) else [row] for name, row in lists.items()}
        if len(sizes := {len(row) for row in lists.values()}) != 1:
            raise ClaimError("give h and L as lists with one entry for each stage")
        size = sizes.pop(), given.pop("j", None), given.pop("i", None)
        for name, row in lists.items():
            given |= {f"{name}[{n}]": entry for n, entry in enumerate(row, 1)}
        return size, given

    def sized(self, *size: Any) -> tuple[Question, Size]:
        """From N, j and i. Without j it is the last stage."""
        if not size:
            raise ClaimError("the paper's formulas need the number of stages")
        (N, j, i), own = size, self.names
        if own.stages not in (None, N):
            raise ClaimError(f"the formula is for {own.stages} stages, and the system has {N}")
        question = own.at(N, j or own.system.stage or N)
        cases = cases_of(question)
        if "i" in cases.used and i is None:
            raise ClaimError("i stands for any stage: name one, as in h[2]")
        stages = {"N": N, "i": i} if "i" in cases.used else {"N": N}
        if not cases.admits(stages):
            raise ClaimError(f"a system of {N} stages lacks a stage that the formula names")
        return question, stages

    def rows(self) -> list[Node]:
        return [
            *(Name(name) for name in _ROWS.split() if name in self.names.table),
            *super().rows(),
        ]

    def parameters(self) -> list[Node]:
        staged = ("h", "L") if self.names.stages == 1 else ("h[i]", "L[i]")
        return list(map(parse, (*self.names.parameters, *staged, *self.model.parameters)))

    def cases_of(self, parameter: Node) -> list[Node | None]:
        if not (isinstance(parameter, Name) and parameter.index == (Name("i"),)):
            return [None]
        cases = ("i < N", "i == N") if self.names.kind == "RQ" else ("i < j", "i == j", "i > j")
        return list(map(parse, cases))


def _has_length(row: Any) -> bool:
    return hasattr(row, "__len__") and getattr(row, "ndim", 1) > 0


def at_last_stage(tree: Node) -> Node:
    """No stage lies above N."""
    if isinstance(tree, Call):
        return Call(tree.fn, tuple(map(at_last_stage, tree.args)), tree.orders)
    if isinstance(tree, Op):
        args = tuple(at_last_stage(arg) for arg in tree.args if arg != parse("h[j+1,N]"))
        return args[0] if tree.op == "+" and len(args) == 1 else Op(tree.op, args)
    return tree
