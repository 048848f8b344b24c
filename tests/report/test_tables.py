import pandas as pd
import pytest

from fertcast.files.tables import write_table
from fertcast.report.table_formats import as_latex, as_markdown
from fertcast.report.tables import readable_table, shown_number


@pytest.fixture
def table(tmp_path):
    columns = {
        "term": ["φ12 & 5% [a|b]", "=χ²_1"],
        "year": [1981, 1982],
        "tfr": [1.70984, -0.0123456],
        "tfr_published": ["1.710", ""],
    }
    write_table(pd.DataFrame(columns), tmp_path / "table.csv")
    return readable_table(tmp_path / "table.csv")


@pytest.mark.parametrize(
    ("cell", "published", "shown"),
    [
        ("1.70984", "1.710", "1.7098"),
        ("1234.56", "1235", "1234.6"),
        ("24.0", "24", "24"),
        ("-0.00001", "0.00", "0.000"),
        ("0.00081123", "8.1e-4", "0.000811"),
        ("26.12791", "", "26.13"),
        ("123456.7", "", "123457"),
        ("3.21987e-7", "", "3.220e-07"),
        ("1936-1940", "", "1936-1940"),
        ("", "1.0", ""),
    ],
)
def test_numbers_are_rounded_for_reading(cell, published, shown):
    assert shown_number(cell, published) == shown


def test_published_numbers_and_labels_stay_as_they_are(table):
    assert table.rows == [["φ12 & 5% [a|b]", "1981", "1.7098", "1.710"], ["=χ²_1", "1982", "-0.01235", ""]]
    assert table.numeric == [False, True, True, True]


def test_latex_escapes_its_signs(table):
    lines = [" ".join(line.split()) for line in as_latex(table, "A\ncaption").splitlines()]
    assert lines[:2] == ["% A caption", r"\begin{tabular}{lrrr}"]
    assert r"$\phi$12 \& 5\% {[}a$|$b] & 1981 & 1.7098 & 1.710 \\" in lines
    assert r"=$\chi$$^2$\_1 & 1982 & $-$0.01235 & \\" in lines


def test_markdown_escapes_its_signs(table):
    lines = [" ".join(line.split()) for line in as_markdown(table, "A caption").splitlines()]
    assert lines[2] == "| term | year | tfr | tfr published |"
    assert lines[4] == r"| φ12 & 5% \[a\|b\] | 1981 | 1.7098 | 1.710 |"
