"""Values as a matrix, with one row for each population and year and one column for each band of ages."""

from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from fertcast.arrays import Bools, Floats, Ints
from fertcast.errors import InputError
from fertcast.rates.checks import HIGHEST_RATE, LAST_YEAR, OLDEST, YOUNGEST
from fertcast.rates.graduation import graduate
from fertcast.reading import limits
from fertcast.reading.account import Account, Tally
from fertcast.reading.advice import LayoutError
from fertcast.reading.layout.ages import Band, End, closed_band, starts_in_childhood
from fertcast.reading.layout.dating import Dated
from fertcast.reading.meaning.age_definition import as_completed
from fertcast.reading.wording import counted, listing, quote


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

    @property
    def spans(self) -> list[Band]:
        """The bands, the open ones closed."""
        grouped = any(band.width > 1 for band in self.bands)
        return [closed_band(band, grouped) for band in self.bands]

    def totals(self) -> Floats:
        return np.nan_to_num(self.values) @ np.array([span.width for span in self.spans], float)

    def whose(self, row: int) -> str:
        return f"{quote(self.names[self.populations[row]])} in {self.years[row]}"

    def place(self, row: int, column: int) -> str:
        return f"{self.line_word} {self.lines[row, column]} ({self.whose(row)}, age {self.bands[column]})"

    def without(self, cells: Bools, reason: str) -> "Schedules":
        lost = int(self.sources[cells].sum())
        if not lost:
            return self
        values, sources = np.where(cells, np.nan, self.values), np.where(cells, 0, self.sources)
        return replace(self, values=values, sources=sources, left_out=(*self.left_out, (reason, lost)))

    def keep_bands(self, kept: Bools, reason: str) -> "Schedules":
        if kept.all():
            return self
        own = self.without(np.broadcast_to(~kept, self.values.shape), reason)
        bands = [band for band, keep in zip(self.bands, kept, strict=True) if keep]
        return replace(
            own, bands=bands, values=own.values[:, kept], lines=own.lines[:, kept], sources=own.sources[:, kept]
        )

    def added_to(self, account: Account, what: str) -> Account:
        used = what, int(self.sources[~np.isnan(self.values)].sum())
        return replace(account, used=(*account.used, used), left_out=account.left_out + self.left_out)


def tabulate(dated: Dated, values: Floats, names: list[str], populations: Ints) -> tuple[Schedules, Ints]:
    """The schedules, and each cell's row. Values that share a cell, as births of boys and of girls do, are added."""
    order = sorted(np.flatnonzero(np.bincount(populations)), key=names.__getitem__)
    ranks = np.zeros(len(names), np.int64)
    ranks[order] = np.arange(len(order))
    rows, keys = pd.factorize(ranks[populations] * (LAST_YEAR + 1) + dated.years, sort=True)
    rows, shape = rows.astype(np.int32), (len(keys), len(dated.bands))
    limits.require(shape[0] * shape[1], limits.CELLS // 2, "combinations of population, year and age")
    cells = rows * np.int32(shape[1]) + dated.band_codes
    lines = np.zeros(shape, np.int32)
    lines.ravel()[cells] = dated.table.lines[dated.table.rows]
    sources = np.bincount(cells, minlength=lines.size).astype(np.int16).reshape(shape)
    sums = np.bincount(cells, values, minlength=lines.size).astype(float, copy=False).reshape(shape)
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
    return schedules.keep_bands(np.any(sources, axis=0), "empty"), rows


def with_open_ends(schedules: Schedules, are_rates: bool) -> Schedules:
    """0-19 means "under 20". A rate for 45-54 is, like one for 45+, of the women aged 45-49."""
    bands = [Band(band.last, band.last, End.BELOW) if starts_in_childhood(band) else band for band in schedules.bands]
    if are_rates:
        bands = [Band(45, 45, End.ABOVE) if band.first == 45 and band.last > 50 else band for band in bands]
    return replace(schedules, bands=bands)


def within_childbearing_ages(schedules: Schedules, notes: list[str]) -> Schedules:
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
        notes.append(f"Ages outside {YOUNGEST}-{OLDEST} were left out.")
    return schedules.keep_bands(inside, f"at ages outside {YOUNGEST}-{OLDEST}")


def without_overlaps(schedules: Schedules, notes: list[str]) -> Schedules:
    """In each row, keep the finest bands that lose nothing, so that no age is counted twice."""
    spans = schedules.spans
    if sum(span.width for span in spans) > len({age for span in spans for age in _ages(span)}):
        values = schedules.values.copy()
        for rows, present in patterns(values):
            columns = sorted(present, key=lambda column: (-spans[column].width, schedules.bands[column].open))
            values[rows[:, None], sorted(set(present) - set(_finest(columns, spans)))] = np.nan
        if dropped := int(np.isnan(values).sum() - np.isnan(schedules.values).sum()):
            notes.append(
                f"Ages and groups overlap, so {counted(dropped, 'value')} that would count twice went unused: "
                "a group is used only where its finer ages are not all given."
            )
        schedules = schedules.without(np.isnan(values), "ages that other values cover too")
    used = ~np.all(np.isnan(schedules.values), axis=0)
    opened = [
        f"{band} as {span}" for band, span, kept in zip(schedules.bands, spans, used, strict=True) if band.open and kept
    ]
    if opened:
        notes.append(f"Open age groups were read as rates for these ages: {listing(opened, quoted=False)}.")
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


def single_ages(schedules: Schedules, reached: Bools, notes: list[str]) -> pd.DataFrame:
    """The table of rates.csv. The ages of a missing group stay missing. `reached` rows are by the age reached."""
    spans = [Band(max(span.first, YOUNGEST), min(span.last, OLDEST)) for span in schedules.spans]
    rates = np.full((len(schedules.years), OLDEST + 1 - YOUNGEST), np.nan)
    is_group = np.array([span.width > 1 for span in schedules.spans])
    grouped = np.flatnonzero(~np.isnan(schedules.values[:, is_group]).all(axis=1))
    if len(grouped):
        widening = np.array([own.width / span.width for own, span in zip(schedules.spans, spans, strict=True)])
        values = schedules.values[grouped] * widening
        for rows, present in patterns(values):
            present.sort(key=spans.__getitem__)
            ages, smooth = graduate(values[rows[:, None], present], [spans[column][:2] for column in present])
            rates[np.ix_(grouped[rows], ages - YOUNGEST)] = smooth
        used = [
            band for band, column in zip(spans, values.T, strict=True) if band.width > 1 and not np.isnan(column).all()
        ]
        notes.append(
            f"Age groups ({listing(sorted(set(used)), 10, quoted=False)}) were graduated to single ages, "
            "which keep each group's total but are estimates."
        )
    for column in np.flatnonzero(~is_group):
        given = ~np.isnan(schedules.values[:, column])
        rates[given, spans[column].first - YOUNGEST] = schedules.values[given, column]
    if len(steep := np.flatnonzero((rates > HIGHEST_RATE).any(axis=1))):
        raise InputError(
            f"the groups of {schedules.whose(steep[0])} imply more than one birth per woman at some age; "
            "correct them, or set `per`"
        )
    if reached.any():
        rates[reached] = as_completed(rates[reached])
        if np.isnan(rates).all():
            raise InputError("ages reached in the year can be converted only where two follow each other; add ages")

    given = ~np.isnan(rates)
    counts = given.sum(axis=1)
    _note_coverage(schedules, given, notes)
    return pd.DataFrame(
        {
            "population": pd.array(schedules.names, dtype=str).take(np.repeat(schedules.populations, counts)),
            "year": np.repeat(schedules.years, counts),
            "age": np.broadcast_to(np.arange(YOUNGEST, OLDEST + 1), rates.shape)[given],
            "rate": rates[given],
        },
        copy=False,
    )


def _note_coverage(schedules: Schedules, given: Bools, notes: list[str]) -> None:
    main = given[:, 18 - YOUNGEST : 40 - YOUNGEST].all(axis=1)
    if len(partial := np.flatnonzero(~main & given.any(axis=1))):
        examples = listing(map(schedules.whose, partial[:4]), 4, quoted=False)
        notes.append(
            f"Some of the ages 18-39 are missing in {counted(len(partial), 'population-year')}, whose rates "
            f"therefore do not sum to a TFR: {examples}{', ...' if len(partial) > 4 else ''}."
        )
