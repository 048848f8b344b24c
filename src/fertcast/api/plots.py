"""Observed measures and figures from Python."""

from collections.abc import Sequence
from typing import TYPE_CHECKING

import numpy as np
import pandas as pd

from fertcast.api.notes import with_notes
from fertcast.notes import Kind, Note
from fertcast.rates.checks import checked_rates
from fertcast.rates.history import histories, spans
from fertcast.rates.observed import last_observed_years
from fertcast.report.digest.frames import digest_frames
from fertcast.report.digest.past import past_of

if TYPE_CHECKING:
    from matplotlib.figure import Figure


def summarise(rates: pd.DataFrame) -> pd.DataFrame:
    """The observed `tfr`, `mean_age`, `sd_age` and `cohort_tfr`, as `population, year, measure, point`.

    For `cohort_tfr`, `year` is the year of birth. Projected years are left out, and so are years and cohorts that
    lack ages which cannot be filled. `.attrs["notes"]` says which years were filled or left out.
    """
    rates = checked_rates(rates)
    last_observed = last_observed_years(rates)
    rows: list[tuple[str, int, str, float]] = []
    notes = []
    for history in histories(rates):
        name, past = history.population, past_of(history, last_observed.get(history.population))
        for measure, series in past.observed.items():
            known = np.isfinite(series.point)
            rows += [
                (name, year, measure, point)
                for year, point in zip(series.places[known], series.point[known], strict=True)
            ]
        given = history.years[np.isfinite(history.rates).any(axis=1)]
        observed, tfr = given[given <= (past.last_observed or given[-1])], past.observed.get("tfr")
        for years, fate in (
            (np.intersect1d(past.filled, observed), "lack some ages, which were filled from the neighbouring years"),
            (np.setdiff1d(observed, tfr.places[np.isfinite(tfr.point)] if tfr else []), "lack ages, and are left out"),
            (np.setdiff1d(given, observed), "are projected, and are left out"),
        ):
            if len(years):
                notes.append(Note.info(Kind.DATA, f"The rates of {spans(years.astype(int))} {fate}.", name))
    types = {"population": "str", "year": "int64", "measure": "str", "point": "float64"}
    return with_notes(pd.DataFrame(rows, columns=list(types)).astype(types), notes)


def plot(
    forecasts: pd.DataFrame,
    rates: pd.DataFrame | None = None,
    *,
    population: str | Sequence[str] | None = None,
    measure: str | None = None,
) -> "Figure":
    """The figure that the workflow draws of these `forecasts`, after the history in `rates`.

    `population` picks one name or several. `measure` picks one chart, such as "tfr" or "births". The first model in
    `forecasts` is drawn with its intervals, and any others as lines. Save the figure with its `savefig`.
    """
    import matplotlib as mpl

    from fertcast.report.plots.forecasts import forecast_figure
    from fertcast.report.plots.labels import use_fonts_for

    digest = digest_frames(forecasts, rates, population, measure)
    # The caller's own figures keep their style.
    with mpl.rc_context():
        use_fonts_for(one.name for one in digest.populations)
        return forecast_figure(digest, measure, every_model=True)
