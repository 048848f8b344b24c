"""A fan chart: one measure of one population, with its past, its forecast and the forecast's intervals."""

from collections.abc import Collection
from typing import Any

import numpy as np
from matplotlib.colors import to_rgb

from fertcast.report import colours, wording
from fertcast.report.colours import BLACK, BLUE, GREY, SOURCE_COLOURS, model_colour
from fertcast.report.digest.dataset import Digest
from fertcast.report.digest.population import BY_AGE, Population
from fertcast.report.digest.series import PER_THOUSAND, Series
from fertcast.report.plots import panels
from fertcast.report.plots.cautions import forecast_label
from fertcast.report.plots.end_labels import label_line_ends
from fertcast.report.plots.labels import short_label
from fertcast.report.plots.style import whole_ticks

SHOWN_YEARS = 60
NEAR_ZERO = 0.2


def band_colour(rank: int, count: int) -> tuple[float, ...]:
    """Paler for wider intervals, and opaque so that the legend matches."""
    strength = 0.42 - 0.26 * rank / max(count - 1, 1)
    return tuple(1 - strength * (1 - part) for part in to_rgb(BLUE))


def source_colour(digest: Digest, source: str) -> str:
    return SOURCE_COLOURS[digest.sources.index(source) % len(SOURCE_COLOURS)]


def legend_label(name: str, longest: int = 36) -> str:
    """Matplotlib would leave a label that starts with an underscore out of the legend."""
    return short_label(name, longest).lstrip("_")


def draw_past(axes: Any, series: Series, label: str, colour: str = BLACK, line: str = "-") -> None:
    """Years with none beside them, such as those of surveys, are larger points, and no line crosses a gap."""
    known = np.pad(np.isfinite(series.point), 1)
    alone = known[1:-1] & ~known[:-2] & ~known[2:]
    style = {"color": colour, "marker": "o", "markevery": list(alone)} if alone.any() else {"color": colour}
    joined = (known[1:-1] & ~alone).any()
    axes.plot(series.places, series.point, linestyle=line if joined else "", label=label, zorder=3, **style)


def _draw_forecast(axes: Any, series: Series, label: str) -> Any:
    """The point forecast with its bands. Returns the line."""
    alone = len(series.point) == 1
    edges = series.first + np.array([-0.4, 0.4]) if alone else series.places
    marker = "o" if alone else ""
    (line,) = axes.plot(series.places, series.point, color=BLUE, marker=marker, lw=2, label=label, zorder=2.5)
    for rank, level in enumerate(series.levels):
        colour, limits = band_colour(rank, len(series.levels)), series.values[1 + 2 * rank : 3 + 2 * rank]
        axes.fill_between(edges, *limits, color=colour, lw=0, zorder=1 - rank / 9, label=f"{level}% interval")
    return line


def _draw_others(axes: Any, digest: Digest, projections: dict[str, Series], first: int, last: int) -> None:
    for source, whole in projections.items():
        if series := whole.between(first, last):
            given, colour = np.isfinite(series.point), source_colour(digest, source)
            years, (point, *limits) = series.places[given], series.values[:, given]
            marker = "" if given.all() and len(years) > 1 else "o"
            name = legend_label(source)
            axes.plot(years, point, "--", color=colour, marker=marker, markersize=3, label=name, zorder=2.4)
            for limit in limits[:2]:
                axes.plot(years, limit, ":", color=colour, lw=1, label=f"{name}: {series.levels[0]}% limits")


def _ahead(population: Population, model: str, measure: str) -> Series | None:
    """A model's forecast. Of a measure by age, it is that of the headline model's last year."""
    forecast = population.forecasts[model]
    if measure not in forecast.by_age:
        return forecast.series.get(measure)
    year = population.forecasts[population.model].by_age.get(measure, forecast.by_age[measure]).last_year
    return forecast.by_age[measure].in_year(year, PER_THOUSAND if measure == "rate" else 1)


def _draw_history(axes: Any, digest: Digest, population: Population, measure: str, first: int) -> None:
    past, origin = population.past, population.origin
    if measure == "rate" and population.rates and (schedule := population.rates.in_year(origin, PER_THOUSAND)):
        if population.starts_from_projection:
            draw_past(axes, schedule, wording.PROJECTED, GREY, "--")
        else:
            draw_past(axes, schedule, digest.past_label)
    if measure in past.observed and (observed := past.observed[measure].between(first)):
        draw_past(axes, observed, digest.past_label)
        filled = [year for year in past.filled if year >= first]
        if filled and measure in ("tfr", "mean_age", "sd_age"):
            values = [observed.at(year)[0] for year in filled]
            axes.plot(filled, values, "o", color=BLACK, mfc="white", markersize=3, label="Some ages filled", zorder=4)
    ahead = population.ahead(measure)
    if measure in past.projected and (later := past.projected[measure].between(first, ahead.last if ahead else np.inf)):
        draw_past(axes, later, wording.PROJECTED, GREY, "--")


def _same(series: Series, other: Series | None) -> bool:
    """Whether one line would hide the other, as a scenario's number of old people hides the forecast's."""
    return other is not None and len(series.point) == len(other.point) and np.allclose(series.point, other.point)


def _draw_models(axes: Any, digest: Digest, population: Population, measure: str, models: Collection[str]) -> list[Any]:
    """The further models as lines. Returns the lines of the headline model's scenarios."""
    scenario_lines = []
    for model in population.forecasts:
        if model == population.model or model not in models or not (series := _ahead(population, model, measure)):
            continue
        alternative = digest.alternatives.get(model)
        if not alternative or alternative.base != population.model:
            # Blue is the headline model's, so the model whose colour it is takes the headline model's own.
            colour = model_colour(population.model if model_colour(model) == BLUE else model)
            axes.plot(series.places, series.point, color=colour, lw=1.1, label=legend_label(model))
        elif alternative.is_variant:
            dashes = "--" if model.endswith("-high") else "-."
            axes.plot(series.places, series.point, dashes, color=alternative.colour, lw=1.1, label=alternative.label)
        elif not _same(series, _ahead(population, population.model, measure)):
            label = legend_label(alternative.label)
            scenario_lines += axes.plot(series.places, series.point, color=alternative.colour, lw=1.6, label=label)
    return scenario_lines


def years_of_ages(population: Population, measure: str) -> str:
    """Which years a chart by age shows, as in " in 2020 and 2035". For any other chart it is empty."""
    if measure not in population.forecasts[population.model].by_age:
        return ""
    last = population.forecasts[population.model].by_age[measure].last_year
    has_origin = measure == "rate" and population.rates and population.rates.in_year(population.origin)
    return f" in {population.origin} and {last}" if has_origin else f" in {last}"


def draw_fan(axes: Any, digest: Digest, population: Population, measure: str, models: Collection[str]) -> None:
    """Draw the headline model with its intervals, and the further `models` as lines."""
    words, model = wording.describe(measure), population.model
    ahead, observed = _ahead(population, model, measure), population.past.observed.get(measure)
    start = min((year for year in (ahead and ahead.first, observed and observed.last + 1) if year), default=0)
    first = start - max(SHOWN_YEARS, len(ahead.point) if ahead else 0)
    _draw_history(axes, digest, population, measure, first)
    if ahead:
        label = forecast_label([population]) + ("" if model == digest.models[0] else f" ({model})")
        line = _draw_forecast(axes, ahead, label)
        scenario_lines = _draw_models(axes, digest, population, measure, models)
        _draw_others(axes, digest, population.others.get(measure, {}), first, ahead.last)
        since = population.assumed_from(model)
        if since and since <= ahead.last and words.across == "Year":
            axes.axvspan(
                since - 1, ahead.last, color=colours.ASSUMED_YEARS, lw=0, zorder=0, label=wording.ASSUMED_YEARS
            )
        if scenario_lines and measure not in BY_AGE:
            label_line_ends(axes, [(wording.FORECAST, line), *((one.get_label(), one) for one in scenario_lines)])
    if not axes.lines:
        panels.say(axes, wording.NO_FORECAST)
    if words.is_count:
        axes.yaxis.set_major_formatter(panels.short_count)
        # An axis that ends just above zero would be taken to start there.
        low, high = axes.get_ylim()
        if low < NEAR_ZERO * high:
            axes.set_ylim(bottom=0)
    panels.head(axes, words.title + years_of_ages(population, measure), words.across, words.unit)
    whole_ticks(axes.xaxis)
