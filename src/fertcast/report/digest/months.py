"""A population's births by month (months.csv), and what the news did to its forecast (news.csv)."""

from dataclasses import dataclass

import numpy as np

from fertcast.report.digest.series import Series
from fertcast.report.digest.streams import Columns, select, split
from fertcast.report.wording import describe, in_shown_order

# The module `calendar` would give these in the machine's language.
MONTHS = "January February March April May June July August September October November December".split()  # noqa: SIM905
# The latest year and four before it are as many lines as can be told apart.
SHOWN_YEARS = 5


@dataclass(frozen=True)
class Months:
    """The births of the last few years. A year's series runs along its periods, which are numbered from 1.

    A period has `length` months: 1, or 3 for a quarter. `left_out` has each year's periods that were not used.
    """

    length: int
    births: dict[int, Series]
    left_out: dict[int, list[int]]

    @property
    def period_names(self) -> list[str]:
        if self.length == 1:
            return [month[:3] for month in MONTHS]
        return [f"{MONTHS[first][:3]}-{MONTHS[first + self.length - 1][:3]}" for first in range(0, 12, self.length)]

    def _used(self, year: int) -> dict[int, float]:
        """A year's births by period, without the periods that are unknown or were left out."""
        if year not in self.births:
            return {}
        periods = zip(self.births[year].places.tolist(), self.births[year].point.tolist(), strict=True)
        return {period: births for period, births in periods if births >= 0 and period not in self.left_out[year]}

    @property
    def sentence(self) -> str:
        """The latest year's births so far, against the same months of the year before."""
        year = max(filter(self._used, self.births), default=None)
        if year is None:
            return "None of these months was used."
        latest, earlier = self._used(year), self._used(year - 1)
        first, last = MONTHS[(min(latest) - 1) * self.length], MONTHS[max(latest) * self.length - 1]
        if len(latest) < max(latest) - min(latest) + 1:
            months = f"The {len(latest) * self.length} months used of"
        else:
            months = first if first == last else f"{first} to {last}"
        births = sum(latest.values())
        sentence = f"{months} {year} had {births:,.0f} births"
        before = sum(earlier.get(period, np.nan) for period in latest)
        if before > 0:
            sentence += f", against {before:,.0f} a year earlier ({births / before - 1:+z.1%})"
        return f"{sentence}."


def months_of(rows: Columns) -> Months:
    # An office that changed from quarters to months is shown in the periods of its latest year.
    length = int(rows["months"][np.argmax(rows["year"])])
    rows = select(rows, (rows["year"] > rows["year"].max() - SHOWN_YEARS) & (rows["months"] == length))
    births, left_out = {}, {}
    for year, of_year in sorted(split(rows, "year").items()):
        periods = (of_year["month"] - 1) // length + 1
        births[int(year)] = Series.scattered(periods, of_year["births"][None])
        left_out[int(year)] = periods[~of_year["used"]].astype(int).tolist()
    return Months(length, births, left_out)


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
