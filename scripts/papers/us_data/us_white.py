"""The best stand-in for the rates of U.S. white women that the data on disk allow."""

from pathlib import Path

from fertcast.files.tables import write_json, write_table
from fertcast.papers.us_data import united_states


def main(rates: Path, reading: Path, heuser: Path | None = None) -> None:
    if heuser:
        data, schedules = "calibrated", united_states.all_women(heuser)
    else:
        data, schedules = "reconstructed", united_states.interpolated_schedules()
    write_table(united_states.white_stand_in(schedules).to_frame(), rates)
    write_json({"data": data, "source": united_states.WHITE_SOURCES[data], "notes": []}, reading)
