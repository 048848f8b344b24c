"""A finished run in a few lines: what was read, the headline figures, and the notes that matter most."""

import json
from collections.abc import Collection, Sequence
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from statistics import median, mode
from typing import ClassVar

from fertcast.console import tables
from fertcast.console.headlines import Headline, Row, observed_tfr, read_headlines, rows_of, yearly_forecasts
from fertcast.console.layout import cut, height, printable, wrapped
from fertcast.console.tables import Shown
from fertcast.notes import Kind
from fertcast.report.geography import Geography
from fertcast.report.notes import ReportedNote, Tone, read_notes, weightiest_first, without_inherited
from fertcast.report.revision_sentences import REVISED_MEASURES, Move, Outcome, opening_sentences
from fertcast.report.tables import unguarded
from fertcast.report.wording import counted

MOST_POPULATIONS, MOST_NOTES, MOST_LINES_OF_A_NOTE = 6, 5, 3
# The tables get shorter until so many lines are left for the notes.
LINES_FOR_NOTES = 2


@dataclass(frozen=True)
class Dataset:
    """Where a dataset's results are, the file that it was read from, its `total`, and the papers to `analyse`.

    `tables` names the files in the folder that belong to this run. Others may be left from other settings.
    """

    FILES: ClassVar = ("rates.csv", "reading.json", "forecasts.csv", "notes.csv")

    folder: Path
    file: str | None = None
    total: str | None = None
    analysed: Sequence[str] = ()
    tables: Collection[str] = ()


class Results:
    """What the console reads of one dataset."""

    def __init__(self, dataset: Dataset) -> None:
        self.dataset = dataset
        self.headlines = {one.population: one for one in read_headlines(dataset.folder / "forecasts.csv")}
        self.notes = read_notes(dataset.folder / "notes.csv")
        self.reading = json.loads((dataset.folder / "reading.json").read_text(encoding="utf-8"))
        self.geography = Geography.read(dataset.total, self.optional("groups.csv"), self.notes)
        self.refused = {note.population for note in self.notes if note.kind == Kind.REFUSAL}
        self.names = self.refused | set(self.headlines)

    def optional(self, table: str) -> Path | None:
        return self.dataset.folder / table if table in self.dataset.tables else None

    def rows(self, table: str, headline: Headline, in_one_block: bool = True) -> list[Row]:
        path = self.optional(table)
        return rows_of(path, headline, in_one_block) if path else []

    @cached_property
    def regions(self) -> list[Headline]:
        """The populations that are no sum of others, from the lowest last TFR to the highest."""
        regions = [one for one in self.headlines.values() if not self.geography.is_sum(one.population)]
        return sorted(regions, key=lambda one: one.last_tfr)

    @cached_property
    def listed(self) -> list[Headline]:
        """All of a few populations. Of many: the outermost sums, and the regions with the lowest and highest TFRs."""
        if len(self.headlines) <= MOST_POPULATIONS:
            return [self.headlines[name] for name in self.geography.in_order(self.headlines)]
        outermost = [self.headlines[name] for name in self.geography.outermost(self.headlines)]
        if 1 < len(outermost) <= MOST_POPULATIONS:
            return outermost
        sums = [one for one in outermost if self.geography.is_sum(one.population)]
        return list(dict.fromkeys([*sums[:2], *self.regions[:2], *self.regions[-2:]]))

    def shown(self, headline: Headline) -> Shown:
        at_origin = {
            row["measure"]: float(row["point"])
            for row in self.rows("observed.csv", headline, in_one_block=False)
            if row["measure"] == "births" and int(row["year"]) == headline.origin and row["point"]
        }
        if (tfr := observed_tfr(rows_of(self.dataset.folder / "rates.csv", headline), headline.origin)) is not None:
            at_origin["tfr"] = tfr
        compared = self.rows("compare.csv", headline, in_one_block=False)
        source = mode(row["source"] for row in compared) if compared else ""
        others: dict[str, dict[int, float]] = {}
        for row in compared:
            for measure in ("births", "tfr", "people"):
                if row["source"] == source and row.get(measure):
                    others.setdefault(measure, {})[int(row["year"])] = float(row[measure])
        forecasts = yearly_forecasts(self.dataset.folder / "forecasts.csv", headline)
        return Shown(headline, forecasts, at_origin, unguarded(source), others)

    def revision(self, headline: Headline) -> list[str]:
        """How the previous forecast did, and how far the new one moved."""
        rows = [
            row
            for row in self.rows("revision.csv", headline)
            if row["model"] == headline.model and row["measure"] in REVISED_MEASURES
        ]
        outcomes = [Outcome.from_row(row) for row in rows if row["change"] == "outcome"]
        return opening_sentences(outcomes, [Move.from_row(row) for row in rows if row["change"] == "forecast"])

    def on_headlines(self) -> list[ReportedNote]:
        """The notes on the whole dataset and on each population's headline forecast. The listed ones come early."""
        models = {"": ""} | {name: headline.model for name, headline in self.headlines.items()}
        notes = [note for note in self.notes if note.population in models and note.bears_on(models[note.population])]
        first, *others = (one.population for one in self.listed)
        places = {name: place for place, name in enumerate([first, "", *others])}
        return sorted(notes, key=lambda note: places.get(note.population, len(places)))


def summary(datasets: Sequence[Dataset], room: int, width: int | None = None) -> list[str]:
    """At most `room` lines on a screen of that width. One dataset is shown in full, and each of several in a line."""
    if len(datasets) == 1:
        return _in_full(Results(datasets[0]), room, width)
    lines: list[str] = []
    for number, dataset in enumerate(datasets):
        line = printable(_in_a_line(Results(dataset)))
        if height([*lines, line], width) >= room:
            return [*lines, f"The page has {counted(len(datasets) - number, 'more dataset')}."]
        lines.append(line)
    return lines


def _in_a_line(results: Results) -> str:
    shown = results.shown(results.listed[0])
    headline, measure = shown.headline, shown.measures[0]
    figure = f"{'births' if measure == 'births' else 'TFR'} {shown.last_with_interval(measure)}"
    level = f", {shown.levels[0]}% interval" if shown.levels else ""
    others = f", one of {len(results.headlines):,} populations" if len(results.headlines) > 1 else ""
    notes = [note for note in results.on_headlines() if note.population == headline.population]
    applies = {
        "rests on an assumption": any(note.tone == Tone.ASSUMPTION for note in notes),
        "uses news": any(note.tone == Tone.NEWS for note in notes),
        "has a warning": any(note.tone == Tone.WARNING for note in notes),
    }
    marks = " and ".join(mark for mark, is_true in applies.items() if is_true)
    sentences = [
        *results.revision(headline)[:1],
        f"{figure} in {max(shown.ahead[measure])} by {headline.model}{level}.",
        *([f"It {marks}."] if marks else []),
        *([f"{counted(len(results.notes), 'note')}."] if results.notes else []),
    ]
    return f"{results.dataset.folder.name} ({headline.population}{others}): {' '.join(sentences)}"


def _in_full(results: Results, room: int, width: int | None) -> list[str]:
    everyone = [results.shown(headline) for headline in results.listed]
    opening, closing = _opening(results, width), _closing(results)
    notes = _notes_that_matter(results)[:MOST_NOTES]
    room_for_tables = room - height([*opening, *closing], width) - min(len(notes), LINES_FOR_NOTES)
    lines = [*opening, *_tables(results, everyone, room_for_tables, width)]
    for place, note in enumerate(notes):
        if (free := room - height([*lines, *closing], width)) > 0:
            # The first note leaves a line for the second, which is the first warning if there is an assumption.
            most_lines = min(max(free - 1, 1) if place == 0 and len(notes) > 1 else free, MOST_LINES_OF_A_NOTE)
            lines.append(cut(printable(f"- {note}"), width * most_lines if width else None))
    return [printable(line) for line in lines + closing]


def _opening(results: Results, width: int | None) -> list[str]:
    """What was read and, after a revision, how the previous forecast did."""
    file, first = results.dataset.file, results.listed[0]
    source = Path(file).name if file else "the UN's estimates"
    revision = results.revision(first)
    if len(results.names) == 1:
        rates = rows_of(results.dataset.folder / "rates.csv", first)
        years, ages = ([int(row[column]) for row in rates] for column in ("year", "age"))
        content = f"{first.population}, {_span(years)}, ages {_span(ages)}" if rates else first.population
    else:
        origins = _span([headline.origin for headline in results.headlines.values()])
        content = f"{results.geography.census(results.names)}, with data to {origins}"
        if revision:
            revision[0] = f"{cut(first.population, tables.WIDEST_NAME)}, {revision[0]}"
    return [f"Read {source}: {content}.", *(line for sentence in revision for line in wrapped(sentence, width))]


def _tables(results: Results, everyone: Sequence[Shown], room: int, width: int | None) -> list[str]:
    """The fullest tables that fit: years or regions are dropped first, and then the rows of people."""
    past, is_one = "UN estimate" if results.reading.get("data") == "estimates" else "observed", len(results.names) == 1
    groups = {name: members for name, members in results.geography.groups.items() if name != results.dataset.total}
    if is_one:
        choices = [tables.by_year(everyone[0], past, between) for between in (3, 1, 0)]
    else:
        choices = [[*tables.by_population(everyone, past, groups), *_which_regions(results)]]
        if _which_regions(results) and results.geography.is_sum(everyone[0].headline.population):
            choices.append(tables.by_population(everyone[:1], past, groups))
    last_year = tables.scenarios_and_people(everyone[0], is_one_of_several=not is_one)
    main = next((lines for lines in choices if height([*lines, *last_year], width) <= room), choices[-1])
    while last_year and height([*main, *last_year], width) > room:
        last_year.pop()
    return [*main, *last_year] if len(last_year) > 1 else main


def _which_regions(results: Results) -> list[str]:
    """A sentence on the regions that are listed, if they are the extremes of many."""
    extremes = {*results.regions[:2], *results.regions[-2:]}
    if len(results.headlines) <= MOST_POPULATIONS or not extremes <= set(results.listed):
        return []
    middle = median(one.last_tfr for one in results.regions)
    return [f"Of {len(results.regions):,}, these have the lowest and highest TFRs. The median is {middle:.2f}."]


def _closing(results: Results) -> list[str]:
    dataset, lines = results.dataset, []
    if results.notes:
        lines.append(f"The notes ({len(results.notes):,}) are on the page, and in {dataset.folder / 'notes.csv'}.")
    if without := results.refused - set(results.headlines):
        lines.append(f"There is no forecast of {counted(len(without), 'population')}. The notes say why.")
    elif results.refused:
        lines.append(f"Some model refused {counted(len(results.refused), 'population')}. The notes say why.")
    if dataset.analysed:
        lines.append(f"The tables and figures of {', '.join(dataset.analysed)} are under {dataset.folder}/.")
    return lines


def _notes_that_matter(results: Results) -> list[str]:
    """Assumptions, warnings and news, and then information. One population's note stands for those of its kind."""
    notes = without_inherited(results.on_headlines())
    information = [note for note in notes if note.tone == Tone.INFO and note.kind != Kind.TOTAL]
    alike: dict[tuple[Kind, Tone, str, bool], list[ReportedNote]] = {}
    for note in [*weightiest_first(notes), *information]:
        alike.setdefault((note.kind, note.tone, note.key, bool(note.population)), []).append(note)
    lines = []
    for similar in alike.values():
        name, others = similar[0].population, len({note.population for note in similar}) - 1
        prefix = f"{name} (and {others:,} more with such notes): " if others else f"{name}: "
        for note in similar:
            if note.population == name:
                lines.append(prefix + note.message if name and len(results.names) > 1 else note.message)
                prefix = f"{name}: "
    return list(dict.fromkeys(lines))


def _span(values: Sequence[int]) -> str:
    return "-".join(map(str, sorted({min(values), max(values)})))
