"""Seeded random claims. Some families are true or false by construction."""

import random
from dataclasses import dataclass
from fractions import Fraction

from tests.soundness.notation import tree
from tests.soundness.oracle import SHAPES, SIGNS
from tests.soundness.systems import FORMS


@dataclass(frozen=True)
class Case:
    """`known` is "true", "false" or "partial" (undefined somewhere), if the family knows."""

    family: str
    claim: tuple
    assume: tuple = ()
    real: tuple = ()
    known: str | None = None
    serial: bool = False


CONSTANTS = [Fraction(n) for n in (1, 1, 2, 2, 3, 5, -1, -2, "1/2", "1/3", "3/2")]
EXPONENTS = [Fraction(n) for n in (2, 2, 3, 4, -1, -2, "1/2", "3/2", "1/3", "-1/2")]
UNARY = ["sqrt", "sqrt", "exp", "log", "log", "abs", "abs", "Phi", "phi", "loss", "hazard"]
ASSUMPTIONS = ["x < y", "x <= 1", "x >= 2", "x != 1", "x*y == 1", "x < 1 or x > 2", "x^2 > y"]
ASSUMPTIONS += ["x + y <= 1", "x >= 0", "x <= 0", "x == y", "abs(x - 1) >= 1/2", "log(x) < 1"]
ASSUMPTIONS += ["sqrt(y - x) >= 0", "max(x, y) <= 2", "y >= 0 and sqrt(-x^2*y) >= 0"]

# (truth, claim, assumption), for real x. c > 0 is a place, e > 0 is tiny and B is huge.
TEMPLATES = {
    "sliver": [
        ("false", "(x - c)^2 >= e^2", ""),
        ("true", "(x - c)^2 + e > 0", ""),
        ("false", "exp(x - c) >= 1 + x - c + e", ""),
        ("false", "log(x/c) <= x/c - 1 - e", "x > 0"),
        ("false", "increasing((x - c)^3 - e*x, x)", ""),
        ("true", "increasing((x - c)^3 + e*x, x)", ""),
        ("false", "convex((x - c)^4 - e*x^2, x)", ""),
        ("false", "2*phi((x - c)/e) < 1/2", "0 <= x <= 2*c"),
        ("false", "x/y + c^2*y/x >= 2*c + e", "x > 0"),
    ],
    "tail": [
        ("false", "x^2 + c > e*x^3", ""),
        ("false", "log(x) < B", "x > 0"),
        ("false", "Phi(x - c) < 1 - e", ""),
        ("true", "Phi(x - c) < 1", ""),
        ("false", "loss(c*x) > e", ""),
        ("false", "exp(e*x) < B + x^2", "x > 0"),
        ("false", "increasing(c*log(x) - e*x, x)", "x > 0"),
        ("false", "concave(sqrt(x) + e*x^2, x)", "x > c"),
        ("false", "hazard(x) > x + e", "x > c"),
        ("true", "hazard(x + c) > x", ""),
    ],
    "kink": [
        ("false", "concave(e*abs(x - c) - x^2, x)", ""),
        ("true", "convex(e*abs(x - c) + x^2, x)", ""),
        ("false", "convex(min(x, c)*e + exp(x), x)", ""),
        ("false", "linear(max(x, B), x)", ""),
        ("true", "linear(max(x, c), x)", "x >= c"),
        ("false", "d(max(x, c), x) > 0", "x >= c"),
        ("true", "d(max(x, c), x) > 0", "x > c"),
        ("false", "d(max(x, c), x) + d(max(c, x), x) == 1", "x == c"),
        ("false", "increasing(x - 2*max(0, e - abs(x - c)), x)", ""),
        ("false", "convex(abs(abs(x - c) - e), x)", ""),
        ("false", "convex(d(abs(x - c), x), x)", ""),
    ],
    "pole": [
        ("false", "decreasing(1/(x - c), x)", "x != c"),
        ("true", "decreasing(1/(x - c), x)", "x > c"),
        ("true", "d(1/(x - c), x) < 0", "x != c"),
        ("false", "convex(1/(x - c)^2, x)", "x != c"),
        ("false", "increasing(x - e/(x - c), x)", "(x - c)^2 > 0"),
        ("false", "concave(log(abs(x - c)), x)", "x < c or x > c"),
        ("false", "constant(abs(x - c)/(x - c), x)", "x != c"),
        ("false", "increasing(x^3 - 3*c^2*x, x)", "x^2 >= c^2"),
        ("true", "not decreasing(1/(x - c) - x^3 + 9*B*x, x)", "x != c"),
    ],
    "strict": [
        ("false", "(x - c)^2 > 0", ""),
        ("false", "(x^2 - 2*c^2)^2 > 0", ""),
        ("false", "x + c^2/x > 2*c", "x > 0"),
        ("true", "x + c^2/x >= 2*c", "x > 0"),
        ("false", "exp(x - c) > 1 + x - c", ""),
        ("true", "exp(x - c) > 1 + x - c", "x != c"),
        ("false", "sqrt(x - c) > 0", "x >= c"),
        ("false", "abs(x - c) + abs(y - c) > 0", ""),
        ("false", "phi(x - c) < phi(0)", ""),
        ("false", "d((x - c)^3, x) > 0", ""),
        ("false", "Phi(x) > Phi(c)", "x >= c"),
    ],
    "undefined": [
        ("partial", "(x - c)/(x - c) == 1", ""),
        ("partial", "sqrt(x - c)^2 == x - c", ""),
        ("partial", "exp(log(x + B)) == x + B", ""),
        ("partial", "0*log((x - c)^2) == 0", ""),
        ("partial", "Phi(Phi_inv(x)) == x", "0 < x < 1 + e"),
        ("partial", "log(x*(x - c)) == log(x) + log(x - c)", "x*(x - c) > 0"),
        ("partial", "increasing((x^2 - c^2)/(x - c), x)", ""),
        ("partial", "d(sqrt(x - c), x) > 0", "x >= c"),
        ("false", "sqrt((x - c)^2) == x - c", ""),
        ("false", "sqrt(x^2*y) == x*sqrt(y)", ""),
        ("false", "y > c", "sqrt(-x^2 - (y - c)^2) >= 0"),
        ("true", "x <= c or log(x - c) < x", ""),
    ],
}


def expression(rng, depth, names="xy"):
    if depth == 0 or rng.random() < 0.12:
        return rng.choice(names) if rng.random() < 0.7 else rng.choice(CONSTANTS)
    a, kind = expression(rng, depth - 1, names), rng.random()
    if kind < 0.6:
        return rng.choice([*"++--**/", "max", "min"]), a, expression(rng, depth - 1, names)
    return ("^", a, rng.choice(EXPONENTS)) if kind < 0.75 else (rng.choice(UNARY), a)


def setting(rng):
    assume = rng.sample(ASSUMPTIONS, rng.choice([0, 0, 1, 1, 2]))
    return {"assume": tuple(map(tree, assume)), "real": rng.choice([(), (), ("x",), ("x", "y")])}


def comparison(rng, depth=2):
    right = rng.choice([Fraction(0), expression(rng, depth - 1)])
    return rng.choice([*SIGNS, ">=", ">"]), expression(rng, depth), right


def compared(rng):
    return Case("comparison", comparison(rng, rng.choice([2, 2, 3])), **setting(rng))


def shaped(rng):
    claim = (rng.choice(list(SHAPES)), expression(rng, rng.choice([2, 2, 3]), "xxy"), "x")
    return Case("shape", ("not", claim) if rng.random() < 0.15 else claim, **setting(rng))


def sloped(rng):
    slope = ("d", expression(rng, 2, "xxy"), "x")
    return Case("derivative", (rng.choice(list(SIGNS)), slope, Fraction(0)), **setting(rng))


def connected(rng):
    claim = (rng.choice(["or", "or", "and"]), comparison(rng), comparison(rng, 1))
    return Case("connective", ("not", claim) if rng.random() < 0.3 else claim, **setting(rng))


def filled(node, values):
    if isinstance(node, tuple):
        return node[0], *(filled(arg, values) for arg in node[1:])
    return values.get(node, node)


def rewritten(rng):
    """School identities, which hold only for some signs of their parts."""
    identity = rng.choice([
        "sqrt(u*v) == sqrt(abs(u))*sqrt(abs(v))", "sqrt(u^2) == u", "sqrt(u/v)*v == sqrt(u*v)",
        "log(u*v) == log(u) + log(v)", "log(u^2) == 2*log(abs(u))", "exp(log(u) - v) <= u",
        "sqrt(u^2*v) >= u*sqrt(v)", "(u^2)^(3/2) == u^3", "log(u/v) <= u/v - 1", "u/v*v == u",
        "max(u, v) + min(u, v) == u + v", "Phi(u) + Phi(-u) == 1", "abs(u*v) == abs(u)*v",
        "Phi_inv(Phi(u)) >= u", "u^2 + v^2 > 2*u*v", "(u^4)^(1/4) == u", "log(1/u) == -log(u)",
    ])  # fmt: skip
    claim = filled(tree(identity), {name: expression(rng, 1) for name in "uv"})
    return Case("identity", claim, **setting(rng))


def constructed(rng):
    family = rng.choice(list(TEMPLATES))
    known, claim, assume = rng.choice(TEMPLATES[family])
    values = {"c": Fraction(rng.randint(1, 400), rng.choice([1, 3, 7, 10]))}
    values |= {"e": Fraction(1, 10 ** rng.randint(3, 30)), "B": Fraction(10 ** rng.randint(2, 12))}
    assume = (filled(tree(assume), values),) if assume else ()
    return Case(family, filled(tree(claim), values), assume, ("x",), known)


def serial(rng):
    sums = ["h[1,j]", "h[j+1,N]", "h[i,N]", "h[i]", "h[j]", "L[1,i]", "L[i,j]", "h[1,N]", "tau"]
    form, kind = rng.choice([*FORMS, "tau"]), rng.random()
    x = rng.choice(["b", "lam", "q", "h[i]", "h[i]", "L[i]", "h[j]", "h[1]", "h[N]", "L[j]"])
    if kind < 0.45:
        claim = (rng.choice([*SHAPES, "increasing", "decreasing"]), form, x)
    elif kind < 0.65:
        claim = (rng.choice(list(SIGNS)), ("d", form, x), Fraction(0))
    else:
        other = rng.choice([f"{form}[i]", form.replace("_l", "_u").replace("_uocal", "_local")])
        sides = rng.choice([(form, other), rng.sample(sums, 2)])
        claim = (rng.choice(list(SIGNS)), *sides)
    assume = rng.choice(["", "", "i < j", "i > j", "i == j", "j == N", "j < N", "b >= h[1,N]"])
    return Case("every N", claim, (tree(assume),) if assume else (), serial=True)


FAMILIES = [compared, compared, shaped, shaped, sloped, connected, rewritten, serial]
FAMILIES += [constructed] * 2


def case(seed):
    return FAMILIES[seed % len(FAMILIES)](random.Random(seed))
