"""Read a file of rates, and divide its populations into batches."""

from pathlib import Path

from fertcast.files.batches import write_batches
from fertcast.files.tables import write_json
from fertcast.forecasting.totals import likely_total
from fertcast.reading.describe import describe
from fertcast.reading.options import ReadingOptions
from fertcast.reading.reader import read_file


def main(rates: Path, plan: Path, reading: Path, file: str, options: ReadingOptions, batch_size: int | None) -> None:
    read = read_file(file, **vars(options))
    print(describe(read))
    write_batches(read.rates, rates, plan, batch_size, likely_total(read.rates))
    source = f"Rates from {Path(file).name}."
    write_json({"data": "original", "source": source, **read.record()}, reading)
