"""Observed and predicted births of a cohort: by year, by year and age, and as parities (section 4.1)."""

from functools import partial

import numpy as np
import pandas as pd

from fertcast.arrays import Floats, Ints
from fertcast.birth_process.covariate_paths import Covariates
from fertcast.birth_process.hazard_aggregation import count_by_period, forward_recursion, monte_carlo
from fertcast.birth_process.hazard_checks import goodness_of_fit
from fertcast.birth_process.mass_points import ProcessFit
from fertcast.birth_process.surveys import END_AGE
from fertcast.errors import InputError
from fertcast.papers.heckman1989.cohort import Cohort
from fertcast.papers.heckman1989.estimation import Fits
from fertcast.papers.heckman1989.study import Study
from fertcast.stats.chi_square import ChiSquare

# The paper's counts of observations (140, 115, 90, 65) are those of ages 15 and over in 1951-80.
FIRST_AGE = 15
TEST_AGES = (20, 25, 30, 35)
PARITIES = ("0", "1", "2", "3")
SCENARIO_COLUMNS = ["cohort", "year", "baseline", "scenario", "baseline_cumulated", "scenario_cumulated"]


def _by_year(chances: Floats) -> Floats:
    """[woman, year] from [woman, birth order, month]."""
    return chances.sum(axis=1).reshape(len(chances), -1, 12).sum(axis=2)


def _sum_by_year(cohort: Cohort, births: Floats, counted: Floats, years: Ints) -> Floats:
    """Weighted births in each calendar year, from the cells [woman, year on her clock] that are counted."""
    calendar, ages = cohort.grid(births.shape[1])
    weighted = cohort.weights[:, None] * births * counted * (ages < END_AGE)
    return pd.Series(weighted.ravel()).groupby(calendar.ravel()).sum().reindex(years, fill_value=0).to_numpy()


def _reported_years(cohort: Cohort) -> Ints:
    """From when its oldest women are 15, while at least half of the cohort is observed all year."""
    first = cohort.birth_year.min() + max(FIRST_AGE, cohort.start_age)
    interview_year = int(np.quantile(cohort.women["interviewed"] // 12, 0.5, method="higher"))
    years = np.arange(first, min(interview_year, cohort.birth_year.max() + END_AGE))
    if not len(years):
        raise InputError(
            f"The cohort {cohort.label} has no whole year of observation from age {FIRST_AGE} on. "
            "Drop it from `heckman.cohorts`."
        )
    return years


def annual_rates(cohort: Cohort, predictions: dict[str, Floats]) -> pd.DataFrame:
    """First to third births per woman in each year, among those interviewed after its end."""
    years, interview_year = _reported_years(cohort), cohort.women["interviewed"].to_numpy() // 12
    births = {name: _by_year(chances) for name, chances in predictions.items()}
    length = int(cohort.last_month.max() // 12) + 1
    births = {"observed": count_by_period(cohort.birth_months / 12, length), **births}
    counted = (cohort.grid(length)[0] < interview_year[:, None]).astype(float)
    present = years[:, None] < interview_year
    rates = {name: _sum_by_year(cohort, b, counted, years) / (present @ cohort.weights) for name, b in births.items()}
    return pd.DataFrame({"cohort": cohort.label, "year": years, "women": present.sum(axis=1), **rates})


def rates_by_age(cohort: Cohort, covariates: Covariates) -> pd.DataFrame:
    """The observations of Tables 2 and 3: one for each year of birth and calendar year."""
    length = int(cohort.last_month.max() // 12) + 1
    years, ages = cohort.grid(length)
    whole_year = years < (cohort.women["interviewed"].to_numpy() // 12)[:, None]
    woman, year = np.nonzero(
        whole_year & (ages >= FIRST_AGE) & (ages < END_AGE) & (years <= _reported_years(cohort)[-1])
    )
    weight, married = cohort.weights[woman], cohort.months("married")[woman]
    sums = pd.DataFrame(
        {
            "birth_year": cohort.birth_year[woman],
            "year": years[woman, year],
            "women": 1,
            "weight": weight,
            "births": weight * count_by_period(cohort.birth_months / 12, length)[woman, year],
            "known": weight * ~np.isnan(married),
            "married": weight * (married < 12 * year + 6),
        }
    )
    sums = sums.groupby(["birth_year", "year"], as_index=False).sum()
    cells = sums[["birth_year", "year", "women"]].assign(
        sum_of_weights=sums["weight"],
        age=sums["year"] - sums["birth_year"],
        rate=sums["births"] / sums["weight"],
        share_married=sums["married"] / sums["known"],
    )
    values = covariates.at(cells["year"].to_numpy(), cells["age"].to_numpy())
    return cells.join(pd.DataFrame(values, columns=covariates.names)).assign(cohort=cohort.label)


def parity_fit(cohort: Cohort, chances: Floats) -> pd.DataFrame:
    """Shares at parities 0, 1, 2 and 3 or more after the month of each birthday, with the χ² test.

    Weighted shares count as a sample of Kish's effective size, (Σw)² / Σw².
    """
    reached, rows = chances.cumsum(axis=2), []
    for age in TEST_AGES:
        month = cohort.start_month + 12 * (age - cohort.start_age)
        women = np.flatnonzero(month < cohort.last_month)
        if not len(women):
            continue
        weights = cohort.weights[women]
        observed, predicted = (
            -np.diff(np.average(at_least, axis=0, weights=weights), prepend=1, append=0)
            for at_least in (
                cohort.birth_months[women] <= month[women, None],
                reached[women, :, month[women]],
            )
        )
        size = weights.sum() ** 2 / (weights @ weights)
        test = goodness_of_fit(size * observed, size * predicted)
        rows.append((cohort.label, age, len(women), *observed, *predicted, *test))
    shares = [f"{kind}_{parity}" for kind in ("observed", "predicted") for parity in PARITIES]
    return pd.DataFrame(rows, columns=["cohort", "age", "women", *shares, *ChiSquare._fields])


def predict(study: Study, fits: Fits, seed: int) -> list[pd.DataFrame]:
    """For all cohorts: the annual rates, the rates by age, and the fit of the parities."""
    parts = []
    for cohort in study.cohorts():
        process, paths = fits[cohort.label], cohort.paths(study.covariates)
        rng = np.random.default_rng([seed, int(cohort.birth_year.min())])
        chances = process.over_types(partial(forward_recursion, paths=paths, start_month=cohort.start_month))
        drawn = process.over_types(partial(monte_carlo, paths=paths, start_month=cohort.start_month, rng=rng))
        annual = annual_rates(cohort, {"predicted": chances, "monte_carlo": drawn})
        parts.append((annual, rates_by_age(cohort, study.covariates), parity_fit(cohort, chances)))
    return [pd.concat(tables, ignore_index=True) for tables in zip(*parts, strict=True)]


def _projected(cohort: Cohort, process: ProcessFit, covariates: Covariates, years: Ints) -> pd.Series:
    """Births per woman of the whole cohort in each year, whether or not she was still observed."""
    last_age = np.clip(years[-1] - cohort.birth_year, cohort.start_age, END_AGE - 1)
    paths = cohort.paths(covariates, last_age - cohort.start_age)
    births = _by_year(process.over_types(partial(forward_recursion, paths=paths, start_month=cohort.start_month)))
    return pd.Series(_sum_by_year(cohort, births, np.ones_like(births), years) / cohort.weights.sum(), years)


def scenario_rates(study: Study, fits: Fits, changes: Covariates) -> pd.DataFrame:
    """Annual and cumulated births per woman under the fitted covariates, and with `changes` laid over them.

    Each runs to the later of the survey's last year and that of `changes`, as far as its covariates reach.
    """
    changed, tables = study.covariates.replaced_by(changes), []
    for cohort in study.cohorts():
        last = min(max(_reported_years(cohort)[-1], changes.last_year), cohort.birth_year.max() + END_AGE - 1)
        years = np.arange(cohort.birth_year.min() + cohort.start_age, last + 1)
        process = fits[cohort.label]
        baseline = _projected(cohort, process, study.covariates, years[years <= study.covariates.last_year])
        rates = pd.DataFrame({"baseline": baseline, "scenario": _projected(cohort, process, changed, years)})
        table = rates.join(rates.cumsum().add_suffix("_cumulated")).rename_axis("year").reset_index()
        tables.append(table.assign(cohort=cohort.label)[SCENARIO_COLUMNS])
    projected = pd.concat(tables, ignore_index=True)
    if not projected["year"].isin(changes.table.index.get_level_values("year")).any():
        raise InputError(
            f"{changes.source} has no year in which these cohorts bear children. "
            f"Give it calendar years from {projected['year'].min()} on."
        )
    return projected
