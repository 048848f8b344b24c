"""Sample paths as tables: the rates, in Parquet or a data frame, and the TFRs in the format that bayesPop reads."""

from collections.abc import Iterable, Mapping, Sequence
from pathlib import Path

import numpy as np
import pandas as pd

from fertcast.arrays import Floats
from fertcast.files.tables import write_table
from fertcast.forecasting.forecast import Forecast
from fertcast.reading.country_names import country_code

# Above the UN's own codes, which have up to four digits.
FIRST_INVENTED_CODE = 10001
# The paths are drawn in single precision, which has no more digits than this.
TFR_DIGITS = 7
LABEL_COLUMNS = ("population", "model")
INTEGER_COLUMNS = ("origin", "path", "year", "age")


def path_rows(forecast: Forecast, count: int, with_women: bool) -> pd.DataFrame:
    """One row for each path, year and age of the first `count` paths, which are numbered from 1.

    `with_women` adds the column `women`, which is NaN for a population that has no counts.
    """
    surface, rates = forecast.surface, forecast.rates.paths[:, :, :count]
    years = surface.origin + 1 + np.arange(len(rates))
    path, year, age = np.meshgrid(
        np.arange(1, count + 1, dtype=np.int32), years.astype(np.int32), surface.ages.astype(np.int32), indexing="ij"
    )
    columns = {
        "population": _repeated_label(surface.population, rates.size),
        "model": _repeated_label(forecast.model, rates.size),
        "origin": np.full(rates.size, surface.origin, np.int32),
        "path": path.ravel(),
        "year": year.ravel(),
        "age": age.ravel(),
        "rate": _path_by_path(rates),
    }
    if with_women:
        women = forecast.people.women.paths[:, :, :count] if forecast.people else np.nan
        columns["women"] = _path_by_path(np.broadcast_to(women, rates.shape))
    return pd.DataFrame(columns, copy=False)


def _repeated_label(label: str, rows: int) -> pd.Categorical:
    return pd.Categorical.from_codes(np.zeros(rows, np.int8), pd.Index([label]))


def _path_by_path(cells: Floats) -> Floats:
    """An array [year, age, path] as one column, ordered by path, then year, then age."""
    return cells.transpose(2, 0, 1).astype(float, order="C").ravel()


def joined_paths(parts: Sequence[pd.DataFrame]) -> pd.DataFrame:
    """One table from those of `path_rows`, in order of population.

    The labels stay categories, which take a tenth of the memory of text.
    """
    parts = sorted(parts, key=lambda part: part["population"].iloc[0])
    for column in LABEL_COLUMNS:
        labels = list(dict.fromkeys(part[column].iloc[0] for part in parts))
        for part in parts:
            part[column] = part[column].cat.set_categories(labels)
    return pd.concat(parts, ignore_index=True)


def location_codes(populations: Sequence[str], known: Mapping[str, int], regions: Iterable[str]) -> dict[str, int]:
    """Each population's `LocID` in the file for bayesPop. No two populations get the same one.

    It is the first of these that exists: the code in `known`, a name that is itself a number, the UN's code of the
    country with that name, and an invented code. A region is never taken for a country, because Georgia may be a state.
    """
    regions = set(regions)
    codes: dict[str, int] = {}
    for name in populations:
        if name in known:
            code: int | None = known[name]
        elif name.isascii() and name.isdigit():
            code = int(name)
        else:
            code = None if name in regions else country_code(name)
        if code is not None and code not in codes.values():
            codes[name] = code
    first_free = max([FIRST_INVENTED_CODE - 1, *codes.values()]) + 1
    without_code = [name for name in populations if name not in codes]
    codes |= {name: code for code, name in enumerate(without_code, first_free)}
    return {name: codes[name] for name in populations}


def write_paths(
    forecasts: Iterable[Forecast], count: int, with_women: bool, codes: Mapping[str, int], rates: Path, tfrs: Path
) -> dict[str, str]:
    """Write the paths of every forecast to `rates`, and the TFRs of each population's first model to `tfrs`.

    The result names that first model for each population.
    """
    import pyarrow as pa
    from pyarrow import parquet

    schema = pa.schema(
        [(name, pa.string()) for name in LABEL_COLUMNS]
        + [(name, pa.int32()) for name in INTEGER_COLUMNS]
        + [(name, pa.float32()) for name in (["rate", "women"] if with_women else ["rate"])]
    )
    first_models: dict[str, str] = {}
    with (
        parquet.ParquetWriter(
            rates, schema, compression="zstd", use_dictionary=[*LABEL_COLUMNS, *INTEGER_COLUMNS]
        ) as rates_writer,
        tfrs.open("wb") as tfr_stream,
    ):
        for forecast in forecasts:
            rates_writer.write_table(pa.table(path_rows(forecast, count, with_women)).cast(schema))
            population = forecast.surface.population
            if population not in first_models:
                rows = bayespop_rows(forecast, count, codes[population])
                write_table(rows, tfr_stream, TFR_DIGITS, header=not first_models)
                first_models[population] = forecast.model
    return first_models


def bayespop_rows(forecast: Forecast, count: int, code: int) -> pd.DataFrame:
    """The TFRs of the first `count` paths. Each path starts with the observed years.

    bayesPop looks for its own present year in every path. If that year is absent, it shifts the values between years
    and paths, and only warns.
    """
    surface = forecast.surface
    observed = np.tile(surface.tfr, (count, 1))
    future = forecast.rates.paths[:, :, :count].sum(axis=1, dtype=float).T
    tfr = np.hstack([observed, future])
    years = surface.years[0] + np.arange(tfr.shape[1])
    trajectories = np.arange(1, count + 1).repeat(len(years))
    return pd.DataFrame({"LocID": code, "Year": np.tile(years, count), "Trajectory": trajectories, "TF": tfr.ravel()})
