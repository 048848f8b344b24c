"""What a table of rates may hold, and the check of a DataFrame that comes from a user."""

import numpy as np
import pandas as pd

from fertcast.arrays import Bools, Floats
from fertcast.errors import InputError
from fertcast.rates.observed import marked_rows

UNNAMED_POPULATION = "all"
FIRST_YEAR, LAST_YEAR = 1500, 2300
YOUNGEST, OLDEST = 10, 64
HIGHEST_RATE = 1.0
# No population comes near this TFR, so a higher one is a wrong unit. The Hutterites had about 10.
HIGHEST_TFR = 15.0
# From the inner districts of East Asian cities to the Hutterites.
CREDIBLE_TFRS = (0.3, 11.0)
# Among this few women, twins or a mother who was there for part of the year can give more births than women.
FEW_WOMEN, MOST_SURPLUS_BIRTHS = 10, 3
COUNT_COLUMNS, MARK_COLUMNS = ("births", "women"), ("projected", "estimated")
# Counts that miss the rates by more than this share of the births are not the counts behind them.
_COUNT_TOLERANCE = 0.02
# With this many times the births that the rates imply, the women are in thousands, and are no count of persons.
_OTHER_UNIT = 100


def are_too_high(rates: Floats, women: Floats | None) -> Bools:
    """Which rates exceed one birth per woman, unless true small counts can explain that."""
    if women is None:
        return rates > HIGHEST_RATE
    return (rates > HIGHEST_RATE) & ~((women <= FEW_WOMEN) & ((rates - HIGHEST_RATE) * women <= MOST_SURPLUS_BIRTHS))


def checked_rates(frame: pd.DataFrame) -> pd.DataFrame:
    """A sorted copy with the columns of rates.csv. `population` is optional, and NaN rates are dropped.

    The columns births, women, projected and estimated are kept where they say something.
    """
    _check_columns(frame)
    rate = _numbers(frame, "rate")
    if np.isnan(rate).any():
        frame, rate = frame[~np.isnan(rate)], rate[~np.isnan(rate)]
    if not len(frame):
        raise InputError("the table holds no rates; give one row for each year and age")
    _refuse(frame, "rate", (rate < 0) | np.isinf(rate), "is negative or infinite; correct it or make it NaN")
    counts = _counts(frame, rate)
    _refuse(
        frame,
        "rate",
        are_too_high(rate, counts.get("women")),
        "is more than one birth per woman; if the rates are per 1,000 women, divide them by 1,000, "
        "and if they are those of a very small place, add the column women",
    )
    year, age = _numbers(frame, "year"), _numbers(frame, "age")
    for column, values, low, high in (("year", year, FIRST_YEAR, LAST_YEAR), ("age", age, YOUNGEST, OLDEST)):
        valid = (values >= low) & (values <= high) & (values == np.floor(values))
        _refuse(frame, column, ~valid, f"is not a whole number from {low} to {high}; correct or drop the row")

    codes, names = _populations(frame)
    schedule = codes * (LAST_YEAR + 1) + year.astype(np.int64)
    cell = schedule * (OLDEST + 1) + age.astype(np.int64)
    order = np.argsort(cell, kind="stable")
    repeats = np.flatnonzero(np.diff(cell[order]) == 0)
    if len(repeats):
        first, second = order[repeats[0] : repeats[0] + 2]
        raise InputError(
            f"rows {frame.index[first]} and {frame.index[second]} are duplicates: both give year "
            f"{year[first]:.0f}, age {age[first]:.0f} of {names[codes[first]]}; "
            "keep one, or tell them apart in a `population` column"
        )
    starts = np.flatnonzero(np.diff(schedule[order], prepend=-1))
    tfr = np.add.reduceat(rate[order], starts)
    if tfr.max() > HIGHEST_TFR:
        row = order[starts[tfr.argmax()]]
        raise InputError(
            f"the rates of {names[codes[row]]} in {year[row]:.0f} sum to an impossible TFR of "
            f"{tfr.max():.1f}; give births per woman at single ages"
        )
    ages = np.unique(age)
    if len(ages) > 1 and np.diff(ages).min() > 1:
        raise InputError(
            f"the ages ({ages[0]:.0f}, {ages[1]:.0f}, ...) look like age groups, but single ages are needed; "
            "pass the table through fertcast.read_rates, which graduates groups"
        )
    marks = {name: marked for name in MARK_COLUMNS if name in frame and (marked := marked_rows(frame, name)).any()}
    return pd.DataFrame(
        {
            "population": pd.array(names, dtype=str).take(codes[order]),
            "year": year[order].astype(np.int64),
            "age": age[order].astype(np.int64),
            "rate": rate[order],
            **{name: column[order] for name, column in (counts | marks).items()},
        }
    )


def _counts(frame: pd.DataFrame, rate: Floats) -> dict[str, Floats]:
    """The births and women behind the rates, NaN where unknown.

    A user's table may have columns of these names that are something else. Those are passed over, like any other.
    """
    counts = {
        name: pd.to_numeric(frame[name], errors="coerce").to_numpy(float, na_value=np.nan)
        for name in COUNT_COLUMNS
        if name in frame
    }
    if "women" not in counts or np.isnan(women := counts["women"]).all():
        return {}
    _refuse(frame, "women", (women < 0) | np.isinf(women), "is negative or infinite; correct it or make it NaN")
    implied = rate * women
    births = counts.get("births", implied)
    both = ~np.isnan(births + implied)
    if births[both].sum() > _OTHER_UNIT * implied[both].sum():
        return {}
    # Whoever has changed the rates means the new ones, so births that no longer fit them give way.
    fits = np.abs(births - implied) <= _COUNT_TOLERANCE * implied
    return {"births": np.where(fits, births, implied), "women": women}


def _check_columns(frame: pd.DataFrame) -> None:
    if not isinstance(frame, pd.DataFrame):
        raise InputError(f"rates must be a DataFrame, not {type(frame).__name__}; read a file with fertcast.read_rates")
    columns = list(frame.columns)
    absent = [name for name in ("year", "age", "rate") if name not in columns]
    if absent:
        raise InputError(
            f"the table lacks the column {', '.join(absent)} (it has {', '.join(map(str, columns[:12]))}); "
            "it needs year, age and rate, and may have population"
        )
    for name in ("population", "year", "age", "rate", *COUNT_COLUMNS, *MARK_COLUMNS):
        if columns.count(name) > 1:
            raise InputError(f"the table has more than one column called {name}; keep one")


def _numbers(frame: pd.DataFrame, column: str) -> Floats:
    values = frame[column]
    if values.dtype.kind in "bcmM":
        raise InputError(f"the column {column} holds {values.dtype} values; convert it to plain numbers")
    if values.dtype.kind not in "iuf":
        parsed = pd.to_numeric(values.astype(object), errors="coerce")
        unread = (parsed.isna() & values.notna()).to_numpy()
        _refuse(frame, column, unread, "is not a number; correct it, or pass the table through fertcast.read_rates")
        values = parsed
    return values.to_numpy(float, na_value=np.nan)


def _populations(frame: pd.DataFrame) -> tuple[np.ndarray, np.ndarray]:
    """Each row's place among the sorted names, and those names."""
    if "population" not in frame.columns:
        return np.zeros(len(frame), np.int64), np.array([UNNAMED_POPULATION], object)
    codes, labels = pd.factorize(frame["population"])
    texts = np.array([str(label) for label in labels], object)
    blank = np.array([*(not text.strip() for text in texts), True])
    _refuse(frame, "population", blank[codes], "is missing; name it (pandas reads the name NA as missing)")
    names, places = np.unique(texts, return_inverse=True)
    return places[codes], names


def _refuse(frame: pd.DataFrame, column: str, faulty: Bools, complaint: str) -> None:
    if faulty.any():
        row, others = int(faulty.argmax()), int(faulty.sum()) - 1
        more = f" (and {others:,} more)" if others else ""
        raise InputError(f"row {frame.index[row]}{more}: the {column} {frame[column].iloc[row]} {complaint}")
