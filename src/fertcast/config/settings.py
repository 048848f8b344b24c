"""The checks of a dataset's settings, and the settings of a call from Python."""

from collections.abc import Sequence
from typing import TYPE_CHECKING

from fertcast.config.checks import checked
from fertcast.config.schema import Config, defaults, overlay, schema_of
from fertcast.config.typed import typed
from fertcast.errors import InputError
from fertcast.models.registry import MODELS, check_model_name

if TYPE_CHECKING:
    from fertcast.forecasting.settings import Settings

MOST_POPULATIONS_FOR_ALL_MODELS = 100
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
    ultimate = settings["ultimate"]
    targets = [key for key in ("tfr", "low_tfr", "high_tfr", "mean_age", "sd_age") if ultimate[key]]
    if targets and ultimate["year"] is None:
        raise InputError(f"{place}: `ultimate.{targets[0]}` needs `ultimate.year`, the year that reaches it.")
    variants = [ultimate[key] for key in ("low_tfr", "tfr", "high_tfr") if ultimate[key]]
    if variants != sorted(variants):
        raise InputError(f"{place}: `ultimate` must have low_tfr <= tfr <= high_tfr; reorder {variants}.")
    if variants and variants[0] <= settings["tfr_floor"]:
        raise InputError(f"{place}: the ultimate TFR {variants[0]} is not above `tfr_floor`; change either.")
    if settings["preliminary_births"] and not settings["women"]:
        raise InputError(f"{place}: `preliminary_births` needs `women`, a table of women by year and age.")
    return {**settings, "models": models}


def call_settings(options: Config, place: str) -> "Settings":
    """The forecasting keys, for a call from Python."""
    # Imported here, so that the workflow can check its config without loading numpy.
    from fertcast.forecasting.settings import Settings

    schema = schema_of("dataset")
    return typed(Settings, cross_checked(overlay(defaults(schema), checked(options, schema, place), schema), place))
