"""Values as a matrix, with one row for each population and year and one column for each band of ages."""

from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from fertcast.arrays import Bools, Floats, Ints
from fertcast.notes import Note
from fertcast.rates.checks import LAST_YEAR, OLDEST, YOUNGEST
from fertcast.reading import limits
from fertcast.reading.account import Account, Tally
from fertcast.reading.advice import LayoutError
from fertcast.reading.layout.ages import Band, End, closed_band, starts_in_childhood
from fertcast.reading.layout.dating import Dated
from fertcast.reading.wording import counted, information, listing, quote


@dataclass(frozen=True)
class Blanks:
    """The cells without a number. Those that are `hidden` have another mark than a dash, such as `..` or `x`."""

    populations: Ints
    years: Ints
    band_codes: Ints
    hidden: Bools


@dataclass(frozen=True)
class Schedules:
    """Rows are sorted by name and year. `values` are NaN where missing; `lines` say where each was read.

    `sources` count the file's cells behind each value, and `left_out` those that have since been dropped.
    """

    names: list[str]
    populations: Ints
    years: Ints
    bands: list[Band]
    values: Floats
    lines: Ints
    line_word: str
    sources: Ints
    left_out: Tally = ()
    # Shaped as `values`: how many of the cells behind each are hidden, and the women behind each rate.
    hidden: Ints | None = None
    women: Floats | None = None

    @property
    def spans(self) -> list[Band]:
        """The bands, the open ones closed."""
        grouped = any(band.width > 1 for band in self.bands)
        return [closed_band(band, grouped) for band in self.bands]

    def totals(self) -> Floats:
        return np.nan_to_num(self.values) @ np.array([span.width for span in self.spans], float)

    def covers(self, ages: Ints) -> Bools:
        """[row, age]: whether the row has a value for that age. An open group of the oldest mothers reaches all."""
        reach = [
            (ages >= span.first) & ((ages <= span.last) | (band.open == End.ABOVE and band.first >= 40))
            for band, span in zip(self.bands, self.spans, strict=True)
        ]
        return ~np.isnan(self.values) @ np.array(reach)

    def times(self, factor: float) -> "Schedules":
        return replace(self, values=self.values * factor)

    def whose(self, row: int) -> str:
        return f"{quote(self.names[self.populations[row]])} in {self.years[row]}"

    def place(self, row: int, column: int) -> str:
        return f"{self.line_word} {self.lines[row, column]} ({self.whose(row)}, age {self.bands[column]})"

    def without(self, cells: Bools, reason: str) -> "Schedules":
        if not (cells & ~np.isnan(self.values)).any():
            return self
        lost = int(self.sources[cells].sum())
        values, sources = np.where(cells, np.nan, self.values), np.where(cells, 0, self.sources)
        left_out = (*self.left_out, (reason, lost)) if lost else self.left_out
        return replace(self, values=values, sources=sources, left_out=left_out)

    def keep_bands(self, kept: Bools, reason: str) -> "Schedules":
        if kept.all():
            return self
        rest = self.without(np.broadcast_to(~kept, self.values.shape), reason)
        return replace(
            rest,
            bands=[band for band, keep in zip(self.bands, kept, strict=True) if keep],
            values=rest.values[:, kept],
            lines=rest.lines[:, kept],
            sources=rest.sources[:, kept],
            hidden=None if rest.hidden is None else rest.hidden[:, kept],
            women=None if rest.women is None else rest.women[:, kept],
        )

    def added_to(self, account: Account, what: str) -> Account:
        used = what, int(self.sources[~np.isnan(self.values)].sum())
        return replace(account, used=(*account.used, used), left_out=account.left_out + self.left_out)


def tabulate(
    dated: Dated, values: Floats, names: list[str], populations: Ints, blanks: Blanks | None = None
) -> tuple[Schedules, Ints]:
    """The schedules, and each cell's row. Values that share a cell, as births of boys and of girls do, are added.

    With `blanks`, there is room for values that the file leaves out: see `_with_years_between`.
    """
    order = sorted(np.flatnonzero(np.bincount(populations)), key=names.__getitem__)
    ranks = np.full(len(names), -1, np.int64)
    ranks[order] = np.arange(len(order))
    rows, keys = pd.factorize(ranks[populations] * (LAST_YEAR + 1) + dated.years, sort=True)
    if blanks:
        keys, with_numbers = _with_years_between(keys), keys
        rows = np.searchsorted(keys, with_numbers)[rows]
    rows, shape = rows.astype(np.int32), (len(keys), len(dated.bands))
    limits.require(shape[0] * shape[1], limits.CELLS // 2, "combinations of population, year and age")
    cells = rows * np.int32(shape[1]) + dated.band_codes
    lines = np.zeros(shape, np.int32)
    lines.ravel()[cells] = dated.table.lines[dated.table.rows]
    sources, sums = np.zeros(shape, np.int16), np.zeros(shape)
    np.add.at(sources.ravel(), cells, np.int16(1))
    np.add.at(sums.ravel(), cells, values)
    sums[sources == 0] = np.nan
    schedules = Schedules(
        [names[code] for code in order],
        populations=keys // (LAST_YEAR + 1),
        years=keys % (LAST_YEAR + 1),
        bands=dated.bands,
        values=sums,
        lines=lines,
        line_word=dated.table.grid.line_word,
        sources=sources,
    )
    has_cells = np.any(sources, axis=0)
    if blanks:
        blank_rows = pd.Index(keys).get_indexer(ranks[blanks.populations] * (LAST_YEAR + 1) + blanks.years)
        hidden, counts = np.zeros(shape, np.int16), blanks.hidden & (blank_rows >= 0)
        np.add.at(hidden, (blank_rows[counts], blanks.band_codes[counts]), 1)
        schedules = replace(schedules, hidden=hidden)
        has_cells[blanks.band_codes] = True
    return schedules.keep_bands(has_cells, "empty"), rows


def _with_years_between(keys: Ints) -> Ints:
    """The keys of rows, with all the file's years between each population's first and last.

    Before and after those, the place may not have existed, so no year is added there.
    """
    populations, years = np.divmod(keys, LAST_YEAR + 1)
    ends, all_years = pd.Series(years).groupby(populations).agg(["min", "max"]).to_numpy(), np.unique(years)
    places, columns = np.nonzero((ends[:, :1] <= all_years) & (all_years <= ends[:, 1:]))
    return places * (LAST_YEAR + 1) + all_years[columns]


def with_open_ends(schedules: Schedules, are_rates: bool) -> Schedules:
    """0-19 means "under 20". A rate for 45-54 is, like one for 45+, of the women aged 45-49."""
    bands = [Band(band.last, band.last, End.BELOW) if starts_in_childhood(band) else band for band in schedules.bands]
    if are_rates:
        bands = [Band(45, 45, End.ABOVE) if band.first == 45 and band.last > 50 else band for band in bands]
    return replace(schedules, bands=bands)


def within_childbearing_ages(schedules: Schedules, notes: list[Note]) -> Schedules:
    """Leave out ages at which nobody gives birth. Large values there show that these are not births."""
    inside = np.array([span.last >= YOUNGEST and span.first <= OLDEST for span in schedules.spans])
    if not inside.all():
        outside = np.nan_to_num(schedules.values[:, ~inside])
        if outside.max() > 0.05 * np.nan_to_num(schedules.values[:, inside]).max(initial=0):
            row, column = np.unravel_index(outside.argmax(), outside.shape)
            raise LayoutError(
                f"{schedules.place(int(row), np.flatnonzero(~inside)[column])} is impossible for fertility, "
                f"which is confined to ages {YOUNGEST} to {OLDEST}; correct the age, or give a table of fertility"
            )
        notes.append(information(f"Ages outside {YOUNGEST}-{OLDEST} were left out."))
    return schedules.keep_bands(inside, f"at ages outside {YOUNGEST}-{OLDEST}")


def without_overlaps(schedules: Schedules, notes: list[Note]) -> Schedules:
    """In each row, keep the finest bands that lose nothing, so that no age is counted twice."""
    spans = schedules.spans
    if sum(span.width for span in spans) > len({age for span in spans for age in _ages(span)}):
        values = schedules.values.copy()
        for rows, present in patterns(values):
            columns = sorted(present, key=lambda column: (-spans[column].width, schedules.bands[column].open))
            values[rows[:, None], sorted(set(present) - set(_finest(columns, spans)))] = np.nan
        if dropped := int(np.isnan(values).sum() - np.isnan(schedules.values).sum()):
            notes.append(
                information(
                    f"Ages and groups overlap, so {counted(dropped, 'value')} that would count twice went unused: "
                    "a group is used only where its finer ages are not all given."
                )
            )
        schedules = schedules.without(np.isnan(values), "ages that other values cover too")
    used = ~np.all(np.isnan(schedules.values), axis=0)
    opened = [
        f"{band} as {span}" for band, span, kept in zip(schedules.bands, spans, used, strict=True) if band.open and kept
    ]
    if opened:
        notes.append(
            information(f"Open age groups were read as rates for these ages: {listing(opened, quoted=False)}.")
        )
    return schedules


def _ages(span: Band) -> range:
    return range(span.first, span.last + 1)


def _finest(columns: list[int], spans: list[Band]) -> list[int]:
    """Of `columns`, widest first, each is replaced by those within it if they fill it."""
    chosen: list[int] = []
    taken: set[int] = set()
    for column in columns:
        span = spans[column]
        if taken.isdisjoint(_ages(span)):
            taken.update(_ages(span))
            within = [
                c for c in columns if span.first <= spans[c].first <= spans[c].last <= span.last and spans[c] != span
            ]
            finer = _finest(within, spans)
            chosen += finer if sum(spans[c].width for c in finer) == span.width else [column]
    return chosen


def patterns(values: Floats) -> list[tuple[Ints, list[int]]]:
    """The rows that have the same bands, and those bands."""
    present = ~np.isnan(values)
    codes = pd.factorize(np.array([row.tobytes().hex() for row in np.packbits(present, axis=1)], object))[0]
    groups = np.split(np.argsort(codes, kind="stable"), np.cumsum(np.bincount(codes))[:-1])
    return [(rows, np.flatnonzero(present[rows[0]]).tolist()) for rows in groups]
