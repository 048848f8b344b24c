"""Sample paths as tables: one row a rate, in Parquet or a data frame, and the TFRs in bayesPop's format."""

from collections.abc import Iterable, Mapping, Sequence
from pathlib import Path

import numpy as np
import pandas as pd

from fertcast.files.tables import write_table
from fertcast.forecasting.futures import Future

# Above the UN's own codes, which have up to four digits.
FIRST_OWN_CODE = 10001
TFR_DIGITS = 7


def _labels(name: str, names: Sequence[str], rows: int) -> pd.Categorical:
    return pd.Categorical.from_codes(np.full(rows, names.index(name), np.int32), pd.Index(names))


def path_rows(future: Future, count: int, with_women: bool) -> pd.DataFrame:
    """The first `count` paths, numbered from 1. `women` is NaN where there are none."""
    surface, rates = future.surface, future.projection.paths[:, :, :count]
    years, ages = rates.shape[:2]
    values = {"rate": rates}
    if with_women:
        values["women"] = np.broadcast_to(future.women.paths[:, :, :count] if future.women else np.nan, rates.shape)
    return pd.DataFrame(
        {
            "population": _labels(surface.population, [surface.population], rates.size),
            "model": _labels(future.model, [future.model], rates.size),
            "origin": np.full(rates.size, surface.origin, np.int32),
            "path": np.arange(1, count + 1, dtype=np.int32).repeat(years * ages),
            "year": np.tile(np.arange(1, years + 1, dtype=np.int32).repeat(ages) + surface.origin, count),
            "age": np.tile(surface.ages.astype(np.int32), years * count),
            **{name: cells.transpose(2, 0, 1).astype(float, order="C").ravel() for name, cells in values.items()},
        },
        copy=False,
    )


def joined_paths(parts: Sequence[pd.DataFrame]) -> pd.DataFrame:
    """In order of population. The labels stay categories, which take a tenth of the memory of text."""
    parts = sorted(parts, key=lambda part: part["population"].iloc[0])
    for column in ("population", "model"):
        names = list(dict.fromkeys(part[column].iloc[0] for part in parts))
        for part in parts:
            part[column] = part[column].cat.set_categories(names)
    return pd.concat(parts, ignore_index=True)


def location_codes(populations: Sequence[str], known: Mapping[str, int], regions: Iterable[str]) -> dict[str, int]:
    """A population's name if that is a number, else the UN's code of the country, else one of our own.

    A region is never taken for a country: Georgia may be a state.
    """
    # Imported here, as only this function needs its tables.
    import pycountry

    codes: dict[str, int] = {}
    regions = set(regions)
    for name in populations:
        code = known.get(name, int(name) if name.isascii() and name.isdigit() else None)
        if code is None and name not in regions:
            try:
                code = int(pycountry.countries.lookup(name).numeric)
            except LookupError:
                continue
        if code is not None and code not in codes.values():
            codes[name] = code
    first = max([FIRST_OWN_CODE - 1, *codes.values()]) + 1
    codes |= {name: first + place for place, name in enumerate(name for name in populations if name not in codes)}
    return {name: codes[name] for name in populations}


def write_paths(
    futures: Iterable[Future], count: int, with_women: bool, codes: Mapping[str, int], rates: Path, tfrs: Path
) -> dict[str, str]:
    """Write every future's rates, and the TFRs of each population's first model. Returns those models."""
    import pyarrow as pa
    from pyarrow import parquet

    columns = [("population", pa.string()), ("model", pa.string())]
    columns += [(name, pa.int32()) for name in ("origin", "path", "year", "age")]
    schema = pa.schema(columns + [(name, pa.float32()) for name in ["rate"] + ["women"] * with_women])
    first_models: dict[str, str] = {}
    options = {"compression": "zstd", "use_dictionary": [name for name, _ in columns]}
    with parquet.ParquetWriter(rates, schema, **options) as writer, tfrs.open("wb") as stream:
        for future in futures:
            name = future.surface.population
            writer.write_table(pa.table(path_rows(future, count, with_women)).cast(schema))
            if name not in first_models:
                write_table(_bayespop_rows(future, count, codes[name]), stream, TFR_DIGITS, header=not first_models)
                first_models[name] = future.model
    return first_models


def _bayespop_rows(future: Future, count: int, code: int) -> pd.DataFrame:
    tfr = future.projection.paths[:, :, :count].sum(axis=1, dtype=float).T
    years = future.surface.origin + 1 + np.arange(tfr.shape[1])
    trajectories = np.arange(1, count + 1).repeat(len(years))
    return pd.DataFrame({"LocID": code, "Year": np.tile(years, count), "Trajectory": trajectories, "TF": tfr.ravel()})
