"""The lines that end a run, from tables of known figures."""

import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

from fertcast.console.layout import height
from fertcast.console.summary import Dataset, summary
from fertcast.files.tables import read_table, write_json, write_table
from fertcast.report.wording import shown_years
from reported import planner_results

KINDS = {
    "Assumption": ("assumption", "info"),
    "No forecast": ("refusal", "warning"),
    "Total": ("total", "info"),
    "Without precedent": ("implausible", "warning"),
}


def results(folder, starts, notes=(), reading=(), **facts):
    """Each population's TFR is its `start` in 2020, and falls by 0.01 a year; a second model says 9."""
    folder.mkdir(exist_ok=True)
    rates = [
        (name, year, age, tfr / 2 + 2020 - year)
        for name, tfr in starts.items()
        for year in (2019, 2020)
        for age in (20, 21)
    ]
    write_table(pd.DataFrame(rates, columns=["population", "year", "age", "rate"]), folder / "rates.csv")
    rows = [
        (name, model, 2020, year, measure, None, point, point - 0.1, point + 0.2, point - 0.3, point + 0.4)
        for name, tfr in starts.items()
        for model in ("pooled", "freeze")
        for measure in ("cohort_tfr", "tfr")
        for year in range(2021, 2036)
        for point in [tfr - (year - 2020) / 100 if (model, measure) == ("pooled", "tfr") else 9]
    ]
    columns = ["population", "model", "origin", "year", "measure", "age", "point", "lo80", "hi80", "lo95", "hi95"]
    write_table(pd.DataFrame(rows, columns=columns), folder / "forecasts.csv")
    notes = [(*note, *KINDS.get(note[-1].partition(":")[0], ("data", "info"))) for note in notes]
    columns = ["stage", "population", "model", "message", "kind", "level"]
    write_table(pd.DataFrame(notes, columns=columns), folder / "notes.csv")
    write_json(dict(reading), folder / "reading.json")
    return Dataset(folder, **({"file": "data/rates.txt"} | facts))


def words(lines):
    return [" ".join(line.split()) for line in lines]


@pytest.mark.parametrize("name", ["USA", 'A, "tfr,tfr," b', "서울", "NA", "=1", "'-x", "'x", "-1"])
def test_one_population(tmp_path, name):
    assert words(summary([results(tmp_path, {name: 1.8})], 16)) == [
        f"Read rates.txt: {name}, 2019-2020, ages 20-21.",
        "Total fertility rate (TFR, children per woman), by the model pooled:",
        "year TFR 80% interval 95% interval",
        "2020 1.80 observed",
        "2021 1.79 1.69-1.99 1.49-2.19",
        "2025 1.75 1.65-1.95 1.45-2.15",
        "2030 1.70 1.60-1.90 1.40-2.10",
        "2035 1.65 1.55-1.85 1.35-2.05",
    ]


def test_a_year_that_lacks_an_age_is_not_summed(tmp_path):
    dataset = results(tmp_path, {"USA": 1.8})
    (tmp_path / "rates.csv").write_text("population,year,age,rate\nUSA,2019,20,1\nUSA,2019,21,1\nUSA,2020,20,1\n")
    assert "observed" not in "".join(summary([dataset], 16))


def test_the_uns_figures_are_called_estimates_and_its_projection_stands_beside_ours(tmp_path):
    dataset = results(tmp_path, {"Kenya": 3.2}, reading={"data": "estimates"}, file=None, tables=["compare.csv"])
    (tmp_path / "compare.csv").write_text("population,source,year,tfr\nKenya,UN,2035,2.666\n")
    lines = words(summary([dataset], 16))
    assert "2020 3.20 UN estimate" in lines and lines[2].endswith(" UN") and lines[-1].endswith(" 2.67")


def test_many_populations_are_summed_up(tmp_path):
    starts = {f"R{number}": 1 + number / 10 for number in range(20)} | {"Whole": 2.05}
    notes = [("forecast", "Brief", "pooled", "No forecast: too short.")]
    notes += [("forecast", name, "pooled", "Assumption: it was set.") for name in starts]
    lines = words(summary([results(tmp_path, starts, notes, total="Whole")], 16))
    assert lines[0] == "Read rates.txt: 21 regions and their total, with data to 2020."
    assert [line.split()[0] for line in lines[3:8]] == ["Whole", "R0", "R1", "R18", "R19"]
    assert lines[2:4] == ["observed 2020 2035 (80% interval)", "Whole 2.05 1.90 (1.80-2.10)"] and lines[1].endswith(
        "pooled:"
    )
    assert lines[8] == "Of 20, these have the lowest and highest TFRs. The median is 1.80."
    assert lines[-1].startswith("There is no forecast of 1 population.")
    assert lines[9] == "- Whole (and 20 more with such notes): Assumption: it was set."


def test_a_population_with_other_years_than_the_headings_says_so(tmp_path):
    dataset = results(tmp_path, {"A": 1.8, "B": 1.5})
    table = read_table(tmp_path / "forecasts.csv").query("population == 'A' or year < 2035")
    write_table(table.assign(origin=table.origin.where(table.population == "A", 2019)), tmp_path / "forecasts.csv")
    assert words(summary([dataset], 16))[-1] == "B 3.50 in 2019 1.36 (1.26-1.56) in 2034"


def test_every_assumption_and_doubt_of_the_total_is_shown(tmp_path):
    said = ["Total: it has regions.", "Assumption: one.", "Assumption: two.", "Births do not add up."]
    notes = [("forecast", "+All", "pooled", message) for message in said]
    lines = words(summary([results(tmp_path, {"#1": 1.5, "+All": 1.8}, notes, total="+All")], 16))
    assert lines[3].startswith("+All 1.80")
    assert lines[5:-1] == [f"- +All: {message}" for message in said[1:]]


@pytest.fixture(scope="module")
def planner(tmp_path_factory):
    folder = tmp_path_factory.mktemp("planner")
    planner_results(folder)
    return Dataset(folder, "rates.csv", "Whole", tables=[path.name for path in folder.iterdir()])


def test_a_revision_comes_first_and_then_births_scenarios_and_people(planner):
    lines = words(summary([planner], 22))
    rows = read_table(planner.folder / "forecasts.csv").query("population == 'Whole' and year == 2034")
    births, tfr = (rows[rows.measure == measure] for measure in ("births", "tfr"))
    born = read_table(planner.folder / "observed.csv").query("population == 'Whole' and year == 2019").point.iloc[0]
    assert lines[0] == "Read rates.csv: 3 regions, 1 group and their total, with data to 2019."
    assert lines[1].startswith("Whole, 2019: We forecast 4,021 births (3,824 to 4,196), and 4,167 were born.")
    assert lines[2].startswith("The forecast of births in 2034 moved by")
    point, low, high = births[["point", "lo80", "hi80"]].iloc[0]
    assert lines[5] == f"Whole {born:,.0f} {point:,.0f} ({low:,.0f}-{high:,.0f}) {tfr.point.iloc[0]:.2f}"
    assert lines[6].startswith("Coast (group) ")
    assert lines[9:11] == [
        "Whole in 2034 forecast Recovery Boom, at last",
        f"births {point:,.0f} {1.2 * point:,.0f} {1.21 * point:,.0f}",
    ]
    assert lines[13].startswith(f"people aged 0-5 {6 * point:,.0f} ")
    assert "- East: April 2020 looks incomplete (`monthly_births`)." in lines


@pytest.mark.parametrize("room", [16, 18, 22])
def test_a_full_summary_fits_and_keeps_its_warning(planner, room):
    lines = summary([planner], room, 80)
    assert height(lines, 80) <= room and "- The decimal mark was `guessed`." in lines


def test_tables_left_from_another_run_are_not_read(planner):
    lines = "".join(summary([Dataset(planner.folder, "rates.csv", "Whole")], 22))
    assert "We forecast" not in lines and "(group)" not in lines


def test_the_papers_steps_are_pointed_to(tmp_path):
    lines = summary([results(tmp_path, {"USA": 1.8}, analysed=["miller1986"])], 16)
    assert lines[-1] == f"The tables and figures of miller1986 are under {tmp_path}/."


@pytest.mark.parametrize("width", [None, 80, 60])
def test_the_weightiest_notes_of_the_headline_model_come_first_and_all_fits(tmp_path, width):
    notes = [("reading", "", "", f"Remark {number}. " * 30) for number in range(30)] + [
        ("forecast", "USA", "freeze", "Without precedent: of another model."),
        ("forecast", "USA", "pooled", "Without precedent: too low.\x1b[2J\n"),
        ("forecast", "USA", "pooled", "Assumption: it was set."),
    ]
    lines = summary([results(tmp_path, {"USA": 1.8}, notes)], 16, width)
    assert height(lines, width) <= 16 and all(line.isprintable() for line in lines)
    assert lines[8] == "- Assumption: it was set." and lines[9].startswith("- Without precedent: too low.")
    assert "another model" not in "".join(lines) and "notes (33)" in lines[-1]


def test_each_of_several_datasets_takes_a_line(tmp_path):
    notes = [("forecast", "USA", "pooled", "Assumption: it was set.")]
    lines = summary([results(tmp_path / "a", {"USA": 1.8}, notes)] * 20, 16)
    assert lines[0].startswith("a (USA): TFR 1.65 (1.55-1.85) in 2035 by pooled, 80% interval. It rests on an assum")
    assert len(lines) == 16 and "5 more" in lines[-1]


@given(st.integers(1950, 2030), st.integers(0, 300))
def test_a_few_years_up_to_the_last_are_shown(first, more):
    years = shown_years(first, first + more)
    assert years[0] == first and years[-1] == first + more and len(years) <= 5
