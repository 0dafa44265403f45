"""The closed forms and all their derivatives, against the paper's formulas written out again."""

from pathlib import Path

import mpmath as mp
import numpy as np
import pytest
import sympy as sp

import echelon_statics as es
from propositions.planning import generated
from propositions.planning.closed import closed_forms
from propositions.planning.gradients import gradient
from symbolic.language.parse import parse
from symbolic.serial import expressions
from symbolic.serial.forms import forms
from symbolic.serial.numpy_source import source

MODELS = [(kind, demand) for kind in ("R", "RQ") for demand in ("poisson", "compound")]
POINT = {"h": [0.75, 0.5, 1.5], "L": [0.5, 1.5, 0.25], "b": 7, "lam": 3, "q": 6, "k": 40}
SIZES = {"mu": 2.5, "sigma": 1.5}


@pytest.fixture(autouse=True)
def many_digits():
    with mp.workdps(80):
        yield


def paper(kind, j, h, L, b, lam, q, k, mu=1, sigma=0):
    """Corollaries 6 and 11, (14) and (16), with the substitutions of §5."""
    h, L = [mp.mpf(x) for x in h], [mp.mpf(x) for x in L]
    b, lam, q, k = map(mp.mpf, (b, lam, q, k))
    local = [sum(h[n:]) for n in range(len(h) + 1)]
    mean, variance = lam * mu * sum(L[:j]), lam * (mu**2 + sigma**2) * sum(L[:j])
    found = {"mean": mean, "variance": variance, "h_local": local[j - 1], "L_tilde": sum(L[:j])}
    found["tau"] = tau = sum(h[n] * lam * mu * sum(L[:n]) for n in range(1, j))
    for side, held in (("l", local[0]), ("u", local[j - 1])):
        omega = (b + local[j]) / (b + held)
        z = mp.sqrt(2) * mp.erfinv(2 * omega - 1)
        found |= {
            f"omega_{side}": omega,
            f"z_{side}": z,
            f"s_{side}": mean + z * mp.sqrt(variance),
            f"c_s_{side}": (b + held) * mp.npdf(z) * mp.sqrt(variance),
            f"q_d_{side}": mp.sqrt(2 * lam * mu * k / (held * omega)),
            f"c_d_{side}": mp.sqrt(2 * lam * mu * k * held * omega),
        }
    q_l, q_u = (q, q) if kind == "R" else (found["q_d_l"], found["q_d_u"])
    low = mean - (1 - found["omega_l"]) * q_l - found["c_s_l"] / (b + local[j])
    high = found["s_u"] - (1 - found["omega_u"]) * q_u
    improved = max(low, found["s_l"] - q / 2)
    found |= {"r_minus": low, "r_plus": high, "r_closed": (low + high) / 2}
    found |= {"r_minus_improved": improved, "r_closed_improved": (improved + high) / 2}
    for suffix, share in (("", 1), ("_corrected", mp.mpf(1) / 2)):
        lower = max(found["c_s_u"], h[-1] * found["omega_u"] * q * share)
        upper = local[0] * found["omega_l"] * q * share + found["c_s_l"]
        if kind == "RQ":
            lower = mp.hypot(found["c_d_u"], found["c_s_u"])
            upper = mp.sqrt(found["c_d_l"] ** 2 + b * local[0] * variance)
        found |= {f"cost_lower{suffix}": lower + tau, f"cost_upper{suffix}": upper + tau}
    return found


def closed(kind, demand):
    return [name for name, form in forms(kind, demand).items() if not form.discrete]


def stage_of(kind, name):
    return 3 if kind == "RQ" or name.startswith("cost") else 2


def difference(kind, name, point, *variables):
    """A derivative by central differences at 80 digits."""

    def moved(*values):
        there = {key: list(x) if key in "hL" else x for key, x in point.items()}
        for variable, value in zip(variables, values, strict=True):
            if "[" in variable:
                there[variable[0]][int(variable[2]) - 1] += value
            else:
                there[variable] += value
        return paper(kind, stage_of(kind, name), **there)[name]

    step = mp.mpf(10) ** -25
    if len(variables) == 1:
        return (moved(step) - moved(-step)) / (2 * step)
    corners = (a * c * moved(a * step, c * step) for a in (1, -1) for c in (1, -1))
    return sum(corners) / (4 * step**2)


def variables_of(kind, demand):
    stages = [f"{letter}[{n}]" for letter in "hL" for n in (1, 2, 3)]
    return [
        "b",
        "lam",
        "q" if kind == "R" else "k",
        *stages,
        *(SIZES if demand == "compound" else ()),
    ]


@pytest.mark.parametrize(("kind", "demand"), MODELS)
def test_every_form_is_the_papers(kind, demand):
    point = POINT | (SIZES if demand == "compound" else {})
    for name in closed(kind, demand):
        j = stage_of(kind, name)
        value = es.lambdify(name, model=kind, demand=demand)(j=j, **point)
        assert value == pytest.approx(float(paper(kind, j, **point)[name]), rel=1e-13), name


@pytest.mark.parametrize(("kind", "demand"), MODELS)
def test_every_first_derivative_matches_differences(kind, demand):
    """This goes through the short formula, so it checks that as well."""
    point = POINT | (SIZES if demand == "compound" else {})
    for name in closed(kind, demand):
        for x in variables_of(kind, demand):
            function = es.lambdify(name, x, model=kind, demand=demand)
            expected = float(difference(kind, name, point, x))
            value = function(j=stage_of(kind, name), **point)
            assert value == pytest.approx(expected, rel=1e-11, abs=1e-20), (name, x)


@pytest.mark.parametrize("name", ["r_minus", "r_plus", "cost_lower", "cost_upper"])
@pytest.mark.parametrize("pair", [("b", "b"), ("b", "h[3]"), ("k", "lam"), ("L[1]", "L[2]")])
def test_second_and_mixed_derivatives_match_differences(name, pair):
    value = es.lambdify(name, *pair, model="RQ")(**POINT)
    assert value == pytest.approx(float(difference("RQ", name, POINT, *pair)), rel=1e-10, abs=1e-20)


@pytest.mark.parametrize("kind", ["R", "RQ"])
@pytest.mark.parametrize("name", ["z_l", "r_minus", "r_plus", "cost_lower", "cost_upper"])
def test_accurate_from_tiny_to_huge_backorder_costs(kind, name):
    ratios = 10.0 ** np.arange(-9, 13, 3)
    for variables in ((), ("b",), ("h[3]",)):
        function = es.lambdify(name, *variables, model=kind)
        values = function(j=stage_of(kind, name), **POINT | {"b": ratios})
        for b, value in zip(ratios, values, strict=True):
            point = POINT | {"b": mp.mpf(b)}
            exact = paper(kind, stage_of(kind, name), **point)[name]
            exact = difference(kind, name, point, *variables) if variables else exact
            assert value == pytest.approx(float(exact), rel=1e-11, abs=0), (variables, b)


@pytest.mark.parametrize("b", [1e-9, 7, 1e12])
@pytest.mark.parametrize("kind", ["R", "RQ"])
def test_solve_reports_the_same_forms(kind, b):
    policy = {"q": [6, 6, 6]} if kind == "R" else {"k": 40}
    system = es.System(h=POINT["h"], L=POINT["L"], b=b, lam=3, **policy)
    for name, values in closed_forms(system).items():
        j = stage_of(kind, name)
        expected = paper(kind, j, **POINT | {"b": b})[name]
        assert values[j - 1] == pytest.approx(float(expected), rel=1e-12), name


@pytest.mark.parametrize("b", [1e-9, 7, 1e12])
@pytest.mark.parametrize("kind", ["R", "RQ"])
def test_the_generated_slopes_keep_their_digits(kind, b):
    policy = {"q": [6, 6, 6]} if kind == "R" else {"k": 40}
    system = es.System(h=POINT["h"], L=POINT["L"], b=b, lam=3, **policy)
    point = POINT | {"b": mp.mpf(b)}
    for name in ("z_l", "r_minus", "r_plus", "cost_lower", "cost_upper"):
        _, slopes = gradient([name], system, stage_of(kind, name))
        for x in ("b", "lam", "h[1]", "h[3]", "L[2]"):
            expected = float(difference(kind, name, point, x))
            assert slopes[x] == pytest.approx(expected, rel=1e-9, abs=1e-40), (name, x)


def test_the_generated_module_is_fresh():
    assert Path(generated.__file__).read_text(encoding="utf-8") == source(), "run `make forms`"


@pytest.mark.parametrize(
    ("kind", "name", "text"),
    [
        ("R", "r_minus", "mean - (1 - omega_l)*q - c_s_l/(b + h[j+1,N])"),
        ("R", "r_closed", "(r_minus + r_plus)/2"),
        ("R", "cost_lower_corrected", "max(c_s_u, h[N]*omega_u*q/2) + tau"),
        ("R", "cost_u", "best_cost(h[1,N], b, lam*L[1,j], q, mu, sigma) + tau"),
        ("RQ", "variance", "lam*(mu^2 + sigma^2)*L[1,j]"),
        ("RQ", "q_d_u", "sqrt(2*lam*mu*k/(h[j,N]*omega_u))"),
    ],
)
def test_a_form_keeps_the_order_in_which_it_is_written(kind, name, text):
    assert forms(kind, "compound")[name].tree == parse(text)


@pytest.mark.parametrize(("i", "case"), [(1, "i < j"), (2, "i == j"), (3, "i > j")])
@pytest.mark.parametrize("x", ["h", "L"])
def test_the_formula_for_every_N_gives_the_derivative_of_one_system(x, i, case):
    formula = es.derive("r_closed", f"{x}[i]", assume=case).expression
    value = es.lambdify(formula)(j=2, i=i, **POINT)
    expected = float(difference("R", "r_closed", POINT, f"{x}[{i}]"))
    assert value == pytest.approx(expected, rel=1e-11, abs=1e-20)


@pytest.mark.parametrize(("kind", "demand"), MODELS)
@pytest.mark.parametrize("j", [2, 3])
def test_the_public_forms_are_the_papers_in_positive_symbols(kind, demand, j):
    point = POINT | (SIZES if demand == "compound" else {})
    numbers = {f"{x}_{n}": value for x in "hL" for n, value in enumerate(point[x], 1)}
    numbers |= {name: value for name, value in point.items() if name not in "hL"}
    values = {sp.Symbol(name, positive=True): value for name, value in numbers.items()}
    here = paper("R", j, **point | {"q": 1}) if (kind, j) == ("RQ", 2) else paper(kind, j, **point)
    found = expressions.forms(kind, demand, stages=3, stage=j)
    assert {"r_minus", "r_plus", "cost_lower", "cost_upper"} <= found.keys()
    for name, expr in found.items():
        expected = paper(kind, 3, **point)[name] if name.startswith("cost") else here[name]
        assert float(expr.subs(values).evalf()) == pytest.approx(float(expected)), name


def test_the_public_forms_of_one_stage_have_the_names_of_section_2():
    b, h = sp.symbols("b h_1", positive=True)
    assert expressions.forms("RQ", stages=1)["omega"] == b / (b + h)


@pytest.mark.parametrize(
    "given", [{"model": "free"}, {"demand": "normal"}, {"stages": 0}, {"stage": 4}, {"stage": "2"}]
)
def test_the_public_forms_name_a_bad_argument(given):
    with pytest.raises(es.ClaimError, match=f"^{next(iter(given))} must be"):
        expressions.forms(**given)
