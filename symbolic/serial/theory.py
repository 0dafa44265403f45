"""The paper's system as a theory: its cases, its names, and the laws of what has no formula."""

from collections.abc import Iterator, Mapping
from functools import cached_property

import sympy as sp

from symbolic.algebra.statements import signed
from symbolic.functions import derivative_of, undefined
from symbolic.language.tree import Name, Op, names, walk
from symbolic.models.laws import Law
from symbolic.models.question import Question
from symbolic.models.theory import Layout, Size, Theory
from symbolic.serial import optimum
from symbolic.serial.discrete import DISCRETE
from symbolic.serial.indices import LAST
from symbolic.serial.names import serial
from symbolic.serial.stages import Cases, StageLayout, cases_of, concrete
from symbolic.serial.sums import SerialTranslator


class SerialTheory(Theory):
    @cached_property
    def cases(self) -> Cases:
        return cases_of(self.question)

    def layouts(self) -> list[Layout]:
        return list(self.cases.layouts)

    def layout_at(self, size: Size) -> Layout | None:
        return concrete(size) if self.cases.admits(size) else None

    def translator(self, layout: Layout) -> SerialTranslator:
        assert isinstance(layout, StageLayout)
        return SerialTranslator(self.question, layout)

    def laws(self, arities: Mapping[str, int]) -> Iterator[Law]:
        own = serial(self.question)
        for name, arity in arities.items():
            if name in DISCRETE and own.discrete:
                yield from discrete_laws(name, arity)
        if own.optima:
            yield from optimum.laws(own.kind)

    def parameter(self, symbol: str) -> str:
        name = super().parameter(symbol)
        return "L" if name == "transit" else name

    def reads_alike(self, other: Question) -> bool:
        here, there = serial(self.question), serial(other)
        return (here.stages, here.j) == (there.stages, there.j)

    def narrowing(self) -> list[Op]:
        return list(self.cases.narrowing)

    def readings(self) -> list[str]:
        own = serial(self.question)
        typed = (n for tree in self.question.typed for n in walk(tree) if isinstance(n, Name))
        names_j = any("j" in (node.id, *names(*node.index)) for node in typed)
        if own.kind == "R" and own.j == LAST and names_j:
            return ["A cost bound is at the last stage, so j is N here."]
        return []

    @property
    def has_formula(self) -> bool:
        own = serial(self.question)
        return not (own.discrete or own.optima)


def discrete_laws(function: str, arity: int) -> Iterator[Law]:
    moves = list(DISCRETE[function].items())[:arity]
    formals = tuple(sp.Symbol(name) for name, _ in moves)
    applied = undefined(function, (0,) * arity)(*formals)
    for formal, (name, move) in zip(formals, moves, strict=True):
        if move:
            slope = signed(derivative_of(applied, formal), move[0])
            yield Law(f"{function} in {name}", formals, (), slope, move[1], function)
