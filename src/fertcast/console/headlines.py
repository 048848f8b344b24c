"""The few figures that the console shows, picked out of tables that may have millions of rows."""

import csv
import mmap
import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from pathlib import Path

FIGURES = ("point", "lo", "hi")


def label(text: str) -> str:
    """Without the apostrophe that keeps a spreadsheet from running it. `files.tables` would load pandas for this."""
    return re.sub(r"^'(?='*[=+\-@\t\r])", "", text)


@dataclass
class Headline:
    """One population's TFR by its first model."""

    # The population's cell as the tables spell it, quotes and all.
    cell: str
    model: str
    origin: int
    # By year: `point`, and limits such as `lo80`.
    tfr: dict[int, dict[str, float]] = field(default_factory=dict)

    @property
    def population(self) -> str:
        return label(next(csv.reader([self.cell]), [""])[0])

    @property
    def last_year(self) -> int:
        return max(self.tfr)

    @property
    def levels(self) -> list[str]:
        return sorted((column[2:] for column in self.tfr[self.last_year] if column.startswith("lo")), key=float)


def rows_with(path: Path, text: str) -> Iterator[dict[str, str]]:
    """The rows whose line holds `text`. Only the first column may have commas, and it stays as it is written."""
    with path.open("rb") as stream, mmap.mmap(stream.fileno(), 0, access=mmap.ACCESS_READ) as content:
        columns = content.readline().decode().rstrip("\n").split(",")
        wanted, end = text.encode(), content.tell() - 1
        while (found := content.find(wanted, end)) >= 0:
            start, end = content.rfind(b"\n", 0, found + 1) + 1, content.find(b"\n", found + 1)
            if end < 0:
                return
            yield dict(zip(columns, content[start:end].decode().rsplit(",", len(columns) - 1), strict=False))


def read_headlines(forecasts: Path) -> list[Headline]:
    found: dict[str, Headline] = {}
    for row in rows_with(forecasts, ",tfr,"):
        if row.get("measure") != "tfr":
            continue
        cell = row["population"]
        if cell not in found:
            found[cell] = Headline(cell, row["model"], int(row["origin"]))
        if row["model"] == found[cell].model:
            found[cell].tfr[int(row["year"])] = {
                column: float(value) for column, value in row.items() if value and column.startswith(FIGURES)
            }
    return list(found.values())


def read_observed(rates: Path, headline: Headline) -> dict[int, dict[int, float]]:
    """The population's rates, by year and age."""
    observed: dict[int, dict[int, float]] = {}
    for row in rows_with(rates, f"\n{headline.cell},"):
        observed.setdefault(int(row["year"]), {})[int(row["age"])] = float(row["rate"])
    return observed


def observed_tfr(observed: dict[int, dict[int, float]], year: int) -> float | None:
    """None if the year lacks an age that another has, since its sum would be too low."""
    ages = set().union(*observed.values())
    return sum(observed[year].values()) if ages and observed.get(year, {}).keys() == ages else None
