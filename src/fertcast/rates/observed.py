"""Which years of a table of rates were observed, and which are someone's projection."""

import datetime
from collections.abc import Mapping

import pandas as pd

from fertcast.errors import InputError

# The key of a frame's `.attrs`: for each population that has projected years, the last year before them.
LAST_OBSERVED = "last_observed"


def last_ended_year() -> int:
    return datetime.date.today().year - 1


def last_observed_years(rates: pd.DataFrame) -> dict[str, int]:
    """The last observed year of each population that has later ones, by its file's marks and by the calendar."""
    marked, ended = rates.attrs.get(LAST_OBSERVED, {}), last_ended_year()
    if not marked and not (rates["year"] > ended).any():
        return {}
    ends = rates.groupby("population", observed=True)["year"].max()
    limits = {str(name): min(marked.get(name, ended), ended) for name in ends.index}
    return {name: int(limit) for (name, limit), end in zip(limits.items(), ends, strict=True) if end > limit}


def observed_rates(rates: pd.DataFrame, origin: int | None = None) -> tuple[pd.DataFrame, list[str]]:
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
        return kept, [f"`origin` is {origin}, so projected years after {after} are used as if they were observed."]
    return kept, [projection_note(last)]


def projection_note(last: Mapping[str, int], reason: str = "") -> str:
    first, final = min(last.values()), max(last.values())
    year = str(first) if first == final else f"{first} to {final}, depending on the population"
    return (
        f"The last observed year was taken to be {year}{reason}. Later years count as projected, and nothing is "
        "forecast or backtested from them; set `origin` to start from another year."
    )
