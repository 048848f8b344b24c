"""The sentences that say a forecast: of births if there are any, and of the total fertility rate."""

import numpy as np

from fertcast.report.digest.population import Population
from fertcast.report.wording import rounded_figure

# The words before the figure, the figure, and the words after it. The page sets the figure in bold.
Sentence = tuple[str, str, str]

# By measure: how the sentence opens, how it opens under an assumption, and the figure's unit.
WORDS = {
    "births": ("The forecast is ", "Under the assumption below, there are ", "births"),
    "tfr": (
        "The total fertility rate is forecast to be ",
        "Under the assumption below, the total fertility rate comes to ",
        "births per woman",
    ),
}


def _sentence(population: Population, model: str, measure: str, opening: str) -> Sentence:
    forecast = population.forecasts[model]
    series = forecast.series[measure]
    point, *limits = (rounded_figure(value, measure) for value in series.values[:, -1])
    after = f" {WORDS[measure][2]} in {series.last}"
    if limits:
        after += f" ({series.levels[0]}% interval {limits[0]} to {limits[1]})"
    if np.isfinite(start := population.at_origin(measure)):
        projected = "a projected " if population.starts_from_projection else ""
        after += f", against {projected}{rounded_figure(start, measure)} in {forecast.origin}"
    return opening, point, f"{after}."


def headline(population: Population, model: str) -> list[Sentence]:
    sentences: list[Sentence] = []
    for measure, (opening, assumed_opening, _) in WORDS.items():
        if measure not in population.forecasts[model].series:
            continue
        if population.assumed_from(model):
            opening = "The total fertility rate then comes to " if sentences else assumed_opening
        sentences.append(_sentence(population, model, measure, opening))
    return sentences
