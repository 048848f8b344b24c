"""Fit the birth process to a survey, aggregate it, and test how robust its estimates are."""

from pathlib import Path

import pandas as pd

from fertcast.birth_process.covariate_paths import read_covariates
from fertcast.files.tables import write_json, write_table
from fertcast.papers.heckman1989.estimation import estimates_table, fit_spells, remarks, wald_table
from fertcast.papers.heckman1989.options import Options
from fertcast.papers.heckman1989.prediction import SCENARIO_COLUMNS, predict, scenario_rates
from fertcast.papers.heckman1989.robustness import robustness_estimates
from fertcast.papers.heckman1989.study import load_study
from fertcast.papers.heckman1989.wage_errors import wage_error_table


def main(
    estimates: Path,
    wald: Path,
    parities: Path,
    annual: Path,
    by_age: Path,
    refits: Path,
    wage_errors: Path,
    projected: Path,
    reading: Path,
    seed: int,
    scenario: str | None,
    options: Options,
    nsfg: Path | None = None,
    incomes: Path | None = None,
) -> None:
    study = load_study(options, nsfg, incomes)
    print(f"{study.data}: {study.source}", *study.notes, sep="\n")
    fits = fit_spells(study)
    print(*remarks(study, fits), sep="\n")
    tables = {estimates: estimates_table(study, fits), wald: wald_table(study, fits)}
    tables |= zip((annual, by_age, parities), predict(study, fits, seed), strict=True)
    tables[refits] = robustness_estimates(study, fits)
    tables[wage_errors] = wage_error_table(study, fits)
    tables[projected] = pd.DataFrame(columns=[*SCENARIO_COLUMNS, "file"])
    if scenario:
        changes = read_covariates(Path(scenario))
        tables[projected] = scenario_rates(study, fits, changes).assign(file=Path(scenario).name)
    for path, table in tables.items():
        write_table(table.assign(data=study.data), path)
    described = {"data": study.data, "source": study.source, "notes": study.notes + remarks(study, fits)}
    write_json({**described, "covariates": study.covariates.names}, reading)
