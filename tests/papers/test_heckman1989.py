import runpy
from dataclasses import asdict, replace

import numpy as np
import pandas as pd
import pytest
from scipy.stats import chi2

from fertcast.birth_process.covariate_paths import Covariates
from fertcast.birth_process.dates import month_text
from fertcast.birth_process.surveys import BIRTHS
from fertcast.config.checks import checked
from fertcast.config.schema import defaults, schema_of
from fertcast.errors import InputError
from fertcast.files.tables import read_json, read_table
from fertcast.locations import PROJECT
from fertcast.papers.heckman1989 import wage_errors
from fertcast.papers.heckman1989.estimation import estimates_table, fit_spells
from fertcast.papers.heckman1989.findings import findings
from fertcast.papers.heckman1989.options import Options
from fertcast.papers.heckman1989.prediction import annual_rates, predict, rates_by_age, scenario_rates
from fertcast.papers.heckman1989.robustness import robustness_estimates, robustness_summary
from fertcast.papers.heckman1989.scorecard import score
from fertcast.papers.heckman1989.simulated import TRUE_HAZARDS
from fertcast.papers.heckman1989.study import load_study
from fertcast.papers.heckman1989.tables import KEYS, mean_squared_errors, paper_tables, within_cohorts

FITTED = ("estimates", "parities", "annual", "by_age", "refits", "wage_errors", "reading")
JOB_KEYS = {"seed", "scenario", "nsfg", "incomes"}


def run_stages(folder, figures=(), **options):
    """The three jobs, as the workflow calls them. Returns the tables by name."""

    def job(name, **arguments):
        runpy.run_path(str(PROJECT / "scripts" / f"papers/heckman1989/{name}.py"))["main"](**arguments)

    files = {name: folder / f"{name}.csv" for name in FITTED}
    projected = folder / "projected.csv"
    job(
        "fit",
        **files,
        wald=folder / "wald.csv",
        projected=projected,
        **{"seed": 0, "scenario": None} | {key: options.pop(key) for key in set(options) & JOB_KEYS},
        options=Options(**options),
    )
    tables = [
        folder / f"{name}.csv" for name in (*KEYS, "table-2-by-cohort", "table-3-by-cohort", "findings", "robustness")
    ]
    job("tables", **files, tables=tables, scorecard=folder / "scorecard.csv")
    if figures:
        drawn = {name: files[name] for name in ("estimates", "annual", "reading")}
        job("figures", **drawn, projected=projected, figures=[folder / name for name in figures])
    return {file.stem: (read_json if file.stem == "reading" else read_table)(file) for file in folder.glob("*.csv")}


@pytest.fixture(scope="module")
def simulated(tmp_path_factory):
    return run_stages(tmp_path_factory.mktemp("simulated"))


@pytest.fixture(scope="module")
def youngest():
    study = load_study(Options(cohorts=[[1951, 1955]]))
    return study, fit_spells(study)


def test_the_defaults_are_the_schemas():
    schema = schema_of("project")
    stated = checked({"heckman": {**asdict(Options()), "scenario": None}}, schema, "test")
    assert stated["heckman"] == defaults(schema)["heckman"]


@pytest.mark.parametrize(
    ("options", "fault"),
    [
        ({"cohorts": [[1940, 1945], [1945, 1950]]}, "overlap"),
        ({"cohorts": [[1945, 1940]]}, "first year"),
        ({"cohorts": [[1970, 1975]]}, "born in 1936-1955"),
        ({"duration": "logistic"}, "weibull"),
        ({"weights": True}, "needs a real survey"),
    ],
)
def test_bad_options_name_their_remedy(options, fault):
    with pytest.raises(InputError, match=fault):
        load_study(Options(**options)).cohorts()


def test_the_simulated_surveys_parameters_are_recovered(simulated):
    truth = np.tile(np.concatenate([[h.intercept, *h.effects, *h.slopes, h.stayers] for h in TRUE_HAZARDS]), 4)
    errors = (simulated["estimates"]["estimate"] - truth) / simulated["estimates"]["se"]
    assert np.mean(np.abs(errors) < 1.96) > 0.85
    assert np.abs(errors).max() < 4
    assert simulated["parities"]["p_value"].min() > 0.01
    annual = simulated["annual"]
    error = np.sqrt(annual["predicted"] / (100 * annual["women"]))
    assert (abs(annual["monte_carlo"] - annual["predicted"]) < 4 * error).all()


def test_the_papers_design_gives_its_counts_of_observations(simulated):
    counts = simulated["table-2"].query("term == 'observations'")
    assert list(counts["estimate"]) == list(counts["estimate_published"])


def test_a_simulation_is_labelled_and_compared_with_nothing(simulated):
    assert set(simulated["scorecard"]["verdict"]) == {"needs-data"}
    assert simulated["scorecard"].groupby("item").size().tolist() == [34, 48, 79, 80, 64, 20]
    assert set(simulated["findings"]["holds"]) == {"not compared"}
    for name in KEYS:
        assert set(simulated[name]["data"]) == {"simulated"}
        printed_rows = simulated[name].dropna(subset="mse_published" if name == "table-5" else "estimate_published")
        assert printed_rows.filter(regex="^(estimate|mse)$").notna().all(axis=None)


def test_the_printed_tables_bear_out_the_papers_text(simulated):
    counts = simulated["findings"].set_index("finding")["true_in_published"]
    assert counts["The female wage lowers the hazard significantly"] == 12
    assert counts["The wage's effect differs significantly across cohorts"] == 3
    assert counts["Its errors have no first-order serial correlation"] == 3
    assert counts["Its MSE is below both autoregressions'"] == 3
    assert counts["Durbin's h gives the same inference as the Durbin-Watson statistic"] == 10


def test_effects_are_scored_by_sign(simulated):
    tables = {name: simulated[name].astype(dict.fromkeys(keys, str)) for name, keys in KEYS.items()}
    tables |= {name: simulated[name] for name in ("table-2-by-cohort", "table-3-by-cohort", "findings")}
    tables["wage-errors"] = simulated["wage_errors"]
    first = tables["table-1"]
    first["estimate"] = first["estimate_published"] * np.where(first["birth"] == "3", -1, 50)
    card = score(tables, "substitute").query("item == 'Table 1'")
    assert card["verdict"].value_counts().to_dict() == {"needs-data": 24, "same-sign": 16, "differs": 8}
    assert card.loc[card["verdict"] == "differs", "cell"].str.contains("birth 3").all()
    counts = score(tables, "substitute").query("cell.str.contains('observations|periods')")
    assert (counts["verdict"] == "close").any()
    assert ((counts["verdict"] == "close") == (counts["computed"] == counts["published"])).all()
    holds = findings(tables, simulated["parities"], simulated["refits"]).set_index("finding")["holds"]
    assert holds["The female wage lowers the hazard"] == "mostly"


def test_observed_rates_are_weighted_births_per_woman_in_whole_years(tmp_path):
    (tmp_path / "women.csv").write_text(
        "born,interviewed,birth_1,birth_2,birth_3,weight,married\n"
        "1950-01,1973-06,1970-12,1972-01,1973-02,3,1970-06\n"
        "1950-12,1973-06,1970-01,,,1,1970-07\n"
        "1951-05,1972-06,1971-01,1972-03,,4,unknown\n"
    )
    study = load_study(Options(survey=str(tmp_path / "women.csv"), weights=True, cohorts=[[1950, 1951]]))
    (cohort,) = study.cohorts()
    rates = annual_rates(cohort, {}).set_index("year")["observed"]
    assert rates.to_dict() == {**dict.fromkeys(range(1965, 1970), 0), 1970: 0.5, 1971: 0.5, 1972: 0.75}
    cells = rates_by_age(cohort, study.covariates).set_index(["birth_year", "year"])
    assert list(cells.loc[(1950, 1970), ["women", "age", "rate", "share_married"]]) == [2, 20, 1, 0.75]


def test_aggregating_within_a_cohort_gives_its_annual_rates(simulated):
    cells = within_cohorts(simulated["by_age"], ["female_wage"]).merge(simulated["annual"], on=["cohort", "year"])
    # Once all its women are 15, both count the same women.
    whole = cells[cells["women_x"] == cells["women_y"]]
    assert len(whole) > 70
    np.testing.assert_allclose(whole["rate"], whole["observed"])
    counts = simulated["table-2-by-cohort"].query("term == 'observations' and method == 'ols'")
    assert list(counts["estimate"]) == [30, 25, 20, 15]


def test_without_scatter_the_simulation_of_wage_errors_recovers_both_truths(youngest, monkeypatch):
    monkeypatch.setattr(wage_errors, "SCATTER", 0)
    monkeypatch.setattr(wage_errors, "SAMPLES_IF_SIMULATED", 4)
    study, fits = youngest
    table = wage_errors.wage_error_table(study, fits)
    errors = np.tile([fit.standard_errors[2] for fit in fits["1951-1955"].births], 2)
    assert list(table["true_effect"]) == pytest.approx(
        [0, 0, 0, *(fit.estimates[2] for fit in fits["1951-1955"].births)]
    )
    assert (abs(table["mean_estimate"] - table["true_effect"]) < 3 * errors / np.sqrt(table["fits"])).all()


@pytest.mark.parametrize(("second_value", "usable"), [("9", True), ("unknown", False), ("", False)])
def test_schooling_is_a_control_only_if_every_woman_has_a_number(tmp_path, second_value, usable):
    lines = [f"1950-03,1972-06,,,,{value}" for value in ("12", second_value)]
    (tmp_path / "women.csv").write_text("\n".join(["born,interviewed,birth_1,birth_2,birth_3,schooling", *lines]))
    survey = load_study(Options(str(tmp_path / "women.csv"))).survey
    assert ("schooling" in survey.women, "schooling" in survey.unused_columns) == (usable, not usable)


def test_the_mse_is_of_logits_and_skips_years_without_births():
    annual = pd.DataFrame({"cohort": "a", "year": [1, 2, 3], "observed": [0, 0.2, 0.5], "predicted": 0.2})
    row = mean_squared_errors(annual).iloc[0]
    assert (row["periods"], row["mse"]) == (2, pytest.approx(np.log(4) ** 2 / 2))


def test_higher_wages_lower_births_from_their_year_on(youngest):
    study, fits = youngest
    raised = study.covariates.table.loc[1975:1990, ["female_wage"]] * 1.2
    rates = scenario_rates(study, fits, Covariates("raised", raised)).set_index("year")
    annual = predict(study, fits, 0)[0].set_index("year")
    np.testing.assert_allclose(rates.loc[annual.index, "baseline"], annual["predicted"])
    np.testing.assert_allclose(rates.loc[:1974, "scenario"], rates.loc[:1974, "baseline"])
    assert (rates["scenario_cumulated"] < rates["baseline_cumulated"]).loc[1975:].all()
    assert rates.index[-1] == 1990
    with pytest.raises(InputError, match="no year in which"):
        scenario_rates(study, fits, Covariates("early", study.covariates.table.loc[:1945]))


def test_a_covariate_cannot_take_a_terms_name(youngest):
    study, _ = youngest
    with pytest.raises(InputError, match="name rho is taken"):
        replace(study, covariates=Covariates("mine.csv", study.covariates.table.assign(rho=1)))


def written_survey(study, path):
    women = study.survey.women[["born", "interviewed", *BIRTHS]]
    women = women[women.diff(axis=1)[BIRTHS[1:]].min(axis=1).fillna(9) > 4].iloc[::3]
    cells = women.map(lambda month: month_text(int(month)) if np.isfinite(month) else "")
    cells.loc[-1] = ["1962-01", "1981-04", "", "", ""]
    cells.to_csv(path, index=False)
    return path


def test_your_own_survey_runs_with_other_cohorts_and_a_scenario(tmp_path, youngest):
    study, _ = youngest
    inputs = {name: tmp_path / f"{name}.txt" for name in ("survey", "covariates", "scenario")}
    written_survey(study, inputs["survey"])
    study.covariates.table.loc[:1981, ["female_wage"]].to_csv(inputs["covariates"])
    pd.DataFrame({"year": range(1975, 1986), "female_wage": 1.0}).to_csv(inputs["scenario"], index=False)

    figures = ["figure-1.png", "scenario.png"]
    cohorts = [[1941, 1945], [1946, 1955], [1960, 1964]]
    made = run_stages(tmp_path, figures, cohorts=cohorts, duration="gompertz", **inputs)
    assert made["reading"]["source"] == "The survey in survey.txt, unweighted, with covariates.txt."
    assert set(made["estimates"].query("cohort == '1960-1964'")["status"]) == {"too few births"}
    assert made["table-1"]["estimate"].count() == 6
    assert made["table-3"]["estimate"].isna().all()
    compared = made["scorecard"].query("verdict != 'needs-data' and item != 'Claims'")
    assert set(compared["cell"].str[:9]) == {"1941-1945"}
    assert set(compared["data"]) == {"substitute"}
    beyond = made["projected"].query("year > 1981")
    assert beyond["baseline"].isna().all() and beyond["scenario"].notna().all()
    assert all((tmp_path / name).stat().st_size > 10_000 for name in figures)


def test_a_survey_without_covariates_runs_with_mass_points_and_has_nothing_to_refit(tmp_path, youngest):
    survey = written_survey(youngest[0], tmp_path / "women.txt")
    made = run_stages(tmp_path, survey=survey, cohorts=[[1936, 1945]], mass_points=2, stayers=False)
    assert made["robustness"].empty and made["refits"].empty and made["wage_errors"].empty
    assert list(made["estimates"]["term"]) == ["constant", "duration_1", "type_2_shift", "type_2_share"] * 3
    assert made["annual"]["predicted"].sum() == pytest.approx(made["annual"]["observed"].sum(), rel=0.03)


def wage_rows(made):
    return made["robustness"].query("term in ['female_wage', 'calendar year']").set_index(["specification", "term"])


def test_a_true_wage_effect_beats_the_placebo_and_gains_nothing_from_a_trend(simulated):
    rows = wage_rows(simulated)
    assert (rows["fits"] == 12).all() and rows.loc[("as fitted", "female_wage"), "gain"] == 0
    assert rows.loc[("placebo", "calendar year"), "gain"] < -10
    assert rows.loc[("male income at all times", "female_wage"), "gain"] < -100
    for added in ("beside a trend", "beside age", "beside marriage", "beside schooling"):
        assert 0 < 2 * rows.loc[(added, "female_wage"), "gain"] < chi2.isf(0.001, 12)


def test_a_wage_that_is_a_trend_equals_its_placebo_and_cannot_stand_beside_one(youngest):
    study, _ = youngest
    years = pd.Index(range(1960, 1990), name="year")
    study = replace(study, covariates=Covariates("trend", pd.DataFrame({"female_wage": years / 10}, years)))
    refits = robustness_estimates(study, fit_spells(study)).set_index("specification")
    np.testing.assert_allclose(10 * refits.loc["placebo", "estimate"], refits.loc["as fitted", "estimate"], rtol=1e-4)
    assert refits.loc["beside a trend", "status"] == "redundant covariate"
    assert robustness_summary(refits.reset_index()).set_index("specification").loc["beside a trend", "fits"] == 0


@pytest.mark.parametrize(
    ("marriages", "option", "expected"),
    [
        (["1970-12", "1971-01", "", "unknown"], True, [[0, 2, 2], [0, 0, 2], [0, 0, 0], [0, 2 / 3, 4 / 3]]),
        (["1970-12", "1971-01", "", "unknown"], False, 2),
        (["unknown"] * 4, True, 2),
    ],
)
def test_male_income_counts_from_the_year_after_marriage(tmp_path, marriages, option, expected):
    women, incomes = tmp_path / "women.csv", tmp_path / "incomes.csv"
    lines = [f"1950-03,1972-06,,,,{date}" for date in marriages]
    women.write_text("\n".join(["born,interviewed,birth_1,birth_2,birth_3,married", *lines]))
    pd.DataFrame({"year": range(1960, 1973), "female_wage": 1, "male_income": 2}).to_csv(incomes, index=False)
    study = load_study(Options(str(women), str(incomes), cohorts=[[1950, 1950]], income_while_married=option))
    paths = study.cohorts()[0].paths(study.covariates)
    np.testing.assert_allclose(paths[:, -3:, 1], expected)
    assert (paths[..., 0] == 1).all()
    assert any("counts at all times" in note for note in study.notes) == (marriages[0] == "unknown")


def test_no_verdict_turns_on_the_seed(youngest):
    study, fits = youngest
    cards, drawn = [], []
    for seed in (0, 1):
        annual, by_age, _ = predict(study, fits, seed)
        tables = paper_tables(estimates_table(study, fits), by_age, annual, study.covariates.names)
        cards.append(score(tables | {"findings": pd.DataFrame()}, "substitute"))
        drawn.append(list(annual["monte_carlo"]))
    assert drawn[0] != drawn[1]
    pd.testing.assert_frame_equal(*cards)


def test_nsfg_gives_the_documented_findings(shared_data, tmp_path):
    mirror = shared_data / "mirror"
    made = run_stages(tmp_path, nsfg=mirror / "1982NSFGData.dat.gz", incomes=mirror / "med_inc_data.csv")
    assert set(made["estimates"]["status"]) == {"converged"}
    rows = wage_rows(made)
    assert list(rows.xs("female_wage", level="term")["significantly_negative"]) == [8, 2, 4, 9, 9, 9]
    assert rows.loc[("placebo", "calendar year"), "gain"] == pytest.approx(39, abs=1)
    assert rows.loc[("male income at all times", "female_wage"), "gain"] == pytest.approx(-1035, abs=1)
    assert list(made["findings"].query("finding.str.contains('MSE')")["true_in"]) == [1, 1]
    third_births = made["table-1"].query("birth == 3 and term == 'male_income'")
    assert list(third_births["same_sign"]) == ["no"] * 4
    totals = made["annual"].groupby("cohort")[["observed", "predicted"]].sum()
    np.testing.assert_allclose(totals["predicted"], totals["observed"], rtol=0.02)
