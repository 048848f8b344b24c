"""Backtests from Python."""

from collections.abc import Mapping, Sequence
from pathlib import Path

import pandas as pd

from fertcast.api.calls import explaining_keywords, prepare
from fertcast.api.forecasts import TO_CALLER, Section
from fertcast.api.notes import MOST_WARNINGS, with_notes
from fertcast.config.settings import chosen_models
from fertcast.errors import InputError
from fertcast.evaluation.backtest import backtest_dataset, backtest_settings
from fertcast.evaluation.scores import with_totals
from fertcast.forecasting.fitting import unused_sections
from fertcast.models.interface import WAR_YEARS
from fertcast.reading.further import Given


@explaining_keywords()
def backtest(
    rates: pd.DataFrame | None = None,
    models: Sequence[str] | None = None,
    origins: Sequence[int] | None = None,
    horizon: int = 15,
    *,
    levels: Sequence[float] = (80, 95),
    min_years: int = 0,
    countries: str | Sequence[str] | None = None,
    download: bool = False,
    mirror: str | Path | None = None,
    until: int | None = None,
    first_year: int | None = None,
    total: str | None = None,
    groups: Given | None = None,
    females: Given | None = None,
    people: Given | None = None,
    females_date: str | None = None,
    age_groups: Sequence[str | int] = (),
    data_quality: str | float | Mapping[str, str | float] | None = None,
    tfr_floor: float | Mapping[str, float] = 0,
    intervention_years: Sequence[int] = WAR_YEARS,
    outlier_threshold: float | None = None,
    paths: int = 1000,
    seed: int = 0,
    gamma: Section | None = None,
    components: Section | None = None,
    regression: Section | None = None,
    pooled: Section | None = None,
) -> pd.DataFrame:
    """Forecast from past years, and score those forecasts against what was then observed.

    Parameters
    ----------
    rates : pandas.DataFrame, optional
        The columns `year`, `age` and `rate`, and `population` if there are several, as `read_rates` gives them.
    models : list of str, optional
        The models to score. The default is all of them, or pooled and freeze for more than 100 populations.
    origins : list of int, optional
        The years to forecast from. The default is the five latest that end in 0 or 5.
    horizon : int
        The number of years to score after each origin.
    levels : list of float
        The coverage of the intervals, in percent.
    min_years : int
        An origin counts only if there are so many years of data up to it.
    until : int, optional
        The last year to score, in place of `horizon`.
    countries, download, mirror, first_year, total, groups
        What to forecast, as in `forecast`.
    females, people, females_date, age_groups
        The counts of people, as in `forecast`. With them, births, women and people are scored too.
    data_quality : str, float or dict, optional
        A backtest within one release cannot see the error of the starting level. It leaves it out, with a note.
    tfr_floor, intervention_years, outlier_threshold, paths, seed, gamma, components, regression, pooled
        How the models are fitted and drawn, as in `forecast`.

    Returns
    -------
    pandas.DataFrame
        The rows of scores.csv. `scope`, `population`, `model`, `measure` and `horizon` say what a row scores, and `n`
        counts its cells. `mae` and `rmse` are the mean absolute error and the root mean squared error. `mae_ratio` and
        `rmse_ratio` divide them by those of keeping the last rates. `bias` is the mean error. `coverage80` is the
        percentage of outcomes inside the 80% interval, and `interval_score80` weighs its width against its misses.

    Raises
    ------
    InputError
        If an argument is wrong, or if nothing can be backtested.

    Examples
    --------
    >>> import fertcast
    >>> import pandas as pd
    >>> rows = [(year, age, 0.08) for year in range(2000, 2021) for age in range(20, 40)]
    >>> rates = pd.DataFrame(rows, columns=["year", "age", "rate"])
    >>> rates["rate"] *= 1 - 0.01 * (rates["year"] - 2000)
    >>> scores = fertcast.backtest(rates, models=["freeze"], origins=[2015])
    >>> scores.query("scope == 'overall' and measure == 'tfr'")["mae"].round(3).tolist()
    [0.048]
    """
    call = prepare(locals() | {"backtest": {"origins": origins, "horizon": horizon}}, "backtest()")
    names = list(call.dataset.histories)
    settings, fewer_paths = backtest_settings(call.settings, call.dataset.geography)
    chosen = chosen_models(settings.models, len(names))
    rows, notes = backtest_dataset(call.dataset, names, chosen, settings, min_years, settings.until)
    if rows.empty:
        reasons = list(map(str, notes[:MOST_WARNINGS])) or ["`origins` is empty."]
        raise InputError("\n".join(["Nothing could be backtested.", *reasons]))
    notes = [*call.notes, *unused_sections(chosen, settings), *fewer_paths, *notes]
    return with_notes(with_totals(rows), notes, TO_CALLER)
