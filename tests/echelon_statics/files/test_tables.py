import pytest

from echelon_statics import read_system, read_systems
from echelon_statics.files import delimited
from numeric.system import System

HEADER = "name,b,lam,k,h1,h2,L1,L2,q1,q2\n"
CAFE = "Café,9.5,16,,0.5,0.25,1,2,3,6\n"
SHOP = "shop,39,1200,20,1.125,,0.5,,,\n"
CLEAN = HEADER + CAFE + SHOP
EXPECTED = [
    System(name="Café", h=[0.5, 0.25], L=[1, 2], b=9.5, lam=16, q=[3, 6]),
    System(name="shop", h=1.125, L=0.5, b=39, lam=1200, k=20),
]
GERMAN = CLEAN.replace(",", ";").replace(".", ",")


@pytest.fixture
def saved(tmp_path):
    def save(text, encoding="utf-8"):
        path = tmp_path / "table.csv"
        path.write_bytes(text.encode(encoding))
        return path

    return save


VARIANTS = {
    "clean": CLEAN,
    "decimal commas": GERMAN,
    "thousands points": GERMAN.replace("1200", "1.200"),
    "thousands commas": CLEAN.replace("1200", '"1,200"'),
    "thousands spaces": GERMAN.replace("1200", "1\u202f200,00"),
    "tabs": CLEAN.replace(",", "\t"),
    "sep line": "sep=;\n" + GERMAN,
    "title": 'Stock plan, "2024\n\n' + CLEAN,
    "empty rows": HEADER + "\n,,,,,,,,,\n" + CAFE + "\n" + SHOP + "\n\n",
    "comment and header again": HEADER + CAFE + "# second, cheaper batch\n" + HEADER + SHOP,
    "spellings": "Name, B ,Lambda,k_N,H_1,h[2],L₁,Lead time 2,Q 1,q_2\n" + CAFE + SHOP,
    "greek": CLEAN.replace("lam", "λ"),
    "whole floats": CLEAN.replace(",3,6", ",3.0,6.00"),
    "currency": CLEAN.replace("9.5", "$9.50").replace("39", "39 €"),
    "local costs": CLEAN.replace("h1,h2", "h'1,h_local_2").replace(",0.5,0.25", ",0.75,0.25"),
    "NA": CLEAN.replace(",,,\n", ",NA,n/a,-\n"),
    "trailing commas dropped": CLEAN.replace(",,,\n", "\n"),
    "pandas index": f",{HEADER}0,{CAFE}1,{SHOP}",
    "text column": f'owner,{HEADER}"Ann,\nBo",{CAFE}Cy,{SHOP}',
    "lists in cells": 'name,b,lam,k,h,L,q\nCafé,9.5,16,,"[0.5, 0.25]",[1 2],"(3,6)"\n'
    "shop,39,1200,20,1.125,0.5,\n",
}


@pytest.mark.parametrize("variant", VARIANTS)
def test_variants_give_the_clean_result(saved, variant):
    assert read_systems(saved(VARIANTS[variant])) == EXPECTED


@pytest.mark.parametrize("newline", ["\r\n", "\r"])
@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-be", "cp1252"])
def test_encodings_give_the_clean_result(saved, encoding, newline):
    assert read_systems(saved(GERMAN.replace("\n", newline), encoding)) == EXPECTED


def test_a_code_page_is_noticed_late_in_a_long_file(saved):
    path = saved(HEADER + SHOP * 3000 + CAFE, "cp1252")
    assert read_systems(path)[-1] == EXPECTED[0]


def test_demand_sizes(saved):
    path = saved("h,L,b,lam,size_pmf1,size_pmf2,size_pmf3\n1,1,9,4,25%,0.75,\n")
    assert read_system(path).size_pmf == (0.25, 0.75)


@pytest.mark.parametrize("name", ["50% & co_1", "<b>", "=1+1", "#1", "007", "NA"])
def test_names_stay_text(saved, name):
    assert read_system(saved(HEADER + CAFE.replace("Café", name))).name == name


@pytest.mark.parametrize(
    ("row", "column", "cause"),
    [
        ("x,nine,16,,1,1,1,2,3,6", "b", "must be a finite number, not 'nine'"),
        ("x,9,NaN,,1,1,1,2,3,6", "Lambda", "must be a finite number"),
        ("x,9,10²,,1,1,1,2,3,6", "Lambda", "must be a finite number"),
        ("x,9,1_0,,1,1,1,2,3,6", "Lambda", "must be a finite number"),
        ("x,=1+1,16,,1,1,1,2,3,6", "b", "formulas are not run"),
        ("x,9,16,,1,−1,1,2,3,6", "H_2", "must not be negative"),
        ("x,9,16,,1,,1,2,3,6", "H_2", "is missing"),
        ("x,9,16,,1,1,1,2,3,7", "q2", "integer multiple"),
        ("x,9,16,,1,1,1,2,3.5,7", "q1", "whole number"),
        ("x,9,5,16,,1,1,1,2,3,6", None, "cell 11 is filled but has no column name"),
        ("x,9,16,,1,1,1,2", None, "ends before column q1"),
        ('"x,9,16,,1,1,1,2,3,6', None, "quotation mark is not closed"),
    ],
)
def test_a_bad_row_names_its_place_and_keeps_the_others(saved, row, column, cause):
    header = HEADER.replace("h2", "H_2").replace("lam", "Lambda")
    errors = []
    assert read_systems(saved(f"{header}{CAFE}\n{row}\n{SHOP}"), on_error=errors.append) == EXPECTED
    [error] = errors
    assert (error.row, error.column) == (4, column)
    assert f"table.csv, row 4{f', column {column}' if column else ''}: " in str(error)
    assert cause in error.cause


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("h;L;b;lam\n1;1;9;1.200\n", "column lam: .* write 1.2000 or 1200"),
        ("h;L;b;lam\n0,5;0.5;9;1,200\n", "may mark decimals or thousands"),
        (CLEAN.replace("lam", "lamda"), "row 1: unknown column 'lamda': did you mean 'lam'"),
        (CLEAN.replace("L1", "L1 (days)"), "Units are not converted"),
        (CLEAN.replace("k,", "setup,"), "unknown column 'setup'"),
        (CLEAN.replace("h2", "H1"), "columns 'h1' and 'H1' both give h1"),
        (CLEAN.replace("h2", "h0"), "numbering starts at 1"),
        (CLEAN.replace("h2", "h999999999999"), r"h\[2\] is missing"),
        ("stage,h,L,b,lam\n1,1,1,9,16\n2,1,1,9,16\n", "one system a row"),
        ("h,L,b\n1,1,9\n", "no column for lam"),
        (CAFE, "no header"),
        (HEADER, "holds no system"),
        ("", "empty"),
        (CLEAN + "x" * 2**21, "line 4: the line is longer than the limit"),
    ],
    ids=lambda value: value[:40],
)
def test_faults_name_their_cause(saved, text, cause):
    with pytest.raises(ValueError, match=cause):
        read_systems(saved(text))


def test_size_limit(saved, monkeypatch):
    monkeypatch.setattr(delimited, "MAX_TABLE_BYTES", 2**20)
    with pytest.raises(ValueError, match="larger than the limit of 1 MB"):
        read_systems(saved(HEADER + SHOP * 50_000))
