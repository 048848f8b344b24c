import openpyxl
import pandas as pd
import pytest

import fertcast
from fertcast.files.tables import write_table
from fertcast.notes import Kind, Level
from fertcast.report import evidence_sheets, workbook
from fertcast.report.digest import streams
from fertcast.report.evidence_sheets import backtest_sheet, revision_sheets
from fertcast.report.notes import ReportedNote, read_notes
from fertcast.report.result_sheets import forecast_sheets
from fertcast.report.sheets import Sheet
from fertcast.report.table_formats import as_markdown
from fertcast.report.workbook import write_workbook
from reported import planner_results
from simulated_country import FEMALES, RATES

pytestmark = pytest.mark.filterwarnings("ignore::fertcast.DataWarning")
NAMES = {"North": "=1+1", "South": "007", "Whole": "http://a.example"}
NOTES = [
    ReportedNote(Kind.ASSUMPTION, Level.INFO, "007", "trend", "Assumed.", year=2022, detail="from 2022, 1."),
    ReportedNote(Kind.ASSUMPTION, Level.INFO, "007", "trend", "Assumed.", year=2021, detail="from 2021, 2."),
    ReportedNote(Kind.IMPLAUSIBLE, Level.WARNING, "=1+1", "trend", "Too fast."),
]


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
    assert list(revision_sheets(tmp_path / "revision.csv", NOTES)[0].cells["note"]) == ["assumption from 2021", ""]


def test_scenarios_people_outcomes_and_months_have_their_sheets(tmp_path):
    tables = planner_results(tmp_path)
    notes = read_notes(tables["notes"])
    sheets = [
        *forecast_sheets(tables["forecasts"], notes, with_ages=False),
        *revision_sheets(tables["revision"], notes),
        *(getattr(evidence_sheets, f"{name}_sheet")(tables[name]) for name in ("observed", "groups", "months", "news")),
    ]
    write_workbook(sheets, [], tmp_path / "book.xlsx")
    book = pd.read_excel(tmp_path / "book.xlsx", sheet_name=None, engine="openpyxl")
    scenarios, births = book["Scenarios"], book["Births"].query("model == 'trend'").births.to_numpy()
    assert list(scenarios)[3:7] == ["births", "births, Recovery", "births, Boom, at last", "TFR"]
    assert scenarios["births, Recovery"].to_numpy() == pytest.approx(1.2 * births)
    assert book["People"].query("model == 'trend'")["people aged 0-5"].to_numpy() == pytest.approx(6 * births)
    assert book["News"]["births without news"].to_numpy() == pytest.approx(births - 50)
    assert book["Observed"].people.to_numpy() == pytest.approx(90 * book["Observed"].births.to_numpy())
    assert book["Outcomes"].iloc[1].tolist() == ["Coast", "trend", 2019, 4021, 3824, 4196, 4167]
    assert [name for name in book if name.startswith("Revision")] == ["Revision of births", "Revision"]
    assert book["Groups"].member.tolist() == ["East", "West"] and not book["Months"].used.iloc[-1]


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
