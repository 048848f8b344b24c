"""Forecasts from Python, and the sample paths behind them."""

from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from fertcast.api.calls import Call, explaining_keywords, prepare
from fertcast.api.notes import with_notes
from fertcast.config.settings import MOST_PATH_ROWS_IN_MEMORY, excess_of_paths
from fertcast.errors import InputError
from fertcast.forecasting.fitting import unused_sections
from fertcast.forecasting.output.path_tables import joined_paths, path_rows
from fertcast.forecasting.pipeline import all_forecasts, forecast_dataset
from fertcast.models.interface import WAR_YEARS
from fertcast.models.registry import check_model_name
from fertcast.notes import Note, in_order, why_nothing_was_forecast
from fertcast.reading.further import Given

ByYear = Mapping[int, float] | Mapping[str, Mapping[int, float]]
Section = Mapping[str, Any]
# From `with_notes` to the caller, by way of the public function and its decorator.
TO_CALLER = 4


@explaining_keywords(passed_over=("backtest", "save_paths"))
def forecast(
    rates: pd.DataFrame | None = None,
    model: str = "pooled",
    origin: int | None = None,
    horizon: int = 15,
    levels: Sequence[float] = (80, 95),
    *,
    countries: str | Sequence[str] | None = None,
    download: bool = False,
    mirror: str | Path | None = None,
    until: int | None = None,
    first_year: int | None = None,
    total: str | None = None,
    groups: Given | None = None,
    women: Given | None = None,
    females: Given | None = None,
    people: Given | None = None,
    females_date: str | None = None,
    age_groups: Sequence[str | int] = (),
    data_quality: str | float | Mapping[str, str | float] | None = None,
    preliminary_tfr: ByYear | None = None,
    preliminary_births: ByYear | None = None,
    monthly_births: Given | None = None,
    tfr_floor: float | Mapping[str, float] = 0,
    hold_from_age: int | Mapping[str, int] | None = None,
    ultimate: Section | None = None,
    tfr_path: ByYear | None = None,
    scenarios: Mapping[str, Section] | None = None,
    intervention_years: Sequence[int] = WAR_YEARS,
    outlier_threshold: float | None = None,
    paths: int = 1000,
    seed: int = 0,
    gamma: Section | None = None,
    components: Section | None = None,
    regression: Section | None = None,
    pooled: Section | None = None,
) -> pd.DataFrame:
    """Forecast every population in `rates`, or some `countries`, with intervals.

    Parameters
    ----------
    rates : pandas.DataFrame, optional
        The columns `year`, `age` and `rate`, and `population` if there are several, as `read_rates` gives them.
    model : str
        One of pooled, gamma, components, regression, lee-carter, trend and freeze.
    origin : int, optional
        The last year of data to use. The default is each population's last complete year.
    horizon : int
        The number of years to forecast.
    levels : list of float
        The coverage of the intervals, in percent.
    countries : str or list of str, optional
        Countries or aggregates by name or code, such as `["Kenya", "EU"]`, in place of `rates`. They come with the
        UN's estimates of their rates and people.
    download : bool
        Fetch the UN's files that are not in your cache yet. Nothing touches the network without it.
    mirror : str or Path, optional
        A folder to take the UN's files from, in place of the network.
    until : int, optional
        The last year to forecast, in place of `horizon`.
    first_year : int, optional
        The first year of data to use.
    total : str, optional
        The population that is the whole. The others are its regions. If `rates` lacks it, it is made from their
        births and women.
    groups : dict, path or data frame, optional
        Sums of populations or of other groups, such as `{"North": ["A", "B"]}`, or a table with the columns `group`
        and `member`.
    women : path, data frame or dict, optional
        Future women by year and age, which count as known. It adds births. For this and the other files, a dict has
        the `file` and its own reading options.
    females : path, data frame or dict, optional
        Observed girls and women by year and age, to project. It adds women and births.
    people : path, data frame, dict or "un", optional
        Observed people of both sexes by year and age, to project. It serves as `females` too, and adds people. `"un"`
        takes the UN's counts of a country.
    females_date : "start", "middle" or "end", optional
        When in its year each count was taken, if the file does not say. The default is the end.
    age_groups : list
        Spans of ages to report from `people`, such as `["0-5", 6, "65+"]`.
    data_quality : str, float or dict, optional
        `"registered"`, `"estimated"`, or the relative standard error of the last TFR. A dict gives it by population.
        The default is told from the data.
    preliminary_tfr : dict, optional
        TFRs that are known already, as `{year: tfr}` or `{population: {year: tfr}}`.
    preliminary_births : dict, optional
        A whole year's births that are known already, in the same form.
    monthly_births : path, data frame or dict, optional
        Births by month or by quarter. Those after the origin update the forecast.
    tfr_floor : float or dict
        A TFR that no path goes below. A dict gives it by population.
    hold_from_age : int or dict, optional
        Keep the rates at this age and above as they are at the origin. A dict gives it by population.
    ultimate : dict, optional
        A schedule to move to, such as `{"year": 2050, "tfr": 1.7, "low_tfr": 1.4}`, or such dicts by population.
    tfr_path : dict, optional
        An assumed TFR, as `{year: tfr}` or by population. It runs in straight lines between those years.
    scenarios : dict, optional
        Named sets of assumptions, such as `{"Recovery": {"tfr_path": {2040: 1.8}}}`. Each is forecast beside the
        plain forecast.
    intervention_years : list of int
        Years whose effect is estimated and removed, such as those of a war.
    outlier_threshold : float, optional
        Adjust the outliers and level shifts whose t value exceeds this. A usual value is 3.5.
    paths : int
        The number of sample paths behind each interval.
    seed : int
        Seeds the paths, together with each population's name and the origin.
    gamma : dict, optional
        Options of the model `gamma`, with the keys of its config section.
    components : dict, optional
        Options of the model `components`.
    regression : dict, optional
        Options of the model `regression`.
    pooled : dict, optional
        Options of the model `pooled`.

    Returns
    -------
    pandas.DataFrame
        The rows of forecasts.csv. `population`, `model` and `origin` say whose forecast a row is. `measure` is rate,
        tfr, mean_age, sd_age or cohort_tfr, and with counts also births, women, people and each group of ages. `year`
        is the calendar year, or the year of birth for cohort_tfr. `age` is empty except for rate and women. `point` is
        the forecast, and `lo80`, `hi80` and so on are its limits. `.attrs["notes"]` lists all that was assumed or
        doubted.

    Raises
    ------
    InputError
        If an argument is wrong, or if no population can be forecast. A single population that cannot be forecast is
        left out, with a `DataWarning`.

    Examples
    --------
    >>> import fertcast
    >>> import pandas as pd
    >>> rows = [(year, age, 0.08) for year in range(2000, 2021) for age in range(20, 40)]
    >>> rates = pd.DataFrame(rows, columns=["year", "age", "rate"])
    >>> table = fertcast.forecast(rates, until=2030, scenarios={"Recovery": {"tfr_path": {2030: 1.9}}})
    >>> recovery = table.query("model == 'pooled-Recovery' and measure == 'tfr'")
    >>> recovery.set_index("year")["point"].round(2)[[2025, 2030]].to_dict()
    {2025: 1.75, 2030: 1.9}
    """
    call = prepare(locals(), "forecast()")
    check_model_name(model)
    table, notes = forecast_dataset(call.dataset, [model], call.settings)
    if table.empty:
        raise InputError(f"With {model}, {why_nothing_was_forecast(notes)}")
    if groups := call.dataset.geography.listed_members:
        table.attrs["groups"] = {group: list(members) for group, members in groups.items()}
    return with_notes(table, [*call.notes, *unused_sections([model], call.settings), *notes], TO_CALLER)


@explaining_keywords(passed_over=("backtest", "levels"))
def sample_paths(
    rates: pd.DataFrame | None = None,
    model: str = "pooled",
    origin: int | None = None,
    horizon: int = 15,
    *,
    save_paths: int = 0,
    countries: str | Sequence[str] | None = None,
    download: bool = False,
    mirror: str | Path | None = None,
    until: int | None = None,
    first_year: int | None = None,
    total: str | None = None,
    groups: Given | None = None,
    women: Given | None = None,
    females: Given | None = None,
    people: Given | None = None,
    females_date: str | None = None,
    age_groups: Sequence[str | int] = (),
    data_quality: str | float | Mapping[str, str | float] | None = None,
    preliminary_tfr: ByYear | None = None,
    preliminary_births: ByYear | None = None,
    monthly_births: Given | None = None,
    tfr_floor: float | Mapping[str, float] = 0,
    hold_from_age: int | Mapping[str, int] | None = None,
    ultimate: Section | None = None,
    tfr_path: ByYear | None = None,
    scenarios: Mapping[str, Section] | None = None,
    intervention_years: Sequence[int] = WAR_YEARS,
    outlier_threshold: float | None = None,
    paths: int = 1000,
    seed: int = 0,
    gamma: Section | None = None,
    components: Section | None = None,
    regression: Section | None = None,
    pooled: Section | None = None,
) -> pd.DataFrame:
    """Draw the sample paths behind the intervals that `forecast` gives with the same arguments.

    A path is one possible future. Paths of one number belong together in all populations, so sums and ratios of
    populations can be taken path by path.

    Parameters
    ----------
    rates : pandas.DataFrame, optional
        The columns `year`, `age` and `rate`, and `population` if there are several, as `read_rates` gives them.
    model : str
        One of pooled, gamma, components, regression, lee-carter, trend and freeze.
    origin : int, optional
        The last year of data to use. The default is each population's last complete year.
    horizon : int
        The number of years to forecast.
    save_paths : int
        Give only so many of the first paths. Zero gives all.
    countries, download, mirror, until, first_year, total, groups
        What to forecast, as in `forecast`.
    women, females, people, females_date, age_groups
        The counts of people, as in `forecast`.
    data_quality, preliminary_tfr, preliminary_births, monthly_births
        What is known of the present, as in `forecast`.
    tfr_floor, hold_from_age, ultimate, tfr_path, scenarios
        Assumptions, as in `forecast`.
    intervention_years, outlier_threshold, paths, seed, gamma, components, regression, pooled
        How the models are fitted and drawn, as in `forecast`.

    Returns
    -------
    pandas.DataFrame
        One row for each `population`, `model`, `origin`, `path`, `year` and `age`, with its `rate`. With counts of
        people it has `women` too, and births are the sum of `rate` times `women`.

    Raises
    ------
    InputError
        As `forecast` does, and if there would be more than 50 million rows.

    Examples
    --------
    >>> import fertcast
    >>> import pandas as pd
    >>> rows = [(year, age, 0.08) for year in range(2000, 2021) for age in range(20, 40)]
    >>> rates = pd.DataFrame(rows, columns=["year", "age", "rate"])
    >>> paths = fertcast.sample_paths(rates, horizon=5, paths=200)
    >>> tfr = paths.groupby(["path", "year"])["rate"].sum().unstack()
    >>> tfr.shape
    (200, 5)
    """
    call = prepare(locals(), "sample_paths()")
    check_model_name(model)
    count = call.settings.save_paths or call.settings.paths
    _refuse_too_many(call, count)
    parts, notes = [], []
    for outcome in all_forecasts(call.dataset, [model], call.settings):
        if isinstance(outcome, Note):
            notes.append(outcome)
        else:
            parts.append(path_rows(outcome, count, call.dataset.counts.what is not None))
    if not parts:
        raise InputError(f"With {model}, {why_nothing_was_forecast(notes)}")
    notes = [*call.notes, *unused_sections([model], call.settings), *in_order(notes)]
    return with_notes(joined_paths(parts), notes, TO_CALLER)


def _refuse_too_many(call: Call, paths: int) -> None:
    settings, histories = call.settings, call.dataset.histories.values()
    ages = max(len(history.ages) for history in histories)
    last_year = settings.origin or int(np.median([history.years[-1] for history in histories]))
    years = settings.until - last_year if settings.until else settings.horizon
    forecasts = len(histories) * settings.cases_per_model
    if excess := excess_of_paths(forecasts, paths, years, ages, MOST_PATH_ROWS_IN_MEMORY):
        raise InputError(excess)
