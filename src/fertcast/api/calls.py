"""From the arguments of a call in Python to a dataset and its settings."""

import inspect
import warnings
from collections.abc import Callable, Collection, Mapping, Sequence
from dataclasses import dataclass
from difflib import get_close_matches
from functools import wraps
from typing import Any, ParamSpec, TypeVar

import pandas as pd

from fertcast.api.countries import UnCache
from fertcast.config.schema import project_schema, schema_of
from fertcast.config.settings import COUNT_KEYS, call_settings
from fertcast.errors import DataWarning, InputError
from fertcast.forecasting.assembling import assemble
from fertcast.forecasting.dataset import Dataset
from fertcast.forecasting.further_files import Names, counts_table, months_table
from fertcast.forecasting.named import check_populations, with_names_as_spelt
from fertcast.forecasting.people.counts import Counts
from fertcast.forecasting.settings import Settings
from fertcast.notes import Kind, Note
from fertcast.rates.checks import checked_rates
from fertcast.rates.observed import observed_rates
from fertcast.reading.countries import UnDataset
from fertcast.reading.groups import read_groups

Arguments = ParamSpec("Arguments")
Result = TypeVar("Result")
# These may be data frames, which the schema does not know.
FILE_KEYS = (*COUNT_KEYS, "monthly_births", "groups")


def _unknown_keyword(place: str, key: str, taken: Sequence[str]) -> InputError:
    if key == "models":
        return InputError(f"{place} takes one model at a time: use `model`, not `models`.")
    if key == "save_paths" and place == "forecast()":
        return InputError("forecast() writes no files: call sample_paths() with the same arguments for the paths.")
    if key in schema_of("reading")["properties"] and not key.startswith("previous"):
        return InputError(
            f"{place}: `{key}` is about reading a file. Give it to fertcast.read_rates, or with the file "
            f"that it is for, as in females={{'file': 'women.csv', '{key}': ...}}."
        )
    if key in project_schema()["properties"] and key not in schema_of("dataset")["properties"]:
        return InputError(f"{place}: `{key}` is a key of the workflow only. Use `fertcast run --config {key}=...`.")
    nearest = get_close_matches(key.lower(), taken, n=1, cutoff=0.75)
    hint = f"Did you mean `{nearest[0]}`?" if nearest else f"It takes {', '.join(taken)}."
    return InputError(f"{place} does not take `{key}`. {hint}")


def explaining_keywords(
    passed_over: Collection[str] = (),
) -> Callable[[Callable[Arguments, Result]], Callable[Arguments, Result]]:
    """Refuse an unknown keyword with advice. Config keys that are `passed_over` mean nothing to the call."""

    def decorate(function: Callable[Arguments, Result]) -> Callable[Arguments, Result]:
        place, taken = f"{function.__name__}()", list(inspect.signature(function).parameters)

        @wraps(function)
        def checked_call(*args: Arguments.args, **kwargs: Arguments.kwargs) -> Result:
            for key in [key for key in kwargs if key not in taken]:
                if key not in passed_over or (key == "save_paths" and kwargs[key]):
                    raise _unknown_keyword(place, key, taken)
                if kwargs.pop(key) is not None and key != "save_paths":
                    warnings.warn(f"`{key}` has no effect in {place}.", DataWarning, stacklevel=2)
            return function(*args, **kwargs)

        return checked_call

    return decorate


@dataclass(frozen=True)
class Call:
    """What a call works on, and the notes on reading it."""

    dataset: Dataset
    settings: Settings
    notes: Sequence[Note]


def _settings(arguments: Mapping[str, Any], place: str) -> Settings:
    """An argument that is None takes the schema's default."""
    keys = {key: arguments[key] for key in schema_of("dataset")["properties"] if arguments.get(key) is not None}
    keys |= {key: "given" for key in FILE_KEYS if key in keys}
    return call_settings(keys, place, has_countries=arguments["countries"] is not None)


def _counts(
    arguments: Mapping[str, Any], names: Names, settings: Settings, cache: UnCache, countries: UnDataset | None
) -> tuple[pd.DataFrame | None, list[Note]]:
    key = next((key for key in COUNT_KEYS if arguments.get(key) is not None), None)
    wants_un = key == "people" and isinstance(arguments[key], str) and arguments[key] == "un"
    if key is not None and not wants_un:
        return counts_table(arguments[key], key, names, settings.females_date)  # type: ignore[arg-type]
    if countries is not None:
        return cache.counts(countries)
    return cache.lent_counts(names.populations, names.total) if wants_un else (None, [])


def _without_effect(arguments: Mapping[str, Any], counts: Counts) -> list[Note]:
    needs = {
        "females_date": ("`females` or `people`", counts.adds_up),
        "age_groups": ("`people`", counts.what == "people"),
    }
    return [
        Note.warning(Kind.UNUSED, f"`{key}` has no effect without {needed}.", key=key)
        for key, (needed, is_there) in needs.items()
        if arguments.get(key) is not None and len(arguments[key]) and not is_there
    ]


def prepare(arguments: Mapping[str, Any], place: str) -> Call:
    """Check a call's arguments, and read all that they name."""
    if (arguments["rates"] is None) == (arguments["countries"] is None):
        raise InputError(f'{place} needs either `rates`, a data frame, or `countries`, such as countries=["Kenya"].')
    settings, cache = _settings(arguments, place), UnCache(arguments["download"], arguments["mirror"])
    groups = {} if arguments["groups"] is None else read_groups(arguments["groups"])
    countries = None if arguments["countries"] is None else cache.dataset(arguments["countries"], groups)
    rates = countries.rates if countries else checked_rates(arguments["rates"])
    groups = dict(countries.groups) if countries else groups
    rates, on_projected = observed_rates(rates, settings.origin)
    notes = [*(countries.notes if countries else ()), *on_projected]

    names = Names.of(rates, groups, settings.total)
    table, on_counts = _counts(arguments, names, settings, cache, countries)
    given_months = arguments.get("monthly_births")
    months, on_months = (None, []) if given_months is None else months_table(given_months, names)
    assembled = assemble(rates, groups, table, settings)
    tables = [one for one in (table, assembled.summed_counts) if one is not None and len(one)]
    counts = Counts.of(pd.concat(tables, ignore_index=True), settings) if tables else Counts()
    dataset = Dataset.of(assembled.rates, assembled.geography, counts, months)

    settings = with_names_as_spelt(
        settings, list(dataset.histories), countries.record["locations"] if countries else None
    )
    check_populations(settings, list(dataset.histories))
    notes += [*on_counts, *on_months, *assembled.notes, *_without_effect(arguments, counts)]
    return Call(dataset, settings, notes)
