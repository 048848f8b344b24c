"""What a stage has to say: something that was filled, assumed, skipped, refused or doubted.

Code asks for a note's kind, level and fields. The message is for people, and no code reads it.
"""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from enum import StrEnum
from typing import Any


class Level(StrEnum):
    INFO = "info"
    # The user should check something before trusting the numbers.
    WARNING = "warning"


class Kind(StrEnum):
    # How a file was understood.
    READING = "reading"
    # Years or ages that were filled, left out or taken to be projected.
    DATA = "data"
    # What a model borrowed, or where its fit was doubtful.
    MODEL = "model"
    # The error that was added because the last rates are estimates.
    STARTING_LEVEL = "starting_level"
    # A year that departs sharply from those before it.
    SHOCK = "shock"
    # The population is the total of the others.
    TOTAL = "total"
    # How populations relate to each other: groups, sums found in the counts, and abolished regions.
    GEOGRAPHY = "geography"
    # How the regions were made to add up.
    ADDING_UP = "adding_up"
    # Preliminary figures that the forecast was conditioned on, and doubts about them.
    NEWS = "news"
    # What the births by month showed.
    MONTHS = "months"
    # A number that the user set, and that was not forecast.
    ASSUMPTION = "assumption"
    # A known figure or an assumption that the forecast could not keep.
    MISSED = "missed"
    # How women and people were projected.
    PEOPLE = "people"
    # Why a population has no births.
    NO_BIRTHS = "no_births"
    # A forecast that goes where no population has been.
    IMPLAUSIBLE = "implausible"
    # Why a population has no forecast.
    REFUSAL = "refusal"
    # A setting that has no effect.
    UNUSED = "unused"
    BACKTEST = "backtest"
    REVISION = "revision"
    PATHS = "paths"


@dataclass(frozen=True)
class Note:
    """`model` is empty for a note on the data, and `population` is empty too for a note on the whole dataset.

    `year` is the year that the note is about. For an assumption or news, it is the first year that rests on it.
    `key` is the config key that caused the note.
    `source` names another population that caused it, such as the total whose assumption a region inherits.
    `detail` is the message without its opening words, for a place that has a heading of its own.
    """

    kind: Kind
    level: Level
    population: str
    model: str
    message: str
    year: int | None = None
    key: str = ""
    source: str = ""
    detail: str = ""

    @classmethod
    def info(cls, kind: Kind, message: str, population: str = "", model: str = "", **fields: Any) -> "Note":
        return cls(kind, Level.INFO, population, model, message, **fields)

    @classmethod
    def warning(cls, kind: Kind, message: str, population: str = "", model: str = "", **fields: Any) -> "Note":
        return cls(kind, Level.WARNING, population, model, message, **fields)

    @classmethod
    def refusal(cls, population: str, model: str, reason: object, source: str = "") -> "Note":
        """Why there is no forecast. A region that fails only because its total does names that as `source`."""
        return cls.warning(
            Kind.REFUSAL, f"No forecast: {reason}.", population, model, source=source, detail=f"{reason}."
        )

    @classmethod
    def from_record(cls, record: dict[str, Any]) -> "Note":
        """The inverse of `vars(note)`, after a trip through JSON or a table. Other columns are ignored."""
        texts = {name: record.get(name) or "" for name in ("population", "model", "message", "key", "source", "detail")}
        year = int(record["year"]) if record.get("year") else None
        return cls(Kind(record["kind"]), Level(record["level"]), year=year, **texts)

    def about(self, population: str, model: str = "") -> "Note":
        """The same note, given to this population and model."""
        return replace(self, population=population, model=model)

    def __str__(self) -> str:
        about = ", ".join(filter(None, (self.population, self.model)))
        return f"{about}: {self.message}" if about else self.message


def in_order(notes: Iterable[Note]) -> list[Note]:
    """The notes by population, each once. A note on the data comes up again with every model."""
    return sorted(dict.fromkeys(notes), key=lambda note: note.population)


def why_nothing_was_forecast(notes: Sequence[Note], most: int = 5) -> str:
    """The first few reasons. A total's own reason comes before those of the regions that fail with it."""
    refusals = sorted((note for note in notes if note.kind == Kind.REFUSAL), key=lambda note: bool(note.source))
    reasons = list(dict.fromkeys(f"  {note.population}: {note.detail}" for note in refusals))
    more = [f"  … and {len(reasons) - most} more."] if len(reasons) > most else []
    return "\n".join(["nothing could be forecast.", *reasons[:most], *more])
