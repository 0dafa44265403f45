"""Claims that are true or false by construction, most of them narrowly."""

from fractions import Fraction

from tests.soundness.families.writing import filled
from tests.soundness.trial import Trial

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


def constructed(rng, templates=TEMPLATES):
    family = rng.choice(list(templates))
    known, claim, assume = rng.choice(templates[family])
    values = {"c": Fraction(rng.randint(1, 400), rng.choice([1, 3, 7, 10]))}
    values |= {"e": Fraction(1, 10 ** rng.randint(3, 30)), "B": 10 ** rng.randint(2, 12)}
    model = {"assume": tuple(filled(assume, values).split("; ")) if assume else (), "real": ("x",)}
    return Trial(family, filled(claim, values), model, known=known)
