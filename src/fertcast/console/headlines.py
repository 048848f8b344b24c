"""The few figures that the console shows, picked out of tables that may have millions of rows.

The tables are searched as bytes. Reading them with pandas would keep the user waiting at the end of every run.
"""

import csv
import mmap
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path

from fertcast.report.tables import unguarded

Row = dict[str, str]
# A measure's rows of forecasts.csv, by year.
Years = dict[int, Row]


@dataclass(frozen=True)
class Headline:
    """The last TFR that a population's first model forecast."""

    population: str
    model: str
    origin: int
    last_tfr: float
    # The population's name as the tables spell it, quotes and all.
    cell: str


@contextmanager
def _mapped(path: Path) -> Iterator[tuple[list[str], mmap.mmap]]:
    """A table's columns, and its bytes without reading them into memory."""
    with path.open("rb") as stream, mmap.mmap(stream.fileno(), 0, access=mmap.ACCESS_READ) as content:
        yield content.readline().decode().rstrip("\n").split(","), content


def _cells(line: bytes) -> list[str]:
    text = line.decode().rstrip("\n")
    return next(csv.reader([text])) if '"' in text else text.split(",")


def read_headlines(forecasts: Path) -> list[Headline]:
    # By population: its first model, and the cells of that model's last row.
    models: dict[str, str] = {}
    last_rows: dict[str, list[str]] = {}
    with _mapped(forecasts) as (columns, content):
        model, measure = columns.index("model"), columns.index("measure")
        # The TFR has no age, so an empty cell follows its name.
        while (place := content.find(b",tfr,,")) >= 0:
            content.seek(content.rfind(b"\n", 0, place) + 1)
            cells = _cells(content.readline())
            if cells[measure] == "tfr" and models.setdefault(cells[0], cells[model]) == cells[model]:
                last_rows[cells[0]] = cells
    rows = {name: dict(zip(columns, cells, strict=True)) for name, cells in last_rows.items()}
    return [
        Headline(unguarded(name), row["model"], int(row["origin"]), float(row["point"]), _quoted(name))
        for name, row in rows.items()
    ]


def _quoted(text: str) -> str:
    return '"' + text.replace('"', '""') + '"' if any(sign in text for sign in '",\r\n') else text


def rows_of(path: Path, headline: Headline, in_one_block: bool = True) -> list[Row]:
    """A population's rows of a table whose first column is the population. Most tables keep them `in_one_block`."""
    rows, opening = [], f"\n{headline.cell},".encode()
    with _mapped(path) as (columns, content):
        place = content.find(opening, 0)
        while place >= 0:
            content.seek(place + 1)
            rows.append(dict(zip(columns, _cells(content.readline()), strict=True)))
            end = content.tell() - 1
            place = content.find(opening, end, end + len(opening) if in_one_block else len(content))
    return rows


def yearly_forecasts(forecasts: Path, headline: Headline) -> dict[str, dict[str, Years]]:
    """A population's forecasts by model and measure, without those by age."""
    by_model: dict[str, dict[str, Years]] = {}
    for row in rows_of(forecasts, headline):
        if not row["age"]:
            by_model.setdefault(row["model"], {}).setdefault(row["measure"], {})[int(row["year"])] = row
    return by_model


def observed_tfr(rates: list[Row], year: int) -> float | None:
    """None if the year lacks an age that another has, since its sum would be too low."""
    of_year = [float(row["rate"]) for row in rates if int(row["year"]) == year]
    return sum(of_year) if of_year and len(of_year) == len({row["age"] for row in rates}) else None
