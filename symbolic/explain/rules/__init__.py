"""The wording of each rule of `kernel.rules`. A test fails if one is missing."""

from symbolic.explain.narrator import Teller
from symbolic.explain.rules import calculus, cases, facts, optima, shapes, signs, structure
from symbolic.explain.rules.plain import plainly

TELLERS: dict[str, Teller] = {
    "evident": signs.evident,
    "identity": signs.identity,
    "interval": signs.interval,
    "z3": signs.z3,
    "absurd": cases.absurd,
    "either": cases.either,
    "cases": cases.cases,
    "split": cases.split,
    "branch": cases.branch,
    "cut": facts.cut,
    "instance": facts.instance,
    "lemma": facts.lemma,
    "substitute": facts.substitute,
    "equal": plainly("We show that neither side exceeds the other."),
    "anchor": calculus.anchor,
    "mean value": calculus.mean_value,
    "limit": calculus.limit,
    "crossing": calculus.crossing,
    "expansion": calculus.expansion,
    "power": plainly("It is enough to compare the bases of the powers.", concluding=True),
    "integrand": calculus.integrand,
    "uphill": calculus.uphill,
    "whole": cases.whole,
    "one_peak": shapes.one_peak,
    "differences": shapes.differences,
    "shape": shapes.shape,
    "fails": shapes.fails,
    "envelope": optima.envelope,
    "topkis": optima.topkis,
    "monotone": structure.monotone,
}
