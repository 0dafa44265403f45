"""Functions in two pieces: min, max, abs, the positive part, their derivatives, and jumps."""

from collections.abc import Sequence
from typing import Any

import sympy as sp
from flint import arb, fmpq

from symbolic.functions.base import Expr, Function, derivative_of, everywhere, library
from symbolic.functions.enclosures import NAN, Value, sign_of


class Kink(Function, abstract=True):
    """The first of its `branches` where `switch` ≥ 0, and the second where it is ≤ 0."""

    bend = 1  # 1 if the kink is convex, −1 if it is concave
    must_be_positive = staticmethod(everywhere)
    lemmas = ()  # a proof takes the two sides in turn

    @property
    def switch(self) -> Expr:
        return self.args[0] - self.args[1]

    @property
    def branches(self) -> tuple[Expr, Expr]:
        first, second = self.args
        return (first, second) if self.bend > 0 else (second, first)

    def derivative(self, x: Expr) -> Expr:
        """In a symbol, not in an argument: the chain rule is inside the branches."""
        return Pick(self.switch, *(derivative_of(branch, x) for branch in self.branches))

    def _eval_derivative(self, x: Expr) -> Expr:
        return self.derivative(x)

    @classmethod
    def enclose(cls, args: Sequence[Value], wide: bool) -> Value:
        return cls.ball(*args)


def _larger(first: Value, second: Value) -> Value:
    side = sign_of(first - second)
    if side is None:
        return arb(first).max(second)
    return first if side >= 0 else second


class Max(Kink):
    spelling, pretty, latex = "max", "max", r"\max"
    arity = 2
    ball, floats, in_sympy = staticmethod(_larger), library("numpy", "maximum"), sp.Max


class Min(Kink):
    spelling, pretty, latex = "min", "min", r"\min"
    arity, bend = 2, -1
    floats, in_sympy = library("numpy", "minimum"), sp.Min

    @staticmethod
    def ball(first: Value, second: Value) -> Value:
        return -_larger(-first, -second)


class Abs(Kink):
    spelling, pretty, latex = "abs", "abs", r"\operatorname{abs}"
    floats, in_sympy = library("numpy", "abs"), sp.Abs

    @property
    def switch(self) -> Expr:
        return self.args[0]

    @property
    def branches(self) -> tuple[Expr, Expr]:
        return self.args[0], -self.args[0]

    @staticmethod
    def ball(u: Value) -> Value:
        return _larger(u, -u)


class Pos(Kink):
    spelling, pretty, latex = "pos", "pos", r"\operatorname{pos}"
    legend = "the positive part, max(·, 0)"

    @property
    def switch(self) -> Expr:
        return self.args[0]

    @property
    def branches(self) -> tuple[Expr, Expr]:
        return self.args[0], sp.S.Zero

    @staticmethod
    def ball(u: Value) -> Value:
        return _larger(u, fmpq(0))

    @staticmethod
    def floats(u: Any) -> Any:
        return Max.floats(u, 0.0)

    @staticmethod
    def in_sympy(u: Expr) -> Expr:
        return sp.Max(u, 0)


class Pick(Kink):
    """The derivative of a kink. It jumps, and at the jump stands for both one-sided values."""

    spelling, pretty, latex = "pick", "pick", r"\operatorname{pick}"
    arity = 3

    @classmethod
    def eval(cls, *args: Expr) -> Expr:
        _, above, below = args
        return above if above == below else None

    @property
    def switch(self) -> Expr:
        return self.args[0]

    @property
    def branches(self) -> tuple[Expr, Expr]:
        return self.args[1], self.args[2]

    @staticmethod
    def ball(switch: Value, above: Value, below: Value) -> Value:
        return above if switch > 0 else below if switch < 0 else NAN

    @staticmethod
    def floats(switch: Any, above: Any, below: Any) -> Any:
        import numpy as np

        return np.where(switch >= 0, above, below)

    @staticmethod
    def in_sympy(switch: Expr, above: Expr, below: Expr) -> Expr:
        return sp.Piecewise((above, switch >= 0), (below, True))


class Where(Pick):
    """where(u, a, b) is a if u ≥ 0, and b if u < 0. Only the branch taken need be defined.

    It may jump, so every rule that refuses to move across a `Pick` refuses this too.
    """

    spelling, pretty, latex = "where", "where", r"\operatorname{where}"
    legend = "its second argument if its first is at least 0, and otherwise its third"

    @classmethod
    def eval(cls, *args: Expr) -> Expr:
        switch, above, below = args
        if switch.is_Rational:
            return above if switch >= 0 else below
        return super().eval(*args)

    def derivative(self, x: Expr) -> Expr:
        return Where(self.switch, *(branch.diff(x) for branch in self.branches))

    @staticmethod
    def ball(switch: Value, above: Value, below: Value) -> Value:
        return above if switch >= 0 else below if switch < 0 else NAN
