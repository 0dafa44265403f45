"""The closed forms of one stage of one chain, written out in its parameters, for use in SymPy."""

import sympy as sp

from symbolic.functions import Expr, Function
from symbolic.language.errors import ClaimError
from symbolic.serial import forms as paper
from symbolic.serial.forms import DEMANDS, MODELS, SINGLE_STAGE

MAX_STAGES = 200


def forms(
    model: str = "R", demand: str = "poisson", stages: int = 3, stage: int | None = None
) -> dict[str, Expr]:
    """Each closed form of the paper by name, as a SymPy expression, at a stage or else the last.

    The symbols are positive, and are named b, lam, q or k, mu, sigma, h_1, L_1, h_2 and so on.
    The cost bounds are those of the whole chain, where q is the last stage's batch. Below its last
    stage model RQ holds base stock, so the forms there are those of q = 1, with no q_d or c_d.

    >>> forms(stages=2, stage=1)["omega_u"]
    (b + h_2)/(b + h_1 + h_2)
    """
    for name, value, known in (("model", model, MODELS), ("demand", demand, DEMANDS)):
        if not isinstance(value, str) or value not in known:
            raise ClaimError(f"{name} must be {' or '.join(map(repr, known))}, not {value!r}")
    N = _whole(stages, "stages", MAX_STAGES)
    j = N if stage is None else _whole(stage, "stage", N)
    table, last = paper.forms(model, demand), _at_stage(model, demand, N, N)
    if j == N:
        here = last
    elif model == "R":
        here = _at_stage("R", demand, N, j)
    else:
        here = {name: x.subs(paper.q, 1) for name, x in _at_stage("R", demand, N, j).items()}
    found = {name: (last if table[name].final else here).get(name) for name in last}
    if N == 1:
        found |= {name: found.get(meant) for name, meant in SINGLE_STAGE.items()}
    return {name: expr for name, expr in found.items() if expr is not None}


def _whole(value: object, name: str, most: int) -> int:
    if isinstance(value, bool) or value not in range(1, most + 1):
        raise ClaimError(f"{name} must be a whole number from 1 to {most}, not {value!r}")
    return range(most + 1).index(value)  # type: ignore[arg-type]


def _at_stage(model: str, demand: str, N: int, j: int) -> dict[str, Expr]:
    rows = {x: sp.symbols(f"{x}_0:{N + 1}", positive=True) for x in ("h", "L")}
    known: dict[Expr, Expr] = {paper.N: sp.Integer(N), paper.j: sp.Integer(j)}

    def total(letter: str, first: int, last: int) -> Expr:
        if letter == "transit":
            return sp.Add(
                *(rows["h"][n] * total("L", first, n - 1) for n in range(first, last + 1))
            )
        return sp.Add(*rows[letter][first : last + 1])

    def written(expr: Expr) -> Expr:
        if isinstance(expr, sp.Indexed):
            ends = [int(written(index)) for index in expr.indices]
            return total(expr.base.name, ends[0], ends[-1])
        if not expr.args:
            return known.get(expr, expr)
        build = expr.in_sympy if isinstance(expr, Function) else expr.func
        return build(*map(written, expr.args))

    closed = [form for form in paper.forms(model, demand).values() if not form.discrete]
    for form in closed:
        known[form.symbol] = written(form.expr)
    return {form.name: known[form.symbol] for form in closed}
