"""Claims, model files and certificates of any shape: no traceback, no hang, nothing executed."""

import json
import os
import subprocess
import sys
from contextlib import suppress
from functools import cache

import pytest
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st

import echelon_statics as es
from symbolic.language.parse import parse
from symbolic.language.unparse import as_text


def fuzz(examples):
    quiet = {"deadline": None, "suppress_health_check": list(HealthCheck), "database": None}
    return settings(max_examples=examples, derandomize=True, **quiet)


ATOMS = ["x", "y", "b", "q", "0", "1", "2", "0.5", "1e999", "h[i]", "L[1,j]", "h[0]", "h[j,i+1]"]
ATOMS += ["N", "j", "z", "r_l", "r_plus", "tau", "cost_lower", "lambda", "x[1]", "G(x)", "G'(1)"]
CALLS = ["sqrt", "log", "exp", "abs", "Phi", "Phi_inv", "hazard", "max", "d", "convex", "G", "pick"]
SIGNS = [*"+-*/^<>", "==", ">=", "!=", " and ", " or "]
TOKENS = [*ATOMS, *CALLS, *SIGNS, *"()[],.'\"=:;@%{}\\#\n\0 ²Φ≤", "not ", "__import__", " if "]

soup = st.lists(st.sampled_from(TOKENS), max_size=12).map("".join) | st.text(max_size=20)
formulas = st.recursive(
    st.sampled_from(ATOMS),
    lambda inner: (
        st.builds("({}{}{})".format, inner, st.sampled_from(SIGNS[:5]), inner)
        | st.builds("{}({})".format, st.sampled_from(CALLS[:7]), inner)
        | st.builds("{}({}, {})".format, st.sampled_from(CALLS[7:]), inner, inner)
    ),
    max_leaves=4,
)
claims = st.builds("{}{}{}".format, formulas, st.sampled_from(SIGNS[5:10]), formulas)
claims |= st.builds("increasing({}, {})".format, formulas, st.sampled_from(ATOMS))
texts = claims | formulas | soup | st.sampled_from(["positive", "(0, y]", "R", "RQ", "free"])
anything = st.recursive(
    st.none() | st.booleans() | st.integers() | st.floats() | texts,
    lambda inner: st.lists(inner, max_size=3) | st.dictionaries(texts, inner, max_size=3),
    max_leaves=5,
)


@fuzz(400)
@given(soup | claims | formulas)
def test_text_is_refused_or_read_as_it_is_printed(text):
    try:
        printed = as_text(parse(text))
    except es.ClaimError as error:
        assert str(error)
    else:
        assert as_text(parse(printed)) == printed


@fuzz(150)
@given(claims | soup, st.sampled_from(["R", "RQ", "free"]), st.lists(claims, max_size=1))
def test_a_claim_is_refused_or_answered(claim, model, assume):
    with suppress(es.ClaimError):
        laws = {"G(y)": "G'(y) > 0"}
        result = es.prove(claim, model=model, assume=assume, functions=laws, timeout=0.1)
        assert result.verdict in str(result)


heads = st.sampled_from(["x", "y", "u", "G(y)", "G(x, y)", "f(x)", "exp(x)", "1"])
model_files = st.fixed_dictionaries(
    {"claims": st.lists(st.sampled_from(["x > 1", "G(x) > y", "increasing(u, x)"]), max_size=1)},
    optional={
        "model": st.sampled_from(["free", "R", "RQ"]),
        "assume": st.lists(claims, max_size=1),
        "parameters": st.dictionaries(heads, st.builds("(0, {})".format, formulas), max_size=1),
        "definitions": st.dictionaries(heads, formulas, max_size=2),
        "functions": st.dictionaries(heads, claims, max_size=1),
    },
)
KEYS = ["version", "name", "model", "claims", "latex", "demand", "stages", "stage", "assume"]
KEYS += ["real", "parameters", "definitions", "functions", "unknowns", "conditions"]


@fuzz(200)
@given(model_files, st.dictionaries(st.sampled_from(KEYS), anything, max_size=1))
def test_a_model_file_is_refused_or_audited(tmp_path_factory, document, damage):
    path = tmp_path_factory.getbasetemp() / "model.json"
    path.write_text(json.dumps(document | damage), encoding="utf-8")
    try:
        audit = es.check(path, timeout=0.1, workers=1)
    except ValueError as error:
        assert str(error)
    else:
        assert str(audit)


@fuzz(100)
@given(st.sampled_from(KEYS), soup, st.binary(max_size=4))
def test_damaged_toml_is_refused_or_read(tmp_path_factory, key, value, tail):
    path = tmp_path_factory.getbasetemp() / "model.toml"
    path.write_bytes(f"{key} = ['{value}']\n".encode() + tail)
    try:
        assert isinstance(es.read_model(path), es.Model)
    except ValueError as error:
        assert "model.toml" in str(error)


@cache
def certificates():
    free = ["convex(max(x, 1/x), x)", "x^2 >= x", "log(1 + x) > x - x^2/2", "not convex(x^2, x)"]
    results = [es.prove(claim, model="free") for claim in free]
    results += [es.prove(claim) for claim in ("increasing(r_plus, b)", "increasing(z_l, h[i])")]
    results += [es.prove("G(x) > 1", model="free", functions={"G(y)": "G(y) > 0"})]
    return [json.dumps(result.certificate) for result in results]


def slots(value):
    """Each container in a JSON value, with each of its keys."""
    if isinstance(value, dict | list):
        for key in value if isinstance(value, dict) else range(len(value)):
            yield value, key
            yield from slots(value[key])


@fuzz(500)
@given(st.integers(0, 6), st.integers(0, 10**6), anything | formulas, st.booleans())
def test_a_damaged_certificate_is_refused_or_still_true(which, place, value, drop):
    stored = json.loads(certificates()[which])
    verdict, found = stored["verdict"], list(slots(stored))
    container, key = found[place % len(found)]
    container[key] = value
    if drop:
        del container[key]
    try:
        assert es.verify(stored, timeout=20).verdict == verdict
    except es.InvalidCertificate as error:
        assert str(error)
    except ValueError as error:
        assert key in ("format", "version"), error


@pytest.mark.parametrize(
    "code", ["open({!r}, 'w')", "__import__('os').mkdir({!r})", "(lambda: open({!r}, 'w'))()"]
)
def test_nothing_is_executed(tmp_path, code):
    text = code.format(str(tmp_path / "made")) + " > 0"
    for attempt in (
        lambda: es.prove(text, model="free"),
        lambda: es.prove("x > 0", model="free", assume=text),
        lambda: es.prove("u > 0", model="free", define={"u": text}),
        lambda: es.verify(json.loads(certificates()[0]) | {"claim": text}),
    ):
        with pytest.raises(ValueError):
            attempt()
    assert not list(tmp_path.iterdir())


def chain(first, link, head="a{}"):
    """Forty definitions, each made from the one before."""
    links = {head.format(n): link.replace("@", f"a{n - 1}") for n in range(1, 41)}
    return {"define": {head.format(0): first} | links}


PAST_THE_LIMITS = [
    ("9**9**9**9 > x", {}),
    ("1e999999999 > x", {}),
    ("(" * 3000 + "x" + ")" * 3000 + " > 0", {}),
    ("(" * 1000 + "x" + ")" * 1000 + " > 0", {}),
    ("-" * 3000 + "x > 0", {}),
    ("x^" * 1500 + "x > 0", {}),
    ("((x^1000)^1000)^1000 > 0", {}),
    ("f(f(f(f(9)))) > x", {"define": {"f(x)": "x^1000"}}),
    ("a40 > 1", chain("9", "@*@")),
    ("a40 > 1", chain("x", "@*(@ + 1)")),
    ("a40 > 1", chain("x", "exp(@) + log(@)")),
    ("a40(x) > 1", chain("x", "@(x) + @(x + 1)", "a{}(x)")),
    ("a40(x) > 1", chain("x + exp(x)", "@(@(x))", "a{}(x)")),
]
STALLING = [
    "(a + b + c + e + f + g)^900 > (a + b)^900",
    "18^0.987654321987*x > x",
    "exp(10^900*log(9))*x > x",
    "exp(exp(exp(exp(exp(9))))) > x/(1 + x)",
    "sqrt(Phi(-10^900)*x + phi(10^900)) > x^2 - x",
    "sqrt(x + sqrt(y + sqrt(z + sqrt(x*y + sqrt(x + z + sqrt(y + 2))))))^999 > x^499",
    "sqrt(x^120 - y^120) + log(x^60*z^60 - w^120) > 0",
    "x^60*y^2 + y^60*z^2 + z^60*w^2 + w^60*x^2 + 1 >= x^13*y^11*z^12*w^13 + x*y*z*w/1000",
    "d(exp(x^x^x)/log(1 + x^x), x, x, x, x, x, x, x, x) > 0",
]
CAPPED = """
import json, sys
if sys.platform == "linux":
    import resource
    resource.setrlimit(resource.RLIMIT_DATA, (2**30, 2**30))
import echelon_statics as es
for claim, options in json.load(sys.stdin):
    try:
        print(es.prove(claim, model="free", **options).verdict)
    except es.ClaimError as error:
        print("refused:", error)
"""


def capped(asked):
    """The answers of a process with 1 GB. One that hangs is stopped, and fails the test."""
    done = subprocess.run(
        [sys.executable, "-c", CAPPED],
        input=json.dumps(asked),
        env=os.environ | {"OPENBLAS_NUM_THREADS": "1"},
        capture_output=True,
        text=True,
        timeout=90,
    )
    assert done.returncode == 0, done.stderr
    answers = done.stdout.splitlines()
    assert len(answers) == len(asked)
    return answers


def test_what_is_past_a_limit_is_refused_by_that_limit():
    for answer in capped(PAST_THE_LIMITS):
        assert answer.startswith("refused:") and "limit" in answer


def test_claims_built_to_stall_a_library_come_back():
    answers = capped([(claim, {"timeout": 0.5}) for claim in STALLING])
    assert set(answers) <= {"proved", "refuted", "undecided"}


def test_a_time_limit_gives_undecided():
    result = es.prove(STALLING[-1], model="free", timeout=0.01)
    assert result.verdict == "undecided"
    assert "time limit" in str(result)
