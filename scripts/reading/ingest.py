"""Read a file of rates, or the UN's, and the user's groups."""

from pathlib import Path

import numpy as np

from fertcast.files.batches import batch_count, in_order_of_population
from fertcast.files.tables import write_json, write_table
from fertcast.rates.observed import last_observed_years
from fertcast.reading.countries import read_un_dataset
from fertcast.reading.describe import describe
from fertcast.reading.further import Given
from fertcast.reading.groups import read_groups
from fertcast.reading.options import ReadingOptions
from fertcast.reading.reader import read_file


def main(
    rates: Path,
    plan: Path,
    reading: Path,
    file: str,
    options: ReadingOptions,
    groups: Given | None,
    batch_size: int | None,
    exposure_key: str = "exposure",
    countries: str | list[str] | None = None,
    un: list[Path] | None = None,
) -> None:
    listed = read_groups(groups) if groups else {}
    if countries and un:
        dataset = read_un_dataset(un[0].parent, countries, listed)
        table, record = dataset.rates, dataset.record
    else:
        read = read_file(file, **vars(options), exposure_key=exposure_key)
        print(describe(read))
        table = read.rates
        record = {"data": "original", "source": f"Rates from {Path(file).name}.", **read.record(), "groups": listed}
    write_table(in_order_of_population(table), rates)
    write_json(record, reading)

    last_years = table.groupby("population", observed=True)["year"].max().to_dict() | last_observed_years(table)
    populations = sorted({*last_years, *record["groups"]})
    facts = {
        "populations": populations,
        # Groups that are too large to share a batch with their regions get one more.
        "batches": batch_count(len(populations), batch_size) + bool(record["groups"]),
        "has_groups": bool(record["groups"]),
        "ages": int(table["age"].max() - table["age"].min()) + 1,
        "last_year": int(np.median(list(last_years.values()))),
    }
    write_json(facts, plan)
