"""The figure of a forecast: of one population, of a few side by side, or of many in rank."""

from collections.abc import Sequence

from matplotlib.figure import Figure

from fertcast.errors import InputError
from fertcast.report.digest.dataset import VARIANTS, Digest
from fertcast.report.digest.population import BY_AGE, Population
from fertcast.report.digest.series import MEASURES
from fertcast.report.plots import panels
from fertcast.report.plots.fans import cautions, draw_fan
from fertcast.report.plots.labels import short_label, without_shared_ending
from fertcast.report.plots.ranks import draw_ranks, ranked, row_names

MOST_FANS = 12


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
    for axes, shown in zip(sheet.panels, measures, strict=True):
        draw_fan(axes, digest, population, shown, models)
    return sheet.finished(cautions([population], models))


def _few(digest: Digest, populations: Sequence[Population], measure: str, note: str, models: Sequence[str]) -> Figure:
    title = f"{MEASURES[measure][0].lower()}, {forecast_title(digest, populations)}"
    columns = 2 if len(populations) in (2, 4) else 3
    sheet = panels.Sheet(digest, title, note, 2.8 if len(populations) <= columns else 1.8, len(populations), columns)
    names = without_shared_ending([one.name for one in populations])
    for place, (axes, one, name) in enumerate(zip(sheet.panels, populations, names, strict=True)):
        years = draw_fan(axes, digest, one, measure, models).removeprefix(MEASURES[measure][0])
        label = short_label(name, 28 - len(years)) + years
        panels.head(axes, label, axes.get_xlabel(), "" if place % columns else axes.get_ylabel())
    return sheet.finished(cautions(populations, models))


def _many(digest: Digest, populations: Sequence[Population], measures: Sequence[str], note: str) -> Figure:
    rows, left_out = ranked(populations, measures[0])
    title = forecast_title(digest, rows)
    sheet = panels.Sheet(
        digest, title, f"{left_out} {note}", panels.height_for(len(rows)), len(measures), len(measures)
    )
    for axes, measure in zip(sheet.panels, measures, strict=True):
        draw_ranks(axes, digest, rows, measure)
    panels.row_panels(sheet.panels, row_names(digest, rows))
    return sheet.finished(cautions(rows))


def _measures(population: Population) -> list[str]:
    """Those that it has a forecast of, the usual ones first. A table from Python may have been cut down."""
    forecast = population.forecasts[population.model]
    given = [measure for measure in MEASURES if measure in forecast.series or measure in forecast.by_age]
    return [measure for measure in given if measure != "sd_age"] or given


def forecast_figure(digest: Digest, measure: str | None = None, every_model: bool = False) -> Figure:
    """Of a dataset with a total, this shows the total. Unless `every_model`, only the headline one is drawn."""
    shown = [one for one in digest.populations if one.forecasts]
    measures = [measure] if measure else _measures(shown[0])
    variants = [f"{digest.models[0]}-{variant}" for variant in VARIANTS]
    models = digest.models if every_model else variants
    if len(digest.populations) == 1 or shown[0].name == digest.total:
        return _one(digest, shown[0], measures, models)
    refused = len(digest.populations) - len(shown)
    note = f"Populations without a forecast: {refused:,} (see notes.csv)." if refused else ""
    if len(shown) <= MOST_FANS:
        return _few(digest, shown, measures[0], note, models)
    if not (yearly := [measure for measure in measures if measure not in BY_AGE]):
        raise InputError(
            f"{measures[0]!r} is drawn by age for at most {MOST_FANS} populations; pick them with `population`."
        )
    return _many(digest, shown, yearly[:2], note)
