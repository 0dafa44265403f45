"""Random formulas and claims, as text."""

import re

from tests.soundness.oracle.notation import SIGNS
from tests.soundness.oracle.shapes import SIGNED
from tests.soundness.trial import Trial, derivation

CONSTANTS = ["1", "1", "2", "2", "3", "5", "(-1)", "(-2)", "(1/2)", "(1/3)", "(3/2)"]
EXPONENTS = ["2", "2", "3", "4", "(-1)", "(-2)", "(1/2)", "(3/2)", "(1/3)", "(-1/2)"]
UNARY = ["sqrt", "sqrt", "exp", "log", "log", "abs", "abs", "Phi", "phi", "loss", "hazard"]
COMMON_SHAPES = [*SIGNED, "increasing", "decreasing", "increasing", "decreasing"]


def filled(text, values):
    """The text with each name replaced by its value, in brackets."""
    return re.sub(r"\w+", lambda w: f"({values[w[0]]})" if w[0] in values else w[0], text)


def expression(rng, depth, names="xy", unary=UNARY):
    if depth == 0 or rng.random() < 0.12:
        return rng.choice(names) if rng.random() < 0.7 else rng.choice(CONSTANTS)
    a, b = (expression(rng, depth - 1, names, unary) for _ in "ab")
    kind = rng.random()
    if kind < 0.47:
        return f"({a} {rng.choice('++--**/')} {b})"
    if kind < 0.6:
        return f"{rng.choice(['max', 'min'])}({a}, {b})"
    return f"({a}^{rng.choice(EXPONENTS)})" if kind < 0.75 else f"{rng.choice(unary)}({a})"


def simple(rng, *names):
    """A formula such as a paper would hold, in some of the names."""
    forms = ["A + B", "A - B", "A*B", "A/B", "A - K*B", "(A - B)*C", "A*B + C", "A/(B + K)"]
    forms += ["A^2*B", "A*B - K", "sqrt(A*B)", "A*exp(-B)", "K*A", "A - K", "A^2 - K*B", "A"]
    order = [*rng.sample(names, len(names)), *rng.choices(names, k=2)]
    values = dict(zip("ABC", order, strict=False)) | {"K": rng.choice("1123")}
    return re.sub("[ABCK]", lambda letter: values[letter[0]], rng.choice(forms))


def sign(rng):
    return rng.choice([*SIGNS, ">=", ">", "<=", "<"])


def question(rng, family, model, quantities, variables, **rest):
    """A comparison, a shape or a derivative of the quantities."""
    f, x, kind = rng.choice(quantities), rng.choice(variables), rng.random()
    if kind < 0.3:
        claim = f"{f} {sign(rng)} {rng.choice([*quantities, '0', '1'])}"
    elif kind < 0.6:
        claim = f"{rng.choice(COMMON_SHAPES)}({f}, {x})"
    elif kind < 0.68:
        claim = f"not {rng.choice(COMMON_SHAPES)}({f}, {x})"
    elif kind < 0.82:
        claim = f"d({f}, {x}) {sign(rng)} 0"
    else:
        again = [rng.choice(variables)] if rng.random() < 0.2 else []
        return derivation(family, f, [x, *again], model, **rest)
    return Trial(family, claim, model, **rest)
