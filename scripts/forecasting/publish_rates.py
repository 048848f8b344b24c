"""Write rates.csv and reading.json. The reading writes elsewhere, as Snakemake deletes a failed job's outputs."""

import shutil
from pathlib import Path

import pandas as pd

from fertcast.files.tables import write_table


def main(arranged: Path, record: Path, rates: Path, reading: Path) -> None:
    write_table(pd.read_parquet(arranged), rates)
    shutil.copyfile(record, reading)
