"""A population's births by month (months.csv), and what the news did to its forecast (news.csv)."""

from dataclasses import dataclass

import numpy as np

from fertcast.report.digest.series import Series
from fertcast.report.digest.streams import Columns, select, split
from fertcast.report.wording import describe, in_shown_order

# The module `calendar` would give these in the machine's language.
MONTHS = ("Jan", "Feb", "Mar", "Apr", "May", "Jun", "Jul", "Aug", "Sep", "Oct", "Nov", "Dec")
# The latest year and four before it are as many lines as can be told apart.
SHOWN_YEARS = 5


@dataclass(frozen=True)
class Months:
    """The births of the last few years. A year's series runs along its periods, which are numbered from 1.

    A period has `length` months: 1, or 3 for a quarter. Each period is either among the `used` or the `left_out`.
    """

    length: int
    used: dict[int, Series]
    left_out: dict[int, Series]

    @property
    def latest_year(self) -> int:
        return max([*self.used, *self.left_out])

    @property
    def period_names(self) -> list[str]:
        if self.length == 1:
            return list(MONTHS)
        return [f"{MONTHS[first]}-{MONTHS[first + self.length - 1]}" for first in range(0, 12, self.length)]


def months_of(rows: Columns) -> Months:
    # An office that changed from quarters to months is shown in the periods of its latest year.
    length = int(rows["months"][np.argmax(rows["year"])])
    rows = select(rows, (rows["year"] > rows["year"].max() - SHOWN_YEARS) & (rows["months"] == length))

    def by_year(chosen: Columns) -> dict[int, Series]:
        return {
            int(year): Series.scattered((of_year["month"] - 1) // length + 1, of_year["births"][None])
            for year, of_year in split(chosen, "year").items()
        }

    return Months(length, by_year(select(rows, rows["used"])), by_year(select(rows, ~rows["used"])))


@dataclass(frozen=True)
class NewsEffect:
    """The point forecast of one measure, without any news and with all of it."""

    without: Series
    with_news: Series


def news_of(rows: Columns) -> dict[str, dict[str, NewsEffect]]:
    """The effects by model and measure, births first."""
    effects: dict[str, dict[str, NewsEffect]] = {}
    for model, of_model in split(rows, "model").items():
        by_measure = split(of_model, "measure")
        for measure in in_shown_order(by_measure):
            years, without, with_news = (by_measure[measure][column] for column in ("year", "without", "with"))
            effect = NewsEffect(Series.scattered(years, without[None]), Series.scattered(years, with_news[None]))
            effects.setdefault(model, {})[measure] = effect
    return effects


def news_sentence(measure: str, effect: NewsEffect, year: int) -> str:
    """What the news did to the forecast of this year, or of the nearest year that was forecast, and of the last."""
    form, last = f",.{describe(measure).decimals}f", effect.without.last
    changes = [
        f"from {effect.without.at(shown)[0]:{form}} to {effect.with_news.at(shown)[0]:{form}} in {shown}"
        for shown in sorted({min(max(year, effect.without.first), last), last})
    ]
    subject = "births" if measure == "births" else "the TFR"
    return f"The news took the forecast of {subject} {', and '.join(changes)}."
