import doctest

import matplotlib as mpl
import numpy as np
import pandas as pd
import pytest
from matplotlib.figure import Figure

import fertcast
from fertcast import plot, summarise
from fertcast.files.tables import read_table
from fertcast.report.plots.forecasts import forecast_figure
from reported import digest_of
from simulated import simulated_rates

pytestmark = pytest.mark.filterwarnings("ignore::fertcast.DataWarning")


@pytest.fixture(scope="module")
def rates():
    return simulated_rates(["North", "South"])


@pytest.fixture(scope="module")
def forecasts(rates):
    return fertcast.forecast(rates, "trend", paths=100)


def lines_of(axes):
    return {line.get_label(): line.get_xydata() for line in axes.lines}


def test_the_measures_follow_their_definitions(rates):
    found = summarise(rates)
    assert list(found) == ["population", "year", "measure", "point"] and found.attrs["notes"] == []
    south = rates[rates.population == "South"]
    tfr = south.groupby("year").rate.sum()
    mean = (south.rate * (south.age + 0.5)).groupby(south.year).sum() / tfr
    spread = np.sqrt((south.rate * (south.age + 0.5 - south.year.map(mean)) ** 2).groupby(south.year).sum() / tfr)
    cohorts = south.groupby(south.year - south.age).rate.sum(min_count=35).dropna()
    for measure, true in {"tfr": tfr, "mean_age": mean, "sd_age": spread, "cohort_tfr": cohorts}.items():
        rows = found[(found.population == "South") & (found.measure == measure)]
        assert list(rows.year) == list(true.index)
        np.testing.assert_allclose(rows.point, true)


def test_the_measures_are_the_databases_own(shared_data):
    found = summarise(fertcast.read_rates(shared_data / "hfd/USAasfrRR-2025.txt"))
    for measure, file, tolerance in (("tfr", "USAtfrRR-2025.txt", 0.001), ("mean_age", "USAmabRR-2025.txt", 0.01)):
        published = pd.read_csv(shared_data / "hfd" / file, sep=r"\s+", skiprows=2)
        np.testing.assert_allclose(found[found.measure == measure].point, published.iloc[:, 1], atol=tolerance)


def test_only_observed_years_are_summarised_and_the_rest_is_said():
    rates = simulated_rates().query(
        "year != 1990 and not (year == 2000 and age == 30) and not (year == 2015 and age > 25)"
    )
    rates = rates[rates.year <= 2015]
    rates = rates.assign(projected=rates["year"] > 2012)
    with pytest.warns(fertcast.DataWarning, match="2000 lack some ages"):
        found = summarise(rates)
    assert list(found[found.measure == "tfr"].year) == [*range(1960, 1990), *range(1991, 2013)]
    assert found.attrs["notes"][-1] == "Simland: The rates of 2013-2015 are projected, and are left out."


def test_an_early_survey_may_lack_a_minor_age_but_no_year_may_lack_most():
    whole = simulated_rates().query("year in (1970, 1980) or year > 2000")
    found = summarise(whole.query("not (year == 1970 and age == 49) and not (year == 2010 and age > 17)"))
    tfr = found[found.measure == "tfr"].set_index("year").point
    assert tfr[1970] == pytest.approx(whole[whole.year == 1970].rate.sum(), abs=0.002)
    assert 2010 not in tfr and "Simland: The rates of 2010 lack ages, and are left out." in found.attrs["notes"]


def test_the_plot_is_the_workflows_own(tmp_path):
    own = forecast_figure(digest_of(tmp_path, simulated_rates(), models=["trend"], origins=[]))
    drawn = plot(read_table(tmp_path / "forecasts.csv").sample(frac=1, random_state=0), simulated_rates())
    assert len(own.axes) == 4
    for ours, theirs in zip(drawn.axes, own.axes, strict=True):
        assert ours.get_title("left") == theirs.get_title("left")
        assert list(lines_of(ours)) == ["Observed", "Forecast"]
        for label, points in lines_of(theirs).items():
            np.testing.assert_allclose(lines_of(ours)[label], points)


def test_one_measure_of_one_population_is_a_fan_with_its_history(rates, forecasts):
    (axes,) = plot(forecasts, rates, population="South", measure="mean_age").axes
    rows = forecasts.query("population == 'South' and measure == 'mean_age'")
    past = summarise(rates).query("population == 'South' and measure == 'mean_age'")
    np.testing.assert_allclose(lines_of(axes)["Observed"], past[["year", "point"]])
    np.testing.assert_allclose(lines_of(axes)["Forecast"], rows[["year", "point"]])
    for band, level in zip(axes.collections, (80, 95), strict=True):
        assert band.get_label() == f"{level}% interval"
        assert set(band.get_paths()[0].vertices[:, 1]) == {*rows[f"lo{level}"], *rows[f"hi{level}"]}


def test_the_schedules_are_those_of_the_origin_and_of_the_last_year(rates, forecasts):
    (axes,) = plot(forecasts, rates, population="North", measure="rate").axes
    assert axes.get_title("left") == "Age schedule in 2019 and 2034"
    last = forecasts.query("population == 'North' and measure == 'rate' and year == 2034").point
    for label, true in {
        "Observed": rates.query("population == 'North' and year == 2019").rate,
        "Forecast": last,
    }.items():
        np.testing.assert_allclose(lines_of(axes)[label], np.column_stack([range(15, 50), 1000 * true]))


def test_a_cut_down_table_and_further_models_are_drawn(rates, forecasts):
    both = pd.concat([forecasts, fertcast.forecast(rates, "freeze", paths=100)]).query("measure == 'tfr'")
    figure = plot(both)
    assert [axes.get_title("left") for axes in figure.axes] == ["North", "South"]
    assert list(lines_of(figure.axes[1])) == ["Forecast", "freeze"]
    assert figure._repr_png_().startswith(b"\x89PNG")


def test_an_assumption_is_labelled(rates):
    assumed = fertcast.forecast(rates, "freeze", paths=100, ultimate={"year": 2040, "tfr": 1.5})
    figure = plot(assumed, population="North", measure="tfr")
    assert "Forecast under an assumption" in lines_of(figure.axes[0])
    (shade,) = figure.axes[0].patches
    assert f"Assumption: from {shade.get_x() + 1:.0f}, " in figure.texts[-1].get_text()


@pytest.mark.parametrize("attrs", [{}, {"notes": ["North, trend: Assumption: from 2020, anything."]}])
def test_a_table_without_typed_notes_is_drawn_without_them(forecasts, attrs):
    bare = forecasts.copy()
    bare.attrs = attrs
    assert list(lines_of(plot(bare, population="North", measure="tfr").axes[0])) == ["Forecast"]


def test_a_chart_is_drawn_on_the_callers_axes(rates, forecasts):
    figure = Figure()
    left, right = figure.subplots(1, 2)
    assert plot(forecasts, rates, population="South", ax=right) is figure
    assert figure.axes == [left, right] and not left.lines and right.get_legend()
    rows = forecasts.query("population == 'South' and measure == 'tfr'")
    np.testing.assert_allclose(lines_of(right)["Forecast"], rows[["year", "point"]])


def test_births_come_first_after_those_of_the_complete_years():
    rates = simulated_rates(years=(2000, 2019)).assign(women=1000.0, births=lambda table: 1000 * table.rate)
    women = simulated_rates(years=(2020, 2034)).drop(columns="rate").assign(women=1000.0)
    lacking = rates.query("not (year == 2010 and age == 30)")
    axes = plot(fertcast.forecast(rates, "freeze", paths=100, women=women), lacking).axes[0]
    assert axes.get_title("left") == "Births"
    born = rates.groupby("year").births.sum()
    np.testing.assert_allclose(lines_of(axes)["Observed"][:, 1], born.where(born.index != 2010))


@pytest.mark.parametrize("function", [plot, summarise])
def test_the_examples_run_in_an_empty_folder(function, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (examples,) = doctest.DocTestFinder().find(function, globs={})
    result = doctest.DocTestRunner().run(examples)
    assert result.attempted and not result.failed


def test_surveys_are_points_and_projected_years_are_not_observed():
    rates = simulated_rates().query("year in (1980, 1990) or year > 2000")
    rates = rates.assign(projected=rates["year"] > 2015)
    (axes,) = plot(fertcast.forecast(rates, "freeze", paths=100), rates, measure="tfr").axes
    observed, lines = axes.lines[0], lines_of(axes)
    assert list(observed.get_xdata()[observed.get_markevery()]) == [1980, 1990]
    assert (lines["Observed"][-1, 0], lines["Projected in the file"][0, 0], lines["Forecast"][0, 0]) == (
        2015,
        2016,
        2016,
    )


@pytest.mark.filterwarnings("error:marker")
def test_surveys_alone_are_points_without_a_line():
    rates = simulated_rates().query("year % 5 == 0")
    (axes,) = plot(fertcast.forecast(rates, paths=100), rates, measure="tfr").axes
    assert (axes.lines[0].get_marker(), axes.lines[0].get_linestyle()) == ("o", "None")


def test_the_callers_style_is_left_alone(forecasts):
    with mpl.rc_context({"axes.grid": False, "font.size": 17}):
        plot(forecasts, population="North", measure="tfr")
        assert (mpl.rcParams["axes.grid"], mpl.rcParams["font.size"]) == (False, 17)


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda forecasts, rates: plot(rates, forecasts), "give what fertcast.forecast returned"),
        (lambda forecasts, rates: plot(forecasts[:0]), "no rows"),
        (lambda forecasts, rates: plot(forecasts.replace({"North": None})), "keep_default_na"),
        (lambda forecasts, rates: plot(forecasts, population="Nort"), "did you mean 'North'"),
        (lambda forecasts, rates: plot(forecasts, measure="births"), "choose among tfr, rate"),
        (lambda forecasts, rates: plot(pd.concat([forecasts, forecasts])), "several forecasts"),
        (lambda forecasts, rates: plot(forecasts, ax=Figure().subplots()), "pick one of North and South"),
        (lambda forecasts, rates: plot(forecasts, ax=Figure().subplots(2)), "one matplotlib Axes"),
        (lambda forecasts, rates: plot(forecasts, simulated_rates()), "The rates are of Simland"),
    ],
)
def test_bad_input_is_explained(forecasts, rates, call, message):
    with pytest.raises(fertcast.InputError, match=message):
        call(forecasts, rates)
