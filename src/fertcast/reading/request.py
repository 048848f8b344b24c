"""What is wanted of one file, and how a refusal tells the user to change that."""

from dataclasses import dataclass, field
from typing import Any

from fertcast.reading.advice import setting_lines
from fertcast.reading.further import FurtherFile
from fertcast.reading.options import Columns, Where
from fertcast.reading.vocabulary import Measure, Sex


@dataclass(frozen=True)
class Request:
    wanted: Measure
    sheet: str | int | None = None
    where: Where = field(default_factory=dict)
    columns: Columns | None = None
    age_definition: str | None = None
    absent: str | None = None
    suppressed_below: int | None = None
    # A sheet to prefer, and conditions that were set for several files. What this file lacks is passed over.
    shared_sheet: str | int | None = None
    shared_where: Where = field(default_factory=dict)
    # The further file that is read, or None for the file of rates or births.
    further: FurtherFile | None = None
    # Whose counts are wanted.
    sex: Sex = Sex.FEMALE
    # Of two counts for one day, before and after a change of territory, whether the one before it is wanted.
    old_territory: bool = False

    @classmethod
    def of_counts(cls, file: FurtherFile, shared_where: Where, shared_sheet: str | int | None) -> "Request":
        """The request for a file of women or people. `columns` states the layout if it names years, ages or values."""
        year, age, value, population, sex, females, males = (
            file.columns.get(part, ()) for part in ("year", "age", "value", "population", "sex", "females", "males")
        )
        # Without a column for the sex, `females` and `males` are the headers of the values.
        columns = Columns(year, age, value or (() if sex else females + males), population)
        return cls(
            Measure.WOMEN,
            file.sheet,
            file.where,
            columns if year or age or value else None,
            absent=file.absent,
            shared_sheet=shared_sheet,
            shared_where=shared_where,
            further=file,
        )

    @property
    def is_exposure(self) -> bool:
        """Whether the file's women are to divide births."""
        return self.further is not None and self.further.key.endswith("exposure")

    @property
    def is_for_forecast(self) -> bool:
        """Whether the file's women or people are to turn forecast rates into births."""
        return self.further is not None and not self.is_exposure

    @property
    def date(self) -> str | None:
        return self.further.date if self.further else None

    @property
    def sheet_key(self) -> str:
        is_plain_exposure = self.further and self.further.key == "exposure" and self.further.sheet is None
        return "exposure_sheet" if is_plain_exposure else "sheet"

    def names_of(self, part: str) -> tuple[str, ...]:
        """The names that a further file's `columns` gives for one part, such as the sex."""
        return self.further.columns.get(part, ()) if self.further else ()

    def advice(self, key: str, value: Any) -> str:
        """The lines to paste that add `value` to the setting `key` of this file, and of no other."""
        if self.further is None or key == "exposure_sheet":
            return setting_lines(key, self.shared_where | self.where | value if key == "where" else value)
        if key in ("where", "columns"):
            value = getattr(self.further, key) | value
        return self.further.advice(**{key: value})
