"""Write the first sample paths of every forecast of a dataset."""

from pathlib import Path

import pandas as pd

from fertcast.files.tables import read_json, write_table
from fertcast.forecasting.forecast import Forecast
from fertcast.forecasting.output.path_tables import location_codes, write_paths
from fertcast.forecasting.output.storage import StoredDataset, stored, stored_fits, write_notes
from fertcast.forecasting.pipeline import finished_forecasts, unreconciled
from fertcast.forecasting.settings import Settings
from fertcast.notes import Kind, Note


def main(
    fits: list[Path],
    reading: Path,
    paths: Path,
    tfrs: Path,
    locations: Path,
    notes: Path,
    settings: Settings,
    reconciled: Path | None = None,
    **files: Path,
) -> None:
    stored_dataset, fitted = StoredDataset(**files), stored_fits(fits)
    settings, names = stored_dataset.checked(settings), sorted(fitted.surfaces)
    dataset = stored_dataset.load(names, settings, settings.origin)
    geography = dataset.geography
    parts = stored(reconciled) if reconciled else unreconciled(fitted, geography, settings)
    outcomes = finished_forecasts(fitted, dataset, settings, parts, names)
    forecasts = (outcome for outcome in outcomes if isinstance(outcome, Forecast))
    codes = location_codes(names, read_json(reading).get("locations", {}), [*fitted.departures, *geography.groups])
    models = write_paths(forecasts, settings.save_paths, dataset.counts.what is not None, codes, paths, tfrs)
    rows = [(codes[name], name, models[name]) for name in sorted(models)]
    write_table(pd.DataFrame(rows, columns=["LocID", "population", "model"]), locations)

    origins = [fitted.surfaces[name].origin for name in models]
    last_year = min(origin + settings.years_after(origin) for origin in origins)
    message = (
        f"The paths end in {last_year}. To use them in bayesPop, `until` must reach the last year of its projection, "
        "or its populations are wrong."
    )
    write_notes([Note.info(Kind.PATHS, message, year=last_year, key="save_paths")], notes)
