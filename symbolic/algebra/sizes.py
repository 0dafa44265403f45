"""Powers and substitutions within limits.

SymPy multiplies out a power of a number in one call that no time limit can interrupt.
"""

from collections.abc import Mapping
from functools import lru_cache

import sympy as sp

from symbolic.algebra.polynomials import TooLarge
from symbolic.algebra.values import Values
from symbolic.functions import Expr, Function, Power

MAX_POWER_BITS = 200_000
CONFIRMING_BITS = 2_048
MAX_ROOT, MAX_ROOT_BITS = 12, 200


def bits(number: Expr) -> int:
    return int(max(number.p.bit_length(), number.q.bit_length()))


@lru_cache(maxsize=4096)
def size(expr: Expr) -> int:
    """The number of nodes when the expression is written out."""
    return 1 + sum(map(size, expr.args))


def raised(base: Expr, exponent: Expr) -> Expr:
    """A rational power. A high root of a number stays as written, or SymPy would factor it."""
    if not exponent.is_Integer:
        _confirm_signs(base)
    kept, rest = [], []
    for factor in sp.Mul.make_args(base):
        number, inner = factor.args if factor.is_Pow else (factor, sp.S.One)
        if number.is_Rational and abs(number) not in (0, 1):
            if bits(number) * abs(inner * exponent) > MAX_POWER_BITS:
                raise TooLarge
            hard = inner.q * exponent.q > MAX_ROOT or bits(number) > MAX_ROOT_BITS
            if exponent.q > 1 and (hard or _trips_sympy(abs(number), inner * exponent)):
                kept.append(Power(abs(number), inner * exponent))
                factor = sp.sign(number) ** inner
        rest.append(factor)
    return sp.Mul(*kept, sp.Mul(*rest) ** exponent) if kept else base**exponent


def _trips_sympy(number: Expr, exponent: Expr) -> bool:
    """SymPy 1.14 fails on the root of some numbers, such as 1499999999 × 1500000001."""
    try:
        number**exponent
    except ValueError:
        return True
    return False


def _confirm_signs(base: Expr) -> None:
    """To split a root, SymPy signs a sum such as √2 − 1 in floats. Balls must agree with it."""
    for factor in sp.Mul.make_args(base):
        if factor.is_Pow:
            _confirm_signs(factor.base)
        elif factor.is_Add:
            for term in factor.args:
                _confirm_signs(term)
            if factor.is_number and not factor.has(Function):
                believed = {1: factor.is_positive, 0: factor.is_zero, -1: factor.is_negative}
                sign = Values({}, CONFIRMING_BITS).sign(factor)
                for side, holds in believed.items():
                    if holds is not None and (sign is None or holds != (side == sign)):
                        raise TooLarge


def replaced(expr: Expr, values: Mapping[Expr, Expr]) -> Expr:
    """The expression with its symbols replaced, all at once."""
    done = dict(values)

    def visit(node: Expr) -> Expr:
        if node not in done:
            args = tuple(map(visit, node.args))
            done[node] = (
                node if args == node.args else (raised if node.is_Pow else node.func)(*args)
            )
        return done[node]

    return visit(expr)
