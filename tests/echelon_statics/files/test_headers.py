"""Tables as planners keep them: totals at the foot, and columns under other names."""

import openpyxl
import pytest

from echelon_statics import System, read_system, read_systems

HEAD = "name,b,lam,k,h1,h2,L1,L2\n"
A, B = "A,9,16,20,0.5,0.25,0.25,1\n", "B,5,8,10,0.5,0.25,0.25,1\n"
SUMS = ",14,24,30,1,0.5,0.5,2\n"


@pytest.fixture
def csv(tmp_path):
    def write(text):
        path = tmp_path / "table.csv"
        path.write_text(text, encoding="utf-8")
        return path

    return write


def names(path):
    return [system.name for system in read_systems(path)]


@pytest.mark.parametrize(
    "foot",
    [
        *(
            label + SUMS
            for label in ("Total", "TOTAL:", "Grand Total", "Summe", "合計", "North total")
        ),
        "Total,,24,,,,,\n",
        "Total,7,24,15,0.5,0.25,0.25,1\n",
    ],
)
def test_a_total_is_left_out_with_a_warning(csv, caplog, foot):
    assert names(csv(HEAD + A + B + foot)) == ["A", "B"]
    assert "row 4: a row of totals is left out" in caplog.text


def test_subtotals_and_totals_with_no_name_column(csv):
    assert names(csv(HEAD + (A + B + "Subtotal" + SUMS) * 2)) == ["A", "B"] * 2
    assert len(read_systems(csv("b,lam,h,L\n9,4,1,1\n5,4,1,1\nTotal,8,2,2\n"))) == 2


@pytest.mark.parametrize(
    ("foot", "warning"),
    [("Total,3,5,7,0.1,0.2,3,4\n", "not a sum"), ("C" + SUMS, "sum of the rows above")],
)
def test_a_doubtful_row_is_kept_and_flagged(csv, caplog, foot, warning):
    assert len(names(csv(HEAD + A + B + foot))) == 3
    assert warning in caplog.text


def test_a_name_that_only_contains_the_word_is_a_system(csv, caplog):
    assert names(csv(HEAD + A + B.replace("B", "Summer"))) == ["A", "Summer"]
    assert not caplog.text


def test_every_unknown_column_is_named(csv, tmp_path):
    header, row = ["Product_ID", "Units_Sold", "Unit_Cost_EUR", "Service_Level"], ["A1", 12, 3, 0.9]
    book = openpyxl.Workbook()
    for cells in (["Stock list"], header, row):
        book.active.append(cells)
    book.save(tmp_path / "sheet.xlsx")
    for path in (csv(";".join(header) + "\nA1;12;3;0.9\n"), tmp_path / "sheet.xlsx"):
        with pytest.raises(ValueError, match=r"'Product_ID'.*'Units_Sold'.*'Unit_Cost_EUR'"):
            read_systems(path)
    with pytest.raises(ValueError, match=r"unknown columns 'price'.*'weight'"):
        read_systems(csv("h,L,b,lam,price,weight\n1,1,9,4,2,3\n"))


def test_the_known_columns_are_listed_only_where_there_is_no_better_advice(csv):
    with pytest.raises(ValueError, match=r"did you mean 'lam'.*did you mean 'L'") as near:
        read_systems(csv("h,b,lamda,L (days)\n1,9,4,2\n"))
    assert "the known ones" not in str(near.value)
    with pytest.raises(ValueError, match="the known ones are h, "):
        read_systems(csv("h,b,L,lamda,zzz\n1,9,4,2,3\n"))


def test_one_stage_under_stockpyls_names(csv):
    head = "holding_cost,stockout_cost,fixed_cost,demand_mean,demand_sd,lead_time\n"
    common = {"h": 20, "b": 150, "k": 100, "L": 2}
    expected = [System(**common, lam=1.5), System(**common, mean=1.5, sd=0.5)]
    assert read_systems(csv(head + "20,150,100,1.5,,2\n20,150,100,1.5,0.5,2\n")) == expected
    with pytest.raises(ValueError, match="echelon cost, h, or the local cost"):
        read_system(csv("holding_cost,b,lam,L1,L2\n1,9,4,1,1\n"))


def test_a_service_level_a_review_and_a_table_of_demand(csv):
    head = "h,L,Service Level,Review,demand_pmf0,demand_pmf1,demand_pmf2\n"
    found = read_system(csv(head + "1,2,97.5%,Periodic,25%,0.5,0.25\n"))
    assert found == System(h=1, L=2, service=0.975, review="periodic", demand_pmf=[0.25, 0.5, 0.25])
