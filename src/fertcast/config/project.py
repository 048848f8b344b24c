"""The complete config of a run, and of each of its datasets."""

import re
import tempfile
import unicodedata
from pathlib import Path

from fertcast.config.checks import checked
from fertcast.config.schema import Config, defaults, overlay, papers, project_schema, schema_of
from fertcast.config.settings import cross_checked
from fertcast.errors import InputError

PLACE = "In config.yaml or --config"
US_DATASETS = ("us-white", "us-all", "us-recent")
UN_DATASET = "un"
FILE_KEYS = (
    "rates",
    "exposure",
    "previous",
    "previous_exposure",
    "women",
    "females",
    "people",
    "monthly_births",
    "groups",
    "compare",
)
_UNSAFE_IN_NAME = re.compile(r"[^\w .-]|^[ .-]|[ .]$")


def project_settings(given: Config) -> Config:
    schema = project_schema()
    config = overlay(defaults(schema), checked(given, schema, PLACE), schema)
    config = cross_checked(config, PLACE, has_countries=bool(config["countries"]))
    if (config["rates"] or config["countries"]) and 0 < len(config["papers"]) < len(papers()):
        names = [name for name in config["papers"] if name in schema["properties"]["analyse"]["items"]["enum"]]
        remedy = f"To run a paper's steps on these rates, write `analyse=[{', '.join(names)}]`. " if names else ""
        raise InputError(
            f"{PLACE}: `papers` chooses which papers to reproduce on their own data, and a run with "
            f"`{'rates' if config['rates'] else 'countries'}` reproduces none. {remedy}Else leave `papers` out."
        )
    if config["rates"] and config["countries"]:
        raise InputError(
            f"{PLACE}: `rates` and `countries` each run alone. Leave one out, or switch it off with `rates=null` "
            "or `countries=null`."
        )
    if config["rates"]:
        return {**config, "papers": []}
    for key in schema_of("reading")["properties"]:
        if config[key]:
            raise InputError(
                f"{PLACE}: `{key}` is about the file named by `rates`, and there is none. "
                f"Set `rates`, or move `{key}` under its dataset in `datasets`."
            )
    if config["countries"]:
        return {**config, "papers": []}
    if config["compare"] and not config["datasets"]:
        raise InputError(f"{PLACE}: `compare` is drawn beside a forecast of yours. Set `rates` or `countries` too.")
    for key in ("total", "groups"):
        if config[key] and config["papers"]:
            raise InputError(
                f"{PLACE}: `{key}` would apply to the papers' U.S. rates, which have no regions. Set `rates` or "
                f"`countries`, move `{key}` under its dataset in `datasets`, or set `papers: []`."
            )
    if not (config["papers"] or config["datasets"]):
        raise InputError(f"{PLACE}: there is nothing to run. Set `rates`, `countries`, `datasets` or `papers`.")
    return config


def inherited_settings(config: Config) -> Config:
    """What a dataset is forecast with unless it says otherwise."""
    return {key: config[key] for key in schema_of("dataset", "results")["properties"]}


def own_datasets(config: Config) -> dict[str, Config]:
    """The user's datasets by name, each with every key about reading and forecasting."""
    schema, reading = schema_of("reading", "dataset", "results"), schema_of("reading")
    listed = config["datasets"]
    if config["rates"]:
        name = _UNSAFE_IN_NAME.sub("_", Path(config["rates"]).stem) or "_"
        listed = {name: {key: config[key] for key in ("rates", *reading["properties"])}}
    elif config["countries"]:
        listed = {UN_DATASET: {"rates": None}}
    datasets = {}
    for name, entry in listed.items():
        if not name or _UNSAFE_IN_NAME.search(name) or (config["papers"] and name in US_DATASETS):
            raise InputError(
                f"{PLACE}: the dataset name {name!r} cannot be a folder of results/datasets. Use letters, "
                f"digits, '-' and '_', and none of {', '.join(US_DATASETS)}."
            )
        settings = overlay({**defaults(reading), **inherited_settings(config)}, entry, schema)
        datasets[name] = cross_checked(settings, f"{PLACE}, dataset {name}", has_countries=bool(config["countries"]))
        for key in FILE_KEYS:
            datasets[name][key] = _with_existing_file(settings[key], key)
    _refuse_shared_folders([*datasets, *(US_DATASETS if config["papers"] else ())])
    return datasets


def _refuse_shared_folders(names: list[str]) -> None:
    alike: dict[str, str] = {}
    for name in names:
        other = alike.setdefault(unicodedata.normalize("NFC", name).casefold(), name)
        if other != name and _are_one_folder(other, name):
            raise InputError(
                f"{PLACE}: the datasets {other!r} and {name!r} would share a folder of results/datasets, because "
                "this disk does not tell such names apart. Rename one of them."
            )


def _are_one_folder(first: str, second: str) -> bool:
    """Tried where the results go: any system can have disks of either kind."""
    home = next(folder for folder in (Path("results/datasets"), Path("results"), Path()) if folder.is_dir())
    with tempfile.TemporaryDirectory(dir=home) as trial:
        Path(trial, first).mkdir()
        return Path(trial, second).exists()


def path_of(given: str | Config | None, key: str = "") -> str | None:
    """The file that a key names, by its path or in its reading options. `people: un` and listed `groups` name none."""
    if isinstance(given, dict):
        return given["file"] if isinstance(given.get("file"), str) else None
    return None if (key, given) == ("people", "un") else given


def _with_existing_file(given: str | Config | None, key: str) -> str | Config | None:
    path = existing_file(path_of(given, key), key)
    if path is None:
        return given
    return {**given, "file": path} if isinstance(given, dict) else path


def existing_file(path: str | None, key: str) -> str | None:
    if path is None:
        return None
    file = Path(path).expanduser()
    if not file.is_file():
        fault = "is a folder" if file.is_dir() else "does not exist"
        raise InputError(f"{PLACE}: `{key}` names {path}, which {fault}. Give a file, from {Path.cwd()}.")
    return str(file)
