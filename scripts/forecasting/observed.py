"""Write observed.csv: the births and the people of the observed years."""

from pathlib import Path

import pandas as pd

from fertcast.files.tables import RESULT_DIGITS, write_table
from fertcast.forecasting.output.observed import observed_table
from fertcast.forecasting.output.storage import StoredDataset
from fertcast.forecasting.settings import Settings


def main(observed: Path, settings: Settings, **files: Path) -> None:
    stored = StoredDataset(**files)
    tables = []
    for names in stored.layout.batches:
        dataset = stored.load(names, settings, origin=None, with_parts=False)
        tables.append(observed_table(dataset.histories.values(), dataset.counts))
    write_table(pd.concat(tables).sort_values("population", kind="stable"), observed, RESULT_DIGITS)
