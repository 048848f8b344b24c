"""A finished run in a few lines: what was read, the headline TFR, and the notes that matter most."""

import csv
import json
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from statistics import median, mode
from typing import Any, ClassVar

from fertcast.console.headlines import Headline, label, observed_tfr, read_headlines, read_observed
from fertcast.console.layout import aligned, cut, height, printable
from fertcast.notes import Kind, Level

TFR = "Total fertility rate (TFR, children per woman)"
MOST_POPULATIONS, MOST_NOTES, WIDEST_NAME = 6, 5, 24
YEARS_APART = (1, 2, 5, 10, 20, 25, 50, 100)

Note = dict[str, str]


@dataclass(frozen=True)
class Dataset:
    """Where a dataset's results are, the file that it was read from, its `total`, and the papers to `analyse`."""

    FILES: ClassVar = ("rates.csv", "reading.json", "forecasts.csv", "notes.csv")

    folder: Path
    file: str | None = None
    total: str | None = None
    compared: bool = False
    analysed: Sequence[str] = ()


def summary(datasets: Sequence[Dataset], room: int, width: int | None = None) -> list[str]:
    """At most `room` lines on a screen of that width. One dataset is shown in full, and each of several in a line."""
    if len(datasets) == 1:
        return _in_full(datasets[0], room, width)
    lines: list[str] = []
    for number, dataset in enumerate(datasets):
        line = printable(_in_a_line(dataset))
        if height([*lines, line], width) >= room:
            return [*lines, f"The page has {len(datasets) - number} more dataset(s)."]
        lines.append(line)
    return lines


def _in_full(dataset: Dataset, room: int, width: int | None) -> list[str]:
    headlines, notes = read_headlines(dataset.folder / "forecasts.csv"), _read_notes(dataset)
    reading = _read_reading(dataset)
    past = "UN estimate" if reading.get("data") == "estimates" else "observed"
    source = Path(dataset.file).name if dataset.file else "the UN's estimates"
    refused = {note["population"] for note in notes if note["kind"] == Kind.REFUSAL}
    count = len(refused | {headline.population for headline in headlines})
    if count == 1:
        observed = read_observed(dataset.folder / "rates.csv", headlines[0])
        ages = [age for rates in observed.values() for age in rates]
        extent = f", {_span(list(observed))}, ages {_span(ages)}" if observed else ""
        lines = [f"Read {source}: {headlines[0].population}{extent}.", *_by_year(dataset, headlines[0], past)]
    else:
        origins = _span([headline.origin for headline in headlines])
        lines = [
            f"Read {source}: {count:,} populations, with data to {origins}.",
            *_by_population(dataset, headlines, past),
        ]
    last = [f"The notes ({len(notes):,}) are on the page, and in {dataset.folder / 'notes.csv'}."] if notes else []
    if refused:
        who = f"{len(refused):,} population(s) lack" if count > 1 else "It lacks"
        last.append(f"{who} a forecast from some model. The notes say why.")
    if dataset.analysed:
        last.append(f"The tables and figures of {', '.join(dataset.analysed)} are under {dataset.folder}/.")
    # A note on a population that is shown stands for those like it.
    places = {headline.population: place for place, headline in enumerate(_shown(dataset, headlines))}
    notes.sort(key=lambda note: places.get(note["population"], len(places)))
    for line in _notes_that_matter(notes, headlines, reading.get("cautions", []), count > 1)[:MOST_NOTES]:
        free = room - height([*lines, *last], width)
        if free > 0:
            lines.append(cut(printable(f"- {line}"), width * min(free, 3) if width else None))
    return [printable(line) for line in lines + last]


def _in_a_line(dataset: Dataset) -> str:
    headlines, notes = read_headlines(dataset.folder / "forecasts.csv"), _read_notes(dataset)
    shown = _shown(dataset, headlines)[0]
    figure = f"TFR {_with_interval(shown, shown.last_year)} in {shown.last_year}"
    level = f", {shown.levels[0]}% interval" if shown.levels else ""
    others = f", one of {len(headlines):,} populations" if len(headlines) > 1 else ""
    marks = [
        mark
        for kind, mark in ((Kind.ASSUMPTION, "rests on an assumption"), (Kind.IMPLAUSIBLE, "is without precedent"))
        if any(note["kind"] == kind for note in _of_headlines(notes, [shown]))
    ]
    caveat = f" It {' and '.join(marks)}." if marks else ""
    count = f" {len(notes):,} note(s)." if notes else ""
    return f"{dataset.folder.name} ({shown.population}{others}): {figure} by {shown.model}{level}.{caveat}{count}"


def _by_year(dataset: Dataset, headline: Headline, past: str) -> list[str]:
    levels = list(dict.fromkeys(headline.levels[:1] + headline.levels[-1:]))
    source, others = _first_comparison(dataset, [headline])
    rows = [["year", "TFR", *(f"{level}% interval" for level in levels), source]]
    if (start := _start(dataset, headline)) is not None:
        rows.append([str(headline.origin), f"{start:.2f}", past])
    for year in shown_years(min(headline.tfr), headline.last_year):
        intervals = [_interval(headline.tfr[year], level) for level in levels]
        rows.append(
            [str(year), f"{headline.tfr[year]['point']:.2f}", *intervals, others.get((headline.population, year), "")]
        )
    return [f"{TFR}, by the model {headline.model}:", *aligned(rows)]


def _by_population(dataset: Dataset, headlines: list[Headline], past: str) -> list[str]:
    shown = _shown(dataset, headlines)
    level = f" and {shown[0].levels[0]}% interval" if shown[0].levels else ""
    source, others = _first_comparison(dataset, shown)
    model = shown[0].model
    rows = [["", past, f"forecast{level}", source]]
    for headline in shown:
        start, year = _start(dataset, headline), headline.last_year
        rows.append(
            [
                cut(printable(headline.population), WIDEST_NAME),
                "" if start is None else f"{headline.origin}: {start:.2f}",
                f"{year}: {_with_interval(headline, year)}" + f" by {headline.model}" * (headline.model != model),
                others.get((headline.population, year), ""),
            ]
        )
    lines = [f"{TFR}, by the model {model}:", *aligned(rows)]
    if len(shown) < len(headlines):
        total = "the total, " if shown[0].population == dataset.total else ""
        middle = median(map(_last_point, headlines))
        lines.append(f"These are {total}the lowest and the highest. The median forecast is {middle:.2f}.")
    return lines


def shown_years(first: int, last: int) -> list[int]:
    """The first, the last, and up to three round years between them."""
    for apart in YEARS_APART:
        between = [year for year in range(first + 1, last) if year % apart == 0]
        if len(between) <= 3:
            break
    return sorted({first, *between[:3], last})


def _shown(dataset: Dataset, headlines: list[Headline]) -> list[Headline]:
    """The total first. Of many others, the two lowest and the two highest."""
    total = [headline for headline in headlines if headline.population == dataset.total]
    others = [headline for headline in headlines if headline.population != dataset.total]
    if len(headlines) > MOST_POPULATIONS:
        ranked = sorted(others, key=_last_point)
        others = ranked[:2] + ranked[-2:]
    return total + others


def _notes_that_matter(notes: list[Note], headlines: list[Headline], cautions: list[str], named: bool) -> list[str]:
    """Most weighty first. Of the headline forecasts' notes of one kind, one population's stand for all."""
    own = _of_headlines(notes, headlines)
    information = [note for note in own if note["level"] == Level.INFO]
    kinds = [
        [note for note in information if note["kind"] == Kind.ASSUMPTION],
        [note for note in own if note["level"] == Level.WARNING],
        [note for note in information if note["kind"] not in (Kind.ASSUMPTION, Kind.TOTAL)],
    ]
    assumed, implausible, others = (
        _one_for_all(kind) if named else [note["message"] for note in kind] for kind in kinds
    )
    general = [note["message"] for note in notes if note["stage"] in ("reading", "forecast") and not note["population"]]
    weightiest = [*assumed[:1], *implausible[:1], *cautions, *assumed, *implausible]
    return list(dict.fromkeys([*weightiest, *general, *others]))


def _of_headlines(notes: list[Note], headlines: list[Headline]) -> list[Note]:
    models = {headline.population: headline.model for headline in headlines}
    return [
        note
        for note in notes
        if note["stage"] == "forecast"
        and note["population"] in models
        and note["model"] in ("", models[note["population"]])
    ]


def _one_for_all(notes: list[Note]) -> list[str]:
    others = len({note["population"] for note in notes}) - 1
    more = f" (and {others:,} more with such notes)" if others else ""
    own = [note for note in notes if note["population"] == notes[0]["population"]]
    return [f"{note['population']}{more * (note is own[0])}: {note['message']}" for note in own]


def _read_rows(path: Path) -> list[dict[str, str]]:
    with path.open(encoding="utf-8", newline="") as stream:
        return [{column: label(cell) for column, cell in row.items()} for row in csv.DictReader(stream)]


def _read_notes(dataset: Dataset) -> list[Note]:
    return _read_rows(dataset.folder / "notes.csv")


def _read_reading(dataset: Dataset) -> dict[str, Any]:
    return json.loads((dataset.folder / "reading.json").read_text(encoding="utf-8"))


def _first_comparison(dataset: Dataset, shown: list[Headline]) -> tuple[str, dict[tuple[str, int], str]]:
    """The source that says most about these populations, and its TFRs by population and year."""
    if not dataset.compared:
        return "", {}
    names = {headline.population for headline in shown}
    rows = [row for row in _read_rows(dataset.folder / "compare.csv") if row["population"] in names]
    source = mode(row["source"] for row in rows) if rows else ""
    figures = {
        (row["population"], int(row["year"])): f"{float(row['tfr']):.2f}" for row in rows if row["source"] == source
    }
    return cut(printable(source), WIDEST_NAME), figures


def _start(dataset: Dataset, headline: Headline) -> float | None:
    return observed_tfr(read_observed(dataset.folder / "rates.csv", headline), headline.origin)


def _last_point(headline: Headline) -> float:
    return headline.tfr[headline.last_year]["point"]


def _interval(figures: dict[str, float], level: str) -> str:
    return f"{figures[f'lo{level}']:.2f}-{figures[f'hi{level}']:.2f}" if f"lo{level}" in figures else ""


def _with_interval(headline: Headline, year: int) -> str:
    interval = "".join(f" ({_interval(headline.tfr[year], level)})" for level in headline.levels[:1])
    return f"{headline.tfr[year]['point']:.2f}{interval}"


def _span(values: list[int]) -> str:
    return "-".join(map(str, sorted({min(values), max(values)})))
