"""Could the wage's effect come from using average wages in place of each woman's own (section 2.3)?

The paper reports such a simulation and does not describe it, so this design is ours. Each woman gets a wage and a
partner's income of her own, which scatter around the averages. Her births are drawn from known hazards, and those
hazards are then estimated from the averages alone.
"""

from dataclasses import replace

import numpy as np
import pandas as pd

from fertcast.arrays import Floats
from fertcast.birth_process.hazard import Hazard
from fertcast.birth_process.hazard_fit import RedundantCovariate
from fertcast.birth_process.mass_points import ProcessFit
from fertcast.papers.heckman1989.cohort import INCOME, WAGE, Cohort
from fertcast.papers.heckman1989.estimation import Fits, fit_cohort
from fertcast.papers.heckman1989.robustness import TWO_SIDED
from fertcast.papers.heckman1989.simulated import with_drawn_births
from fertcast.papers.heckman1989.study import Study

NO_EFFECT, AS_FITTED = "no wage effect", "wage effect as fitted"
# An assumption: the standard deviation of the log of a woman's wage, and of her partner's income, around the average.
SCATTER = 0.5
# Each sample takes as long as the main fit. The simulated survey only shows the method, so it gets one.
SAMPLES, SAMPLES_IF_SIMULATED = 5, 1
# Fixed, so that no verdict depends on the run's seed.
SEED = 1989


def _own_paths(average_paths: Floats, names: list[str], rng: np.random.Generator) -> Floats:
    """The wage and the income of each woman, which differ from the averages by a lasting factor with mean 1."""
    factors = rng.lognormal(-(SCATTER**2) / 2, SCATTER, (len(average_paths), 1, len(names)))
    return average_paths * np.where(np.isin(names, [WAGE, INCOME]), factors, 1)


def _without_wage_effect(hazard: Hazard, wage_place: int, mean_wage: float) -> Hazard:
    """The same hazard at the mean wage, whatever the wage is."""
    effects = hazard.effects.copy()
    effects[wage_place] = 0
    return replace(hazard, intercept=hazard.intercept + hazard.effects[wage_place] * mean_wage, effects=effects)


def _true_hazards(cohort: Cohort, process: ProcessFit, paths: Floats, wage_place: int) -> dict[str, list[Hazard]]:
    """The two truths. Without a wage effect, each hazard keeps its level at the mean wage of that birth's years."""
    fitted = [fit.hazard for fit in process.births]
    without_effect = []
    for hazard, waits in zip(fitted, cohort.spells(paths), strict=True):
        wages_at_births = waits.paths[waits.ended, waits.exit[waits.ended].astype(int), wage_place]
        without_effect.append(_without_wage_effect(hazard, wage_place, float(wages_at_births.mean())))
    return {NO_EFFECT: without_effect, AS_FITTED: fitted}


def _estimates_in_samples(study: Study, cohort: Cohort, process: ProcessFit) -> list[tuple[object, ...]]:
    """The truth, the birth order, and the wage's true effect, estimate and standard error in every usable fit."""
    paths, wage_place = cohort.paths(study.covariates), study.names.index(WAGE)
    rng = np.random.default_rng([SEED, int(cohort.birth_year.min())])
    rows: list[tuple[object, ...]] = []
    for truth, hazards in _true_hazards(cohort, process, paths, wage_place).items():
        for _ in range(SAMPLES_IF_SIMULATED if study.data == "simulated" else SAMPLES):
            sample = with_drawn_births(cohort, hazards, _own_paths(paths, study.names, rng), rng)
            try:
                refitted = fit_cohort(study, sample, paths, study.names)
            except RedundantCovariate:
                # A rare trait can be absent among the women whom one sample brings to a later birth.
                continue
            for birth, (hazard, fit) in enumerate(zip(hazards, refitted.births, strict=True), start=1):
                if fit.usable:
                    # The fit's first estimate is its constant.
                    estimate, error = fit.estimates[1 + wage_place], fit.standard_errors[1 + wage_place]
                    rows.append((truth, birth, hazard.effects[wage_place], estimate, error))
    return rows


def wage_error_table(study: Study, fits: Fits) -> pd.DataFrame:
    """For each truth and birth order, the wage's true effect and its mean estimate, over all cohorts and samples.

    The simulation has one type of women. It leaves out a cohort that has no estimates for one of its births.
    """
    one_type = replace(study, options=replace(study.options, mass_points=1))
    rows = []
    for cohort in study.cohorts() if WAGE in study.covariates.names else []:
        process = fits[cohort.label]
        if len(process.shares) > 1:
            process = fit_cohort(one_type, cohort, cohort.paths(study.covariates), study.names)
        if all(fit.usable for fit in process.births):
            rows += _estimates_in_samples(one_type, cohort, process)
    samples = pd.DataFrame(rows, columns=["truth", "birth", "true_effect", "estimate", "se"])
    samples["significant"] = samples["estimate"] < -TWO_SIDED * samples["se"]
    return samples.groupby(["truth", "birth"], as_index=False).agg(
        fits=("estimate", "size"),
        true_effect=("true_effect", "mean"),
        mean_estimate=("estimate", "mean"),
        significantly_negative=("significant", "sum"),
    )
