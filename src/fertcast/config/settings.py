"""The checks of a dataset's settings, and the settings of a call from Python."""

from collections.abc import Sequence
from itertools import pairwise
from typing import TYPE_CHECKING

from fertcast.config.checks import checked
from fertcast.config.schema import Config, defaults, overlay, project_schema, schema_of
from fertcast.config.typed import typed
from fertcast.errors import InputError
from fertcast.models.registry import MODELS, check_model_name

if TYPE_CHECKING:
    from fertcast.forecasting.settings import Settings

MOST_POPULATIONS_FOR_ALL_MODELS = 100
# About 2 GB as a data frame, and 1 GB as a file.
MOST_PATH_ROWS_IN_MEMORY, MOST_PATH_ROWS_IN_FILE = 50_000_000, 250_000_000
# A series too short for pooled is shown with the next model, and freeze is the safest on the TFR.
AUTO_MODELS = tuple(dict.fromkeys(["pooled", "freeze", *MODELS]))


def chosen_models(models: str | Sequence[str], populations: int) -> list[str]:
    if models != "auto":
        return list(models)
    return list(AUTO_MODELS if populations <= MOST_POPULATIONS_FOR_ALL_MODELS else AUTO_MODELS[:2])


def cross_checked(settings: Config, place: str) -> Config:
    """The checks that span keys, or that a schema cannot state."""
    models = settings["models"]
    if models != "auto":
        models = list(dict.fromkeys(models.split(","))) if isinstance(models, str) else models
        for model in models:
            check_model_name(model)
    for key in ("ages", "weighted_ages", "start_bounds"):
        first, last = settings["gamma"][key]
        if first > last:
            raise InputError(f"{place}: `gamma.{key}` is {[first, last]}; put the lower value first.")
    if settings["women"] and settings["females"]:
        raise InputError(f"{place}: `women` are future numbers, and `females` are observed ones to project; keep one.")
    if settings["preliminary_births"] and not (settings["women"] or settings["females"]):
        raise InputError(f"{place}: `preliminary_births` needs `women` or `females`, a table by year and age.")
    if settings["save_paths"] > settings["paths"]:
        raise InputError(f"{place}: `save_paths` is more than the {settings['paths']} `paths`; change either.")
    _check_years(settings, place)
    return {**settings, "models": models, "ultimate": _complete_ultimates(settings, place)}


def _check_years(settings: Config, place: str) -> None:
    years = {key: settings[key] for key in ("first_year", "origin", "until") if settings[key] is not None}
    for (early, first), (late, last) in pairwise(years.items()):
        if first > last or (first == last and late == "until"):
            raise InputError(f"{place}: `{late}` is {last}, and must come after `{early}`, {first}.")


def _complete_ultimates(settings: Config, place: str) -> Config:
    """The section `ultimate`, with the defaults in each population's own."""
    section, floor = settings["ultimate"], settings["tfr_floor"]
    named = section["populations"]
    if named:
        unset = defaults(
            schema_of("dataset")["properties"]["ultimate"]["properties"]["populations"]["additionalProperties"]
        )
        named = {name: unset | own for name, own in named.items()}
    for name, ultimate in [(settings["total"], section), *named.items()]:
        key = "ultimate" if ultimate is section else f"ultimate.{name}"
        targets = [target for target in ("tfr", "low_tfr", "high_tfr", "mean_age", "sd_age") if ultimate[target]]
        if targets and ultimate["year"] is None:
            raise InputError(f"{place}: `{key}.{targets[0]}` needs `{key}.year`, the year that reaches it.")
        variants = [ultimate[target] for target in ("low_tfr", "tfr", "high_tfr") if ultimate[target]]
        if variants != sorted(variants):
            raise InputError(f"{place}: `{key}` must have low_tfr <= tfr <= high_tfr; reorder {variants}.")
        lowest = floor.get(name, 0) if isinstance(floor, dict) else floor * (settings["total"] in (None, name))
        if variants and variants[0] <= lowest:
            raise InputError(f"{place}: the ultimate TFR {variants[0]} is not above `tfr_floor`; change either.")
    return {**section, "populations": named}


def variant_count(ultimate: Config) -> int:
    """The most variants that a population can have, with the middle one."""
    every = [ultimate, *ultimate["populations"].values()]
    return 1 + sum(any(own[key] for own in every) for key in ("low_tfr", "high_tfr"))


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


def call_settings(options: Config, place: str) -> "Settings":
    """The forecasting keys, for a call from Python."""
    # Imported here, so that the workflow can check its config without loading numpy.
    from fertcast.forecasting.settings import Settings

    schema = schema_of("dataset")
    for key in options:
        if key in schema_of("reading")["properties"] and not key.startswith("previous"):
            raise InputError(f"{place}: `{key}` is about reading a file. Give it to fertcast.read_rates.")
        if key not in schema["properties"] and key in project_schema()["properties"]:
            raise InputError(f"{place}: `{key}` is a key of the workflow only. Use `fertcast run --config {key}=...`.")
    return typed(Settings, cross_checked(overlay(defaults(schema), checked(options, schema, place), schema), place))
