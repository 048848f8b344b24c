"""The rates of all U.S. women, 1917-86."""

from pathlib import Path

from fertcast.files.tables import write_json, write_table
from fertcast.papers.us_data.united_states import all_women

SOURCE = "All U.S. women: Heuser (NCHS) for 1917-80, and Das Gupta's Table 3 for 1981-86."


def main(heuser: Path, rates: Path, reading: Path) -> None:
    write_table(all_women(heuser).to_frame(), rates)
    write_json({"data": "original", "source": SOURCE, "notes": [], "note_records": []}, reading)
