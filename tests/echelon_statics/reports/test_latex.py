"""Each kind of result as LaTeX, compiled."""

import re
import sys

import pytest

import echelon_statics as es
from echelon_statics.cli import main
from symbolic.typeset.escaping import escape

IMPLICIT = es.Model(
    functions={"G(y)": ["G'(y) > 0", "G''(y) > 0"]}, unknowns=["x"], conditions=["G'(x) == p"]
)


@pytest.fixture(scope="module")
def things(awkward):
    return {
        "form": es.derive("r_minus"),
        "cases": es.derive("r_plus", "h[i]"),
        "proved": es.prove("decreasing(r_plus, k)", model="RQ"),
        "repaired": es.prove("increasing(r_plus, sigma)", demand="compound"),
        "implicit": es.prove("increasing(x, p)", model=IMPLICIT),
        "tested": es.prove("r_l <= r_star <= r_u", cases=20),
        "undecided": es.prove("log(x - 1) < x", model="free"),
        "signs": es.table("s_u", "omega_l", parameters=["lam", "h[i]"]),
        "finding": awkward.findings[1],
        "audit": awkward,
        "study": es.study("3.4")[0],
    }


@pytest.mark.parametrize("options", ["10pt", "12pt"])
def test_fragments_compile_one_after_another_in_a_bare_article(things, typeset, options):
    text = typeset("".join(map(es.latex, things.values())), options)
    for expected in ("Proposition 1.", "Proposition 3.", "Counterexample.", "24.55"):
        assert expected in text


def test_a_document_stands_alone(things, typeset):
    assert "Proof." in typeset(es.latex(list(things.values()), document=True))


def test_the_host_s_own_proposition_is_used(things, typeset):
    host = r"\newtheorem{proposition}{Satz}"
    assert "Satz 1." in typeset(host + es.latex(things["proved"]))


def test_the_where_clause_defines_what_is_used_and_no_more(things):
    source = es.latex(things["proved"])
    assert r"\omega^u_{N} = \frac{b}{b + h_{N}}" in source
    assert r"q^u_d = \sqrt{\frac{2 \lambda k}{h_{N} \omega^u_{N}}}" in source
    assert r"\omega^l" not in source


def test_a_derivative_has_its_sign_in_each_case(things):
    cases = es.latex(things["cases"]).split(r"If \(")[1:]
    signs = {case.partition(r"\)")[0]: re.search(r"(. 0)\.", case)[1] for case in cases}
    assert signs == {"i < j": "= 0", "i = j": "< 0", "i > j": "> 0"}


def test_a_sign_table_has_its_signs_and_conditions(things):
    source = es.latex(things["signs"])
    assert r"\(s^u_{j}\) & \({\pm}^{(1)}\) & \({0}\) & \({-}\) & \({+}\)" in source
    assert "(1) Nonnegative if and only if" in source


def test_a_repair_is_stated_and_proved(things):
    source = es.latex(things["repaired"])
    assert r"if and only if \(\omega^u_{j} \ge 1/2\)" in source
    assert source.count(r"\begin{proof}") == 2


def test_a_statement_gives_its_whole_setting(things, awkward):
    statement = es.latex(things["implicit"]).partition(r"\end{proposition}")[0]
    for part in ("G''(y) > 0", "G'(x) = p", "be positive"):
        assert part in statement
    assert r"0 < c \le 1" in es.latex(awkward.findings[0])


def test_names_stay_text(awkward, typeset):
    text = typeset(es.latex(awkward, document=True)).replace(" ", "")
    for name in ("50%&co_1<b>bold</b>$x${#}", "Müller[U+5E93][U+5B58]", r"\input{nothing}"):
        assert name in text


@pytest.mark.parametrize("name", [r"\text{\mu}", r"x_\max", "^a", "x'_a'", r"\input{x}"])
def test_a_latex_name_that_would_stop_tex_is_refused(name):
    with pytest.raises(es.ClaimError, match="latex"):
        es.Model(latex={"x": name})


@pytest.mark.parametrize("name", [r"\bar{c}_{\max}", r"p^{*}_\text{net}", "h'_j"])
def test_a_latex_name_is_used(name, typeset):
    source = es.latex(es.derive("x^3", "x", model=es.Model(latex={"x": name})))
    assert name in source
    typeset(source)


def test_any_character_compiles(typeset):
    points = [*range(0x500), *range(0x1E00, 0x2300), 0xD800, 0xFB01, 0x1F600, sys.maxunicode]
    text = " ".join(f"{chr(n)} a{chr(n)}" for n in points)
    assert "U+1F600" in typeset(rf"\raggedright {escape(text)}")


def test_notebooks_show_mathematics(things):
    for name in ("proved", "repaired", "signs", "finding", "audit"):
        assert "$" in things[name]._repr_markdown_()
    assert "| SSH cost error | 0.09 | 0.09 |" in things["study"]._repr_markdown_()


def test_other_objects_are_refused_by_name():
    with pytest.raises(TypeError, match="not str"):
        es.latex("r_plus")


@pytest.mark.parametrize(
    ("command", "status"),
    [
        (["prove", "x > 1", "--model", "free"], 1),
        (["table", "a/c", "--model", "free"], 0),
        (["check", "12.3/q_d_u"], 0),
        (["study", "3.4"], 0),
        (["derive", "c_s", "b"], 0),
    ],
)
def test_commands_print_fragments_and_documents(command, status, capsys, typeset):
    assert main([*command, "--latex"]) == status
    fragment = capsys.readouterr().out
    typeset(rf"\[{fragment.strip()}\]" if command[0] == "derive" else fragment)
    assert main([*command, "--document"]) == status
    document = capsys.readouterr().out
    assert document.startswith(r"\documentclass")
    typeset(document)
