"""The hazards of each cohort's first three births, and whether cohorts differ (section 2)."""

import numpy as np
import pandas as pd

from fertcast.birth_process.hazard import Hazard
from fertcast.birth_process.hazard_checks import wald_equality
from fertcast.birth_process.hazard_fit import CONVERGED, EXPLANATIONS, HazardFit, fit_hazard
from fertcast.errors import InputError
from fertcast.papers.heckman1989.study import Study
from fertcast.stats.chi_square import ChiSquare

Fits = dict[str, list[HazardFit]]


def fit_spells(study: Study) -> Fits:
    """By cohort, a fit for each birth. Stayers are independent across spells, so the likelihood factors."""
    fits: Fits = {}
    for cohort in study.cohorts():
        fits[cohort.label] = []
        for birth, spells in enumerate(cohort.spells(cohort.paths(study.covariates)), start=1):
            try:
                fit = fit_hazard(spells, study.names, study.options.powers, study.options.stayers)
            except InputError as error:
                raise InputError(f"{study.survey.source}, cohort {cohort.label}, birth {birth}: {error}") from None
            fits[cohort.label].append(fit)
    return fits


def hazards_of(fits: Fits, cohort: str) -> list[Hazard]:
    return [fit.hazard for fit in fits[cohort]]


def remarks(fits: Fits) -> list[str]:
    """A line for each fit that did not end at an interior maximum."""
    return [
        f"Cohort {cohort}, birth {birth}: {fit.status}. {EXPLANATIONS[fit.status]}"
        for cohort, by_birth in fits.items()
        for birth, fit in enumerate(by_birth, start=1)
        if fit.status != CONVERGED
    ]


def estimates_table(study: Study, fits: Fits) -> pd.DataFrame:
    """Every parameter of every spell, with how its fit ended."""
    durations = [f"duration_{term + 1}" for term in range(len(study.options.powers))]
    terms = ["constant", *study.names, *durations, "stayers"]
    table = pd.concat(
        pd.DataFrame(
            {
                "cohort": cohort,
                "birth": birth,
                "term": terms,
                "estimate": fit.estimates,
                "se": fit.standard_errors,
                "women": fit.women,
                "births": fit.births,
                "log_likelihood": fit.log_likelihood,
                "status": fit.status,
                "note": EXPLANATIONS[fit.status],
            }
        )
        for cohort, by_birth in fits.items()
        for birth, fit in enumerate(by_birth, start=1)
    )
    return table if study.options.stayers else table[table["term"] != "stayers"]


def wald_table(study: Study, fits: Fits) -> pd.DataFrame:
    """For each birth and covariate, whether its effect is the same in all cohorts that have an estimate."""
    rows = []
    for birth, across_cohorts in enumerate(zip(*fits.values(), strict=True), start=1):
        usable = [fit for fit in across_cohorts if fit.usable]
        for place, name in enumerate(study.names, start=1):
            estimates = np.array([fit.estimates[place] for fit in usable])
            errors = np.array([fit.standard_errors[place] for fit in usable])
            rows.append((birth, name, len(usable), *wald_equality(estimates, errors)))
    return pd.DataFrame(rows, columns=["birth", "term", "cohorts", *ChiSquare._fields])
