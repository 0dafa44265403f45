"""Laws of random variables, such as `1 + 10*weibull(2)`, and what `on` and `is` say of them."""

from functools import cache

import numpy as np
from scipy import stats

from tests.soundness.oracle import notation
from tests.soundness.oracle.point import Point

# Each name's SciPy law: its class, shape, location and scale.
FAMILIES = {
    "uniform": lambda low, high: (stats.uniform, (), low, high - low),
    "normal": lambda mean, deviation: (stats.norm, (), mean, deviation),
    "exponential": lambda rate: (stats.expon, (), 0, 1 / rate),
    "lognormal": lambda mean, deviation: (stats.lognorm, (deviation,), 0, np.exp(mean)),
    "gumbel": lambda location, scale: (stats.gumbel_r, (), location, scale),
    "beta": lambda a, b: (stats.beta, (a, b), 0, 1),
    "weibull": lambda shape: (stats.weibull_min, (shape,), 0, 1),
    "lomax": lambda shape: (stats.lomax, (shape,), 0, 1),
    "birnbaum_saunders": lambda shape: (stats.fatiguelife, (shape,), 0, 1),
    "johnson_su": lambda a, b: (stats.johnsonsu, (a, b), 0, 1),
}


class Mirrored:
    """The law of −X, which SciPy does not offer."""

    def __init__(self, law):
        self.support = lambda: [-end for end in reversed(law.support())]
        self.pdf, self.logpdf = lambda x: law.pdf(-x), lambda x: law.logpdf(-x)
        self.cdf, self.sf = lambda x: law.sf(-x), lambda x: law.cdf(-x)
        self.ppf, self.isf = lambda p: -law.isf(p), lambda p: -law.ppf(p)


def number(node):
    return float(Point({}).value(node))


@cache
def law(node):
    """A named law with numbers for arguments, shifted and stretched."""
    (named,) = notation.calls(FAMILIES, node)

    def with_draw(part, draw):
        if part == named:
            return notation.tree(draw)
        if isinstance(part, tuple):
            return part[0], *(with_draw(arg, draw) for arg in part[1:])
        return part

    shift = number(with_draw(node, "0"))
    stretch = number(with_draw(node, "1")) - shift
    family, shapes, location, scale = FAMILIES[named[0]](*map(number, named[1:]))
    location, scale = shift + stretch * location, stretch * scale
    if scale < 0:
        return Mirrored(family(*shapes, loc=-location, scale=-scale))
    return family(*shapes, loc=location, scale=scale)


def moments(name, cdf):
    """The definitions that come with a general law."""
    texts = {"mean()": "E(X)", "var()": "Var(X)", "1(y)": "E(pos(y - X))"}
    texts["2(y)"] = "E(pos(y - X)^2)/2"
    named = {f"{cdf}_{head}": text.replace("X", name) for head, text in texts.items()}
    return notation.definitions(named)


def breach(table, node):
    """What the table says that is not true of the law, or None."""
    found = law(node)
    ends = {op[0]: number(end) for op, end in notation.limits(table["on"])}
    if not np.allclose(found.support(), (ends.get(">", -np.inf), ends.get("<", np.inf))):
        return f"its range is {found.support()}"
    x = found.ppf(np.linspace(0.001, 0.9999, 200))
    hazard = found.pdf(x) / found.sf(x)
    rising = {
        "IFR": hazard,
        "IGFR": x * hazard,
        "log-concave": -np.diff(found.logpdf(x)) / np.diff(x),
    }
    for word in table.get("is", ()):
        if (np.diff(rising[word]) < -1e-7 * abs(rising[word]).max() - 1e-9).any():
            return f"it is not {word}"
    return None
