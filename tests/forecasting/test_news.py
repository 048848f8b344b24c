"""The one update: against Gaussian conditioning in closed form, and what it does to regions."""

import numpy as np
import pandas as pd
import pytest

import fertcast
from fertcast import InputError
from fertcast.forecasting.news.update import Equation, Errors, update
from fertcast.forecasting.regions.paths import NEIGHBOURS_SHARE
from fertcast.models.registry import MODELS
from invented_places import DISTRICTS, FEMALES, GROUPS, RATES, added, by_path, notes_of, place, tables
from simulated_regions import points

pytestmark = pytest.mark.filterwarnings("ignore::fertcast.DataWarning")
OPTIONS = {"total": "Land", "females": FEMALES, "paths": 100, "horizon": 6}


def forecast(rates=RATES, model="pooled", **options):
    return fertcast.forecast(rates, model, **OPTIONS | options)


@pytest.fixture(scope="module")
def plain():
    return points(forecast(groups=GROUPS), "births")


def test_the_update_is_the_conditional_mean_of_a_normal_distribution():
    rng, years = np.random.default_rng(0), 4
    roots = {name: np.tril(rng.normal(size=(years, years))) for name in ("total", "a", "b", "c")}
    noise = {"total": 0.0, "a": 0.3, "b": 0.5, "c": 0.2}
    errors = {
        name: Errors(root[:, :2], np.full(2, noise[name]), ["ab"] if name in "ab" else [])
        for name, root in roots.items()
    }
    equations = [
        Equation({"total": 1, "a": 1}, np.array([1.0, 0]), np.array([0.7]), 0.1, {"shared": 0.4}),
        Equation({"total": 1, "b": 0.4, "c": 0.6}, np.array([-1.0, 1]), np.array([-0.2]), 0.3, {"shared": 0.2}),
    ]
    covariance = np.block(
        [
            [
                roots[one] @ roots[other].T * (1 if one == other else NEIGHBOURS_SHARE * ({one, other} == {"a", "b"}))
                + (one == other) * noise[one] ** 2 * np.eye(years)
                for other in roots
            ]
            for one in roots
        ]
    )
    seen = np.array([np.kron([one.series.get(name, 0) for name in roots], np.r_[one.years, 0, 0]) for one in equations])
    of_news = np.diag([0.1**2, 0.3**2]) + np.outer([0.4, 0.2], [0.4, 0.2])
    expected = covariance @ seen.T @ np.linalg.solve(seen @ covariance @ seen.T + of_news, [0.7, -0.2])
    changes = update(errors, equations)
    np.testing.assert_allclose(np.concatenate([changes[name].shift(roots[name])[:, 0] for name in roots]), expected)


def test_one_region_s_news_moves_the_total_and_its_neighbours_most(plain):
    reported = {"B2": {2024: round(0.9 * plain.loc[2024, "B2"])}}
    groups = {"B": ["B1", "B2"]}
    before, after = (points(forecast(groups=groups, preliminary_births=news), "births") for news in (None, reported))
    moves = after / before
    assert after.loc[2024, "B2"] == pytest.approx(reported["B2"][2024]) and (moves < 1).all().all()
    assert moves.loc[2025, "B2"] < moves.loc[2025, "B1"] < moves.loc[2025, "A1"]
    np.testing.assert_allclose(after[list(DISTRICTS)].sum(axis=1), after["Land"])


def test_news_that_is_no_surprise_moves_no_point_and_narrows_the_intervals(plain):
    table = forecast(groups=GROUPS, preliminary_births={"B1": {2024: plain.loc[2024, "B1"]}})
    np.testing.assert_allclose(points(table, "births"), plain, rtol=1e-4)
    widths = [points(one, "tfr", column="hi80") - points(one, "tfr", column="lo80") for one in (table, forecast())]
    assert widths[0].loc[2024, "Land"] < 0.7 * widths[1].loc[2024, "Land"]


@pytest.mark.parametrize("model", MODELS)
def test_when_all_regions_report_the_total_is_their_sum(model, plain):
    known = {name: {2024: round(0.96 * plain.loc[2024, name])} for name in DISTRICTS}
    paths = fertcast.sample_paths(RATES, model, **OPTIONS, preliminary_births=known)
    births = by_path(paths)[1].loc[model, 2024]
    for name, figures in known.items():
        np.testing.assert_allclose(births[name], figures[2024], rtol=1e-5)
    np.testing.assert_allclose(births["Land"], sum(figures[2024] for figures in known.values()), rtol=1e-5)
    assert not notes_of(paths, "missed")


def test_a_total_that_disagrees_wins_and_each_region_is_told_both_figures(plain):
    known = {name: {2024: round(plain.loc[2024, name])} for name in DISTRICTS}
    land = round(1.03 * plain.loc[2024, "Land"])
    table = forecast(preliminary_births=known | {"Land": {2024: land}})
    births = points(table, "births").loc[2024]
    assert births["Land"] == pytest.approx(land) == births[list(DISTRICTS)].sum()
    for name in DISTRICTS:
        [warning] = notes_of(table, "missed", name)
        assert f"{known[name][2024]:,}" in warning["message"] and f"{births[name]:,.0f}" in warning["message"]
        assert not any("as known" in note["message"] for note in notes_of(table, "news", name))
    alone = points(forecast(preliminary_births={2024: land}), "births")
    np.testing.assert_allclose(points(table, "births")["Land"], alone["Land"], rtol=0.01)


@pytest.mark.parametrize("total", ["Land", None])
def test_a_group_s_figure_holds_and_moves_its_members(total, plain):
    figure = round(0.95 * plain.loc[2024, "A"])
    options = OPTIONS | {"total": total, "groups": GROUPS}
    births = by_path(fertcast.sample_paths(RATES, **options, preliminary_births={"A": {2024: figure}}))[1].loc["pooled"]
    np.testing.assert_allclose(births.loc[2024, "A"], figure, rtol=1e-5)
    assert births.loc[2025, "A1"].median() < 0.98 * plain.loc[2025, "A1"]


def test_the_point_forecast_depends_neither_on_the_seed_nor_on_the_paths_nor_on_the_horizon():
    news = {"groups": GROUPS, "preliminary_tfr": {"A1": {2024: 1.85}, "B": {2025: 1.4}}}
    first, second = forecast(**news), forecast(**news, seed=7, paths=150, horizon=9)
    for measure in ("tfr", "births"):
        np.testing.assert_allclose(points(first, measure), points(second, measure).loc[:2029], rtol=1e-5)


def test_a_village_may_report_no_births():
    places = [*DISTRICTS.values(), place("Hamlet", 3)]
    rates, females = tables([*places, added("Land", places)], with_counts=True)
    table = forecast(rates, females=females, preliminary_births={"Hamlet": {2024: 0}})
    tfr = points(table, "tfr")
    assert points(table, "births", column="hi95").loc[2024, "Hamlet"] == 0 and tfr.loc[2025, "Hamlet"] > 1.3
    np.testing.assert_allclose(tfr["Land"], points(forecast(rates, females=females), "tfr")["Land"], rtol=0.01)


def test_nine_months_entered_as_a_year_are_doubted(plain):
    table = forecast(preliminary_births={"A1": {2024: round(0.75 * plain.loc[2024, "A1"])}})
    [doubt] = [note for note in notes_of(table, "news") if note["level"] == "warning"]
    assert doubt["population"] == "A1" and "`monthly_births`" in doubt["message"]
    usual = forecast(preliminary_births={"A1": {2024: round(0.98 * plain.loc[2024, "A1"])}})
    assert all(note["level"] == "info" for note in notes_of(usual, "news"))


def test_a_region_s_births_without_its_name_are_refused(plain):
    with pytest.raises(InputError, match=r"gives Land a TFR of 0\.1.*whether it is a region's"):
        forecast(preliminary_births={2024: round(plain.loc[2024, "B2"])})


def test_one_population_s_impossible_figure_costs_no_other_its_forecast():
    table = forecast(total=None, preliminary_tfr={"A1": {2024: 190}})
    assert (
        set(table["population"]) == {"A2", "B1", "B2", "Land"}
        and "check its unit" in notes_of(table, "refusal")[0]["message"]
    )


def test_many_regions_months_leave_the_total_as_unsure_as_its_own_months_do():
    rng, rows = np.random.default_rng(0), []
    shocks = {(year, month): rng.normal(1, 0.02) for year in range(2012, 2025) for month in range(1, 13)}
    for name, (counts, _) in DISTRICTS.items():
        yearly = counts.groupby("year")["births"].sum()
        for (year, month), shock in shocks.items():
            if (year, month) <= (2024, 3):
                rows.append((name, year, month, rng.poisson(yearly[min(year, 2023)] / 12 * shock)))
    months = pd.DataFrame(rows, columns=["population", "year", "month", "births"])
    of_land = months.groupby(["year", "month"], as_index=False)["births"].sum().assign(population="Land")
    widths = [
        points(table, "tfr", column="hi80").loc[2024, "Land"] - points(table, "tfr", column="lo80").loc[2024, "Land"]
        for table in (forecast(monthly_births=given, paths=1000, horizon=2) for given in (months, of_land, None))
    ]
    assert widths[0] == pytest.approx(widths[1], rel=0.15) and widths[1] < 0.9 * widths[2]


def test_one_region_s_impossible_figure_costs_no_other_its_forecast():
    table = forecast(preliminary_tfr={"B2": {2024: 16}, "A1": {2024: 1.9}})
    assert points(table, "tfr").loc[2024].round(6).to_dict().keys() == {"A1", "A2", "B1", "Land"}
    assert points(table, "tfr").loc[2024, "A1"] == pytest.approx(1.9)
    assert [note["population"] for note in notes_of(table, "refusal")] == ["B2"]
