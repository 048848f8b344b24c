"""What the page, the figures, the workbook and the console call things. It uses only the standard library."""

import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace

AGE_GROUP_PREFIX = "people_"


@dataclass(frozen=True)
class Measure:
    """`title` heads a chart, and `name` stands in a sentence or heads a column.

    `across` and `unit` label the axes. `decimals` are those of the page's tables and tooltips.
    """

    title: str
    name: str
    across: str
    unit: str
    decimals: int
    is_count: bool = False


# In the order in which they are shown. Most readers come for births, so those are first.
MEASURES = {
    "births": Measure("Births", "births", "Year", "Births in the year", 0, is_count=True),
    "tfr": Measure("Total fertility rate", "TFR", "Year", "Births per woman", 3),
    "people": Measure("Population", "people", "Year", "People of all ages", 0, is_count=True),
    "rate": Measure("Age schedule", "rates", "Age", "Births per 1,000 women", 2),
    "mean_age": Measure("Mean age at childbearing", "mean age", "Year", "Years of age", 2),
    "sd_age": Measure("Standard deviation of age at childbearing", "spread of ages", "Year", "Years of age", 2),
    "cohort_tfr": Measure("Completed cohort fertility", "children", "Year of birth", "Births per woman", 3),
    "women": Measure("Women by age", "women", "Age", "Mean number in the year", 0, is_count=True),
}

FORECAST = "Forecast"
ASSUMED_FORECAST = "Forecast under an assumption"
ASSUMED_YEARS = "Years under the assumption"
PROJECTED = "Projected in the file"
NO_FORECAST = "There is no forecast."
NO_BACKTEST = "There is no backtest: it is turned off, or no past origin could be used."
FLATTERING_BACKTEST = "The estimates were smoothed with hindsight, so a backtest on them flatters every model."

# The key is `data` in reading.json or in a paper's scorecard.
DATA_LABELS = {
    "original": "Original data",
    "estimates": "Past rates are the UN's estimates",
    "calibrated": "Stand-in data: calibrated",
    "reconstructed": "Stand-in data: reconstructed",
    "substitute": "Stand-in data: substitute",
    "extended": "True rates, extended by a stand-in",
    "simulated": "Simulated data",
    "printed-parameters": "Replayed from printed parameters",
}

# Each completes the sentence "The model NAME ...".
MODEL_DESCRIPTIONS = {
    "pooled": "learns from many countries how fertility moves",
    "gamma": "forecasts the level, mean and spread of a gamma curve (Thompson et al. 1989)",
    "components": "forecasts the TFR and principal components of the schedule (Bozik and Bell 1987)",
    "regression": "regresses each age's rate on period, cohort and age effects (Das Gupta 1989)",
    "lee-carter": "continues the long-run drift of each age's log rate (Lee and Carter 1992)",
    "trend": "continues each age's recent slope for five years, then freezes it",
    "freeze": "keeps the last rates",
}


def past_label(data: str) -> str:
    """What the figures of past years are called, for this kind of data."""
    return {"original": "Observed", "estimates": "UN estimates", "simulated": "Simulated"}.get(data, "Stand-in")


def is_people(measure: str) -> bool:
    """Whether the measure counts people, of all ages or of an age group."""
    return measure == "people" or measure.startswith(AGE_GROUP_PREFIX)


def is_measure(name: str) -> bool:
    return name in MEASURES or is_people(name)


def describe(measure: str) -> Measure:
    """The words for a measure of forecasts.csv, which may be an age group such as `people_0-5`."""
    if measure in MEASURES:
        return MEASURES[measure]
    ages = measure.removeprefix(AGE_GROUP_PREFIX)
    return replace(MEASURES["people"], title=f"People aged {ages}", name=f"people aged {ages}", unit="People")


def in_shown_order(measures: Iterable[str]) -> list[str]:
    """Each measure once. The age groups follow all people, from the youngest to the oldest."""

    def place(measure: str) -> tuple[int, list[int]]:
        ages = [int(age) for age in re.findall(r"\d+", measure)]
        return list(MEASURES).index("people" if is_people(measure) else measure), ages

    return sorted(dict.fromkeys(measures), key=place)


def rounded_figure(value: float, measure: str) -> str:
    """A figure for a sentence or the console: a whole count, or else two decimals."""
    return f"{value:,.0f}" if describe(measure).is_count else f"{value:.2f}"


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}" if count == 1 else f"{count:,} {noun}s"


def listed(names: Sequence[str], most: int = 10) -> str:
    """The names as in "A, B and C". A longer list than `most` ends with "and 12 more"."""
    *others, last = [*names[:most], f"{len(names) - most:,} more"] if len(names) > most else names
    return f"{', '.join(others)} and {last}" if others else last


def without_backticks(message: str) -> str:
    """A note writes a config key between backticks, which a picture has no way to show."""
    return re.sub(r"`([^`]+)`", r"\1", message)


def shown_years(first: int, last: int, most_between: int = 3) -> list[int]:
    """The rows of a short table: the first year, the last, and a few round years between them."""
    for apart in (1, 2, 5, 10, 20, 25, 50, 100):
        between = [year for year in range(first + 1, last) if year % apart == 0]
        if len(between) <= most_between:
            break
    return sorted({first, *between[:most_between], last})
