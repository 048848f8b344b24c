"""Which country a name or a code means. A country is known by the UN's numeric code, which is that of ISO 3166."""

import re
from collections.abc import Collection, Mapping
from functools import cache

import pycountry
from anyascii import anyascii

KOSOVO = 412
EUROPEAN_UNION = "European Union"
# Names that ISO's list lacks: those in common use, the UN's own, and the Human Fertility Database's codes for whole
# countries. ISO has no code for Kosovo, and XKX is the usual one.
OTHER_NAMES = {
    "Britain": 826,
    "Brunei": 96,
    "Burma": 104,
    "Cape Verde": 132,
    "China, Hong Kong SAR": 344,
    "China, Macao SAR": 446,
    "China, Taiwan Province of China": 158,
    "Congo-Brazzaville": 178,
    "Congo-Kinshasa": 180,
    "Dem. People's Republic of Korea": 408,
    "Democratic Republic of the Congo": 180,
    "DEUTNP": 276,
    "DR Congo": 180,
    "DRC": 180,
    "East Timor": 626,
    "Falkland Islands": 238,
    "FRATNP": 250,
    "GBR_NP": 826,
    "Great Britain": 826,
    "Holy See": 336,
    "Ivory Coast": 384,
    "Kosovo": KOSOVO,
    "Kosovo (under UNSC res. 1244)": KOSOVO,
    "Macau": 446,
    "Micronesia": 583,
    "Micronesia (Fed. States of)": 583,
    "NZL_NP": 554,
    "Palestine": 275,
    "Republic of Korea": 410,
    "Russia": 643,
    "Saint Helena": 654,
    "Swaziland": 748,
    "Turkey": 792,
    "UAE": 784,
    "UK": 826,
    "United States Virgin Islands": 850,
    "Wallis and Futuna Islands": 876,
    "XK": KOSOVO,
    "XKX": KOSOVO,
    "412": KOSOVO,
}
OTHER_NAMES_OF_AGGREGATES = {
    "EU": EUROPEAN_UNION,
    "EU27": EUROPEAN_UNION,
    "EU-27": EUROPEAN_UNION,
    "LDC": "Least developed countries",
    "LLDC": "Land-locked Developing Countries (LLDC)",
    "SIDS": "Small Island Developing States (SIDS)",
}


def plain(name: str) -> str:
    """The name without case, accents, punctuation and articles."""
    letters = anyascii(name).lower().replace("&", " and ").replace(".", "").replace("'", "")
    words = re.findall(r"[a-z0-9]+", letters)
    return " ".join("saint" if word == "st" and len(words) > 1 else word for word in words if word != "the")


@cache
def country_spellings() -> dict[str, int]:
    """The numeric code for every plain spelling of a country."""
    spellings = dict(OTHER_NAMES)
    for country in pycountry.countries:
        for field in ("alpha_2", "alpha_3", "numeric", "name", "common_name", "official_name"):
            if spelling := dict(country).get(field):
                spellings[spelling] = int(country.numeric)
    return {plain(spelling): code for spelling, code in spellings.items()}


def country_code(name: str) -> int | None:
    """The numeric code of the country with this name or code. Nothing is guessed."""
    return country_spellings().get(plain(name))


def iso_code(code: int) -> str:
    """The three letters for a country's numeric code."""
    return "XKX" if code == KOSOVO else pycountry.countries.lookup(f"{code:03}").alpha_3


def country_name(code: int) -> str:
    """The usual English name for a country's numeric code."""
    if code == KOSOVO:
        return "Kosovo"
    names = dict(pycountry.countries.lookup(f"{code:03}"))
    return names.get("common_name", names["name"])


def dataset_name(spelling: str, populations: Collection[str], locations: Mapping[str, int] | None = None) -> str | None:
    """The one population of a dataset that this name or code means, or None.

    `locations` is that entry of reading.json. With it, the numeric code of an aggregate is understood too.
    """
    if spelling in populations:
        return spelling
    aggregates = {plain(other): name for other, name in OTHER_NAMES_OF_AGGREGATES.items()}
    wanted = {plain(spelling), plain(aggregates.get(plain(spelling), spelling))}
    matches = [name for name in populations if plain(name) in wanted]
    code = country_code(spelling)
    if not matches and code is not None:
        matches = [name for name in populations if country_code(name) == code]
    if not matches and locations:
        matches = [name for name in populations if name in locations and f"{locations[name]:03}" in wanted]
    return matches[0] if len(matches) == 1 else None
