"""Work out a dataset's geography, add the rows of its sums, and divide its populations into batches."""

from pathlib import Path

import pandas as pd
import pyarrow as pa

from fertcast.errors import InputError
from fertcast.files.batches import write_populations
from fertcast.files.tables import read_json, read_table
from fertcast.forecasting.assembling import assemble
from fertcast.forecasting.output.storage import Layout, store, write_notes
from fertcast.forecasting.regions.batching import divide
from fertcast.forecasting.regions.groups import complete_groups
from fertcast.forecasting.settings import Settings


def main(
    as_read: Path,
    reading: Path,
    rates: Path,
    summed_counts: Path,
    layout_file: Path,
    notes: Path,
    settings: Settings,
    plan: Path | None = None,
    counts: Path | None = None,
    is_previous: bool = False,
) -> None:
    table = pd.read_parquet(counts, read_dictionary=["population"]) if counts else None
    # Arrow would keep the memory of its own copy of the table.
    pa.default_memory_pool().release_unused()
    rates_read, record = read_table(as_read), read_json(reading)
    groups = record.get("groups", {})
    if is_previous:
        groups = complete_groups(groups, set(rates_read["population"].unique()))
    try:
        assembled = assemble(rates_read, groups, table, settings)
    except InputError as error:
        raise InputError(f"In the release that `previous` names: {error}" if is_previous else str(error)) from None
    del table, rates_read
    write_populations(assembled.rates, rates)
    no_rows = pd.DataFrame({"population": pd.array([], "str")})
    write_populations(no_rows if assembled.summed_counts is None else assembled.summed_counts, summed_counts)
    populations = sorted(assembled.rates["population"].unique())
    batches = divide(populations, assembled.geography, read_json(plan)["batches"] if plan else 1)
    store([Layout(assembled.geography, batches, record.get("locations", {}))], layout_file)
    write_notes(assembled.notes, notes)
