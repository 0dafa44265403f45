"""The trusted base: every fact that a proof may use without proving it. The tests check each one.

Z is a standard normal variable. A lemma holds wherever both of its sides are defined.
"""

from dataclasses import dataclass


@dataclass(frozen=True)
class Lemma:
    name: str
    statement: str
    reason: str
    given: str = ""


_SAMPFORD = "Sampford (1953), Annals of Mathematical Statistics 24, 130-132"

_TABLE = [
    Lemma("normal tail", "Phi(u) < 1", "P(Z > u) is positive"),
    Lemma("normal loss", "loss(u) > 0", "it is the mean of max(Z − u, 0)"),
    Lemma(
        "second normal loss",
        "(1 + u^2)*(1 - Phi(u)) > u*phi(u)",
        "the difference is the mean of max(Z − u, 0)²",
    ),
    Lemma(
        "hazard slope",
        "phi(u)*loss(u) < (1 - Phi(u))^2",
        f"the normal hazard rate has slope below 1: {_SAMPFORD}",
    ),
    Lemma(
        "hazard convexity",
        "loss(u)*(phi(u) + loss(u)) > (1 - Phi(u))^2",
        f"the normal hazard rate is convex: {_SAMPFORD}",
    ),
    Lemma(
        "density bound",
        "phi(u)^2 < Phi(u)*(1 - Phi(u))",
        "φ(u) is the covariance of Z and the indicator of Z > u; apply Cauchy-Schwarz",
    ),
    Lemma("density", "phi(u) == phi(0)*exp(-u^2/2)", "it is the definition of φ"),
    Lemma("density peak", "phi(u) < 2/5", "φ(u) is at most 1/√(2π), and 2π > 25/4"),
    Lemma("exp tangent", "exp(u) >= 1 + u", "exp is convex"),
    Lemma("strict exp tangent", "exp(u) > 1 + u", "exp is strictly convex", "u != 0"),
    Lemma("exp cubic", "exp(u) >= 1 + u + u^2/2 + u^3/6", "Taylor's remainder has an even power"),
    Lemma("log tangent", "log(u) <= u - 1", "log is concave"),
    Lemma("strict log tangent", "log(u) < u - 1", "log is strictly concave", "u != 1"),
    Lemma("density falls", "phi(u) <= phi(v)", "φ(u) falls with u²", "u^2 >= v^2"),
]
for _name, _reason in {
    "exp": "its derivative is positive",
    "log": "its derivative is positive",
    "Phi": "its derivative is the density",
    "Phi_inv": "it is the inverse of Φ",
    "hazard": "its derivative is φ(u) loss(u)/(1 − Φ(u))²",
}.items():
    _TABLE += [
        Lemma(f"{_name} rises", f"{_name}(u) >= {_name}(v)", _reason, "u >= v"),
        Lemma(f"{_name} rises strictly", f"{_name}(u) > {_name}(v)", _reason, "u > v"),
    ]

LEMMAS = {lemma.name: lemma for lemma in _TABLE}

# The discrete bounds are functions of their arguments that a proof knows only by the way they move
# in each: argument → (sign, reason). A step function has no derivative, but at any two points it
# agrees with a smooth function that moves the same way, so the chain rule decides its direction.
_BY_13 = "by (13) the reorder point is the first y at which an average of P(D ≤ y + x) passes ω"
_LARGER = "demand grows in the stochastic order"
_LARGER_SIZES = (
    "a rise in μ is read as sizes that grow in the stochastic order; shifting a little of their "
    "law upward changes the cost by a multiple of C(y − z′) − C(y − z) with z′ > z > 0, which is "
    "not negative at the minimum y of the convex cost C"
)
DISCRETE: dict[str, dict[str, tuple[int, str] | None]] = {
    "reorder_point": {
        "omega": (1, _BY_13),
        "m": (1, f"with more customers in the lead time, {_LARGER}; {_BY_13}"),
        "q": (-1, f"a longer average of rising terms is larger; {_BY_13}"),
        "mu": (1, f"a rise in μ is read as sizes that grow in the stochastic order; {_BY_13}"),
        "sigma": None,
    },
    "best_cost": {
        "h": (1, "the cost of every policy rises with h"),
        "b": (1, "the cost of every policy rises with b"),
        "m": (1, "more customers add an independent whole number to demand, and y may shift by it"),
        "q": (1, "the cost is the mean of the q smallest values of the newsvendor cost"),
        "mu": (1, _LARGER_SIZES),
        "sigma": (1, "a rise in σ is read as sizes that grow in the convex order, and G is convex"),
    },
    "rounded": {"x": (1, "every rounding rule is nondecreasing")},
}
WHOLE_VALUED = ("reorder_point", "rounded")
