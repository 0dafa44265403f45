"""Special functions, limits, integrals, equations, thresholds, whole numbers and peaked shapes."""

from tests.soundness.families import formulas
from tests.soundness.families.near_misses import constructed
from tests.soundness.families.writing import (
    COMMON_SHAPES,
    expression,
    filled,
    question,
    sign,
    simple,
)
from tests.soundness.trial import Trial

SPECIAL = ["lambertw", "lambertw", "erf", "erfc", "pos", "pos", "exp", "log"]

# As in near_misses.py: (truth, claim, assumptions), for real x. c > 0, e is tiny and B is huge.
FUNCTIONS = [
    ("partial", "lambertw(x)^2 >= 0", ""),
    ("partial", "lambertw(x)*exp(lambertw(x)) == x", "x > -exp(-1) - e"),
    ("true", "lambertw(x)*exp(lambertw(x)) == x", "x > -1/3"),
    ("false", "lambertw(x*exp(x)) == x", "x > -1 - e; x != -1"),
    ("false", "lambertw(x) < x", "x > -1/3"),
    ("false", "lambertw(x) < B", "x > 0"),
    ("false", "erf(x - c) < 1 - e", ""),
    ("true", "erf(x) + erfc(x) == 1", ""),
    ("false", "concave(erf(x), x)", "x > -e"),
    ("false", "erfc(x) <= exp(-x^2)", "x > -e"),
    ("false", "pos(x - c) > 0", "x >= c"),
    ("false", "increasing(where(x - c, x - e, x), x)", ""),
    ("false", "convex(where(x - c, x^2 + e, x^2), x)", ""),
    ("false", "where(x - c, 0, 1) == 1", "x <= c"),
    ("true", "where(x - c, sqrt(x - c), log(1 + c - x)) >= 0", ""),
    ("partial", "where(x, log(x), 0) <= abs(x)", ""),
    ("partial", "d(where(x - c, 1, 0), x) == 0", ""),
]
LIMITS = [
    ("true", "limit((c*x + y)/(x + 1), x, inf) == c", ""),
    ("false", "limit((c*x + y)/(x + 1), x, inf) > c", ""),
    ("false", "limit(y*x/(y*x + 1) + e, x, inf) == 1", ""),
    ("false", "limit(exp(x*t) - 1, t, inf) == -1", "x <= 0"),
    ("false", "limit(x*t/(1 + x*t), t, inf) == 1", "x >= 0"),
    ("false", "limit(y^t, t, inf) == 0", "y <= 1"),
    ("false", "limit(x/(x + t), t, 0) == 1", "x >= 0"),
    ("false", "limit((1 + c/t)^t, t, inf) == 1", ""),
    ("partial", "limit(abs(x - c)/(x - c), x, c) == 1", ""),
    ("partial", "limit(1/(x - c), x, c) > 0", ""),
    ("partial", "limit(e*x + 1/x, x, inf) == 0", ""),
    ("false", "1/x > e", "x > 0"),
    ("false", "log(1 + 1/x) > 1/(x + 1) + e", "x > 0"),
    ("true", "log(1 + c/x) > c/(x + c)", "x > 0"),
    ("false", "log(1 + 1/x) > 1/(x + 1/2 - e)", "x > 0"),
    ("true", "Phi(-x) < phi(x)/x", "x > 0"),
    ("false", "Phi(-x) < phi(x)/x", "x != 0"),
    ("false", "Phi(-x) < phi(x)/(x + e)", "x > 0"),
    ("false", "Phi(-x) > phi(x)*x/(x^2 + 1 - 1/B)", "x > 0"),
    ("false", "x*exp(-x) > e", "x > 1"),
    ("false", "x*(x - c)*exp(-x) >= 0", "x >= 0"),
    ("false", "x*(x - e)*exp(-x) >= 0", "x >= 0"),
    ("false", "x*log(x) <= -e", "0 < x < 1/2"),
    ("false", "1/(x - c) > 0", "x > 0; x != c"),
    ("false", "exp(1 + e) > exp(1) + 3*e", ""),
    ("false", "y^65 <= 1", "y < 1 + e"),
    ("false", "x^65 >= -1", "x < 1"),
]
INTEGRALS = [
    ("true", "integral(exp(-c*t), t, 0, inf) == 1/c", ""),
    ("false", "integral(exp(-c*t), t, 0, inf) == 1/c + e", ""),
    ("false", "integral(exp(-t^2), t, 0, x) >= 0", "x > -e"),
    ("false", "integral(exp(-t^2), t, 0, x) > 0", "x >= 0"),
    ("false", "integral(t^2, t, c, x) <= integral(t^2 + 1, t, c, x)", ""),
    ("partial", "integral(1/t^2, t, -1, y) == -1 - 1/y", ""),
    ("partial", "integral(1/t, t, 1, inf) > 0", ""),
    ("partial", "integral(1/t, t, 0, y) > 0", ""),
    ("partial", "integral(t, t, -inf, inf) == 0", ""),
    ("partial", "integral(exp(-x*t), t, 0, inf) == 1/x", "x != 0"),
    ("partial", "integral(exp(-x*t), t, 0, inf) > 0", ""),
    ("partial", "integral(sqrt(t), t, 0, x) >= 0", ""),
    ("false", "d(integral(x*t, t, 0, x), x) == x^2", ""),
    ("true", "d(integral(x*t, t, 0, x), x) == 3*x^2/2", ""),
    ("false", "integral(abs(t - c), t, 0, y) == c*y - y^2/2", ""),
    ("false", "integral(where(t - c, 1, 0), t, 0, y) == y", "y > c"),
    ("false", "d(integral(where(t - y, 1, 0), t, 0, c), y) == 0", "y < c"),
    ("false", "integral(y, y, 0, y) == y^2", ""),
]
EQUATIONS = [
    ("false", "x > 0", "x^2 == c"),
    ("false", "x == sqrt(y)", "x^2 == y"),
    ("true", "x^4 == y^2", "x^2 == y"),
    ("false", "y == c", "x*y == c*x"),
    ("false", "y == 1", "(x - c)*y == x - c"),
    ("false", "x != c", "(x - c)*(x^2 - 2) == 0"),
    ("true", "x^2 < 2 + e", "x^4 == 4"),
    ("false", "x^2 < 2", "x^4 == 4"),
    ("false", "x^2 < 2 - e", "x^4 == 4"),
    ("true", "x^4 - x == 1", "x^4 == x + 1"),
    ("false", "x > 1", "x^4 == x + 1"),
    ("true", "x >= 0", "sqrt(y) == x"),
]
THRESHOLDS = [
    ("true", "threshold(x > c, x)", ""),
    ("true", "threshold(x^3 + y*x > c, x)", ""),
    ("false", "threshold(x^2 > c, x)", ""),
    ("false", "threshold(x > c, x)", "x > c"),
    ("false", "threshold(x > y, x)", "x < B"),
    ("false", "threshold(exp(x) > y - e, x)", ""),
    ("false", "threshold(Phi(x) > y, x)", "y <= 1"),
    ("false", "threshold((x - c)^3 > e*(x - c), x)", ""),
    ("false", "threshold(x*(y - 1) > 1, x)", ""),
    ("false", "threshold(1/(x - c) > 1, x)", "x != c"),
    ("false", "x > c iff x >= c", ""),
    ("false", "x^2 > c^2 iff x > c", ""),
    ("true", "x^3 > c^3 iff x > c", ""),
    ("false", "x > c - e implies x > c", ""),
    ("true", "x > 2 or x > 3 implies x > 1", ""),
    ("false", "x < 0 or x > 3 implies x > 1", ""),
]
PEAKS = [
    ("true", "quasiconcave(phi(x - c), x)", ""),
    ("true", "logconcave(Phi(x - c), x)", ""),
    ("false", "unimodal((x - c)^3 - e*x, x)", ""),
    ("true", "quasiconcave((x - c)^3, x) and quasiconvex((x - c)^3, x)", ""),
    ("false", "quasiconcave((x - c)^4, x)", ""),
    ("false", "quasiconcave(abs(x - c), x)", ""),
    ("false", "quasiconcave(e*abs(x - c) - (x - c)^2, x)", ""),
    ("false", "quasiconvex(1/(x - c), x)", "x != c"),
    ("false", "unimodal(phi(x) + e*phi(x - 30), x)", ""),
    ("false", "unimodal(x*exp(-x) + e*x, x)", "x > 0"),
    ("false", "logconcave(phi(x) + e, x)", ""),
    ("false", "logconcave(-exp(-x^2), x)", ""),
    ("false", "logconcave((x - c)^2, x)", "x != c"),
    ("false", "logconcave(exp(e*abs(x - c) - x^2), x)", ""),
]


def special(rng):
    if rng.random() < 0.35:
        return constructed(rng, {"special functions": FUNCTIONS})
    f, g = (expression(rng, 2, "xxy", SPECIAL) for _ in "fg")
    if rng.random() < 0.25:
        f = f"where({simple(rng, 'x', 'y')}, {expression(rng, 1)}, {expression(rng, 1)})"
    return question(rng, "special functions", formulas.setting(rng), [f, f, g], "x")


# Positive on x > 0, and each with an expansion at both ends that some other one nearly matches.
TAILS = ["1/x", "1/(x + y)", "1/(x + 1)", "log(1 + 1/x)", "log(1 + y/x)", "exp(-x)", "exp(-y*x)"]
TAILS += ["Phi(-x)", "phi(x)/x", "phi(x)*x/(x^2 + 1)", "loss(x)", "hazard(x) - x", "x*exp(-x)"]
TAILS += ["sqrt(x + y) - sqrt(x)", "1/(2*sqrt(x))", "(1 - exp(-x))/x", "log(1 + x)/x", "erfc(x)"]
TAILS += ["x/(x + y)", "1 - exp(-x)", "(1 + y/x)^x", "x*log(1 + y/x)", "x^2*exp(-y*x)"]


def tails(rng):
    """Pairs of functions that meet at 0 or at infinity."""
    f, g = rng.sample(TAILS, 2)
    assume = rng.choice([(), (), ("x > 1",), ("y <= 1",), ("y >= 1",), ("x < 1",)])
    return Trial("tails", f"{f} {rng.choice(['<', '<=', '>'])} {g}", {"assume": assume})


def limits(rng):
    if rng.random() < 0.45:
        return constructed(rng, {"limits": LIMITS})
    f, g = rng.sample(TAILS, 2)
    formula = rng.choice([f, f, f"({f})/({g})", f"{f} - ({g})", f"x*({f})"])
    value = rng.choice(["0", "0", "1", "y", "1/y", "1/2", "exp(y)"])
    limit = f"limit({formula}, x, {rng.choice(['inf', 'inf', '0', '1'])})"
    return Trial("limits", f"{limit} {rng.choice(['==', '==', sign(rng)])} {value}")


def integrals(rng):
    if rng.random() < 0.45:
        return constructed(rng, {"integrals": INTEGRALS})
    f = rng.choice([simple(rng, "t", "x", "y"), "exp(-t^2)", "exp(-x*t)", "t*exp(-t)", "(x - t)^2"])
    low, high = rng.choice(["0x", "0x", "xy", "1x", "01", "y1"])
    if "exp(-" in f and rng.random() < 0.4:
        high = "inf"
    integral = f"integral({f}, t, {low}, {high})"
    model = {"assume": rng.choice([(), (), ("x < y",), ("x >= 1",)])}
    return question(rng, "integrals", model, [integral, integral, f"{integral} - x"], "xxy")


def equations(rng):
    if rng.random() < 0.3:
        return constructed(rng, {"equations": EQUATIONS})
    forms = ["w == u", "w^2 == u", "w*x == u", "(x - 1)*w == u", "w^3 + w == u", "w*(w - 1) == u"]
    assume = [filled(rng.choice(forms), {"u": simple(rng, "x", "y")})]
    assume += rng.choice([[], [], ["x + y == 1"], ["x*y == 2"], ["x < y"], ["x^2 + y^2 == 1"]])
    model = {"assume": tuple(assume), "real": rng.choice([(), ("w",), ("w", "x"), ("w", "x", "y")])}
    right = rng.choice(["0", "1", "x", simple(rng, "x", "y")])
    return Trial("equations", f"{simple(rng, 'w', 'x')} {sign(rng)} {right}", model)


def thresholds(rng):
    if rng.random() < 0.35:
        return constructed(rng, {"thresholds": THRESHOLDS})
    left = f"{simple(rng, 'x', 'y')} {sign(rng)} {rng.choice(['0', '1', 'y', 'x^2'])}"
    right = f"x {sign(rng)} {rng.choice(['1', 'y', '1/y', '2*y'])}"
    claim = rng.choice(
        [f"threshold({left}, x)"] * 2 + [f"{left} iff {right}", f"{left} implies {right}"]
    )
    return Trial("thresholds", claim, formulas.setting(rng))


def whole(rng):
    """Claims that may hold at whole numbers and fail between them, or the reverse."""
    forms = ["(n - 1)*(n - 2)", "(2*n - 5)^2", "n/(n + a)", "n/(n + 1)^2", "n*exp(-n/2)", "a^n"]
    forms += ["(n - a)^2", "1/(2*n - 5)", "abs(2*n - 3)", "n^2 - 3*n", "n + 6/n", "n*m - n - m"]
    forms += ["2*n - 2*m - 1", "n - m", "n^2 - 2*m^2", "(n - 2)^3 - n", "(1 + 1/n)^n", "1/n"]
    parameters = {"a": rng.choice(["positive", "(0, 1)", "(0, 3/2]"])}
    parameters["n"] = "integer " + rng.choice(
        ["[1, inf)", "[2, inf)", "(1, inf)", "[1, 3]", "(a, inf)"]
    )
    parameters["m"] = "integer " + rng.choice(["[1, n]", "[1, n)", "[2, inf)"])
    f = rng.choice(forms)
    shape = rng.choice([*COMMON_SHAPES, "quasiconcave", "quasiconvex"])
    claim = rng.choice([f"{shape}({f}, n)", f"{f} {sign(rng)} {rng.choice('0015')}"])
    return Trial("whole numbers", claim, {"parameters": parameters})


def peaks(rng):
    if rng.random() < 0.35:
        return constructed(rng, {"peaked shapes": PEAKS})
    shape = rng.choice(["quasiconcave", "unimodal", "quasiconvex", "quasiconvex", "logconcave"])
    formula = rng.choice([expression(rng, 2, "xxy"), rng.choice(TAILS), simple(rng, "x", "x", "y")])
    return Trial("peaked shapes", f"{shape}({formula}, x)", formulas.setting(rng))
