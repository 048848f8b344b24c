"""The pooled model's coefficients for every cut-off year, from an HFD file."""

from pathlib import Path

from fertcast.errors import InputError
from fertcast.models.pooled.coefficients import write_coefficients
from fertcast.models.pooled.training import train
from fertcast.reading.reader import read_file


def main(hfd: str, coefficients: Path) -> None:
    rates = read_file(hfd).rates
    try:
        sets = train(rates)
    except InputError as error:
        raise InputError(f"In {hfd}, {error}.") from error
    write_coefficients(sets, coefficients)
    print(f"Read {rates['population'].nunique()} populations; cut-offs {sets[0].cutoff}-{sets[-1].cutoff}.")
