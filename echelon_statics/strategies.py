"""Hypothesis strategies, for properties of serial systems in your own test suite."""

from itertools import accumulate
from typing import TYPE_CHECKING, Any

from numeric.system import System

if TYPE_CHECKING:
    from hypothesis.strategies import SearchStrategy

__all__ = ["systems"]

MAX_STAGES = 50


def systems(
    *, model: str | None = None, demand: str | None = None, stages: int | tuple[int, int] = (1, 4)
) -> "SearchStrategy[System]":
    """Valid systems with positive parameters, each solved in milliseconds.

    `model` is "R" or "RQ" and `demand` is "poisson" or "compound"; None draws both. `stages` is
    a number, or the least and the most. A failing system shrinks toward one stage and values of 1.
    """
    try:
        from hypothesis import strategies as st
    except ImportError:
        raise ImportError(
            "strategies need Hypothesis: pip install 'echelon-statics[hypothesis]'"
        ) from None
    if model not in (None, "R", "RQ"):
        raise ValueError(f"model must be 'R', 'RQ' or None, not {model!r}")
    if demand not in (None, "poisson", "compound"):
        raise ValueError(f"demand must be 'poisson', 'compound' or None, not {demand!r}")
    least, most = _stage_range(stages)

    def number(low: int, high: int) -> "SearchStrategy[float]":
        """Two digits times a power of ten from `low` to `high`."""
        parts = st.tuples(st.integers(10, 99), st.integers(low, high))
        return parts.map(lambda pair: float(f"{pair[0]}e{pair[1] - 1}"))

    @st.composite
    def drawn(draw: st.DrawFn) -> System:
        stage = st.tuples(number(-2, 1), number(-2, 0), st.integers(1, 4))
        h, L, ratios = zip(*draw(st.lists(stage, min_size=least, max_size=most)), strict=True)
        fields: dict[str, Any] = {"b": draw(number(-2, 4)), "lam": draw(number(-1, 1))}
        if (model or draw(st.sampled_from(("R", "RQ")))) == "R":
            fields["q"] = _batches(draw(st.integers(1, 20)), ratios)
        else:
            fields["k"] = draw(number(-2, 2))
        if (demand or draw(st.sampled_from(("poisson", "compound")))) == "poisson":
            return System(h=h, L=L, **fields)
        if draw(st.booleans()):
            return System(h=h, L=L, beta=draw(st.integers(2, 9)) / 10, **fields)
        weights = [*draw(st.lists(st.integers(0, 9), min_size=1, max_size=5)), 1]
        return System(h=h, L=L, size_pmf=[x / sum(weights) for x in weights], **fields)

    return drawn()


def _stage_range(stages: object) -> tuple[int, int]:
    ends = tuple(stages) if isinstance(stages, tuple | list) else (stages, stages)
    whole = [end for end in ends if type(end) is int]
    if len(ends) != 2 or len(whole) != 2 or not 1 <= whole[0] <= whole[1] <= MAX_STAGES:
        raise ValueError(
            f"stages must be a number from 1 to {MAX_STAGES}, or the least and the most, "
            f"not {stages!r}"
        )
    return whole[0], whole[1]


def _batches(first: int, ratios: tuple[int, ...]) -> list[int]:
    """Each batch is a multiple of the one before, until they pass 500."""
    return list(accumulate(ratios[1:], lambda q, n: q * n if q < 500 else q, initial=first))
