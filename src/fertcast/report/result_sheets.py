"""A dataset's results as tables that people can hand on: plain headers, and one row a year."""

from pathlib import Path

import pandas as pd

from fertcast.evaluation.ranking import rank_models
from fertcast.files.tables import read_table
from fertcast.notes import Kind, Level
from fertcast.report.digest.streams import chunks, header
from fertcast.report.sheets import Sheet

KEYS = ["population", "model", "year"]
SUMMARY = {"tfr": "TFR", "mean_age": "mean age"}
# By population and model.
Marks = dict[tuple[str, str], str]


def _by_measure(forecasts: Path, with_ages: bool) -> dict[str, pd.DataFrame]:
    """Each measure's rows under KEYS: its point and limits, or its points by age. The file is read in pieces."""
    pieces: dict[str, list[pd.DataFrame]] = {}
    for chunk in chunks(forecasts):
        for measure, rows in chunk.astype({"year": int}).groupby("measure"):
            if rows["age"].isna().all():
                piece = rows.drop(columns=["origin", "measure", "age"]).set_index(KEYS)
            elif with_ages:
                order = pd.MultiIndex.from_frame(rows[KEYS].drop_duplicates())
                piece = rows.astype({"age": int}).pivot(index=KEYS, columns="age", values="point").reindex(order)
            else:
                continue
            pieces.setdefault(str(measure), []).append(piece)
    # A year's ages can lie in two pieces.
    return {measure: pd.concat(found).groupby(KEYS, sort=False).first() for measure, found in pieces.items()}


def _headed(rows: pd.DataFrame, name: str) -> pd.DataFrame:
    sides = {"lo": "low", "hi": "high"}
    return rows.rename(columns=lambda old: name if old == "point" else f"{name} {old[2:]}% {sides[old[:2]]}")


def _marks(notes: pd.DataFrame) -> Marks:
    """A few words for each forecast that rests on an assumption or has no precedent."""
    assumed = notes[notes["kind"] == Kind.ASSUMPTION].groupby(KEYS[:2])["year"].min()
    marks = {forecast: f"assumption from {int(float(year))}" for forecast, year in assumed.items()}
    for forecast in notes[notes["kind"] == Kind.IMPLAUSIBLE].groupby(KEYS[:2]).groups:
        marks[forecast] = "; ".join(filter(None, (marks.get(forecast), "without precedent")))
    return marks


def _sheet(name: str, caption: str, rows: pd.DataFrame, decimals: int, marks: Marks, wide: bool = False) -> Sheet:
    cells = rows.reset_index()
    if marks:
        cells["note"] = [marks.get(key, "") for key in zip(cells["population"], cells["model"], strict=True)]
    return Sheet(name, caption, cells, dict.fromkeys(rows, decimals), wide)


def read_all_notes(path: Path) -> pd.DataFrame:
    return read_table(path).fillna("").astype(str)


def forecast_sheets(forecasts: Path, notes: pd.DataFrame, with_ages: bool) -> list[Sheet]:
    """The summary, rates, births, women and cohorts that forecasts.csv has, and the assumptions behind them."""
    found, marks = _by_measure(forecasts, with_ages), _marks(notes)
    summary = pd.concat([_headed(found[measure], name) for measure, name in SUMMARY.items()], axis=1)
    caption = "The total fertility rate (TFR) in births per woman, and the mean age at childbearing, with intervals."
    sheets = [_sheet("Summary", caption, summary, 2, marks)]
    for measure, name, caption, decimals in (
        ("rate", "Rates", "Births per woman at each age. Their intervals are in forecasts.csv.", 4),
        ("births", "Births", "Births in each year, with intervals.", 0),
        ("women", "Women", "The mean number of women at each age during the year.", 0),
        ("cohort_tfr", "Cohorts", "Completed fertility: the children of a woman born in each year, with intervals.", 2),
    ):
        if measure not in found:
            continue
        rows, wide = found[measure], "point" not in found[measure]
        rows = (
            rows.sort_index(axis=1).rename(columns=str)
            if wide
            else _headed(rows, "births" if measure == "births" else "children")
        )
        if measure == "cohort_tfr":
            rows = rows.rename_axis(index={"year": "year of birth"})
        sheets.append(_sheet(name, caption, rows, decimals, marks, wide))
    return [*sheets, _assumptions(notes), *_warnings(notes)]


def _assumptions(notes: pd.DataFrame) -> Sheet:
    made = notes[(notes["stage"] == "forecast") & (notes["kind"] == Kind.ASSUMPTION)]
    cells = made[KEYS[:2]].assign(assumption=made["detail"])
    if cells.empty:
        cells = pd.DataFrame({"assumption": ["None was set: the rates are the models' own forecasts."]})
    return Sheet("Assumptions", "What was set by the user, and not forecast.", cells)


def _warnings(notes: pd.DataFrame) -> list[Sheet]:
    noted = notes[notes["level"] == Level.WARNING]
    cells = noted[KEYS[:2]].assign(warning=noted["message"])
    return [Sheet("Warnings", "What to check before trusting the numbers.", cells)] if len(cells) else []


def backtest_sheet(scores: Path) -> Sheet:
    """Each model's scores over all horizons, for all populations together and for each."""
    totals = pd.concat([chunk[chunk["horizon"].isna()] for chunk in chunks(scores)])
    verdict = rank_models(totals).get("")
    shown = totals[totals["scope"].isin(["overall", "by population"][: 1 + (totals["population"].nunique() > 1)])]
    shown = shown[shown["measure"].isin(["rate", "tfr", "births"])].fillna({"population": "all"})
    columns = {"forecasts": ("forecasts", 0), "mae": ("mean absolute error", 4), "mae_ratio": ("ratio to freeze", 2)}
    columns |= {
        name: (f"% inside {name.removeprefix('coverage')}%", 0)
        for name in header(scores)
        if name.startswith("coverage")
    }
    cells = shown[["population", "model", "measure", *columns]].rename(
        columns={old: new for old, (new, _) in columns.items()}
    )
    caption = f"Errors of past forecasts. {verdict.sentence}" if verdict else "There is no backtest."
    return Sheet("Backtest", caption, cells, dict(columns.values()))


def revision_sheet(revision: Path, notes: pd.DataFrame) -> Sheet:
    moves = pd.concat(
        [chunk[(chunk["change"] == "forecast") & (chunk["measure"] == "tfr")] for chunk in chunks(revision)]
    )
    columns = ["previous", "current", "difference", "due_to_revisions", "due_to_new_years"]
    cells = moves[[*KEYS, *columns]].astype({"year": int}).rename(columns=lambda name: name.replace("_", " "))
    caption = "How far the new release moved the forecast of the TFR."
    return _sheet("Revision", caption, cells.set_index(KEYS), 3, _marks(notes))
