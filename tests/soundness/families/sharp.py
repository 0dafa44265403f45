"""Sharp inequalities in one symbol. Each is true at t = 0, and false for every t > 0."""

from tests.soundness.families.writing import filled, sign
from tests.soundness.trial import Trial

# (claim, range of x). Each fails only far in a tail, very near an end, or where its sides touch.
SHARP = [
    ("exp(x) >= 1 + x + (1 + t)*x^2/2", "x > 0"),
    ("exp(x) >= 1 + x + x^2/2 + (1 + t)*x^3/6", "x > -1"),
    ("exp(-x) <= 1 - x + (1 - t)*x^2/2", "x >= 0"),
    ("log(1 + x) >= x - (1 - t)*x^2/2", "0 < x < 1"),
    ("log(1 + x) >= (2 + t)*x/(2 + x)", "x > 0"),
    ("log(x) <= (1 - t)*(x - 1)/sqrt(x)", "x > 1"),
    ("log(x) <= (20 - t)*x^(1/20)/exp(1)", "x > 0"),
    ("x*log(x) >= t - exp(-1)", "0 < x < 1"),
    ("(1 + 1/x)^x < exp(1) - t", "x > 0"),
    ("(x + 1/2 - t)*log(1 + 1/x) > 1", "x > 0"),
    ("x*Phi(-x) < (1 - t)*phi(x)", "x > 0"),
    ("(x^2 + 1 - t)*Phi(-x) > x*phi(x)", "x > 0"),
    ("Phi(-x) <= (1 - t)*exp(-x^2/2)/2", "x > 0"),
    ("Phi(x) <= 1/2 + (1 - t)*phi(0)*x", "x > 0"),
    ("hazard(x) < x + (1 - t)/x", "x > 0"),
    ("hazard(x) < (x + sqrt(x^2 + 4 - t))/2", "x > 0"),
    ("loss(x) > t - x", "x < 0"),
    ("x^2*loss(x) < (1 - t)*phi(x)", "x > 1"),
    ("erf(x) < (2 - t)*x/sqrt(pi())", "x > 0"),
    ("lambertw(x) > (1 + t)*x/(1 + x)", "x > 0"),
    ("lambertw(x) < (1 - t)*log(x)", "x > 3"),
    ("sqrt(x^2 + x) < x + 1/2 - t", "x > 0"),
    ("sqrt(x^2 + x) < -x - 1/2 - t", "x < -1"),
    ("x^33 >= 33*x - 32 + t", "x > 0"),
    ("Phi_inv(x) >= (1 + t)*(x - 1/2)/phi(0)", "1/2 < x < 1"),
    ("(1 - x)*exp(x) < 1 - t", "x != 0"),
    ("increasing(x*Phi(-x)/phi(x) - t*x, x)", "x > 0"),
    ("decreasing(log(1 + x)/x + t*x, x)", "x > 0"),
    ("convex(hazard(x) - t*x^2, x)", "x > 0"),
]


def sharp(rng):
    claim, within = rng.choice(SHARP)
    t = rng.choice(["0", f"1e-{rng.randint(1, 8)}", f"1e-{rng.randint(8, 40)}"])
    model = {"assume": (within,), "real": ("x",)}
    return Trial("sharp", filled(claim, {"t": t}), model, known="true" if t == "0" else "false")


def powers(rng):
    """High powers, whose order turns on the sign of the base and on which side of 1 it lies."""
    m, n = (rng.choice([2, 3, 32, 33, 55, 64, -3, -40, "(1/3)", "(41/2)", "w"]) for _ in "mn")
    right = rng.choice([f"y^{m}", f"y^{m}", f"y^{n}", f"x^{n}", "1", "x", "0"])
    assume = rng.sample(["x < y", "x <= y", "x < 1", "y > 1", "y < 1", "x > -1", "x < 0"], 2)
    model = {"assume": tuple(assume), "real": rng.choice([(), ("x",), ("x", "y")])}
    return Trial("powers", f"x^{m} {sign(rng)} {right}", model)
