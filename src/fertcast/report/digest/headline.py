"""The one sentence that says a forecast."""

import numpy as np

from fertcast.report.digest.population import Population


def headline(population: Population, model: str) -> tuple[str, str, str]:
    """The words before the figure, the figure, and the words after it."""
    forecast = population.forecasts[model]
    tfr = forecast.series["tfr"]
    point, *limits = tfr.at(tfr.last)
    if population.assumed_from(model):
        before = "Under the assumption below, the total fertility rate comes to "
    else:
        before = "The total fertility rate is forecast to be "
    after = f" births per woman in {tfr.last}"
    if limits:
        after += f" ({tfr.levels[0]}% interval {limits[0]:.2f} to {limits[1]:.2f})"
    if np.isfinite(now := population.at_origin("tfr")):
        after += f", against {'a projected ' * population.starts_from_projection}{now:.2f} in {forecast.origin}"
    return before, f"{point:.2f}", f"{after}."
