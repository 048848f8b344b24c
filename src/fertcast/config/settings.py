"""The checks of a dataset's settings, and the settings of a call from Python."""

from collections.abc import Sequence
from itertools import pairwise
from typing import TYPE_CHECKING

from fertcast.config.assumptions import complete_assumptions
from fertcast.config.checks import checked
from fertcast.config.schema import Config, defaults, overlay, schema_of
from fertcast.config.typed import typed
from fertcast.errors import InputError
from fertcast.forecasting.people.age_groups import AgeSpans
from fertcast.models.registry import MODELS, check_model_name

if TYPE_CHECKING:
    from fertcast.forecasting.settings import Settings

COUNT_KEYS = {
    "women": "future numbers that count as known",
    "females": "observed girls and women to project",
    "people": "observed people of both sexes to project",
}
MOST_POPULATIONS_FOR_ALL_MODELS = 100
# About 2 GB as a data frame, and 1 GB as a file.
MOST_PATH_ROWS_IN_MEMORY, MOST_PATH_ROWS_IN_FILE = 50_000_000, 250_000_000
# A series too short for pooled is shown with the next model, and freeze is the safest on the TFR.
AUTO_MODELS = tuple(dict.fromkeys(["pooled", "freeze", *MODELS]))


def chosen_models(models: str | Sequence[str], populations: int) -> list[str]:
    if models != "auto":
        return list(models)
    return list(AUTO_MODELS if populations <= MOST_POPULATIONS_FOR_ALL_MODELS else AUTO_MODELS[:2])


def cross_checked(settings: Config, place: str, has_countries: bool = False) -> Config:
    """The checks that span keys, or that a schema cannot state. Countries bring the UN's counts of people with them."""
    models = settings["models"]
    if models != "auto":
        models = list(dict.fromkeys(models.split(","))) if isinstance(models, str) else models
        for model in models:
            check_model_name(model)
    for key in ("ages", "weighted_ages", "start_bounds"):
        first, last = settings["gamma"][key]
        if first > last:
            raise InputError(f"{place}: `gamma.{key}` is {[first, last]}; put the lower value first.")
    if settings["save_paths"] > settings["paths"]:
        raise InputError(f"{place}: `save_paths` is more than the {settings['paths']} `paths`; change either.")
    _check_counts(settings, place, has_countries)
    _check_years(settings, place)
    return {**settings, "models": models, **complete_assumptions(settings, place)}


def _check_counts(settings: Config, place: str, has_countries: bool) -> None:
    given = [key for key in COUNT_KEYS if settings[key]]
    if len(given) > 1:
        meanings = " and ".join(f"`{key}` are {COUNT_KEYS[key]}" for key in given)
        raise InputError(f"{place}: {meanings}; keep one.")
    if settings["preliminary_births"] and not (given or has_countries):
        raise InputError(
            f"{place}: `preliminary_births` needs `women`, `females` or `people`, a table by year and age."
        )
    AgeSpans(settings["age_groups"])


def _check_years(settings: Config, place: str) -> None:
    years = {key: settings[key] for key in ("first_year", "origin", "until") if settings[key] is not None}
    for (early, first), (late, last) in pairwise(years.items()):
        if first > last or (first == last and late == "until"):
            raise InputError(f"{place}: `{late}` is {last}, and must come after `{early}`, {first}.")


def excess_of_paths(forecasts: int, paths: int, years: int, ages: int, limit: int) -> str | None:
    """Why these paths are too many, if they are. `forecasts` counts each population under each model and variant."""
    rows = forecasts * paths * years * ages
    if rows <= limit:
        return None
    most = limit * paths // rows
    return (
        f"The sample paths would have {rows:,} rows ({forecasts:,} forecasts × {paths:,} paths × {years} years × "
        f"{ages} ages), and the limit is {limit:,}. "
        + (f"Set `save_paths` to {most} or less, or take" if most else "Take")
        + " fewer populations, models or years."
    )


def call_settings(options: Config, place: str, has_countries: bool = False) -> "Settings":
    """The forecasting keys, for a call from Python."""
    # Imported here, so that the workflow can check its config without loading numpy.
    from fertcast.forecasting.settings import Settings

    schema = schema_of("dataset")
    complete = overlay(defaults(schema), checked(options, schema, place), schema)
    return typed(Settings, cross_checked(complete, place, has_countries))
