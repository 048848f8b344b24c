"""The checks of the assumptions' keys, in the plain forecast and in each scenario, and their defaults."""

from fertcast.config.schema import Config, defaults, overlay, schema_of
from fertcast.errors import InputError

ULTIMATE_TFRS = ("low_tfr", "tfr", "high_tfr")


def complete_assumptions(settings: Config, place: str) -> Config:
    """The keys `ultimate` and `scenarios`, with the defaults filled in for every population and scenario."""
    schema = schema_of("dataset")["properties"]["scenarios"]["additionalProperties"]
    scenarios = {}
    for name, given in settings["scenarios"].items():
        # Its forecasts would have the name of a variant.
        if not name.strip() or name.rpartition("-")[2] in ("low", "high"):
            raise InputError(f"{place}: a scenario cannot be called {name!r}. Choose another name, such as 'Lower'.")
        keys = overlay(defaults(schema), given, schema)
        scenarios[name] = keys | {"ultimate": _checked_keys(keys, settings["total"], f"scenarios.{name}.", place)}
    return {"ultimate": _checked_keys(settings, settings["total"], "", place), "scenarios": scenarios}


def _checked_keys(keys: Config, total: str | None, prefix: str, place: str) -> Config:
    """Returns the section `ultimate`, with the defaults in each population's own."""
    schema = schema_of("dataset")["properties"]["ultimate"]["properties"]
    _check_path(keys["tfr_path"], schema["tfr"]["maximum"], f"{place}: `{prefix}tfr_path`")
    section, floor = keys["ultimate"], keys["tfr_floor"]
    unset = defaults(schema["populations"]["additionalProperties"])
    named = {name: unset | given for name, given in section["populations"].items()}
    for name, ultimate in [(total, section), *named.items()]:
        key = f"{prefix}ultimate" if ultimate is section else f"{prefix}ultimate.{name}"
        targets = [target for target in ("tfr", "low_tfr", "high_tfr", "mean_age", "sd_age") if ultimate[target]]
        if targets and ultimate["year"] is None:
            raise InputError(f"{place}: `{key}.{targets[0]}` needs `{key}.year`, the year that reaches it.")
        tfrs = [ultimate[target] for target in ULTIMATE_TFRS if ultimate[target]]
        if tfrs != sorted(tfrs):
            raise InputError(f"{place}: `{key}` must have low_tfr <= tfr <= high_tfr; reorder {tfrs}.")
        # A floor that names no population is the total's, or every population's if there is no total.
        lowest = floor.get(name, 0) if isinstance(floor, dict) else floor if total in (None, name) else 0
        if tfrs and tfrs[0] <= lowest:
            raise InputError(f"{place}: the ultimate TFR {tfrs[0]} is not above `tfr_floor`; change either.")
    return {**section, "populations": named}


def _check_path(path: Config, highest: float, place: str) -> None:
    for year, tfr in path.items():
        if isinstance(tfr, dict):
            _check_path(tfr, highest, place)
            continue
        try:
            is_possible = 0 < float(tfr) <= highest and len(year) == 4 and year.isdigit()
        except (TypeError, ValueError):
            is_possible = False
        if not is_possible:
            raise InputError(
                f"{place} has {tfr!r} for {year}. Give calendar years and children per woman, as in {{2030: 1.4}}."
            )
