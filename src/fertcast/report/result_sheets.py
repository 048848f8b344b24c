"""A dataset's forecasts as tables that people can hand on: plain headers, and one row a year."""

from collections.abc import Mapping, Sequence
from pathlib import Path

import pandas as pd

from fertcast.notes import Kind, Level
from fertcast.report.alternatives import alternatives_among
from fertcast.report.digest.streams import chunks
from fertcast.report.notes import KINDS_OF_NEWS, ReportedNote, Tone, assumed_from
from fertcast.report.sheets import Sheet
from fertcast.report.wording import describe, in_shown_order, is_people

KEYS = ["population", "model", "year"]
# A few words on a forecast, by population and model.
Marks = dict[tuple[str, str], str]
# By measure: the name of its own sheet, the caption, and the decimals shown.
SINGLE_MEASURES = {
    "rate": ("Rates", "Births per woman at each age. Their intervals are in forecasts.csv.", 4),
    "births": ("Births", "Births in each year, with intervals.", 0),
    "women": ("Women", "The mean number of women at each age during the year.", 0),
    "cohort_tfr": ("Cohorts", "Completed fertility: the children of a woman born in each year, with intervals.", 2),
}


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
    return {measure: pd.concat(parts).groupby(KEYS, sort=False).first() for measure, parts in pieces.items()}


def _headed(rows: pd.DataFrame, measure: str) -> pd.DataFrame:
    """Headers such as "births" and "births 80% low", in place of `point` and `lo80`."""
    name, sides = describe(measure).name, {"lo": "low", "hi": "high"}
    return rows.rename(columns=lambda old: name if old == "point" else f"{name} {old[2:]}% {sides[old[:2]]}")


def marks_of(notes: Sequence[ReportedNote]) -> Marks:
    """A few words for each forecast that rests on an assumption or on news, or that has a warning."""
    by_forecast: dict[tuple[str, str], list[ReportedNote]] = {}
    for note in notes:
        if note.stage == "forecast":
            by_forecast.setdefault((note.population, note.model), []).append(note)
    marks = {}
    for (population, model), of_model in by_forecast.items():
        on_forecast = of_model + by_forecast.get((population, ""), [])
        year = assumed_from(on_forecast, model)
        warnings = {note.kind for note in on_forecast if note.tone == Tone.WARNING}
        applies = {
            f"assumption from {year}": year,
            "uses news": any(note.kind in KINDS_OF_NEWS and note.level == Level.INFO for note in on_forecast),
            "without precedent": Kind.IMPLAUSIBLE in warnings,
            "see the warnings": warnings - {Kind.IMPLAUSIBLE},
        }
        if words := [text for text, is_true in applies.items() if is_true]:
            marks[population, model] = "; ".join(words)
    return marks


def marked_sheet(
    name: str, caption: str, rows: pd.DataFrame, decimals: int | Mapping[str, int], marks: Marks, wide: bool = False
) -> Sheet:
    """A sheet of `rows`, whose index has the population and the model, with a last column for their marks."""
    cells = rows.reset_index()
    if marks:
        cells["note"] = [
            marks.get((population, model), marks.get((population, ""), ""))
            for population, model in zip(cells["population"], cells["model"], strict=True)
        ]
    return Sheet(name, caption, cells, dict.fromkeys(rows, decimals) if isinstance(decimals, int) else decimals, wide)


def _scenarios(by_measure: Mapping[str, pd.DataFrame], marks: Marks) -> list[Sheet]:
    """The point forecasts of births, the TFR and people, with a column for each scenario and variant."""
    models = list(by_measure["tfr"].index.unique("model"))
    alternatives = alternatives_among(models)
    if all(alternative.is_variant for alternative in alternatives.values()):
        return []
    bases = {model: alternatives[model].base if model in alternatives else model for model in models}
    labels = {model: alternatives[model].label if model in alternatives else "" for model in models}
    columns, decimals = {}, {}
    for measure in in_shown_order(name for name in by_measure if name in ("births", "tfr") or is_people(name)):
        points, words = by_measure[measure]["point"].reset_index(), describe(measure)
        for label, rows in points.groupby(points["model"].map(labels), sort=False):
            header = f"{words.name}, {label}" if label else words.name
            columns[header] = rows.assign(model=rows["model"].map(bases)).set_index(KEYS)["point"]
            decimals[header] = 0 if words.is_count else 2
    caption = "The forecast beside each scenario. The scenarios are assumptions, and not forecasts."
    side_by_side = pd.DataFrame(columns).reindex(columns[describe("tfr").name].index)
    return [marked_sheet("Scenarios", caption, side_by_side, decimals, marks)]


def _assumptions(notes: Sequence[ReportedNote]) -> Sheet:
    rows = [
        (note.population, note.model, note.detail or note.message)
        for note in notes
        if note.stage == "forecast" and note.tone in (Tone.ASSUMPTION, Tone.NEWS)
    ]
    if rows:
        cells = pd.DataFrame(rows, columns=["population", "model", "assumption"])
    else:
        cells = pd.DataFrame({"assumption": ["None was set: the rates are the models' own forecasts."]})
    return Sheet("Assumptions", "What the user set or gave as news, and what was therefore not forecast.", cells)


def _warnings(notes: Sequence[ReportedNote]) -> list[Sheet]:
    rows = [(note.population, note.model, note.message) for note in notes if note.tone in (Tone.WARNING, Tone.REFUSAL)]
    cells = pd.DataFrame(rows, columns=["population", "model", "warning"])
    return [Sheet("Warnings", "What to check before trusting the numbers.", cells)] if rows else []


def forecast_sheets(forecasts: Path, notes: Sequence[ReportedNote], with_ages: bool) -> list[Sheet]:
    """The measures and scenarios that forecasts.csv has, and the assumptions and warnings that go with them."""
    by_measure, marks = _by_measure(forecasts, with_ages), marks_of(notes)

    def side_by_side(measures: Sequence[str]) -> pd.DataFrame:
        return pd.concat([_headed(by_measure[measure], measure) for measure in measures], axis=1)

    caption = "The total fertility rate (TFR) in births per woman, and the mean age at childbearing, with intervals."
    sheets = [marked_sheet("Summary", caption, side_by_side(["tfr", "mean_age"]), 2, marks)]
    for measure, (name, caption, decimals) in SINGLE_MEASURES.items():
        if measure not in by_measure:
            continue
        is_by_age = "point" not in by_measure[measure]
        rows = by_measure[measure].sort_index(axis=1).rename(columns=str) if is_by_age else side_by_side([measure])
        if measure == "cohort_tfr":
            rows = rows.rename_axis(index={"year": "year of birth"})
        sheets.append(marked_sheet(name, caption, rows, decimals, marks, wide=is_by_age))
    if people := in_shown_order(filter(is_people, by_measure)):
        caption = "People of both sexes, at all ages and in each age group, with intervals."
        sheets.append(marked_sheet("People", caption, side_by_side(people), 0, marks))
    return [*sheets, *_scenarios(by_measure, marks), _assumptions(notes), *_warnings(notes)]
