"""Whether the effects of wages and income survive further controls, and whether a placebo does as well."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np
import pandas as pd

from fertcast.arrays import Floats
from fertcast.birth_process.hazard_fit import RedundantCovariate
from fertcast.birth_process.surveys import SCHOOLING
from fertcast.papers.heckman1989.cohort import INCOME, WAGE, Cohort
from fertcast.papers.heckman1989.estimation import Fits, fit_cohort
from fertcast.papers.heckman1989.study import Study

AS_FITTED, PLACEBO, TREND, AGE = "as fitted", "placebo", "beside a trend", "beside age"
MARRIAGE, EDUCATION, ALWAYS = "beside marriage", "beside schooling", "male income at all times"
SPECIFICATIONS = (AS_FITTED, PLACEBO, TREND, AGE, MARRIAGE, EDUCATION, ALWAYS)
YEAR, REDUNDANT = "calendar year", "redundant covariate"
TWO_SIDED = 1.96
KEYS = ["specification", "term"]


def _variants(study: Study, cohort: Cohort) -> Iterator[tuple[str, Floats, list[str]]]:
    """Each other specification that the study's covariates allow, with its paths and their names."""
    names, paths = study.names, cohort.paths(study.covariates)
    years, ages = cohort.grid(paths.shape[1])
    if WAGE in study.covariates.names:
        is_wage = np.array(names) == WAGE
        yield PLACEBO, np.where(is_wage, years[..., None], paths), [YEAR if n == WAGE else n for n in names]
    if study.covariates.names:
        yield TREND, np.dstack([paths, years]), [*names, YEAR]
        yield AGE, np.dstack([paths, ages]), [*names, "age reached"]
    if study.covariates.names and cohort.dates_marriages:
        yield MARRIAGE, np.dstack([paths, cohort.married(paths.shape[1])]), [*names, "being married"]
    if study.covariates.names and SCHOOLING in cohort.women and SCHOOLING not in names:
        schooling = np.broadcast_to(cohort.women[[SCHOOLING]].to_numpy(), years.shape)
        yield EDUCATION, np.dstack([paths, schooling]), [*names, SCHOOLING]
    if INCOME in study.covariates.names and cohort.dates_marriages and cohort.income_while_married:
        yield ALWAYS, replace(cohort, income_while_married=False).paths(study.covariates), names


def robustness_estimates(study: Study, fits: Fits) -> pd.DataFrame:
    """The effect of each covariate, other than the traits of the women, in every fit of every specification."""
    rows: list[tuple[object, ...]] = []
    for cohort in study.cohorts():
        fitted = {AS_FITTED: (study.names, fits[cohort.label])}
        for specification, paths, names in _variants(study, cohort):
            try:
                fitted[specification] = names, fit_cohort(study, cohort, paths, names)
            except RedundantCovariate:
                rows.append((specification, cohort.label, None, names[-1], np.nan, np.nan, np.nan, REDUNDANT))
        for specification, (names, process) in fitted.items():
            for birth, fit in enumerate(process.births, start=1):
                numbers = np.column_stack([fit.estimates, fit.standard_errors])[1:] * (1 if fit.usable else np.nan)
                rows += [
                    (specification, cohort.label, birth, name, *pair, fit.log_likelihood, fit.status)
                    for name, pair in zip(names, numbers, strict=False)
                    if name not in study.survey.traits
                ]
    rows.sort(key=lambda row: SPECIFICATIONS.index(str(row[0])))
    columns = ["specification", "cohort", "birth", "term", "estimate", "se", "log_likelihood", "status"]
    return pd.DataFrame(rows, columns=columns).astype({"birth": "Int64", "estimate": float, "se": float})


def robustness_summary(estimates: pd.DataFrame) -> pd.DataFrame:
    """How many fits give each effect each sign. `gain` is ln L less that of the same fits as first specified."""
    spell = ["cohort", "birth"]
    first = estimates[estimates["specification"] == AS_FITTED].groupby(spell)["log_likelihood"].first()
    t = estimates["estimate"] / estimates["se"]
    log_likelihood = estimates["log_likelihood"].where(t.notna())
    counts = estimates[KEYS].assign(
        fits=t.notna(),
        negative=t < 0,
        significantly_negative=t < -TWO_SIDED,
        positive=t > 0,
        significantly_positive=t > TWO_SIDED,
        log_likelihood=log_likelihood,
        gain=log_likelihood - estimates[spell].join(first, on=spell)["log_likelihood"],
    )
    return counts.groupby(KEYS, sort=False, as_index=False).sum(min_count=1)
