"""What the birth process is fitted to: a user's survey, NSFG 1982 or a simulation."""

from dataclasses import dataclass
from pathlib import Path

from fertcast.birth_process.covariate_paths import NO_COVARIATES, Covariates, read_covariates
from fertcast.birth_process.nsfg import read_incomes, read_nsfg
from fertcast.birth_process.surveys import Survey, read_survey, survey_from_cells
from fertcast.errors import InputError
from fertcast.papers.heckman1989.cohort import INCOME, Cohort
from fertcast.papers.heckman1989.options import Options
from fertcast.papers.heckman1989.simulated import simulated_survey

NSFG_SOURCE = "White women in the U.S. National Survey of Family Growth 1982 (NCHS)"
INCOME_SOURCE = "the Census Bureau's real median incomes at ages 25-34, in $10,000 of 2019"
SIMULATED_SOURCE = "A seeded survey drawn from a birth process with made-up wages and parameters."
# The tables use these names for their own terms and columns.
RESERVED_NAMES = {
    *("constant", "stayers", "duration_1", "duration_2", "male_income_x_married"),
    *("rho", "mse", "durbin_watson", "durbin_h", "observations"),
    *("data", "cohort", "birth_year", "women", "sum_of_weights", "rate", "share_married"),
}


def _income_rule(cohort: Cohort) -> str:
    if not cohort.dates_marriages:
        return f"{cohort.label}: no marriage is dated, so {INCOME} counts at all times"
    undated = cohort.women["married"].isna().sum()
    return f"{cohort.label}: {INCOME} counts from the year after marriage; women whose marriage is unknown: {undated}"


@dataclass(frozen=True)
class Study:
    """`data` is the scorecard's label, and `source` says in words what the data are."""

    survey: Survey
    covariates: Covariates
    options: Options
    data: str
    source: str

    def __post_init__(self) -> None:
        for name in self.names:
            if name in RESERVED_NAMES or self.names.count(name) > 1:
                holder = self.covariates if name in self.covariates.names else self.survey
                raise InputError(
                    f"The covariate name {name} is taken, by another covariate or by a term of the tables. "
                    f"Rename it in {holder.source}."
                )

    @property
    def names(self) -> list[str]:
        return [*self.covariates.names, *self.survey.traits]

    @property
    def notes(self) -> list[str]:
        """What the rules of reading did, for the log."""
        counts = {**self.survey.counts, **{f"women born in {c.label}": len(c.women) for c in self.cohorts()}}
        unused = ", ".join(self.survey.unused_columns)
        notes = [f"{what}: {count}" for what, count in counts.items()] + [f"columns not used: {unused or 'none'}"]
        if self.options.income_while_married and INCOME in self.covariates.names:
            notes += map(_income_rule, self.cohorts())
        return notes

    def cohorts(self) -> list[Cohort]:
        women, cohorts = self.survey.women, []
        years = women["born"] // 12
        for first, last in self.options.cohorts:
            members = years.between(first, last)
            if not members.any():
                others = f"those kept were born in {years.min()}-{years.max()}" if len(years) else "none was kept"
                raise InputError(
                    f"{self.survey.source} has no woman born in {first}-{last}; {others}. "
                    "Set `heckman.cohorts` to the survey's own."
                )
            rules = self.options.start_age, self.options.income_while_married
            cohorts.append(Cohort(f"{first}-{last}", women[members], self.survey.traits[members], *rules))
        return cohorts


def _simulated_study(options: Options) -> Study:
    for key in ("covariates", "traits", "weights"):
        if getattr(options, key):
            raise InputError(f"`heckman.{key}` needs a real survey. Set `heckman.survey`, or `download=true` for NSFG.")
    return Study(*simulated_survey(options.start_age), options, "simulated", SIMULATED_SOURCE)


def load_study(options: Options, nsfg: Path | None = None, incomes: Path | None = None) -> Study:
    """The survey in `options` if there is one, else the white women of NSFG 1982, else the simulation."""
    rules = (options.traits, options.weights, options.start_age)
    if options.survey:
        survey = read_survey(Path(options.survey), *rules)
        source = f"The survey in {Path(options.survey).name}"
    elif nsfg:
        cells = read_nsfg(nsfg)
        survey, source = survey_from_cells(cells[cells["race"] == "white"], str(nsfg), *rules), NSFG_SOURCE
    else:
        return _simulated_study(options)
    if options.covariates:
        covariates, described = read_covariates(Path(options.covariates)), Path(options.covariates).name
    elif incomes and not options.survey:
        covariates, described = read_incomes(incomes), INCOME_SOURCE
    else:
        covariates, described = NO_COVARIATES, "no covariates by year"
    weighting = "weighted" if options.weights else "unweighted"
    return Study(survey, covariates, options, "substitute", f"{source}, {weighting}, with {described}.")
