"""Read a file of rates, or the UN's, and divide the populations into batches."""

from pathlib import Path

from fertcast.files.batches import write_batches
from fertcast.files.tables import write_json
from fertcast.forecasting.regions.totals import likely_total
from fertcast.reading.countries import read_un_dataset
from fertcast.reading.describe import describe
from fertcast.reading.options import ReadingOptions
from fertcast.reading.reader import read_file


def main(
    rates: Path,
    plan: Path,
    reading: Path,
    file: str,
    options: ReadingOptions,
    batch_size: int | None,
    countries: str | list[str] | None = None,
    un: list[Path] | None = None,
) -> None:
    if countries and un:
        dataset = read_un_dataset(un[0].parent, countries)
        table, record = dataset.rates, dataset.record
        write_batches(table, rates, plan, batch_size)
    else:
        read = read_file(file, **vars(options))
        print(describe(read))
        write_batches(read.rates, rates, plan, batch_size, likely_total(read.rates))
        record = {"data": "original", "source": f"Rates from {Path(file).name}.", **read.record()}
    write_json(record, reading)
