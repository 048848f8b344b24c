"""A seeded survey drawn from a known birth process, for runs without any data.

Its design is the paper's: four cohorts of about 500, 1,000, 1,000 and 1,000 women, interviewed in 1981.
Its wages and parameters are made up, and none is the paper's.
"""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np
import pandas as pd

from fertcast.arrays import Floats
from fertcast.birth_process.covariate_paths import Covariates
from fertcast.birth_process.hazard import Hazard
from fertcast.birth_process.hazard_aggregation import simulate_births
from fertcast.birth_process.surveys import BIRTHS, END_AGE, SCHOOLING, Survey
from fertcast.papers.heckman1989.cohort import Cohort

SEED = 1989
START_AGE = 13
INTERVIEWED = 12 * 1981 + 3
WOMEN_BY_BIRTH_YEAR = {year: 100 if year <= 1940 else 200 for year in range(1936, 1956)}
# The effects are those of male_income while she is married, female_wage and urban.
TRUE_HAZARDS = (
    Hazard((0.0,), -6.0, np.array([2.0]), np.array([0.7, -1.5, -0.2]), stayers=0.10),
    Hazard((0.0,), -1.7, np.array([1.0]), np.array([0.5, -1.2, -0.1]), stayers=0.15),
    Hazard((0.0,), -1.9, np.array([0.8]), np.array([0.3, -1.0, -0.1]), stayers=0.50),
)


def _wages(rng: np.random.Generator) -> Covariates:
    years, ages = np.arange(1940, 2011), np.arange(10, END_AGE + 1)
    experience = 1 - np.exp(-(ages - 10) / 10)
    columns = {}
    for name, level, growth in (("male_income", 2.0, 0.010), ("female_wage", 1.0, 0.018)):
        by_year = level * np.exp(growth * (years - 1960) + rng.normal(0, 0.08, len(years)))
        columns[name] = np.outer(by_year, experience).ravel()
    index = pd.MultiIndex.from_product([years, ages], names=["year", "age"])
    return Covariates("the simulated wages", pd.DataFrame(columns, index=index))


def with_drawn_births(cohort: Cohort, hazards: Sequence[Hazard], paths: Floats, rng: np.random.Generator) -> Cohort:
    """The same women, with births drawn from these hazards in place of their own. `paths` are their covariates."""
    months_on_clock = 12 * simulate_births(hazards, paths, cohort.start_month, 1, rng)[:, 0]
    women, previous = cohort.women.copy(), cohort.start_month.astype(float)
    for name, month in zip(BIRTHS, months_on_clock.T, strict=True):
        # Dates are whole months, and a spell needs a length.
        previous = np.maximum(np.floor(month), previous + 1)
        reported = (month < cohort.last_month + 0.5) & (previous <= cohort.last_month)
        women[name] = np.where(reported, previous + 12 * (cohort.birth_year + cohort.start_age), np.inf)
    return replace(cohort, women=women)


def simulated_survey(start_age: int = START_AGE, seed: int = SEED) -> tuple[Survey, Covariates]:
    """The survey and the wages that drive it. Marriage is drawn first, and births do not hasten it."""
    rng = np.random.default_rng(seed)
    wages = _wages(rng)
    years = np.repeat(list(WOMEN_BY_BIRTH_YEAR), list(WOMEN_BY_BIRTH_YEAR.values()))
    born = 12 * years + rng.integers(12, size=len(years))
    married = born + np.floor(12 * (17 + rng.gamma(2.5, 2.5, len(born))))
    married[married > INTERVIEWED] = np.inf
    women = pd.DataFrame({"born": born, "interviewed": INTERVIEWED, "married": married, "weight": 1.0})
    traits = pd.DataFrame({"urban": (rng.random(len(born)) < 0.4).astype(float)})

    everyone = Cohort("all", women, traits, START_AGE, income_while_married=True)
    women = with_drawn_births(everyone, TRUE_HAZARDS, everyone.paths(wages), rng).women
    # Schooling has no effect on these women's births.
    women[SCHOOLING] = rng.integers(8, 17, len(women)).astype(float)
    kept = women["birth_1"] > born + 12 * start_age
    counts = {"women simulated": len(women), f"women kept, childless at age {start_age}": int(kept.sum())}
    return Survey("the simulated survey", women[kept], traits[kept], counts), wages
