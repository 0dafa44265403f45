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
