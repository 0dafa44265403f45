"""A form or a derivative as a NumPy function that keeps its digits in the tails."""

from collections.abc import Callable
from typing import Any

import numpy as np
from numpy.typing import NDArray

from symbolic import functions as fn
from symbolic.algebra.sizes import replaced
from symbolic.evaluate.point import as_keyword, by_our_names
from symbolic.evaluate.tails import compiled
from symbolic.functions import Expr
from symbolic.functions.general import OfLaw
from symbolic.language.errors import ClaimError
from symbolic.language.tree import Call, is_statement, walk
from symbolic.models.problem import Problem, problem_in
from symbolic.models.question import Question
from symbolic.models.theory import theory_of
from symbolic.search.solving import solved
from symbolic.shorten.shortener import Shortener
from symbolic.typeset.style import style_of

BLOCK = 8192
Compiled = tuple[list[str], Callable[..., Any]]  # the names of its arguments, and the function


class Vectorised:
    """Call it with a keyword for each parameter; arrays broadcast.

    For the paper's models `h` and `L` are lists with an entry for each stage, and each entry may be
    an array. `j` is the stage, the last by default, and `i` is the stage of `h[i]` or `L[i]`.
    """

    def __init__(self, question: Question) -> None:
        if is_statement(question.tree) or not theory_of(question).has_formula:
            raise ClaimError("only a quantity in closed form can be made a function")
        self.question = question = solved(question, unique=True)
        self._compiled: dict[object, list[Compiled]] = {}
        if theory_of(question).layout_at({}):  # one system, so bad input is refused at once
            self._compiled[()] = _compile(problem_in(question, {}))

    def __call__(self, /, *positional: Any, **values: Any) -> Any:
        if positional:
            raise TypeError(f"give each value by keyword, as in {self._example()}")
        style = style_of(self.question)
        key, values = style.at_keywords(values)
        if key not in self._compiled:
            self._compiled[key] = _compile(problem_in(*style.sized(*key)))
        for needed, function in self._compiled[key]:
            given = by_our_names(values, needed, self.question.model)
            if not (missing := [name for name in needed if name not in given]):
                result = _in_blocks(function, [np.asarray(given[x], dtype=float) for x in needed])
                break
        else:
            raise ClaimError(f"the function needs a value for {', '.join(missing)}")
        shape = np.broadcast_shapes(*map(np.shape, values.values()))
        return result if shape and np.shape(result) == shape else np.full(shape, result)[()]

    def _example(self) -> str:
        if () not in self._compiled:
            return "f(b=9, lam=16, h=[1, 1], L=[1, 2], ...)"
        return f"f({', '.join(f'{as_keyword(name)}=1.0' for name in self._compiled[()][-1][0])})"


def _in_blocks(function: Callable[..., Any], arrays: list[NDArray[np.float64]]) -> Any:
    """Long arrays go a block at a time, so that the intermediate ones stay in the cache."""
    shapes = {array.shape for array in arrays if array.ndim}
    if len(shapes) != 1 or max(array.size for array in arrays) <= BLOCK:
        return function(*arrays)
    result = np.empty(shapes.pop())
    flat, rows = result.reshape(-1), [a.reshape(-1) if a.ndim else a for a in arrays]
    for start in range(0, flat.size, BLOCK):
        block = slice(start, start + BLOCK)
        flat[block] = function(*(row[block] if row.ndim else row for row in rows))
    return result


def _compile(problem: Problem) -> list[Compiled]:
    """In the unknowns, for a caller who gives them; and with those that have a formula put in."""
    if problem.empty or problem.value.has(fn.Undefined, OfLaw):
        raise ClaimError("the formula has no value here: see its functions and its assumptions")
    derived = (n for n in walk(problem.question.tree) if isinstance(n, Call))
    expr = problem.value
    if any(node.fn in ("d", "elasticity") for node in derived):
        expr = _cancelled(problem, expr)
    found = []
    for variant in dict.fromkeys((expr, replaced(expr, problem.unknowns.solved))):
        needed = sorted(variant.free_symbols, key=str)
        found.append(([x.name for x in needed], compiled(variant, needed)))
    return found


def _cancelled(problem: Problem, expr: Expr) -> Expr:
    """A raw derivative has terms that cancel. The short formula has cancelled them exactly."""
    if isinstance(expr, fn.Pick):
        return expr.func(expr.switch, *(_cancelled(problem, branch) for branch in expr.branches))
    if jumps := fn.parts(expr, fn.Pick):
        sides = (expr.xreplace({jumps[0]: branch}) for branch in jumps[0].branches)
        return jumps[0].func(jumps[0].switch, *(_cancelled(problem, side) for side in sides))
    return problem.reader.quantity(Shortener(problem).tree(expr, exact=True))[0]
