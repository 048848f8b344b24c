"""The UN's countries from Python. Downloads are kept in the user's cache."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path

import pandas as pd
from platformdirs import user_cache_path

from fertcast.errors import InputError
from fertcast.files.retrieval import IN_PYTHON, is_obtainable, provide, sources
from fertcast.notes import Note
from fertcast.reading.countries import UnDataset, read_un_dataset
from fertcast.reading.un_counts import lend_un_counts, read_un_counts
from fertcast.reading.un_files import ESTIMATE_FILES, LOCATIONS, count_files, countries_among
from fertcast.reading.un_places import check_without_files


def read_countries(
    countries: str | Sequence[str], download: bool = False, mirror: str | Path | None = None
) -> pd.DataFrame:
    """Read the UN's estimates of the fertility rates of countries, 1950-2023.

    The files are fetched once, and kept in your cache folder (`~/.cache/fertcast` on Linux).

    Parameters
    ----------
    countries : str or list of str
        English names or ISO codes, such as `["Kenya", "JPN"]`, or `"all"`. An aggregate, such as `"Africa"` or
        `"EU"`, stands for its countries. To forecast their sum too, call `forecast(countries=...)`.
    download : bool
        Fetch the files that are not in the cache yet. Nothing touches the network without it.
    mirror : str or Path, optional
        A folder to take the files from, in place of the network.

    Returns
    -------
    pandas.DataFrame
        The countries' rows of rates.csv. `population` is the UN's name of the country, `year` the calendar year,
        `age` a single age from 10 to 54, and `rate` the births per woman. `estimated` is True, because these are not
        registered rates. `.attrs["notes"]` lists the notes.

    Raises
    ------
    InputError
        If a name is unknown, or if a file is missing and cannot be fetched.

    Examples
    --------
    >>> import fertcast
    >>> rates = fertcast.read_countries(["South Korea"], download=True)
    >>> print(f"{rates.query('year == 2023')['rate'].sum():.2f}")
    0.72
    """
    dataset = UnCache(download, mirror).dataset(countries)
    # The notes about single populations concern the sums, which are not among these rows.
    dataset.rates.attrs["notes"] = [str(note) for note in dataset.notes if not note.population]
    return dataset.rates


@dataclass(frozen=True)
class UnCache:
    """The UN's files in the user's cache, and how those that are missing may be fetched."""

    download: bool = False
    mirror: str | Path | None = None

    def __post_init__(self) -> None:
        # The text "false" would count as true, and start a download.
        if not isinstance(self.download, bool):
            raise InputError(f"`download` is {self.download!r}. Give True or False.")
        if not isinstance(self.mirror, str | Path | None):
            raise InputError(f"`mirror` is {self.mirror!r}. Give the path of a folder.")

    @property
    def folder(self) -> Path:
        return user_cache_path("fertcast")

    def dataset(self, countries: str | Sequence[str], groups: Mapping[str, Sequence[str]] | None = None) -> UnDataset:
        """The rates and groups for the arguments `countries` and `groups`."""
        countries = _as_names(countries)
        if not (self.folder / LOCATIONS).exists():
            check_without_files(countries, groups or ())
        self._provide(ESTIMATE_FILES)
        return read_un_dataset(self.folder, countries, groups)

    def counts(self, dataset: UnDataset) -> tuple[pd.DataFrame, list[Note]]:
        """The people of a dataset's countries. Without groups, a file that cannot be had only gives a note."""
        countries = dataset.countries
        names = count_files(countries.values())
        if not dataset.groups:
            names = [name for name in names if is_obtainable(sources()[name], self.folder, self.download, self.mirror)]
        self._provide(names)
        return read_un_counts(self.folder, countries, IN_PYTHON)

    def lent_counts(self, populations: Sequence[str], total: str | None) -> tuple[pd.DataFrame, list[Note]]:
        """The people for `people="un"`."""
        if countries := countries_among(populations, total):
            self._provide(count_files(countries.values()))
        return lend_un_counts(self.folder, populations, total)

    def _provide(self, names: Sequence[str]) -> None:
        provide([sources()[name] for name in names], self.folder, self.download, self.mirror)


def _as_names(countries: object) -> str | list[str]:
    if isinstance(countries, str):
        return countries
    names = list(countries) if pd.api.types.is_list_like(countries) else []  # type: ignore[call-overload]
    if not names or not all(isinstance(name, str) for name in names):
        raise InputError(f'`countries` is {countries!r}. Give names or codes as text, such as ["Kenya", "392"].')
    return names
