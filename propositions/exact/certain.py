"""A system evaluated in ball arithmetic: every value that comes back contains the true one."""

from collections.abc import Callable, Mapping
from functools import cache, cached_property

from flint import fmpq

from numeric.certified import duals as balls
from numeric.certified.chain import Chain, Curve, Optimum
from numeric.certified.duals import Scalar, floor, rational, sign, sqrt
from numeric.certified.normal import normal_optimum
from propositions.exact.points import Point, Variable, displaced, keys
from propositions.exact.quantities import Compiler, Quantity
from propositions.model import Model
from symbolic.language.tree import Name
from symbolic.models.question import Question
from symbolic.serial.indices import Index
from symbolic.serial.names import serial
from symbolic.serial.solved import SOLVED

HALF = fmpq(1, 2)


@cache
def _form(kind: str, demand: str, name: str) -> Quantity:
    """The body of a closed form, at the stage j of the place."""
    question = Question(Name("b"), Model(kind=kind, demand=demand))
    return Compiler(question, j=Index("j")).quantity(serial(question).table[name].tree)


class Certain:
    """A `Site`. It must be made and used at one precision."""

    def __init__(
        self, point: Point, tick: Callable[[], None], values: Mapping[str, Scalar] | None = None
    ) -> None:
        self.point, self.tick = point, tick
        self.kind = "R" if "q[1]" in point.values else "RQ"
        if values is None:
            mu, variance = map(rational, point.sizes.moments)
            values = {"mu": mu, "sigma": sqrt(variance)}
            values |= {key: rational(x) for key, x in point.values.items()}
        self._values = values
        self.quantity = cache(self._quantity)
        self._bounding = cache(self._solve_bounding)
        self._local = cache(self._solve_local)
        self._normal = cache(self._solve_normal)

    def total(self, terms: Variable) -> Scalar:
        return sum((self._values[key] for key in terms), balls.rational(0))

    def curve(self, name: str, stage: int, y: int) -> Scalar:
        chain, side = self._chain, name[-1]
        if side in "lu":
            curve = self._bounding(stage, side == "u")[0]
        else:
            curve = self._local(stage) if name == "G" else chain.echelon(stage)[0]
        added = chain.tau(stage) if side in "lu" and name[0] == "C" else 0
        if name.startswith("C_bar"):
            return curve.total(y, chain.q[stage - 1]) + chain.q[stage - 1] * added
        return curve.at(y) + added

    def derivative(
        self, f: Callable[["Certain"], Scalar], variable: Variable, whole: bool
    ) -> Scalar:
        """Exact, since an optimum that is certainly the only one stays optimal nearby."""

        def nearby(step: Scalar) -> Scalar:
            values = {**self._values, **displaced(self._values, variable, step)}
            return f(Certain(self.point, self.tick, values))

        return balls.derivative(nearby)

    @cached_property
    def _chain(self) -> Chain:
        point, values = self.point, self._values
        return Chain(
            h=self._row("h"),
            L=self._row("L"),
            b=values["b"],
            lam=values["lam"],
            q=[*map(int, point.row("q"))] if self.kind == "R" else [1] * point.N,
            k=values["k"] if self.kind == "RQ" else None,
            sizes=[*map(rational, point.sizes or (1,))],
            tick=self.tick,
        )

    def _row(self, name: str) -> list[Scalar]:
        return [self._values[key] for key in keys(name, 1, self.point.N)]

    def _quantity(self, name: str, stage: int) -> Scalar:
        if (entry := SOLVED.get(name)) is None:
            form = _form(self.kind, "compound" if self.point.sizes else "poisson", name)
            return form(self, {"N": self.point.N, "j": stage})
        what, _, which = name.partition("_")
        dear = name.endswith("_u") == (what == "cost")
        if entry.normal or which in ("l", "u"):
            best = self._normal(stage, dear) if entry.normal else self._bounding(stage, dear)[1]
            value = getattr(best, what) + (self.quantity("tau", stage) if what == "cost" else 0)
        elif which == "star":
            value = getattr(self._chain.echelon(stage)[1], what)
        elif which in ("a", "w", "c"):
            value = self._heuristic(what, which, stage)
        else:
            value = self._part(name, stage)
        return fmpq(value) if entry.whole else value

    def _solve_bounding(self, stage: int, dear: bool) -> tuple[Curve, Optimum]:
        h = self._chain.h
        return self._chain.bounding(stage, sum(h[:stage]) if dear else h[stage - 1])

    def _solve_local(self, stage: int) -> Curve:
        chain = self._chain
        rates = [sum(chain.h[i:stage]) for i in range(stage)]
        return chain.local(chain.policy(stage - 1), rates, chain.b + sum(chain.h[stage:]))

    def _solve_normal(self, stage: int, dear: bool) -> Optimum:
        values, h = self._values, self._row("h")
        order = {"q": values.get(f"q[{stage}]", fmpq(1))}
        if self.kind == "RQ" and stage == self.point.N:
            order = {"fixed": values["k"] * values["lam"] * values["mu"]}
        return normal_optimum(
            h=sum(h[:stage]) if dear else h[stage - 1],
            b=values["b"] + sum(h[stage:]),
            mean=self.quantity("mean", stage),
            deviation=sqrt(self.quantity("variance", stage)),
            **order,
        )

    def _part(self, name: str, stage: int) -> Scalar:
        chain, N = self._chain, self.point.N
        if name == "cost_transit":
            return chain.tau(N)
        policy = chain.policy(N)
        if name == "cost_ordering":
            return fmpq(0) if chain.k is None else chain.k * chain.rate / policy[-1][1]
        if name == "backorder_probability":
            return chain.backorder_probability(policy)
        rates, b = {
            "on_hand": ([int(n == stage) for n in range(1, N + 1)], 0),
            "backorders": ([0] * N, 1),
            "cost_backorder": ([0] * N, chain.b),
            "cost_holding": ([sum(chain.h[n:]) for n in range(N)], 0),
        }[name]
        return chain.average(policy, rates, b)

    def _heuristic(self, what: str, rule: str, stage: int) -> Scalar:
        """The rules of §3.4 and §4.3, rounding half up."""
        chain, N, at = self._chain, self.point.N, self.quantity
        if what == "q":
            return -floor(-at("q_d_u", N))
        if what != "r":
            q = [*chain.q]
            if self.kind == "RQ":
                q[-1] = floor(at("q_c" if rule == "c" else "q_u", N))
            policy = [(floor(at(f"r_{rule}", n)), batch) for n, batch in enumerate(q, 1)]
            if what == "cost":
                return chain.cost(policy)
            optimal = policy == chain.policy(N)
            return fmpq(0) if optimal else 100 * (chain.cost(policy) / at("cost_star", N) - 1)
        base_stock = self.kind == "RQ" and stage < N
        if rule == "c" and self.kind == "R":
            improved = sign(chain.b - sum(chain.h)) > 0
            return floor(at("r_closed_improved" if improved else "r_closed", stage) + HALF)
        if rule == "c" and not base_stock:
            return -floor(-at("r_closed", stage))
        h = chain.h[stage - 1]
        gamma = h / (h + sum(chain.h[:stage])) if rule == "w" and not base_stock else HALF
        return floor(gamma * at("r_l", stage) + (1 - gamma) * at("r_u", stage) + HALF)
