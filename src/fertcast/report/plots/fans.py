"""A fan chart: one measure of one population, with its past, its forecast and the forecast's intervals."""

from collections.abc import Collection, Sequence
from typing import Any

import numpy as np
from matplotlib.colors import to_rgb
from matplotlib.ticker import EngFormatter

from fertcast.report.digest.dataset import VARIANTS, Digest
from fertcast.report.digest.population import BY_AGE, Population
from fertcast.report.digest.series import MEASURES, PER_THOUSAND, Series
from fertcast.report.notes import ReportedNote, weightiest_first, without_inherited
from fertcast.report.plots import panels
from fertcast.report.plots.labels import short_label
from fertcast.report.plots.style import AMBER, BLACK, BLUE, GREEN, GREY, ORANGE, PINK, whole_ticks

SHOWN_YEARS = 60
ASSUMED_COLOUR = "#f1ecf8"
COUNTS = ("births", "women")
SOURCE_COLOURS = (ORANGE, GREEN, PINK, AMBER)


def band_colour(rank: int, count: int) -> tuple[float, ...]:
    """Paler for wider intervals, and opaque so that the legend matches."""
    strength = 0.42 - 0.26 * rank / max(count - 1, 1)
    return tuple(1 - strength * (1 - part) for part in to_rgb(BLUE))


def source_colour(digest: Digest, source: str) -> str:
    return SOURCE_COLOURS[digest.sources.index(source) % len(SOURCE_COLOURS)]


def cautions(populations: Sequence[Population], models: Collection[str] = ()) -> list[str]:
    """The assumptions behind the headline forecasts and those of the further `models`, and the warnings about them."""
    notes = [
        note
        for one in populations
        for model in one.forecasts
        if model == one.model or model in models
        for note in one.cautions(model)
    ]
    alike: dict[str, list[ReportedNote]] = {}
    for note in weightiest_first(without_inherited(notes)):
        alike.setdefault(note.message, []).append(note)
    headline_models = {one.name: one.model for one in populations}
    lines = []
    for message, (first, *others) in alike.items():
        count = len({note.population for note in (first, *others)})
        whose = first.population + f" and {count - 1} more" * (count > 1) if count < len(populations) else ""
        model = "" if first.model == headline_models[first.population] else first.model
        prefix = ", ".join(filter(None, (whose, model)))
        lines.append(f"{prefix}: {message}" if prefix else message)
    return lines


def forecast_label(populations: Sequence[Population]) -> str:
    assumed = any(one.assumed_from(one.model) for one in populations)
    return "Forecast under an assumption" if assumed else "Forecast"


def draw_past(axes: Any, series: Series, label: str, colour: str = BLACK, line: str = "-") -> None:
    """Years with none beside them, such as those of surveys, are larger points, and no line crosses a gap."""
    known = np.pad(np.isfinite(series.point), 1)
    alone = known[1:-1] & ~known[:-2] & ~known[2:]
    style = {"color": colour, "marker": "o", "markevery": list(alone)} if alone.any() else {"color": colour}
    joined = (known[1:-1] & ~alone).any()
    axes.plot(series.places, series.point, linestyle=line if joined else "", label=label, zorder=3, **style)


def draw_forecast(axes: Any, series: Series, label: str) -> None:
    alone = len(series.point) == 1
    axes.plot(series.places, series.point, color=BLUE, marker="o" if alone else "", lw=2, label=label, zorder=2.5)
    edges = series.first + np.array([-0.4, 0.4]) if alone else series.places
    for rank, level in enumerate(series.levels):
        colour, limits = band_colour(rank, len(series.levels)), series.values[1 + 2 * rank : 3 + 2 * rank]
        axes.fill_between(edges, *limits, color=colour, lw=0, zorder=1 - rank / 9, label=f"{level}% interval")


def _draw_others(axes: Any, digest: Digest, population: Population, first: int, last: int) -> None:
    for source, whole in population.others.items():
        if series := whole.between(first, last):
            given, colour = np.isfinite(series.point), source_colour(digest, source)
            years, (point, *limits) = series.places[given], series.values[:, given]
            marker = "" if given.all() and len(years) > 1 else "o"
            # A label that starts with an underscore would be left out of the legend.
            name = short_label(source).lstrip("_")
            axes.plot(years, point, "--", color=colour, marker=marker, markersize=3, label=name, zorder=2.4)
            for limit in limits[:2]:
                axes.plot(years, limit, ":", color=colour, lw=1, label=f"{name}: {series.levels[0]}% limits")


def _ahead(population: Population, model: str, measure: str) -> Series | None:
    forecast = population.forecasts[model]
    if measure not in forecast.by_age:
        return forecast.series.get(measure)
    year = population.forecasts[population.model].by_age.get(measure, forecast.by_age[measure]).last_year
    return forecast.by_age[measure].in_year(year, PER_THOUSAND if measure == "rate" else 1)


def _draw_history(axes: Any, digest: Digest, population: Population, measure: str, first: int) -> None:
    past, origin = population.past, population.origin
    projected = "Projected in the file"
    if measure == "rate" and population.rates and (schedule := population.rates.in_year(origin, PER_THOUSAND)):
        draw_past(
            axes, schedule, *((projected, GREY, "--") if population.starts_from_projection else (digest.past_label,))
        )
    if measure in past.observed and (observed := past.observed[measure].between(first)):
        draw_past(axes, observed, digest.past_label)
        if filled := [year for year in past.filled if year >= first and measure != "cohort_tfr"]:
            values = [observed.at(year)[0] for year in filled]
            axes.plot(filled, values, "o", color=BLACK, mfc="white", markersize=3, label="Some ages filled", zorder=4)
    ahead = population.ahead(measure)
    if measure in past.projected and (later := past.projected[measure].between(first, ahead.last if ahead else np.inf)):
        draw_past(axes, later, projected, GREY, "--")


def _draw_models(axes: Any, population: Population, measure: str, models: Collection[str]) -> None:
    main = population.model
    for model in population.forecasts:
        if model != main and model in models and (series := _ahead(population, model, measure)):
            if (variant := model.removeprefix(f"{main}-")) in VARIANTS:
                dashes, colour, label = "--" if variant == "high" else "-.", BLUE, f"{variant.capitalize()} variant"
            else:
                # Blue is the headline model's, so the model whose colour it is takes the headline model's own.
                dashes, colour, label = "-", panels.model_colour(model), model
                colour = panels.model_colour(main) if colour == BLUE else colour
            axes.plot(series.places, series.point, dashes, color=colour, lw=1.1, label=label)


def draw_fan(axes: Any, digest: Digest, population: Population, measure: str, models: Collection[str]) -> str:
    """Draw the headline model with its intervals, and the further `models` as lines. Returns the panel's title."""
    title, across, up = MEASURES[measure]
    model, ahead = population.model, _ahead(population, population.model, measure)
    observed = population.past.observed.get(measure)
    start = min((end for end in (ahead and ahead.first, observed and observed.last + 1) if end), default=0)
    first = start - max(SHOWN_YEARS, len(ahead.point) if ahead else 0)
    _draw_history(axes, digest, population, measure, first)
    if ahead:
        draw_forecast(axes, ahead, forecast_label([population]) + f" ({model})" * (model != digest.models[0]))
        _draw_models(axes, population, measure, models)
        if measure == "tfr":
            _draw_others(axes, digest, population, first, ahead.last)
        since = population.assumed_from(model) or np.inf
        if across == "Year" and since <= ahead.last:
            axes.axvspan(
                since - 1, ahead.last, color=ASSUMED_COLOUR, lw=0, zorder=0, label="Years under the assumption"
            )
    if not axes.lines:
        panels.say(axes, "There is no forecast.")
    if measure in BY_AGE and ahead:
        last = population.forecasts[model].by_age[measure].last_year
        both = measure == "rate" and population.rates and population.rates.in_year(population.origin)
        title += f" in {population.origin} and {last}" if both else f" in {last}"
    if measure in COUNTS:
        axes.yaxis.set_major_formatter(EngFormatter(sep=""))
    panels.head(axes, title, across, up)
    whole_ticks(axes.xaxis)
    return title
