"""The pooled model's coefficients for every cut-off year, from an HFD file and the UN's estimates."""

import shutil
from collections.abc import Sequence
from pathlib import Path

from fertcast.errors import InputError
from fertcast.models.pooled.coefficients import SHIPPED, World, write_coefficients
from fertcast.models.pooled.training import train
from fertcast.models.pooled.world_training import train_world
from fertcast.reading.reader import read_file
from fertcast.reading.un import read_estimates


def main(hfd: str, coefficients: Path, un: Sequence[Path] = ()) -> None:
    rates = read_file(hfd).rates
    try:
        sets = train(rates)
    except InputError as error:
        raise InputError(f"In {hfd}, {error}.") from error
    write_coefficients(sets, coefficients)
    print(f"Read {rates['population'].nunique()} populations; cut-offs {sets[0].cutoff}-{sets[-1].cutoff}.")
    if un:
        estimates = read_estimates(un[0].parent)
        write_coefficients(train_world(estimates, range(sets[0].cutoff, estimates["year"].max() + 1)), coefficients)
        print(f"Learned the world's part from the UN's estimates for {estimates['population'].nunique()} countries.")
    else:
        for path in SHIPPED.glob(f"{World.prefix}*.json"):
            shutil.copyfile(path, coefficients / path.name)
        print("The world's part is the shipped one. To learn it anew from the UN's files, add download=true.")
