"""Write the first sample paths of every forecast of a dataset."""

from functools import partial
from pathlib import Path

import pandas as pd

from fertcast.files.tables import read_json, write_table
from fertcast.forecasting.fitting import Fitted
from fertcast.forecasting.output.path_tables import location_codes, write_paths
from fertcast.forecasting.output.storage import read_balances, read_fits, stored_counts
from fertcast.forecasting.pipeline import every_future
from fertcast.forecasting.settings import Settings


def main(
    fits: list[Path],
    reading: Path,
    paths: Path,
    tfrs: Path,
    locations: Path,
    settings: Settings,
    counts: Path | None = None,
    balances: Path | None = None,
) -> None:
    fitted = Fitted.joined(list(map(read_fits, fits)))
    women = stored_counts(counts, fitted.populations, settings)
    codes = location_codes(fitted.populations, read_json(reading).get("locations", {}), fitted.departures)
    futures = every_future(fitted, settings, women, [], partial(read_balances, balances))
    models = write_paths(futures, settings.save_paths, counts is not None, codes, paths, tfrs)
    rows = [(codes[name], name, models[name]) for name in sorted(models)]
    write_table(pd.DataFrame(rows, columns=["LocID", "population", "model"]), locations)
