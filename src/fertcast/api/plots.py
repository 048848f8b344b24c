"""Observed measures and figures from Python."""

from collections.abc import Sequence
from typing import TYPE_CHECKING, cast

import numpy as np
import pandas as pd

from fertcast.api.notes import with_notes
from fertcast.errors import InputError
from fertcast.notes import Kind, Note
from fertcast.rates.checks import checked_rates
from fertcast.rates.history import History, histories, spans
from fertcast.rates.observed import last_observed_years
from fertcast.report.digest.frames import digest_frames
from fertcast.report.digest.past import Past, past_of

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

SUMMARY_TYPES = {"population": "str", "year": "int64", "measure": "str", "point": "float64"}


def _notes_on_years(history: History, past: Past) -> list[Note]:
    """Which years were filled, and which were left out."""
    given = history.years[np.isfinite(history.rates).any(axis=1)]
    observed = given[given <= (past.last_observed or given[-1])]
    tfr = past.observed.get("tfr")
    summarised = tfr.places[np.isfinite(tfr.point)] if tfr else np.array([], int)
    fates = {
        "lack some ages, which were filled from the neighbouring years": np.intersect1d(past.filled, observed),
        "lack ages, and are left out": np.setdiff1d(observed, summarised),
        "are projected, and are left out": np.setdiff1d(given, observed),
    }
    return [
        Note.info(Kind.DATA, f"The rates of {spans(years.astype(int))} {fate}.", history.population)
        for fate, years in fates.items()
        if len(years)
    ]


def summarise(rates: pd.DataFrame) -> pd.DataFrame:
    """Compute the total fertility rate and the other summary measures of observed rates.

    Projected years are left out. So are the years and cohorts that lack ages which cannot be filled.

    Parameters
    ----------
    rates : pandas.DataFrame
        Births per woman, in the columns `population`, `year`, `age` and `rate`, as `read_rates` returns them.

    Returns
    -------
    pandas.DataFrame
        One row for each population, measure and year. `.attrs["notes"]` says which years were filled or left out.
        The columns are:

        - `population`: its name.
        - `year`: the calendar year, or for `cohort_tfr` the year of birth.
        - `measure`: `tfr` (the sum of a year's rates), `mean_age` and `sd_age` (the mean and the standard deviation
          of the age at childbearing), or `cohort_tfr` (the sum of the rates that one cohort lived through).
        - `point`: the value.

    Raises
    ------
    InputError
        If `rates` lacks a column or holds impossible values.

    Examples
    --------
    A rate of 0.05 at each age from 15 to 44 gives a woman 1.5 children.

    >>> import fertcast
    >>> import pandas as pd
    >>> rates = pd.DataFrame({"population": "Town", "year": 2020, "age": range(15, 45), "rate": 0.05})
    >>> fertcast.summarise(rates).round(2)
      population  year   measure  point
    0       Town  2020       tfr   1.50
    1       Town  2020  mean_age  30.00
    2       Town  2020    sd_age   8.66
    """
    rates = checked_rates(rates)
    last_observed = last_observed_years(rates)
    rows: list[tuple[str, int, str, float]] = []
    notes = []
    for history in histories(rates):
        past = past_of(history, last_observed.get(history.population))
        for measure, series in past.observed.items():
            for year, point in zip(series.places, series.point, strict=True):
                if np.isfinite(point):
                    rows.append((history.population, year, measure, point))
        notes += _notes_on_years(history, past)
    return with_notes(pd.DataFrame(rows, columns=list(SUMMARY_TYPES)).astype(SUMMARY_TYPES), notes)


def plot(
    forecasts: pd.DataFrame,
    rates: pd.DataFrame | None = None,
    *,
    population: str | Sequence[str] | None = None,
    measure: str | None = None,
    ax: "Axes | None" = None,
) -> "Figure":
    """Draw forecasts with their intervals, after the observed years.

    The first model in `forecasts` is drawn with its intervals. Its variants and scenarios, and any other models, are
    lines. Up to 12 populations are drawn side by side, and more are ranked by their last forecast.

    Parameters
    ----------
    forecasts : pandas.DataFrame
        What `forecast` returned, or some of its rows. The figure prints the assumptions and warnings that are in its
        `.attrs`. A table loses those when it is saved, or joined to another.
    rates : pandas.DataFrame, optional
        The rates that were forecast. They give the observed years. Observed births are drawn if the rates have the
        column `births`, which `read_rates` adds when the file has counts.
    population : str or list of str, optional
        The populations to draw. The default is all of them.
    measure : str, optional
        One measure to draw: `births`, `tfr`, `people`, an age group such as `people_0-5`, `rate`, `mean_age`,
        `sd_age`, `cohort_tfr` or `women`. By default one population gets a chart of each measure, and several get
        births if there are any, and else the TFR.
    ax : matplotlib.axes.Axes, optional
        Axes to draw on, for one measure of one population. The chart gets a legend, which says whether the forecast
        rests on an assumption. The words of the notes are not printed.

    Returns
    -------
    matplotlib.figure.Figure
        A new figure, or the one that holds `ax`. A notebook shows it, and its `savefig` saves it.

    Raises
    ------
    InputError
        If the forecasts have no such population or measure, or if `ax` is given for several populations.

    Examples
    --------
    >>> import fertcast
    >>> import pandas as pd
    >>> cells = [(year, age, 0.05) for year in range(2000, 2021) for age in range(15, 45)]
    >>> rates = pd.DataFrame(cells, columns=["year", "age", "rate"]).assign(population="Town")
    >>> forecasts = fertcast.forecast(rates, model="freeze")
    >>> fertcast.plot(forecasts, rates).savefig("forecast.png")

    With `ax`, the chart is a part of your own figure.

    >>> from matplotlib.figure import Figure
    >>> left, right = Figure(figsize=(9, 4)).subplots(1, 2)
    >>> figure = fertcast.plot(forecasts, rates, measure="tfr", ax=left)
    >>> left.get_ylabel()
    'Births per woman'
    """
    # Imported here, so that `import fertcast` does not load matplotlib.
    import matplotlib as mpl
    from matplotlib.axes import Axes

    from fertcast.report.plots.forecasts import draw_on, forecast_figure
    from fertcast.report.plots.labels import use_fonts_for

    if ax is not None and not isinstance(ax, Axes):
        raise InputError(f"`ax` must be one matplotlib Axes, not {type(ax).__name__}; of several, give one: axes[0].")
    digest = digest_frames(forecasts, rates, population, measure)
    # The caller's own figures keep their style. A name with dollar signs is no formula.
    with mpl.rc_context({"text.parse_math": False}):
        use_fonts_for([*digest.models, *(one.name for one in digest.populations)])
        if ax is None:
            return forecast_figure(digest, measure, every_model=True)
        draw_on(ax, digest, measure)
        return cast("Figure", ax.figure.figure)
