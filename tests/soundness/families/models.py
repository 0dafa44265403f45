"""Random models: nested definitions, Greek names, unknowns and undefined functions."""

import re
from dataclasses import replace

from tests.soundness.families.writing import COMMON_SHAPES, filled, question, sign, simple
from tests.soundness.oracle.notation import SPELLINGS
from tests.soundness.trial import Trial


def nested(rng):
    """Functions whose bodies use named quantities, which use the functions' arguments."""
    p = rng.choice("pppa")
    definitions = {"D": simple(rng, "p", "a", "b"), "m": simple(rng, "D", rng.choice("pc"))}
    definitions[f"f({p})"] = simple(rng, rng.choice("Dm"), p, "c")
    definitions["g(t)"] = simple(rng, "f(t)", rng.choice(["t", "D", "f(2*t)"]))
    definitions["v(p, c)"] = simple(rng, rng.choice("Dm"), "c", "p")
    quantities = [f"f({p})", "f(c)", "f(2)", f"f'({p})", "f'(b)", f"f({p} + 1) - f({p})", "m"]
    quantities += ["g(p)", "g'(c)", "v(c, p)", "v(a, 1)", "f(f(1))", "f(D)", "f(c) - D"]
    assume = rng.choice([(), (), ("D > 0",), ("c < p",), ("f(c) > 0",)])
    model = {"definitions": definitions, "assume": assume}
    return question(rng, "definitions", model, quantities, "ppabc")


def greek(rng):
    """Each occurrence of a Greek name is spelt at random."""
    names = rng.sample(list(SPELLINGS), 2)
    model = {"definitions": {"Q": simple(rng, *names, "T")}}
    model["assume"] = rng.choice([(), (), (" < ".join(names),), (f"{names[0]} <= 1",)])
    trial = question(rng, "Greek names", model, ["Q", simple(rng, *names), names[0]], names)

    def spelt(text):
        return re.sub(r"\w+", lambda word: rng.choice(SPELLINGS.get(word[0], [word[0]])), text)

    model = {"definitions": {"Q": spelt(model["definitions"]["Q"])}}
    model["assume"] = tuple(map(spelt, trial.model["assume"]))
    derive = tuple(map(spelt, trial.derive))
    return replace(trial, claim=spelt(trial.claim), model=model, derive=derive)


# A condition on u, and all its solutions. A and B stand for formulas in the parameters.
CONDITIONS = [
    ("u == A", ["A"]),
    ("u == A", ["A"]),
    ("2*u == 1", ["1/2"]),
    ("u == sqrt(A)", ["sqrt(A)"]),
    ("u^2 == A", ["sqrt(A)", "-sqrt(A)"]),
    ("u^3 == A", ["max(A, 0)^(1/3) - max(-A, 0)^(1/3)"]),
    ("u*A == 1", ["1/A"]),
    ("1/(u - 1) == A", ["1 + 1/A"]),
    ("exp(u) == A", ["log(A)"]),
    ("u^2 + 1 == 2*A*u", ["A + sqrt(A^2 - 1)", "A - sqrt(A^2 - 1)"]),
    ("(u - A)*(u + b) == 0", ["A", "-b"]),
    ("d(A*u - u^2, u) == b", ["(A - b)/2"]),
    ("gain'(u) == 0", ["(a + b)/2"]),
]
RANGES = ["positive", "positive", "nonnegative", "real", "real"]


def implicit(rng):
    """Unknowns with roots, poles and gaps. The oracle knows each branch as a formula."""
    condition, roots = rng.choice(CONDITIONS)
    values = {"A": rng.choice(["a", "a", "a - 1", "a*b", "a - b", "a/b", "a^2 - 1", "1 - a^2"])}
    branches = [{"u": filled(root, values)} for root in roots]
    parameters = {"a": rng.choice(RANGES), "b": "positive", "u": rng.choice(RANGES)}
    parameters["c"] = rng.choice(["positive", "positive", "(0, u)", "(u, inf)", "(0, a)"])
    model = {"unknowns": ("u",), "conditions": (filled(condition, values),)}
    quantities = ["u", "u", "u", "1/u", "u^2", "u - a", "a*u", "c", "c - u", "a"]
    if "gain" in condition:
        model["definitions"] = {"sales": "a - u", "gain(u)": "(u - b)*sales"}
        quantities += ["sales", "gain(u)"]
    elif rng.random() < 0.2:
        model = {"unknowns": ("u", "v"), "conditions": (*model["conditions"], "v + u == a*b")}
        branches = [branch | {"v": "a*b - u"} for branch in branches]
        parameters["v"] = rng.choice(RANGES)
        quantities += ["v", "v", "u*v"]
    assume = ["u^2 > 1", "u != 0", "u != 1", "u < 1", "a != 1", "a^2 > 1", "u > a"]
    model["assume"] = tuple(rng.sample(assume, rng.choice([0, 1])))
    model["parameters"] = parameters
    return question(rng, "unknowns", model, quantities, "aaab", branches=tuple(branches))


LAWS = [
    ["G(y) > 0", "G(y) > 0", "G(y) < 0", "G(y) >= 0", "G(y) < 1"],
    [
        "G'(y) > 0",
        "G'(y) < 0",
        "G'(y) >= 0",
        "increasing(G(y), y)",
        "decreasing(G(y), y)",
        "G'(y) < 1",
    ],
    [
        "G''(y) > 0",
        "G''(y) < 0",
        "G''(y) <= 0",
        "G''(y) >= 0",
        "convex(G(y), y)",
        "concave(G(y), y)",
    ],
]
EXAMPLES = ["y", "1", "y^2", "y^3 + y", "exp(y)", "exp(-y)", "1/(1 + exp(-y))", "(y - 2)^2 + 1"]
EXAMPLES += ["sqrt(y)", "log(y)", "log(1 + y)", "1/y", "y/(1 + y)", "1 - exp(-y)", "y/2 + 3"]
EXAMPLES += ["1/(1 + (y - 1)^2)", "y + 1/y", "sqrt(1 + y^2)/2", "y - 5", "0"]
GENERAL_CLAIMS = [
    "G(x + w) - G(x) ? w*G'(x)", "G(x) + G(w) ? 2*G((x + w)/2)", "G(x) ? G(w)", "G(2*x) ? 2*G(x)",
    "G(x + 1) ? G(x)", "G'(x) ? 0", "G(x) ? x*G'(x)", "G(x) ? G(w) + G'(w)*(x - w)", "G''(x) ? 0",
    "G(x + 1) - G(x) ? G(w + 1) - G(w)", "G(x + 2) + G(x) ? 2*G(x + 1)", "G(G(x)^2 + 1) ? G(1)",
    "G'(x) ? G'(w)", "G(x) ? 0", "x ? w", "G(x + w) ? G(x) + G(w)", "G(x) - G(w) ? x - w",
]  # fmt: skip


def general(rng):
    """A function known only by its laws, which may come under two heads."""
    laws = [rng.choice(some) for some in rng.sample(LAWS, rng.choice([1, 2, 2, 3]))]
    functions = {"G(y)": tuple(laws)}
    if len(laws) > 1 and rng.random() < 0.25:
        functions = {"G(y)": tuple(laws[1:]), "G(t)": (laws[0].replace("y", "t"),)}
    negatives = rng.random() < 0.3
    assume = ["x < w", "x < w", "G(x) < G(w)", "G(x) <= G(w)", "G'(w) == 0", "G(x) == G(w)"]
    model = {"functions": functions, "real": ("x",) if negatives else ()}
    model["assume"] = tuple(rng.sample(assume, rng.choice([0, 0, 1])))
    examples = tuple({"G(y)": f"{side}({text})"} for text in EXAMPLES for side in ("", "-"))
    if rng.random() < 0.6:
        claim = rng.choice(GENERAL_CLAIMS).replace("?", sign(rng))
    else:
        formula = rng.choice(["G(x)", "G(x)", "x*G(x)", "G(x)^2", "G(x) - x", "G(x + w) - G(x)"])
        claim = f"{rng.choice(COMMON_SHAPES)}({formula}, x)"
    reads_x = any("G" in text and "x" in text for text in (claim, *model["assume"]))
    rest = {"examples": examples, "reads_negatives": negatives and reads_x}
    return Trial("undefined functions", claim, model, **rest)
