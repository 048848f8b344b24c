import openpyxl
import pandas as pd
import pytest

import fertcast
from fertcast.files.tables import write_table
from fertcast.report import workbook
from fertcast.report.digest import streams
from fertcast.report.result_sheets import backtest_sheet, forecast_sheets, revision_sheet
from fertcast.report.sheets import Sheet
from fertcast.report.table_formats import as_markdown
from fertcast.report.workbook import write_workbook
from simulated_country import FEMALES, RATES

pytestmark = pytest.mark.filterwarnings("ignore::fertcast.DataWarning")
NAMES = {"North": "=1+1", "South": "007", "Whole": "http://a.example"}
NOTES = pd.DataFrame(
    [
        ("forecast", "007", "trend", "Assumption: from 2022, 1.", "assumption", "info", "2022", "from 2022, 1."),
        ("forecast", "007", "trend", "Assumption: from 2021, 2.", "assumption", "info", "2021", "from 2021, 2."),
        ("forecast", "=1+1", "trend", "Without precedent: too fast.", "implausible", "warning", "", "too fast."),
    ],
    columns=["stage", "population", "model", "message", "kind", "level", "year", "detail"],
)


@pytest.fixture(scope="module")
def forecasts():
    return fertcast.forecast(RATES.replace(NAMES), "trend", horizon=3, paths=100, females=FEMALES.replace(NAMES))


@pytest.fixture
def sheets(forecasts, tmp_path, monkeypatch):
    monkeypatch.setattr(streams, "CHUNK_ROWS", 97)
    write_table(forecasts, tmp_path / "forecasts.csv")
    return forecast_sheets(tmp_path / "forecasts.csv", NOTES, with_ages=True)


def test_the_workbook_has_the_numbers_of_the_forecast(forecasts, sheets, tmp_path):
    write_workbook(sheets, [("Data", "Simulated.")], tmp_path / "book.xlsx")
    book = pd.read_excel(tmp_path / "book.xlsx", sheet_name=None, engine="openpyxl", dtype={"population": str})
    assert list(book) == ["Summary", "Rates", "Births", "Women", "Cohorts", "Assumptions", "Warnings", "About"]
    for measure, column, cells in (
        ("tfr", "lo80", book["Summary"]["TFR 80% low"]),
        ("mean_age", "hi95", book["Summary"]["mean age 95% high"]),
        ("births", "point", book["Births"]["births"]),
        ("cohort_tfr", "point", book["Cohorts"]["children"]),
        ("rate", "point", book["Rates"].loc[:, "15":"49"]),
        ("women", "point", book["Women"].loc[:, "15":"49"]),
    ):
        assert cells.to_numpy().ravel() == pytest.approx(forecasts[forecasts.measure == measure][column].to_numpy())
    marks = book["Rates"].fillna({"note": ""}).groupby("population").note.first().to_dict()
    assert marks == {"007": "assumption from 2021", "=1+1": "without precedent", "http://a.example": ""}
    assert book["Assumptions"].assumption.tolist() == ["from 2022, 1.", "from 2021, 2."]


def test_the_revision_says_which_forecasts_rest_on_an_assumption(tmp_path):
    moves = dict.fromkeys(["previous", "current", "difference", "due_to_revisions", "due_to_new_years"], 1.0)
    keys = {"change": "forecast", "population": ["007", "x"], "model": "trend", "measure": "tfr", "year": 2030}
    write_table(pd.DataFrame(keys | moves), tmp_path / "revision.csv")
    assert list(revision_sheet(tmp_path / "revision.csv", NOTES).cells["note"]) == ["assumption from 2021", ""]


def test_no_label_becomes_a_formula_a_number_or_a_link(sheets, tmp_path):
    write_workbook([*sheets, Sheet("Other", "=A1", pd.DataFrame({"{=A1}": ["{=A1}"]}))], [], tmp_path / "book.xlsx")
    book = openpyxl.load_workbook(tmp_path / "book.xlsx")
    assert {cell.value for cell in book["Summary"]["A"]} == {"population", *NAMES.values()}
    assert not [cell for sheet in book for row in sheet for cell in row if cell.data_type == "f" or cell.hyperlink]


def test_a_table_too_long_for_a_sheet_is_refused_and_not_cut(sheets, tmp_path, monkeypatch):
    monkeypatch.setattr(workbook, "MOST_ROWS", 8)
    with pytest.raises(fertcast.InputError, match=r"Summary would have 9 rows.*Take xlsx out of `table_formats`"):
        write_workbook(sheets, [], tmp_path / "book.xlsx")
    assert not (tmp_path / "book.xlsx").exists()


def test_text_tables_are_rounded_and_years_are_whole(forecasts, sheets):
    tfr = forecasts[forecasts.measure == "tfr"].iloc[0]
    assert sheets[0].rounded().rows[0][:5] == ["007", "trend", "2020", f"{tfr.point:.2f}", f"{tfr.lo80:.2f}"]


def test_the_backtest_s_caption_is_its_verdict(tmp_path):
    scores = fertcast.backtest(RATES, ["trend", "freeze"], [2005], paths=100)
    for rows, caption in ((scores, "No model can be called best"), (scores[:0], "There is no backtest")):
        write_table(rows, tmp_path / "scores.csv")
        sheet = backtest_sheet(tmp_path / "scores.csv")
        assert caption in as_markdown(sheet.rounded(), sheet.caption)
