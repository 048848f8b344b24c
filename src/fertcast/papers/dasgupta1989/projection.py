"""The projection until stable: fitted to any rates, or replayed from the printed coefficients."""

from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from fertcast.arrays import Floats
from fertcast.models.regression import FEWEST_POINTS, TRIAL_YEARS, divergence
from fertcast.papers.scorecard import printed_table
from fertcast.papers.us_data.united_states import AGES, ALL_WOMEN, printed_schedules
from fertcast.rates.history import spans
from fertcast.rates.surface import Surface, age_moments
from fertcast.stats.age_regressions import (
    COHORT_YEARS,
    continue_rates,
    fit_age_regressions,
    regression_variables,
)

PAPER = "dasgupta1989"
FIRST_YEAR, ORIGIN = 1949, 1986
COEFFICIENTS = ["a", "b2", "b3", "b4"]
PROJECTED_YEARS = 600
# A value counts as stable only if it then holds for this long.
STABLE_YEARS = 50
# One birth per woman a year: out of reach of any real rate, but it keeps a diverging projection finite.
HIGHEST_RATE = 1.0


@dataclass(frozen=True)
class LongProjection:
    """`surface` has the observed rates up to `origin`, NaN where unknown, and the projected ones after it.

    `measures` has the period and cohort TFR and mean age by year. `warning` is empty if it converges.
    """

    first_year: int
    origin: int
    cohort_years: int
    coefficients: Floats
    surface: Surface
    measures: pd.DataFrame
    warning: str

    @property
    def window(self) -> int:
        return self.origin - self.first_year + 1

    @property
    def ages_at_zero(self) -> str:
        """The ages that end at zero, because the regressions would take them below it."""
        return spans(self.surface.ages[self.surface.rates[-1] == 0])

    @property
    def variables(self) -> Floats:
        """What the regressions were fitted to."""
        return regression_variables(self.surface.between(self.first_year, self.origin).rates, self.cohort_years)

    def ultimate(self, measure: str) -> float:
        return np.nan if self.warning else float(self.measures[measure].iloc[-1])

    def stable_from(self, measure: str, decimals: int) -> float:
        """The year from which a measure, both period and cohort, no longer changes at this precision."""
        rounded = self.measures[[measure, f"cohort_{measure}"]].round(decimals)
        year = rounded.index[(rounded != rounded[measure].iloc[-1]).any(axis=1)][-1] + 1
        return np.nan if self.warning or year > rounded.index[-STABLE_YEARS] else year


def period_and_cohort(surface: Surface) -> pd.DataFrame:
    """TFR and mean age of each year, and of the cohort that is at the last age in that year."""
    ages = len(surface.ages)
    padded = np.vstack([np.full((ages - 1, ages), np.nan), surface.rates])
    cohorts = padded[np.arange(len(surface.years))[:, None] + np.arange(ages), np.arange(ages)]
    return pd.DataFrame(
        {
            "tfr": surface.tfr,
            "mean_age": surface.mean_age,
            "cohort_tfr": cohorts.sum(axis=1),
            "cohort_mean_age": age_moments(cohorts, surface.ages)[0],
        },
        index=pd.Index(surface.years, name="year"),
    )


def _project(
    observed: Surface, first_year: int, coefficients: Floats, cohort_years: int, years_ahead: int = PROJECTED_YEARS
) -> LongProjection:
    no_shocks = np.zeros((years_ahead, len(observed.ages), 1))
    future = continue_rates(observed.rates[-cohort_years:], coefficients, no_shocks, HIGHEST_RATE)[:, :, 0]
    years = np.arange(observed.years[0], observed.origin + years_ahead + 1)
    surface = replace(observed, years=years, rates=np.vstack([observed.rates, future]))
    gaps = observed.years[np.isnan(observed.tfr)]
    fitted_years = observed.between(int(max([first_year, *(gaps + 1)])))
    # A projection can pass the forecasting model's trial and still drift away in the centuries after it.
    fault = divergence(future[:TRIAL_YEARS], fitted_years) or divergence(future, fitted_years)
    warning = f"Does not converge: {fault}." if fault else ""
    measures = period_and_cohort(surface)
    return LongProjection(first_year, observed.origin, cohort_years, coefficients, surface, measures, warning)


def refit(
    rates: Surface,
    first_year: int = FIRST_YEAR,
    origin: int = ORIGIN,
    cohort_years: int = COHORT_YEARS,
    years_ahead: int = PROJECTED_YEARS,
) -> LongProjection:
    """Fit the regressions to the years from `first_year` to `origin`, and project from there."""
    coefficients = fit_age_regressions(
        regression_variables(rates.between(first_year, origin).rates, cohort_years)
    ).coefficients
    return _project(rates.between(last=origin), first_year, coefficients, cohort_years, years_ahead)


def printed_rates() -> Surface:
    """Table 3's observed rates, with NaN in the years that it skips."""
    printed_years, schedules = printed_schedules()
    years = np.arange(printed_years[0], ORIGIN + 1)
    rates = np.full((len(years), len(AGES)), np.nan)
    rates[printed_years - years[0]] = schedules
    return Surface(ALL_WOMEN, years, AGES, rates)


def replay() -> LongProjection:
    """Project with Table 2's coefficients from Table 3's observed rates. Nothing is estimated."""
    coefficients = printed_table(PAPER, "table-2.csv")[COEFFICIENTS].to_numpy(float)
    return _project(printed_rates(), FIRST_YEAR, coefficients, COHORT_YEARS)


def every_window(main: LongProjection) -> list[LongProjection]:
    """A projection for each length of the data that ends at the same origin, the shortest first.

    Most lengths do not converge. To save time, those that show it within `TRIAL_YEARS` are followed no further.
    """
    windows = []
    for first in range(main.origin - main.cohort_years - FEWEST_POINTS + 1, int(main.surface.years[0]) - 1, -1):
        trial = refit(main.surface, first, main.origin, main.cohort_years, TRIAL_YEARS)
        windows.append(trial if trial.warning else refit(main.surface, first, main.origin, main.cohort_years))
    return windows


def low_middle_high(main: LongProjection, windows: list[LongProjection]) -> dict[str, LongProjection]:
    """The converging windows with the lowest and highest ultimate TFR, around `main` or else their median."""
    ranked = sorted((one for one in windows if not one.warning), key=lambda one: one.ultimate("tfr"))
    if len(ranked) < 2:
        return {"middle": ranked[0]} if ranked else {}
    return {"low": ranked[0], "middle": ranked[len(ranked) // 2] if main.warning else main, "high": ranked[-1]}
