"""The hazards of each cohort's first three births, and whether cohorts differ (section 2)."""

import numpy as np
import pandas as pd

from fertcast.arrays import Floats
from fertcast.birth_process.hazard_checks import wald_equality
from fertcast.birth_process.hazard_fit import CONVERGED, EXPLANATIONS, RedundantCovariate, fit_hazard
from fertcast.birth_process.mass_points import ProcessFit, fit_mass_points
from fertcast.papers.heckman1989.cohort import Cohort
from fertcast.papers.heckman1989.study import Study
from fertcast.stats.chi_square import ChiSquare

Fits = dict[str, ProcessFit]


def fit_cohort(study: Study, cohort: Cohort, paths: Floats, names: list[str]) -> ProcessFit:
    """Stayers are independent across spells, so without mass points each birth is a fit of its own."""
    options, spells, separate = study.options, cohort.spells(paths), []
    for birth, waits in enumerate(spells, start=1):
        try:
            separate.append(fit_hazard(waits, names, options.powers, options.stayers))
        except RedundantCovariate as error:
            raise RedundantCovariate(f"{study.survey.source}, cohort {cohort.label}, birth {birth}: {error}") from None
    return fit_mass_points(spells, separate, options.mass_points, options.stayers)


def fit_spells(study: Study) -> Fits:
    return {c.label: fit_cohort(study, c, c.paths(study.covariates), study.names) for c in study.cohorts()}


def remarks(study: Study, fits: Fits) -> list[str]:
    """A line for each fit that did not end at an interior maximum, or has fewer types than were asked for."""
    unusual = [
        f"Cohort {cohort}, birth {birth}: {fit.status}. {EXPLANATIONS[fit.status]}"
        for cohort, process in fits.items()
        for birth, fit in enumerate(process.births, start=1)
        if fit.status != CONVERGED
    ]
    return unusual + [
        f"Cohort {cohort} has {len(process.shares)} of the {study.options.mass_points} mass points asked for: "
        "no higher maximum was found with more."
        for cohort, process in fits.items()
        if len(process.shares) < study.options.mass_points
    ]


def estimates_table(study: Study, fits: Fits) -> pd.DataFrame:
    """Every parameter of every spell, with how its fit ended. A type's share is repeated for each birth."""
    durations = [f"duration_{term + 1}" for term in range(len(study.options.powers))]
    terms, rows = ["constant", *study.names, *durations, "stayers"], []
    for cohort, process in fits.items():
        for order, fit in enumerate(process.births):
            estimates = list(zip(terms, fit.estimates, fit.standard_errors, strict=True))
            for kind in range(1, len(process.shares)):
                estimates += [
                    (f"type_{kind + 1}_shift", process.shifts[kind, order], process.shift_errors[kind, order]),
                    (f"type_{kind + 1}_share", process.shares[kind], process.share_errors[kind]),
                ]
            ending = fit.women, fit.births, fit.log_likelihood, fit.status, EXPLANATIONS[fit.status]
            rows += [(cohort, order + 1, *estimate, *ending) for estimate in estimates]
    columns = ["cohort", "birth", "term", "estimate", "se", "women", "births", "log_likelihood", "status", "note"]
    table = pd.DataFrame(rows, columns=columns)
    return table if study.options.stayers else table[table["term"] != "stayers"]


def wald_table(study: Study, fits: Fits) -> pd.DataFrame:
    """For each birth and covariate, whether its effect is the same in all cohorts that have an estimate."""
    rows = []
    for birth, across_cohorts in enumerate(zip(*(fit.births for fit in fits.values()), strict=True), start=1):
        usable = [fit for fit in across_cohorts if fit.usable]
        for place, name in enumerate(study.names, start=1):
            estimates = np.array([fit.estimates[place] for fit in usable])
            errors = np.array([fit.standard_errors[place] for fit in usable])
            rows.append((birth, name, len(usable), *wald_equality(estimates, errors)))
    return pd.DataFrame(rows, columns=["birth", "term", "cohorts", *ChiSquare._fields])
