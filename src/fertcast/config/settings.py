"""The complete settings of a run, of each of its datasets, and of a call from Python."""

import re
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from fertcast.config.checks import checked
from fertcast.config.schema import Config, defaults, overlay, project_schema, schema_of
from fertcast.errors import InputError
from fertcast.models.registry import MODELS, check_model_name

PLACE = "In config.yaml or --config"
US_DATASETS = ("us-white", "us-all", "us-recent")
MOST_POPULATIONS_FOR_ALL_MODELS = 100
# A series too short for pooled is shown with the next model, and freeze is the safest on the TFR.
AUTO_MODELS = tuple(dict.fromkeys(["pooled", "freeze", *MODELS]))
FILE_KEYS = ("rates", "exposure", "previous", "previous_exposure", "women")
_UNSAFE_IN_NAME = re.compile(r"[^\w .-]|^[ .-]|[ .]$")


def chosen_models(models: str | list[str], populations: int) -> list[str]:
    if models != "auto":
        return list(models)
    return list(AUTO_MODELS if populations <= MOST_POPULATIONS_FOR_ALL_MODELS else AUTO_MODELS[:2])


def _finish(settings: Config, place: str) -> Config:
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


def call_settings(options: Mapping[str, Any], place: str) -> Config:
    """The forecasting keys, for a call from Python."""
    schema = schema_of("dataset")
    return _finish(overlay(defaults(schema), checked(options, schema, place), schema), place)


def project_settings(given: Mapping[str, Any]) -> Config:
    schema = project_schema()
    config = _finish(overlay(defaults(schema), checked(given, schema, PLACE), schema), PLACE)
    if config["rates"]:
        return {**config, "papers": []}
    for key in schema_of("reading")["properties"]:
        if config[key]:
            raise InputError(
                f"{PLACE}: `{key}` is about the file named by `rates`, and there is none. "
                f"Set `rates`, or move `{key}` under its dataset in `datasets`."
            )
    if not (config["papers"] or config["datasets"]):
        raise InputError(f"{PLACE}: there is nothing to run. Set `rates`, `datasets` or `papers`.")
    return config


def inherited_settings(config: Config) -> Config:
    """What a dataset is forecast with unless it says otherwise."""
    return {key: config[key] for key in schema_of("dataset")["properties"]}


def own_datasets(config: Config) -> dict[str, Config]:
    """The user's datasets by name, each with every key about reading and forecasting."""
    schema, reading = schema_of("reading", "dataset"), schema_of("reading")
    listed = config["datasets"]
    if config["rates"]:
        name = _UNSAFE_IN_NAME.sub("_", Path(config["rates"]).stem) or "_"
        listed = {name: {key: config[key] for key in ("rates", *reading["properties"])}}
    datasets = {}
    for name, entry in listed.items():
        if not name or _UNSAFE_IN_NAME.search(name) or (config["papers"] and name in US_DATASETS):
            raise InputError(
                f"{PLACE}: the dataset name {name!r} cannot be a folder of results/datasets. Use letters, "
                f"digits, '-' and '_', and none of {', '.join(US_DATASETS)}."
            )
        settings = overlay({**defaults(reading), **inherited_settings(config)}, entry, schema)
        datasets[name] = _finish(settings, f"{PLACE}, dataset {name}")
        for key in FILE_KEYS:
            datasets[name][key] = existing_file(settings[key], key)
    return datasets


def existing_file(path: str | None, key: str) -> str | None:
    if path is None:
        return None
    file = Path(path).expanduser()
    if not file.is_file():
        fault = "is a folder" if file.is_dir() else "does not exist"
        raise InputError(f"{PLACE}: `{key}` names {path}, which {fault}. Give a file, from {Path.cwd()}.")
    return str(file)
