"""The tables beside a forecast: its backtest, a revision, the observed counts, the groups and the latest months."""

from collections.abc import Sequence
from pathlib import Path

import pandas as pd

from fertcast.evaluation.ranking import rank_models
from fertcast.files.tables import read_table
from fertcast.report.digest.streams import chunks, header
from fertcast.report.notes import ReportedNote
from fertcast.report.result_sheets import KEYS, marked_sheet, marks_of
from fertcast.report.revision_sentences import REVISED_MEASURES
from fertcast.report.sheets import Sheet
from fertcast.report.tables import read_records
from fertcast.report.wording import describe, in_shown_order, is_people

MOVE_COLUMNS = ["previous", "current", "difference", "due_to_revisions", "due_to_new_years"]
MOVE_SHEETS = {"births": ("Revision of births", "births"), "tfr": ("Revision", "the TFR")}
OUTCOME_HEADERS = {"previous": "forecast", "previous_lo": "low", "previous_hi": "high", "current": "observed"}


def backtest_sheet(scores: Path) -> Sheet:
    """Each model's scores over all horizons, for all populations together and for each."""
    totals = pd.concat([chunk[chunk["horizon"].isna()] for chunk in chunks(scores)])
    verdict = rank_models(totals).get("")
    scopes = ["overall", "by population"] if totals["population"].nunique() > 1 else ["overall"]
    measures = ["rate", "tfr", "births", *filter(is_people, totals["measure"].unique())]
    shown = totals[totals["scope"].isin(scopes) & totals["measure"].isin(measures)].fillna({"population": "all"})
    columns = {"forecasts": ("forecasts", 0), "mae": ("mean absolute error", 4), "mae_ratio": ("ratio to freeze", 2)}
    for name in header(scores):
        if name.startswith("coverage"):
            columns[name] = (f"% inside {name.removeprefix('coverage')}%", 0)
    headers = {old: new for old, (new, _) in columns.items()}
    cells = shown[["population", "model", "measure", *columns]].rename(columns=headers)
    caption = f"Errors of past forecasts. {verdict.sentence}" if verdict else "There is no backtest."
    return Sheet("Backtest", caption, cells, dict(columns.values()))


def _measures_side_by_side(rows: pd.DataFrame, headers: dict[str, str]) -> tuple[pd.DataFrame, dict[str, int]]:
    """One row for each of KEYS, with these columns for each measure, and the decimals of each."""
    columns, decimals = {}, {}
    for measure in in_shown_order(rows["measure"].unique()):
        of_measure, words = rows[rows["measure"] == measure].astype({"year": int}).set_index(KEYS), describe(measure)
        for column, text in headers.items():
            columns[f"{words.name} {text}"], decimals[f"{words.name} {text}"] = of_measure[column], words.decimals
    return pd.DataFrame(columns), decimals


def revision_sheets(revision: Path, notes: Sequence[ReportedNote]) -> list[Sheet]:
    """How the previous forecast did, and then how far the forecasts of births and of the TFR moved."""
    rows = pd.concat([chunk[chunk["measure"].isin(REVISED_MEASURES)] for chunk in chunks(revision)])
    sheets, marks = [], marks_of(notes)
    if len(outcomes := rows[rows["change"] == "outcome"]):
        caption = "What the previous release forecast for the years that have since been observed."
        if len(levels := outcomes["level"].dropna()):
            caption += f" Low and high are the limits of its {levels.iloc[0]:g}% interval."
        cells, decimals = _measures_side_by_side(outcomes, OUTCOME_HEADERS)
        sheets.append(Sheet("Outcomes", caption, cells.reset_index(), decimals))
    for measure, (name, subject) in MOVE_SHEETS.items():
        moves = rows[(rows["change"] == "forecast") & (rows["measure"] == measure)]
        if len(moves) or measure == "tfr":
            cells = moves.astype({"year": int}).set_index(KEYS)[MOVE_COLUMNS]
            cells = cells.rename(columns=lambda column: column.replace("_", " "))
            caption = f"How far the new release moved the forecast of {subject}."
            sheets.append(marked_sheet(name, caption, cells, describe(measure).decimals, marks))
    return sheets


def observed_sheet(observed: Path) -> Sheet:
    table = read_table(observed)
    measures = in_shown_order(table["measure"].unique())
    cells = table.pivot(index=["population", "year"], columns="measure", values="point")[measures]
    cells.columns = pd.Index([describe(measure).name for measure in measures])
    return Sheet("Observed", "The births and people of past years.", cells.reset_index(), dict.fromkeys(cells, 0))


def groups_sheet(groups: Path) -> Sheet:
    cells = pd.DataFrame(read_records(groups), columns=["group", "member"])
    return Sheet("Groups", "Each group is the sum of its members. Do not add a group to its own members.", cells)


def months_sheet(months: Path) -> Sheet:
    caption = "Births by month, or by quarter where `months` is 3, and whether the forecast used them."
    return Sheet("Months", caption, read_table(months), {"births": 0})


def news_sheet(news: Path) -> Sheet:
    cells, decimals = _measures_side_by_side(read_table(news), {"without": "without news", "with": "with news"})
    caption = "The forecast without and with the news: the births by month, and any preliminary figures."
    return Sheet("News", caption, cells.reset_index() if decimals else pd.DataFrame(columns=KEYS), decimals)
