"""Which notes a reader must see beside a forecast, and in what order.

The page, the figures, the workbook and the console all ask here. The console must not wait for pandas, so this
module uses only the standard library.
"""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from enum import StrEnum
from pathlib import Path
from typing import Any

from fertcast.notes import Kind, Level, Note
from fertcast.report.tables import read_records

# The notes of the other stages are about the backtest or the revision, and not about the forecast itself.
STAGES_OF_THE_FORECAST = ("reading", "forecast")
KINDS_OF_NEWS = (Kind.NEWS, Kind.MONTHS)


class Tone(StrEnum):
    """How a note is shown. All but mere information stand beside the chart."""

    REFUSAL = "refusal"
    WARNING = "warning"
    ASSUMPTION = "assumption"
    NEWS = "news"
    INFO = "info"


@dataclass(frozen=True)
class ReportedNote(Note):
    """A row of notes.csv: a note, and the stage that made it."""

    stage: str = "forecast"

    @classmethod
    def from_row(cls, row: Mapping[str, Any]) -> "ReportedNote":
        return cls(**vars(Note.from_record(dict(row))), stage=row.get("stage", "forecast"))

    @property
    def tone(self) -> Tone:
        if self.kind == Kind.REFUSAL:
            return Tone.REFUSAL
        if self.level == Level.WARNING:
            return Tone.WARNING
        if self.kind == Kind.ASSUMPTION:
            return Tone.ASSUMPTION
        # That another population's news moved the forecast a little is mere information.
        return Tone.NEWS if self.kind in KINDS_OF_NEWS and not self.source else Tone.INFO

    def bears_on(self, model: str) -> bool:
        """Whether the note is about this model's forecast, or about the data behind every forecast."""
        return self.stage in STAGES_OF_THE_FORECAST and self.model in ("", model)


def read_notes(path: Path) -> list[ReportedNote]:
    return [ReportedNote.from_row(row) for row in read_records(path)]


def by_population(notes: Iterable[ReportedNote]) -> dict[str, list[ReportedNote]]:
    """Each population's notes. Those on the whole dataset are under the empty name."""
    grouped: dict[str, list[ReportedNote]] = {}
    for note in notes:
        grouped.setdefault(note.population, []).append(note)
    return grouped


def weightiest_first(notes: Sequence[ReportedNote]) -> list[ReportedNote]:
    """The assumptions, warnings and news. One of each comes first, because some places have room for few lines."""
    assumptions, warnings, news = (
        [note for note in notes if note.tone == tone] for tone in (Tone.ASSUMPTION, Tone.WARNING, Tone.NEWS)
    )
    return [*assumptions[:1], *warnings[:1], *news[:1], *warnings[1:], *assumptions[1:], *news[1:]]


def cautions_on(notes: Iterable[ReportedNote], model: str) -> list[ReportedNote]:
    """What a reader must know about one model's forecast of a population that has these notes."""
    return weightiest_first([note for note in notes if note.bears_on(model)])


def assumed_from(notes: Iterable[ReportedNote], model: str) -> int | None:
    """The first year of a model's forecast that rests on an assumption, or None if no year does."""
    years = [note.year for note in notes if note.kind == Kind.ASSUMPTION and note.year and note.bears_on(model)]
    return min(years, default=None)


def without_inherited(notes: Sequence[ReportedNote]) -> list[ReportedNote]:
    """Leave out a region's copy of its total's note, if the total's own note is among these."""
    originals = {(note.population, note.model, note.kind, note.key) for note in notes if not note.source}
    return [
        note for note in notes if not note.source or (note.source, note.model, note.kind, note.key) not in originals
    ]
