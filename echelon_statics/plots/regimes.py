"""Where a model's formulas change from one branch to another, and what to call that place."""

from collections.abc import Iterable
from functools import partial

import numpy as np
import sympy as sp

from echelon_statics.plots.canvas import typeset
from numeric.convolution import Array
from symbolic.algebra.statements import Rel
from symbolic.deadline import OutOfTime, within
from symbolic.evaluate.grids import Cloud
from symbolic.functions import Expr, Kink, parts
from symbolic.language.errors import ClaimError
from symbolic.models.problem import Problem
from symbolic.models.question import Question
from symbolic.search.solving import Unsolved, solved
from symbolic.shorten.shortener import Shortener
from symbolic.typeset.style import math

_SECONDS_FOR_A_LABEL = 2.0
_LONGEST_LABEL = 60  # characters of a condition


def with_equilibria(question: Question, timeout: float) -> Question:
    """The question with its decisions solved, so that they have values to draw."""
    try:
        return within(timeout, partial(solved, question, unique=True))
    except Unsolved as failure:
        raise ClaimError(f"nothing can be drawn. {failure}") from None
    except OutOfTime:
        raise ClaimError(f"the model was not solved within {timeout:g} s") from None


def switches(cloud: Cloud, exprs: Iterable[Expr]) -> dict[Expr, Array]:
    """The switch of each kink in the expressions, which is 0 where a regime ends.

    It is NaN where the kink lies in a branch that is not taken.
    """
    whole = sp.Tuple(*exprs)
    used = {whole: np.ones(cloud.shape, dtype=bool)}
    found: dict[Expr, Array] = {}
    for node in reversed(parts(whole)):
        if (here := used.get(node)) is None or not here.any():
            continue
        inner = [(arg, here) for arg in node.args]
        if isinstance(node, Kink):
            side = np.broadcast_to(cloud.value(node.switch)[0], cloud.shape)
            found[node.switch] = np.where(here, side, found.get(node.switch, np.nan))
            (above, below), tested = node.branches, node.args[0]
            inner = [(above, here & (side >= 0)), (below, here & (side < 0))]
            if tested not in node.branches:
                inner.append((tested, here))
        for arg, where in inner:
            used[arg] = used.get(arg, False) | where
    return found


def boundary_label(problem: Problem, switch: Expr, x: str) -> str:
    """A regime's boundary as an equation, if it has a short one."""

    def shortened() -> str:
        tree = Shortener(problem).comparison(Rel(switch, "=="), sp.Symbol(x))
        equation = math(problem.question, tree)
        return f": {typeset(equation)}" if len(str(equation)) <= _LONGEST_LABEL else ""

    try:
        return "regime boundary" + within(_SECONDS_FOR_A_LABEL, shortened)
    except (OutOfTime, ClaimError):
        return "regime boundary"
