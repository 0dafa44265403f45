"""Functions that are known only by their laws."""

from collections.abc import Sequence
from functools import cache
from typing import Any

import sympy as sp

from symbolic.functions.base import Expr, Function, everywhere
from symbolic.functions.enclosures import NAN, Value


class Undefined(Function, abstract=True):
    """A function of a model, differentiated `orders` times in each argument. It has no values."""

    must_be_positive = staticmethod(everywhere)

    def fdiff(self, argindex: int = 1) -> Expr:
        orders = tuple(n + (place == argindex) for place, n in enumerate(self.orders, 1))
        return undefined(self.spelling, orders)(*self.args)

    @classmethod
    def enclose(cls, args: Sequence[Value], wide: bool) -> Value:
        return NAN

    @classmethod
    def in_sympy(cls, *args: Expr) -> Expr:
        formals = [sp.Dummy(f"x{n}") for n in range(1, len(args) + 1)]
        applied = sp.Function(cls.spelling)(*formals)
        derived = applied.diff(*zip(formals, cls.orders, strict=True))
        return derived.subs(dict(zip(formals, args, strict=True)))

    def __reduce_ex__(self, protocol: Any) -> Any:
        return _applied, (self.spelling, self.orders, self.args)


@cache
def undefined(name: str, orders: tuple[int, ...]) -> Any:
    label = f"{name}[{','.join(map(str, orders))}]"
    return type(label, (Undefined,), {"spelling": name, "orders": orders}, abstract=True)


def _applied(name: str, orders: tuple[int, ...], args: tuple[Expr, ...]) -> Expr:
    return undefined(name, orders)(*args)
