"""Random claims about two symbols."""

from tests.soundness.families.writing import COMMON_SHAPES, expression, filled, sign
from tests.soundness.oracle.shapes import SIGNED
from tests.soundness.trial import Trial, derivation

ASSUMPTIONS = ["x < y", "x <= 1", "x >= 2", "x != 1", "x*y == 1", "x < 1 or x > 2", "x^2 > y"]
ASSUMPTIONS += ["x + y <= 1", "x >= 0", "x <= 0", "x == y", "abs(x - 1) >= 1/2", "log(x) < 1"]
ASSUMPTIONS += ["sqrt(y - x) >= 0", "max(x, y) <= 2", "y >= 0 and sqrt(-x^2*y) >= 0"]


def setting(rng):
    assume = tuple(rng.sample(ASSUMPTIONS, rng.choice([0, 0, 1, 1, 2])))
    return {"assume": assume, "real": rng.choice([(), (), ("x",), ("x", "y")])}


def comparison(rng, depth=2):
    return f"{expression(rng, depth)} {sign(rng)} {rng.choice(['0', expression(rng, depth - 1)])}"


def compared(rng):
    return Trial("comparison", comparison(rng, rng.choice([2, 2, 3])), setting(rng))


def shaped(rng):
    claim = f"{rng.choice(list(SIGNED))}({expression(rng, rng.choice([2, 2, 3]), 'xxy')}, x)"
    return Trial("shape", f"not {claim}" if rng.random() < 0.15 else claim, setting(rng))


def sloped(rng):
    formula = expression(rng, 2, "xxy")
    if rng.random() < 0.5:
        return derivation("derivative", formula, ["x"], setting(rng))
    return Trial("derivative", f"d({formula}, x) {sign(rng)} 0", setting(rng))


def connected(rng):
    claim = f"{comparison(rng)} {rng.choice(['or', 'or', 'and'])} {comparison(rng, 1)}"
    return Trial("connective", f"not ({claim})" if rng.random() < 0.3 else claim, setting(rng))


def rewritten(rng):
    """School identities, which hold only for some signs of their parts."""
    identity = rng.choice([
        "sqrt(u*v) == sqrt(abs(u))*sqrt(abs(v))", "sqrt(u^2) == u", "sqrt(u/v)*v == sqrt(u*v)",
        "log(u*v) == log(u) + log(v)", "log(u^2) == 2*log(abs(u))", "exp(log(u) - v) <= u",
        "sqrt(u^2*v) >= u*sqrt(v)", "(u^2)^(3/2) == u^3", "log(u/v) <= u/v - 1", "u/v*v == u",
        "max(u, v) + min(u, v) == u + v", "Phi(u) + Phi(-u) == 1", "abs(u*v) == abs(u)*v",
        "Phi_inv(Phi(u)) >= u", "u^2 + v^2 > 2*u*v", "(u^4)^(1/4) == u", "log(1/u) == -log(u)",
    ])  # fmt: skip
    parts = {name: expression(rng, 1) for name in "uv"}
    return Trial("identity", filled(identity, parts), setting(rng))


def kinked(rng):
    """Products with a corner, which moves or vanishes with the other symbols."""
    corner = rng.choice(["max(u, 0)", "min(u, 0)", "abs(u)", "max(u, y)", "min(u, 1)"])
    inside = rng.choice(["x - y*x", "x - y", "y*x - x", "x - 1", "y - 1", "x*y - 1"])
    factor = rng.choice(["1", "x", "(w - 1)", "(w - 1)*x", "(y - 1)*x", "(y - w)"])
    formula = f"{factor}*{filled(corner, {'u': inside})}{rng.choice(['', '', ' + x', ' - w*x'])}"
    model = {"assume": rng.choice([(), (), ("y <= 1",), ("y >= 1",), ("x <= y",)])}
    if rng.random() < 0.25:
        return derivation("corner", formula, ["x"], model)
    return Trial("corner", f"{rng.choice([*COMMON_SHAPES, *SIGNED])}({formula}, x)", model)


def with_constants(rng):
    """The sign of a constant that floats get wrong decides the claim."""
    tiny = f"1e-{rng.randint(6, 25)}"
    constant = rng.choice([
        f"Phi_inv(1 - {tiny}) - {rng.randint(5, 10)}", f"exp({tiny}) - 1 - {tiny}",
        f"log(1 + {tiny}) - {tiny}", f"Phi({rng.randint(6, 12)}) - 1 + {tiny}",
        f"Phi_inv({tiny}) + {rng.randint(5, 10)}", f"loss({rng.randint(5, 10)}) - {tiny}",
    ])  # fmt: skip
    form = rng.choice(["sqrt(x*u)", "abs(x*u) - x*u", "max(x*u, 0)", "sqrt((x*u)^2) + x*u", "x*u"])
    model = {"real": ("x",), "assume": (rng.choice(["x < 0", "x > 0"]),)}
    claim = f"{filled(form, {'u': constant})} {rng.choice(['==', '>', '<=', '>='])} 0"
    return Trial("constant", claim, model)


def composed(rng):
    """Sums, products and powers of monotone parts, some of which change sign or have a pole."""
    parts = ["exp(x)", "log(x)", "sqrt(x)", "Phi(x)", "x", "x - 1", "1 - x", "exp(-x)", "1/x"]
    parts += ["Phi(x) - 1/2", "-exp(x)", "erfc(x)", "pos(x - 1)", "y - x", "log(y)*x", "y", "2"]
    forms = ["u*v", "u*v", "u/v", "u + v", "u - v", "u^v", "u^2", "u^3", "u^(-1)", "u^(-2)", "u^y"]
    forms += ["exp(u*v)", "Phi(1/u)", "max(u, v)", "abs(u)", "log(u)*v", "phi(u)", "loss(u)*v"]
    formula = filled(rng.choice(forms), {name: rng.choice(parts) for name in "uv"})
    shape = rng.choice(["increasing", "decreasing"])
    return Trial("compositions", f"{shape}({formula}, x)", setting(rng))
