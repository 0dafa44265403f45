"""Long formulas fit the line, by TeX's own measure, and still mean the same."""

import random
import re

import pytest

from symbolic.language.parse import parse
from symbolic.typeset import tex
from symbolic.typeset.blocks import Display, Paragraph, Proof, Table
from symbolic.typeset.breaking import lines
from symbolic.typeset.formulas import Math

TERMS = " + ".join(f"a{n}*x^{n}" for n in range(2, 30))
LEAVES = (
    "x",
    "W",
    "M",
    "lam",
    "c_u",
    "q_star",
    "revenue",
    "12345",
    "0.25",
    "Omega",
    "Müller",
    "库",
)
FORMS = ("{} + {}", "{} - ({})", "({})*({})", "({})/({})", "sqrt({} + {})", "max({}, {})")
FORMS += ("exp({})*log({})", "abs({} - {})", "({})^2 + {}", "d({}, x) - Phi({})", "({})^({})")


def random_formula(rng, depth):
    if depth == 0 or rng.random() < 0.1:
        return rng.choice(LEAVES)
    return rng.choice(FORMS).format(*(random_formula(rng, depth - 1) for _ in range(2)))


def test_a_short_formula_is_left_whole():
    formula = Math(parse("a/b + c >= 0"))
    assert lines(formula) == [formula.latex]


def test_a_sum_breaks_before_a_sign_and_loses_nothing():
    formula = Math(parse(f"y == {TERMS}"))
    first, *rest = lines(formula)
    assert rest and all(line.startswith(r"\quad \quad {}+") for line in rest)
    assert re.sub(r"\\quad|\{\}| ", "", first + "".join(rest)) == formula.latex.replace(" ", "")


@pytest.mark.parametrize(
    ("text", "flat"),
    [
        ("(S)/(p*q)", "(S)/(p q)"),
        ("1/(S)", "1/(S)"),
        ("p - (S)", "p-(S)"),
        ("-(S)", "-(S)"),
        ("sqrt(S)", "(S)^{1/2}"),
        ("(S)^3", "(S)^{3}"),
        ("p*(S)", "p(S)"),
        ("((S)/p)^2", "((S)/p)^{2}"),
        ("q/((S)/p)", "q/((S)/p)"),
        ("(S)/p*q", "((S)/p)q"),
        ("x^(S)", r"\operatorname{pow}(x,S)"),
    ],
)
def test_what_is_written_flat_keeps_its_brackets(text, flat):
    def bare(latex):
        return re.sub(r"\\quad|\\Big[lr]?|\\times|\\,|\{\}| ", "", latex)

    shown = bare("".join(lines(Math(parse(text.replace("S", TERMS))))))
    assert shown.replace(bare(Math(parse(TERMS)).latex), "S") == bare(flat)


@pytest.mark.parametrize("size", ["10pt", "12pt"])
def test_random_formulas_fit_displayed_inline_and_in_cells(typeset, size):
    rng = random.Random(1)
    texts = [f"{random_formula(rng, 5)} >= {random_formula(rng, 2)}" for _ in range(40)]
    texts += ["9" * 300, "W" * 120, "sqrt(1 + " * 20 + "x" + ")" * 20, "exp(" * 25 + "x" + ")" * 25]
    formulas = [Math(parse(text)) for text in texts]
    assert sum(len(lines(formula)) > 1 for formula in formulas) > 30
    blocks = [Proof("Proof", [Paragraph(["So ", f, ", and", Display(f)], 3)]) for f in formulas]
    cells = [[[Math(parse(random_formula(rng, 3)))] for _ in range(5)] for _ in range(20)]
    typeset(tex.fragment([*blocks, Table("lcccc", cells[:1], cells[1:])]), size)


def test_a_large_table_continues_with_its_header_and_keeps_every_cell(typeset):
    cells = [[[f"r{row}c{column}"] for column in range(25)] for row in range(90)]
    words = typeset(tex.fragment([Table("l" * 25, cells[:1], cells[1:])])).split()
    assert {cell[0] for row in cells for cell in row} <= set(words)
    assert words.count("r0c1") > 1
    assert words.count("r1c0") > 1
