"""The rates of U.S. white women: the user's true ones, or the best stand-in that the data on disk allow."""

from pathlib import Path

from fertcast.data import united_states
from fertcast.data.files import write_json, write_table


def main(rates: Path, reading: Path, true_rates: str | None, heuser: Path | None = None) -> None:
    if heuser:
        data, surface = "calibrated", united_states.white_stand_in(united_states.all_women(heuser))
    else:
        data, surface = "reconstructed", united_states.white_stand_in(united_states.interpolated_schedules())
    write_table(surface.to_frame(), rates)
    write_json({"data": data, "source": united_states.WHITE_SOURCES[data], "notes": []}, reading)
