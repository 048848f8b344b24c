"""The figure of a forecast: of one population, of a few side by side, or of many in rank."""

from collections.abc import Sequence
from itertools import product
from typing import Any

from matplotlib.figure import Figure

from fertcast.errors import InputError
from fertcast.report.digest.dataset import Digest
from fertcast.report.digest.population import BY_AGE, Population
from fertcast.report.plots import panels
from fertcast.report.plots.cautions import cautions
from fertcast.report.plots.fans import draw_fan, years_of_ages
from fertcast.report.plots.labels import short_label, without_shared_ending
from fertcast.report.plots.ranks import draw_ranks, ranked, row_names
from fertcast.report.wording import describe, in_shown_order, listed

MOST_FANS = 12
# So few populations fit in one row. They get a row of births and a row of the TFR.
MOST_IN_A_ROW = 3


def forecast_title(digest: Digest, populations: Sequence[Population]) -> str:
    origins = {one.origin for one in populations}
    start = min(origins) if len(origins) == 1 else f"{min(origins)}-{max(origins)}"
    models = {one.model for one in populations}
    return f"forecast from {start} by the model {models.pop() if len(models) == 1 else digest.models[0]}"


def _one(digest: Digest, population: Population, measures: Sequence[str], models: Sequence[str]) -> Figure:
    title = forecast_title(digest, [population])
    if len(measures) == 1:
        sheet = panels.Sheet(digest, title, "", 3.2, 1, 1, width=7.2)
    else:
        sheet = panels.Sheet(digest, title, "", 2.1, len(measures), 2)
    for axes, measure in zip(sheet.panels, measures, strict=True):
        draw_fan(axes, digest, population, measure, models)
    return sheet.finished(cautions(digest, [population], models))


def _few(
    digest: Digest, populations: Sequence[Population], measures: Sequence[str], note: str, models: Sequence[str]
) -> Figure:
    subject = " and ".join(describe(measure).title.lower() for measure in measures)
    columns, count = 2 if len(populations) in (2, 4) else 3, len(populations) * len(measures)
    title = f"{subject}, {forecast_title(digest, populations)}"
    sheet = panels.Sheet(digest, title, note, 2.8 if count <= columns else 1.8, count, columns)
    named = zip(populations, without_shared_ending([one.name for one in populations]), strict=True)
    for place, (measure, (one, name)) in enumerate(product(measures, named)):
        axes = sheet.panels[place]
        draw_fan(axes, digest, one, measure, models)
        ending = (" (group)" if one.name in digest.geography.groups else "") + years_of_ages(one, measure)
        unit = "" if place % columns else axes.get_ylabel()
        panels.head(axes, short_label(name, max(28 - len(ending), 8)) + ending, axes.get_xlabel(), unit)
    return sheet.finished(cautions(digest, populations, models))


def _many(digest: Digest, populations: Sequence[Population], measures: Sequence[str], note: str) -> Figure:
    """The regions in rank. The sums of them are ranked only if there is nothing else."""
    regions = [one for one in populations if not digest.geography.is_sum(one.name)] or populations
    if len(regions) < len(populations):
        note = f"Totals and groups are left out. {note}"
    rows, left_out = ranked(regions, measures[0])
    title, height = forecast_title(digest, rows), panels.height_for(len(rows))
    sheet = panels.Sheet(digest, title, f"{left_out} {note}", height, len(measures), len(measures))
    for axes, measure in zip(sheet.panels, measures, strict=True):
        draw_ranks(axes, digest, rows, measure)
    panels.row_panels(sheet.panels, row_names(digest, rows))
    return sheet.finished(cautions(digest, rows))


def _measures(population: Population) -> list[str]:
    """Those that it has a forecast of. The spread of ages is drawn only if a table from Python has nothing else."""
    forecast = population.forecasts[population.model]
    given = in_shown_order([*forecast.series, *forecast.by_age])
    return [measure for measure in given if measure != "sd_age"] or given


def forecast_figure(digest: Digest, measure: str | None = None, every_model: bool = False) -> Figure:
    """The populations that are part of no other, such as a total.

    Unless `every_model`, only the headline model is drawn, with its variants and scenarios.
    """
    forecast = [one for one in digest.populations if one.forecasts]
    shown = [one for one in forecast if one.name in digest.featured] or forecast
    measures = [measure] if measure else _measures(shown[0])
    alternatives = [model for model, one in digest.alternatives.items() if one.base == digest.models[0]]
    models = digest.models if every_model else alternatives
    if len(digest.populations) == 1 or shown[0].name == digest.total:
        return _one(digest, shown[0], measures, models)
    refused = len(digest.populations) - len(forecast)
    note = f"Populations without a forecast: {refused:,} (see notes.csv)." if refused else ""
    if len(shown) <= MOST_FANS:
        two_rows = measures[:2] == ["births", "tfr"] and 1 < len(shown) <= MOST_IN_A_ROW
        return _few(digest, shown, measures[: 2 if two_rows else 1], note, models)
    if not (yearly := [measure for measure in measures if measure not in BY_AGE]):
        raise InputError(
            f"{measures[0]!r} is drawn by age for at most {MOST_FANS} populations; pick them with `population`."
        )
    return _many(digest, forecast, yearly[:2], note)


def draw_on(axes: Any, digest: Digest, measure: str | None) -> None:
    """One fan chart with its legend, on axes that the caller made."""
    population, *others = digest.populations
    if others:
        names = listed([one.name for one in digest.populations])
        raise InputError(f"`ax` has room for one population; pick one of {names} with `population`.")
    draw_fan(axes, digest, population, measure or _measures(population)[0], digest.models)
    axes.legend(fontsize="small")
