"""The instances of lemmas and laws that may bear on a goal."""

import operator
from collections.abc import Iterator
from itertools import permutations, product
from typing import Any

import sympy as sp

from symbolic.algebra.from_sympy import text_of
from symbolic.algebra.polynomials import factors
from symbolic.algebra.statements import Rel, expressions
from symbolic.functions import (
    FUNCTIONS,
    LEMMAS,
    Exp,
    Expr,
    Function,
    Log,
    Phi,
    Phi_inv,
    Power,
    Undefined,
    parts,
    phi,
)
from symbolic.kernel.goals import Goal
from symbolic.models.laws import Law, lemma
from symbolic.models.problem import Problem
from symbolic.search.equations import INVERSES, as_two_logarithms
from symbolic.search.tactics import distributions

Instance = tuple[Law, tuple[Expr, ...]]

LEVELS = 3
MAX_ARGUMENTS = 4
# Each function's bounds, and how one argument is taken relative to another.
_ONE_POINT = {
    "log": (("strict log tangent", "log tangent"), operator.truediv),
    "exp": (("strict exp tangent", "exp tangent", "exp cubic"), operator.sub),
    "Phi": (("normal tail", "normal loss"), operator.sub),
}
_FINER = ("second normal loss", "hazard slope", "hazard convexity")
# The functions that rise strictly, inner ones first, with the argument at which each is known.
_RISING = sorted(
    (f for name, f in FUNCTIONS.items() if f"{name} rises" in LEMMAS and issubclass(f, Function)),
    key=lambda f: {Log: 0, Phi_inv: 1, Exp: 3, Phi: 4}.get(f, 2),
)
_NEUTRAL = {function.spelling: function.exact[0][0] for function in _RISING}


def step_of(instance: Instance) -> dict[str, Any]:
    law, values = instance
    at = {x.name: text_of(value) for x, value in zip(law.variables, values, strict=True)}
    return {"rule": "lemma", "name": law.name, "at": at}


def instances(problem: Problem, goal: Goal, level: int) -> Iterator[Instance]:
    """Level 0 has the first bounds of each function, 1 adds its direction, and 2 all the rest.

    Inner functions come first, since the premises of the outer ones may need them.
    """
    everything = sp.Tuple(*expressions(goal.claim, *goal.facts))
    yield from distributions.instances(everything, level)
    yield from _of_laws(problem, everything, level > 0)
    if level and everything.has(Log):
        yield from _at_sums_of_logs(goal)
    for name, found in _arguments(goal, everything).items():
        yield from _at_one_point(name, found, level == 2, everything.has(Exp, Log))
        if level and found:
            yield from _at_two_points(name, found, level == 2)
            yield from _at_thresholds(name, found, goal)


def _at_one_point(name: str, found: list[Expr], fine: bool, with_exp: bool) -> Iterator[Instance]:
    if name not in _ONE_POINT:
        laws = [lemma(entry.name) for entry in FUNCTIONS[name].lemmas]
        yield from ((law, (u,)) for u in found for law in laws if len(law.variables) == 1)
        return
    titles, less = _ONE_POINT[name]
    normal = fine and name == "Phi"
    points = [v for u in found if not u.is_number for v in (u, less(_NEUTRAL[name], u))]
    points += [less(u, v) for u, v in permutations(found, 2) if fine and not normal]
    for u in dict.fromkeys(points):
        yield from ((lemma(title), (u,)) for title in titles)
        if normal:
            yield from ((lemma(title), (u,)) for title in _FINER)
    if name == "Phi":
        yield from ((lemma("density peak"), (u,)) for u in found)
    if normal:
        for u in found:
            yield lemma("density bound"), (u,)
            if with_exp:
                yield lemma("density"), (u,)
    if normal and found and with_exp:
        yield lemma("density peak"), (sp.S.Zero,)
    if fine and name == "log":
        for u in (u for u in found if u.is_Add and u.has(Exp, Power)):
            yield from ((lemma("log rises strictly"), (u, v)) for v in u.args[:MAX_ARGUMENTS])


def _at_two_points(name: str, found: list[Expr], fine: bool) -> Iterator[Instance]:
    quantiles = name == "Phi" and all(isinstance(u, Phi_inv) for u in found)
    for u, v in permutations(dict.fromkeys([*found, _NEUTRAL[name]]), 2):
        titles = [f"{name} rises strictly", f"{name} rises"] if fine or not quantiles else []
        yield from ((lemma(title), (u, v)) for title in titles)
        if name == "Phi" and fine:
            yield lemma("density falls"), (u, v)
            yield from ((lemma("hazard rises"), pair) for pair in ((u, v), (-u, -v)))


def _at_sums_of_logs(goal: Goal) -> Iterator[Instance]:
    """The algebra splits the logarithm of a product, which the lemmas may need whole.

    A sum of logarithms compares two products. A term beside it may be where the tangent applies.
    """
    algebra = goal.algebra
    for rel in (rel for rel in (goal.claim, *goal.facts) if isinstance(rel, Rel)):
        for factor, _ in factors(algebra.oriented(rel.expr))[1] if rel.expr.has(Log) else ():
            atoms = [algebra.atoms[n] for n in algebra.ring.degrees(factor)]
            if len(logs := [atom.poly for atom in atoms if atom.kind is Log]) < 2:
                continue
            weight = divmod(factor, logs[0])[0]
            terms = sp.Add.make_args(sp.expand_mul(algebra.expr(algebra.make(factor, weight))))
            if len(logs) > 2 and (pair := as_two_logarithms(sp.Add(*terms))):
                name, (u, v) = ("log", pair) if rel is goal.claim else ("exp", map(Log, pair))
                for title, at in product(("rises strictly", "rises"), ((u, v), (v, u))):
                    yield lemma(f"{name} {title}"), at
            beside = [term for term in terms if not (term.has(Log) or term.is_number)]
            if rel is goal.claim and len(beside) == 1:
                rate, rest = beside[0].as_coeff_Mul()
                yield lemma("log tangent"), (abs(rate) * rest,)


def _at_thresholds(name: str, found: list[Expr], goal: Goal) -> Iterator[Instance]:
    """A bound such as x ≤ exp(1) tells of log(x), and log(x) ≤ 1 tells of x."""
    if (kind := FUNCTIONS[name]) not in INVERSES:
        return
    stated = sp.Tuple(*expressions(goal.claim, *goal.facts))
    for threshold in parts(stated, INVERSES[kind])[:MAX_ARGUMENTS]:
        for u in (u for u in found if threshold not in found and not u.has(threshold)):
            for title in (f"{name} rises strictly", f"{name} rises"):
                yield from ((lemma(title), pair) for pair in ((u, threshold), (threshold, u)))


def _arguments(goal: Goal, everything: Expr) -> dict[str, list[Expr]]:
    """The arguments of each function, both as written and as the algebra split them."""
    everything = sp.Tuple(everything, *(atom.base for atom in goal.algebra.atoms))
    found: dict[str, dict[Expr, None]] = {name: {} for name in _NEUTRAL}
    for part in parts(everything, (*_RISING, phi, Power)):
        u = part.args[0]
        if isinstance(part, Power):
            found["log"][u] = found["exp"][part.args[1] * Log(u)] = None
        elif not (isinstance(part, Phi | phi) and -u in found["Phi"]):
            found["Phi" if isinstance(part, phi) else part.spelling][u] = None
    return {name: list(args)[:MAX_ARGUMENTS] for name, args in found.items()}


def _of_laws(problem: Problem, everything: Expr, fine: bool) -> Iterator[Instance]:
    applied = parts(everything, Undefined)
    for law in problem.laws.values():
        reads = list(dict.fromkeys(part.args for part in applied if part.spelling == law.function))
        if reads and len(law.variables) == len(reads[0]):
            yield from ((law, args) for args in reads)
        elif fine:
            yield from ((law, u + v) for u, v in permutations(reads, 2))
