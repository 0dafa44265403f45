"""Random games and newsvendors. Their parameters range across the points where bounds bind."""

from dataclasses import replace

from tests.soundness.families.writing import COMMON_SHAPES, sign
from tests.soundness.trial import Trial, derivation


def positive(*names):
    return dict.fromkeys(names, "positive")


def cost_range(rng):
    """Ranges that stop just short of a bound's binding, at it, or past it."""
    return rng.choice(["positive", "(0, a)", "(0, a)", "(0, a/2)", "(0, 0.51*a)", "(0, 1.01*a)"])


def ask(rng, family, model, quantities, interior=()):
    """`interior` has formulas that some quantities take only while no bound binds."""
    f, x, kind = rng.choice(quantities), rng.choice(list(model["parameters"])), rng.random()
    whole = model["parameters"][x].startswith("integer")
    others = [f"{name}.{f}" for name in model.get("scenarios", ()) if f.isidentifier()] * 3
    compared = f"{f} {sign(rng)} {rng.choice([*others, *quantities, '0', '0'])}"
    if kind < 0.25 and interior:
        name, formula = rng.choice(interior)
        claim = f"{name} {rng.choice(['==', '==', '>=', '<='])} {formula}"
    elif kind < 0.5:
        claim = compared
    elif kind < 0.72 or whole:
        claim = f"{rng.choice(COMMON_SHAPES)}({f}, {x})"
    elif kind < 0.82:
        claim = f"d({f}, {x}) {sign(rng)} 0"
    elif kind < 0.87:
        claim = f"threshold({compared}, {x})"
    elif kind < 0.93:
        y = rng.choice([*model["parameters"], "1"])
        claim = f"{compared} {rng.choice(['iff', 'implies'])} {x} {sign(rng)} {y}"
    else:
        return derivation(family, f, [x], model)
    return Trial(family, claim, model)


# A gain in x, and its stationary point. Some are convex, kinked, or have two peaks.
GAINS = [
    ("(a - x - c)*x", "(a - c)/2"),
    ("a*x - c*x^2", "a/(2*c)"),
    ("a*log(1 + x) - c*x", "a/c - 1"),
    ("2*a*sqrt(x) - c*x", "a^2/c^2"),
    ("(x - c)*exp(-x/a)", "a + c"),
    ("(x - c)^2 - a", "c"),
    ("a*min(x, 1) - c*x", "1"),
    ("a*x - x^2 - c*abs(x - 1)", "(a - c)/2"),
    ("a*x - x^2 + c*max(x - 1, 0)", "a/2"),
    ("x^3 - 3*a*x^2 + c", "0"),
    ("3*a^2*x - x^3 + c", "a"),
    ("x^3 - 3*(a + c)*x^2/2 + 3*a*c*x", "min(a, c)"),
]


def one_player(rng):
    gain, stationary = rng.choice(GAINS)
    decision = rng.choice([{"max": "gain"}, {"max": "gain"}, {"min": "-gain"}])
    decision |= rng.choice(
        [{}, {"in": "[0, K]"}, {"in": "[0, 2]"}, {"in": "[1, 3]"}, {"in": "[K, inf)"}]
    )
    if "in" not in decision and rng.random() < 0.5:
        decision["subject_to"] = [rng.choice(["x <= K", "c*x <= K"])]
    model = {"parameters": positive("a", "K") | {"c": cost_range(rng)}}
    model |= {"definitions": {"gain": gain}, "decisions": {"x": decision}}
    model["scenarios"] = {"other": rng.choice([{"x": "1"}, {"c": "a/2"}, {"gain": "a*x - x^2"}])}
    return ask(rng, "one player", model, ["x", "x", "gain"], [("x", stationary)])


def in_a_scenario(rng):
    """Only a scenario decides. Some optima have no formula, and take the sign of a - c."""
    if rng.random() < 0.5:
        gain = rng.choice(["(a - c)*x - x^2 - x^6", "(a - c + 1)*x - x^2 - exp(x) - x^4"])
        decision, stationary = {"in": "real", "interior": True}, "0"
    else:
        decision, (gain, stationary) = {"in": rng.choice(["[0, 2]", "[1, 3]"])}, rng.choice(GAINS)
    model = {"parameters": positive("a") | {"c": cost_range(rng)}}
    model["definitions"] = {"x": "1", "gain": gain}
    model["scenarios"] = {"best": {"x": {"max": "gain"} | decision}}
    quantities = ["best.x", "best.x", "best.gain", "(best.gain - gain)"]
    return ask(rng, "in a scenario", model, quantities, [("best.x", stationary)])


def joint(rng):
    gain = rng.choice(["a*x + c*y - x^2 - y^2", "a*x + c*y - x^2 - y^2 - x*y", "a*x + c*y"])
    gain = rng.choice([gain, gain, "a*log(1 + x) + c*y", "x*y", "a*x + c*y - x^2 - y^2 - 3*x*y"])
    limit = rng.choice([{"subject_to": ["x + y <= K"]}, {"in": "[0, K]"}, {"in": "[0, 1]"}])
    model = {"parameters": positive("a", "K") | {"c": cost_range(rng)}}
    model |= {"definitions": {"gain": gain}, "decisions": {"x, y": {"max": "gain"} | limit}}
    interior = [("x", "a/2"), ("x + y", "K"), ("x", "(2*a - c)/3"), ("x", "(a + c)/5")]
    return ask(rng, "joint decision", model, ["x", "y", "gain", "x + y"], interior)


def duopoly(rng):
    """Firm 2 has the cost c, and stays out once it is high."""
    price = rng.choice(["a - x - y", "a - x - y", "a - x - y/2"])
    definitions = {"price": price, "first": "price*x", "second": "(a - x - y - c)*y"}
    later = rng.choice([1, 2])
    decisions = {"x": {"max": "first"}, "y": {"max": "second", "move": later}}
    parameters = positive("a") | {"c": rng.choice([cost_range(rng), "(0, a/3)", "(0, 0.34*a)"])}
    if rng.random() < 0.3:
        parameters |= positive("K")
        decisions[rng.choice("xy")]["in"] = "[0, K]"
    other = rng.choice([{"y": {"max": "second", "move": 3 - later}}, {"y": "0"}, {"c": "0"}])
    model = {"parameters": parameters, "definitions": definitions, "decisions": decisions}
    model["scenarios"] = {"other": other}
    interior = [("x", "(a + c)/3"), ("y", "(a - 2*c)/3"), ("x", "(a + c)/2"), ("y", "(a - 3*c)/4")]
    return ask(rng, "duopoly", model, ["x", "y", "first", "second", "price"], interior)


def chain(rng):
    """A supplier sets w, a retailer orders q, and in some chains the supplier then sells s."""
    direct = rng.random() < 0.25
    definitions = {"price": "a - q", "retailer": "(price - w)*q", "supplier": "(w - c)*q"}
    decisions = {"w": {"max": "supplier"}, "q": {"max": "retailer", "move": 2}}
    parameters, other = positive("a") | {"c": cost_range(rng)}, {"w": "c"}
    if direct:
        definitions |= {"price": "a - q - s", "supplier": "w*q + (price - c)*s"}
        decisions["s"], other = {"max": "supplier", "move": 3}, {"s": "0"}
        parameters["c"] = rng.choice(["(0, a)", "(0, 3*a/5)", "(0, 0.62*a)"])
    elif rng.random() < 0.6:
        parameters |= positive("K")
        name, limit = rng.choice(
            [("q", "[0, K]"), ("w", "[0, K]"), ("q", "[0, w]"), ("w", "[c, c + K]")]
        )
        decisions[name]["in"] = limit
    model = {"parameters": parameters, "definitions": definitions, "decisions": decisions}
    model["scenarios"] = {"other": other}
    interior = [("w", "(a + c)/2"), ("q", "(a - c)/4"), ("w", "a/2 - c/6"), ("q", "2*c/3")]
    return ask(rng, "chain", model, ["w", "q", "retailer", "supplier", "price"], interior)


def crowd(rng):
    gain, interior = rng.choice([
        ("(a - x - others(x) - c)*x", "(a - c)/(n + 1)"),
        ("(a - x - others(x)/2 - c)*x", "2*(a - c)/(n + 3)"),
        ("a*log(1 + x + others(x)) - c*x", "(a/c - 1)/n"),
        ("(a - x - others(x))*x - c*x^2", "a/(n + 1 + 2*c)"),
    ])  # fmt: skip
    decision = {"max": "gain", "players": "n"} | rng.choice([{}, {}, {"in": "[0, 1]"}])
    parameters = positive("a") | {"c": cost_range(rng), "n": f"integer [{rng.choice('12')}, inf)"}
    model = {"parameters": parameters, "definitions": {"gain": gain}, "decisions": {"x": decision}}
    model["scenarios"] = {"other": {"x": decision | {"players": "n + 1"}}}
    return ask(rng, "identical players", model, ["x", "n*x", "gain"], [("x", interior)])


# A law of demand, and its quantile at (p - c)/p.
DEMANDS = [
    ("uniform(0, m)", "m*(p - c)/p"),
    ("uniform(m, m + s)", "m + s*(p - c)/p"),
    ("uniform(m - s, m + s)", "m - s + 2*s*(p - c)/p"),
    ("normal(m, s)", "m + s*Phi_inv((p - c)/p)"),
    ("exponential(1/m)", "m*log(p/c)"),
    ("lognormal(0, s/(1 + s))", "exp(s/(1 + s)*Phi_inv((p - c)/p))"),
]


def newsvendor(rng):
    law, quantile = rng.choice(DEMANDS)
    parameters = positive("p", *(name for name in "ms" if name in quantile))
    parameters["c"] = rng.choice(["(0, p)", "(0, p)", "(0, p/2)", "(0, 0.51*p)", "positive"])
    gain = rng.choice(["p*E(min(q, D)) - c*q", "-E(c*pos(q - D) + (p - c)*pos(D - q))"])
    limit = rng.choice([{}, {}, {"in": "[0, 1]"}, {"in": "[1, inf)"}])
    model = {"parameters": parameters, "random": {"D": law}, "definitions": {"gain": gain}}
    model["decisions"] = {"q": {"max": "gain"} | limit}
    quantities = ["q", "q", "gain", "E(min(q, D))", "Pr(D <= q)", "E(pos(D - q))"]
    interior = [("q", quantile), ("Pr(D <= q)", "(p - c)/p"), ("q", "E(D)")]
    return ask(rng, "newsvendor", model, quantities, interior)


def moments(rng):
    """Expectations at any level k, inside the range of the law or outside it."""
    law, quantile = rng.choice(DEMANDS)
    parameters = positive(*(name for name in "ms" if name in quantile))
    parameters["k"] = rng.choice(["positive", "real"])
    quantities = ["E(min(k, D))", "E(pos(D - k))", "E(abs(D - k))", "Pr(D > k)", "Var(D)", "E(D)"]
    quantities += ["Var(min(k, D))", "E(D^2)", "E(max(2*D, k))", "Pr(k - D >= 1)", "Var(k*D + 1)"]
    interior = [("E(min(k, D))", "k"), ("Pr(D > k)", "1"), ("E(pos(D - k))", "E(D) - k")]
    model = {"parameters": parameters, "random": {"D": law}}
    return ask(rng, "expectations", model, quantities, interior)


EXAMPLES = ["exponential(1)", "3*weibull(2)", "weibull(1/2)", "weibull(5)", "2*lomax(4)"]
EXAMPLES += ["lognormal(0, 1)", "lognormal(1, 1/4)", "uniform(0, 1)", "beta(2, 3)", "beta(1/2, 1)"]
EXAMPLES += ["beta(3, 1)", "normal(1, 1)", "gumbel(0, 2)"]


def any_law(rng):
    """Demand whose law is known only by its range, and perhaps by a property."""
    table = {"cdf": "F", "pdf": "f", "on": rng.choice(["[0, inf)"] * 4 + ["[0, 1]", "(-inf, inf)"])}
    if table["on"] != "(-inf, inf)":
        table["is"] = rng.sample(["IFR", "IGFR", "log-concave"], rng.choice([0, 1, 1]))
    model = {"parameters": positive("k"), "random": {"D": table}}
    quantities = [
        "E(min(k, D))",
        "E(pos(D - k))",
        "F(k)",
        "k*(1 - F(k))",
        "f(k)/(1 - F(k))",
        "f(k)",
    ]
    quantities += ["k*f(k)/(1 - F(k))", "f(k)/F(k)", "E(pos(D - k))/(1 - F(k))", "E(D)", "k"]
    interior = [("Pr(D > k)", "1 - F(k)"), ("E(min(k, D))", "k*(1 - F(k))"), ("Var(D)", "E(D)^2")]
    if rng.random() < 0.45:
        model["parameters"] = {"p": "positive", "c": rng.choice(["(0, p)", "(0, p/2)", "(0, p]"])}
        model["definitions"] = {"gain": "p*E(min(q, D)) - c*q"}
        model["decisions"] = {"q": {"max": "gain"} | rng.choice([{}, {}, {"in": "[0, 1/2]"}])}
        quantities = ["q", "q", "gain", "c*q", "F(q)", "E(min(q, D))"]
        interior = [("F(q)", "(p - c)/p"), ("q", "E(D)"), ("d(gain, c)", "-q")]
    trial = ask(rng, "any law", model, quantities, interior)
    return replace(trial, examples=tuple({"D": law} for law in EXAMPLES))


def game(claim, known, x, y=None, **parameters):
    decisions = {"x": x, "y": y} if y else {"x": x}
    model = {"parameters": positive("a") | parameters, "decisions": decisions}
    return Trial("ties", claim, model, known=known)


def ties(rng):
    """Several optima or equilibria, or none, often at one value of the parameter alone."""
    k, unit = rng.choice(["1", "2", "(1/3)", "(7/5)"]), {"in": "[0, 1]"}
    linear = {"max": f"(a - {k})*x"}
    matching = {"max": "a*x*y - x/2"} | unit, {"max": "a*x*y - y/2"} | unit
    complements = {"max": "a*x*y - x^2/2"} | unit, {"max": "a*x*y - y^2/2"} | unit
    substitutes = {"max": f"({k} - x - a*y)*x"}, {"max": f"({k} - y - a*x)*y"}
    follower = {"max": f"({k} - x)*y", "move": 2} | unit
    return rng.choice([
        game("x == 0 or x == 1", "false", linear | unit),
        game(f"a >= {k} implies x == 1", "false", linear | unit),
        game(f"a <= {k} implies x == 0", "false", linear | unit),
        game(f"a > {k} implies x == 1", "true", linear | unit),
        game("d(x, a) == 0", "partial", linear | unit),
        game("constant(x, a)", "false", linear | unit),
        game("x >= 0", "partial", linear),
        game("x <= 1", "partial", linear | {"in": "[0, 1)"}),
        game("x <= a", "partial", {"max": f"-(x - a + {k})^2", "in": "(0, inf)"}),
        game("x > 0", "false", {"max": "2*a*x^2 - x^4", "in": "real"}),
        game("x == 0", "false", {"max": f"x^4 - {k}*x^2", "in": "[-a, a]"}),
        game("x == a", "partial", {"max": "3*a^2*x - x^3", "in": "real"}),
        game("x <= a", "false", {"max": "min(x, a)", "in": "[0, 2*a]"}),
        game("x >= 1", "partial", {"max": "-x", "in": "[1, a]"}),
        game("x >= 1", "partial", {"max": "-x", "subject_to": ["x >= 1", "x <= a"]}),
        game("x == 0", "false", *matching),
        game("a > 1 implies x == 1", "false", *matching),
        game("x == 0 or x == 1", "false", *matching),
        game("x == 0 or x == 1", "false", *complements),
        game("a < 1 implies x == 0", "true", *complements),
        game("increasing(x, a)", "false", *complements),
        game("x == y", "false", *substitutes),
        game("x == y", "false", *substitutes, a="(0, 2]"),
        game("x == y", "true", *substitutes, a="(0, 2)"),
        game("x == y", "partial", {"max": "-(x - y - a)^2"}, {"max": "-(y - x)^2"}),
        game(f"x == {k} and y == 1", "true", {"max": "a*x*y"}, follower),
        game(f"x < {k}", "false", {"max": "a*x*y"}, follower),
        game("y == 1", "false", {"max": f"-a*(x - {k})^2"}, follower),
        game("x >= 0", "partial", {"max": "-x", "in": "[0, 2]"}, {"max": "(x - 1)*a*y", "move": 2}),
    ])  # fmt: skip


def envelope(rng):
    """Shapes of an optimum and of its value, where the range may move with the parameter too."""
    gain = rng.choice(
        ["a*x - x^2", "a*x - exp(x) - x^2", "a*log(1 + x) - x^2 - c*x", "a*x - x^4 - c*x"]
    )
    gain = rng.choice(
        [gain, gain, "a*x", "(x - a)^2", "x^2 - a*x", "x/a - x^2", "-abs(x - a) - c*x"]
    )
    limit = rng.choice([
        {"in": "[0, 1]"}, {"in": "[0, a]"}, {"in": "[0, 1/a]"}, {"in": "[a, a + c]"},
        {"in": "[0, 2]", "subject_to": ["a*x <= 1"]}, {"in": "[0, c]"}, {"in": "[-a, 1]"},
    ])  # fmt: skip
    model = {"parameters": positive("a", "c"), "definitions": {"gain": gain}}
    model["decisions"] = {"x": rng.choice([{"max": "gain"}] * 3 + [{"min": "gain"}]) | limit}
    shape = rng.choice(["increasing", "decreasing", "convex", "concave"])
    return Trial("envelope", f"{shape}({rng.choice(['x', 'gain'])}, {rng.choice('aaac')})", model)
