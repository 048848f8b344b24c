"""Which of the UN's published files each purpose needs."""

from collections.abc import Iterable, Sequence

from fertcast.files.retrieval import people_sources
from fertcast.reading.country_names import country_code

LOCATIONS, TFR, PERCENTAGES = "UNlocations.txt", "tfr.txt", "percentASFR5.txt"
BIRTHS = ["births.txt", "birthsprojMed.txt"]
# The projections, by their columns in compare.csv.
TFR_PROJECTION = {
    "tfr": "tfrprojMed.txt",
    "lo80": "tfrproj80l.txt",
    "hi80": "tfrproj80u.txt",
    "lo95": "tfrproj95l.txt",
    "hi95": "tfrproj95u.txt",
}
COUNT_PROJECTION = {
    "births": "birthsprojMed.txt",
    "people": "popprojMed.txt",
    "people_lo80": "popproj80l.txt",
    "people_hi80": "popproj80u.txt",
}
ESTIMATE_FILES = [LOCATIONS, TFR, PERCENTAGES]
# No run of `countries` can do without these eight. The others add births and people.
RATE_FILES = [*ESTIMATE_FILES, *TFR_PROJECTION.values()]


def countries_among(populations: Sequence[str], total: str | None = None) -> dict[str, int]:
    """The numeric codes of those populations that are countries.

    Beside a total that is a country, the other populations are its regions: Georgia is then a state.
    """
    if total is not None and country_code(total) is not None:
        populations = [total]
    return {name: code for name in populations if (code := country_code(name)) is not None}


def count_files(codes: Iterable[int]) -> list[str]:
    """The files that give the people of these countries. There is none for the Caribbean Netherlands."""
    return [*BIRTHS, *(people_sources()[code].name for code in sorted(set(codes)) if code in people_sources())]
