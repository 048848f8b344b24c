"""The dataset `un`: which of the UN's countries a name or an ISO 3166 code means, and their rates."""

import re
from collections.abc import Mapping, Sequence
from difflib import get_close_matches
from pathlib import Path
from typing import Any

import pandas as pd
import pycountry
from anyascii import anyascii

from fertcast.errors import InputError
from fertcast.reading.un import read_countries, read_estimates

ALL = "all"
KOSOVO = 412
# Names in common use that neither the UN's list nor ISO's has. ISO has no code for Kosovo; XKX is the usual one.
OTHER_NAMES = {
    "Britain": 826,
    "Brunei": 96,
    "Burma": 104,
    "Cape Verde": 132,
    "Congo-Brazzaville": 178,
    "Congo-Kinshasa": 180,
    "DR Congo": 180,
    "DRC": 180,
    "East Timor": 626,
    "Falkland Islands": 238,
    "Great Britain": 826,
    "Ivory Coast": 384,
    "Kosovo": KOSOVO,
    "Macau": 446,
    "Micronesia": 583,
    "Palestine": 275,
    "Russia": 643,
    "Swaziland": 748,
    "Turkey": 792,
    "UAE": 784,
    "UK": 826,
    "XK": KOSOVO,
    "XKX": KOSOVO,
}
MOST_HINTS = 3
ESTIMATES = (
    "The past figures are the UN's estimates, not observations: many are smoothed with hindsight, and the last years "
    "are often extrapolated. A backtest on them flatters any model."
)


def _plain(name: str) -> str:
    """Without case, accents, punctuation and articles."""
    words = re.findall(r"[a-z0-9]+", anyascii(name).lower().replace("&", " and ").replace(".", "").replace("'", ""))
    return " ".join("saint" if word == "st" and len(words) > 1 else word for word in words if word != "the")


def _closest(plain: str, spellings: list[str]) -> list[str]:
    """Those that are very like it or, if there are none, fairly like it."""
    very, fairly = (get_close_matches(plain, spellings, MOST_HINTS, cutoff) for cutoff in (0.8, 0.66))
    return very or fairly


def iso_code(number: int) -> str:
    """The three letters for the UN's numeric code."""
    return "XKX" if number == KOSOVO else pycountry.countries.lookup(f"{number:03}").alpha_3


class Countries:
    """The countries that have rates: the UN's names by its numeric codes, which are ISO's."""

    def __init__(self, names: Mapping[int, str]) -> None:
        self.names = dict(names)
        spellings = dict(OTHER_NAMES)
        for country in pycountry.countries:
            for field in ("alpha_2", "alpha_3", "numeric", "name", "common_name", "official_name"):
                if spelling := dict(country).get(field):
                    spellings[spelling] = int(country.numeric)
        for number, name in self.names.items():
            spellings |= {name: number, f"{number:03}": number}
        self._numbers = {_plain(spelling): number for spelling, number in spellings.items()}

    def find(self, name: str) -> str | None:
        """The UN's name for it. Nothing is guessed."""
        return self.names.get(self._numbers.get(_plain(name), 0))

    def choose(self, wanted: str | Sequence[str]) -> list[int]:
        """The codes for the key `countries`. One error names every entry that is no country."""
        if isinstance(wanted, str):
            wanted = [wanted] if self.find(wanted) else wanted.split(",")
        if faults := [self._fault(name) for name in wanted if not (self.find(name) or _plain(name) == ALL)]:
            raise InputError("\n".join(f"`countries`: {fault}" for fault in faults))
        if ALL in map(_plain, wanted):
            return sorted(self.names)
        return sorted({self._numbers[_plain(name)] for name in wanted})

    def _fault(self, name: str) -> str:
        plain = _plain(name)
        if plain in self._numbers:
            return f"the UN gives no rates of their own for {name!r}. Leave it out."
        if plain.isdigit():
            # YAML reads an unquoted 040, Austria, as the octal number 32, which is Argentina.
            return f'{name} is no country\'s code. Write a numeric code with three digits and in quotes, as in "040".'
        if nearest := self._nearest(plain):
            hints = " or ".join(f"{self.names[number]} ({iso_code(number)})" for number in nearest)
            return f"{name!r} is not one of the UN's countries. Did you mean {hints}?"
        return f"{name!r} is not one of the UN's countries. Give a name in English, an ISO code such as KEN, or `all`."

    def _nearest(self, plain: str) -> list[int]:
        known = [spelling for spelling, number in self._numbers.items() if number in self.names]
        containing = [spelling for spelling in known if len(plain) > 3 and f" {plain}" in f" {spelling}"]
        # A short entry is a mistyped code, and a long one a mistyped name.
        alike = [spelling for spelling in known if (len(spelling) > 3) == (len(plain) > 3) and not spelling.isdigit()]
        close = sorted(containing, key=len) or _closest(plain, alike)
        return list(dict.fromkeys(self._numbers[spelling] for spelling in close))[:MOST_HINTS]


def read_un_dataset(folder: Path, wanted: str | Sequence[str]) -> tuple[pd.DataFrame, dict[str, Any]]:
    """The rates of the countries that the key `countries` names, and the content of their reading.json."""
    countries = Countries(read_countries(folder).to_dict())
    chosen = {countries.names[number]: number for number in countries.choose(wanted)}
    return read_estimates(folder, chosen.values()), {
        "data": "estimates",
        "source": "Estimates of the United Nations, World Population Prospects 2024 (CC BY 3.0 IGO).",
        "layout": "five-year age groups, split into single ages",
        "unit": "births per woman",
        "notes": [ESTIMATES],
        "cautions": [ESTIMATES],
        "last_observed": {},
        "codes": {name: iso_code(number) for name, number in chosen.items()},
        "locations": chosen,
    }
