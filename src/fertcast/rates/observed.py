"""Which years of a table of rates were observed, and which are someone's projection."""

import datetime
from collections.abc import Mapping

import numpy as np
import pandas as pd

from fertcast.arrays import Bools
from fertcast.errors import InputError
from fertcast.notes import Kind, Note

# Under this key, reading.json and the `.attrs` of `read_rates` give each population's last year before projected ones.
LAST_OBSERVED = "last_observed"


def last_ended_year() -> int:
    return datetime.date.today().year - 1


def marked_rows(rates: pd.DataFrame, column: str) -> Bools:
    """The rows that the column `projected` or `estimated` marks. An absent column or mark is False."""
    if column not in rates:
        return np.zeros(len(rates), bool)
    return rates[column].eq(True).to_numpy(bool, na_value=False)


def last_observed_years(rates: pd.DataFrame) -> dict[str, int]:
    """The last observed year of each population that has later ones, by the column `projected` and by the calendar."""
    marked, ended = marked_rows(rates, "projected"), last_ended_year()
    if not marked.any() and not (rates["year"] > ended).any():
        return {}
    years = rates["year"].reset_index(drop=True)
    populations = rates["population"].reset_index(drop=True)
    first, end = (years.groupby(populations, observed=True).agg(which) for which in ("min", "max"))
    last_unmarked = years.where(~marked).groupby(populations, observed=True).max()
    last = last_unmarked.fillna(first - 1).clip(upper=ended)
    return {str(name): int(year) for name, year in last[last < end].items()}


def observed_rates(rates: pd.DataFrame, origin: int | None = None) -> tuple[pd.DataFrame, list[Note]]:
    """The rates without their projected years, save those up to an `origin` that was asked for, and notes."""
    last = last_observed_years(rates)
    if not last:
        return rates, []
    limits = rates["population"].astype(str).map(last).astype(float).clip(lower=origin)
    kept = rates[~(rates["year"] > limits)]
    if kept.empty:
        raise InputError(
            f"all the years ({rates['year'].min()} to {rates['year'].max()}) are projected, and none was observed; "
            "add observed years, or set `origin` to the projected year to forecast from"
        )
    if origin is not None and origin > min(last.values()):
        after = min(last.values())
        message = f"`origin` is {origin}, so projected years after {after} are used as if they were observed."
        return kept, [Note.warning(Kind.DATA, message, year=after + 1, key="origin")]
    return kept, [Note.info(Kind.DATA, projection_note(last))]


def projection_note(last: Mapping[str, int], reason: str = "") -> str:
    first, final = min(last.values()), max(last.values())
    year = str(first) if first == final else f"{first} to {final}, depending on the population"
    return (
        f"The last observed year was taken to be {year}{reason}. Later years count as projected, and nothing is "
        "forecast or backtested from them; set `origin` to start from another year."
    )
