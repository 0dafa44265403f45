"""Checks on single fields: each returns the value in its stored form, or names what is wrong."""

import math
from collections.abc import Iterable, Mapping, Set
from fractions import Fraction
from itertools import islice
from numbers import Real
from reprlib import repr as brief

SMALLEST, LARGEST = 1e-100, 1e100


class InvalidSystem(ValueError):
    """A system or policy that cannot be solved. `stage` counts from 1, and may be None."""

    def __init__(self, message: str, field: str = "", stage: int | None = None) -> None:
        super().__init__(message)
        self.field = field
        self.stage = stage


def invalid(field: str, problem: str, stage: int | None = None) -> InvalidSystem:
    """The error `h[2] must not be negative`, with its field and stage attached."""
    label = field if stage is None else f"{field}[{stage}]"
    return InvalidSystem(f"{label} {problem}", field, stage)


def finite(value: object, field: str, stage: int | None = None) -> float:
    if type(value) is not float:
        if type(value) is bool or not isinstance(value, int | Real):
            raise invalid(field, f"must be a number, not {brief(value)}", stage)
        try:
            value = float(value)
        except OverflowError:
            raise invalid(field, f"is too large: the limit is {LARGEST:g}", stage) from None
    if not math.isfinite(value):
        raise invalid(field, f"must be finite, not {value}", stage)
    return value


def nonnegative(value: object, field: str, stage: int | None = None) -> float:
    number = finite(value, field, stage)
    if SMALLEST <= number <= LARGEST:
        return number
    if number == 0:
        return 0.0
    if number < 0:
        raise invalid(field, f"must not be negative, but is {number:g}", stage)
    raise invalid(field, f"is {number:g}, outside the limits {SMALLEST:g} to {LARGEST:g}", stage)


def positive(value: object, field: str) -> float:
    number = finite(value, field)
    if number <= 0:
        raise invalid(field, f"must be positive, but is {number:g}")
    return nonnegative(number, field)


def percentage(number: float) -> float:
    """The share that a percentage stands for, with the digits as typed: 97.3 is 0.973."""
    return float(Fraction(repr(number)) / 100)


def whole(value: object, field: str, stage: int | None, low: int, high: int) -> int:
    """An integer from `low` to `high`; 3.0 counts as 3."""
    number = finite(value, field, stage)
    if not number.is_integer():
        raise invalid(field, f"must be a whole number, not {number}", stage)
    if number < low:
        raise invalid(field, f"must be at least {low:,}, but is {number:.10g}", stage)
    if number > high:
        raise invalid(field, f"is {number:.10g}, above the limit of {high:,}", stage)
    return int(number)


def entries(values: object, field: str, limit: int) -> list[object]:
    """A list of 1 to `limit` entries; a bare number is a list of one."""
    if isinstance(values, list | tuple):
        found = list(values[: limit + 1])
    elif isinstance(values, Real) or getattr(values, "ndim", None) == 0:
        found = [values]
    elif isinstance(values, Iterable) and not isinstance(values, str | bytes | Mapping | Set):
        found = list(islice(values, limit + 1))
    else:
        raise invalid(field, f"must be a list of numbers, not {brief(values)}")
    if not found:
        raise invalid(field, "is empty")
    if len(found) > limit:
        raise invalid(field, f"has more than the limit of {limit:,} entries")
    return found


def probabilities(values: object, field: str, first: int, limit: int) -> tuple[float, ...]:
    """The probabilities of the sizes `first`, `first` + 1, ..., scaled to sum to 1."""
    pmf = tuple(finite(p, field) for p in entries(values, field, limit))
    for size, p in enumerate(pmf, first):
        if not 0 <= p <= 1:
            raise invalid(field, f"gives size {size} the probability {p:g}, outside 0 to 1")
    total = math.fsum(pmf)
    if abs(total - 1) > 1e-6:
        raise invalid(field, f"must sum to 1, but sums to {total:.9g}")
    # Rescaling what already sums to 1 would make a saved system differ from itself.
    return pmf if abs(total - 1) < 1e-15 else tuple(p / total for p in pmf)
