"""Countries by name and code."""

import pandas as pd
import pycountry
import pytest

from fertcast.errors import InputError
from fertcast.reading.countries import OTHER_NAMES, Countries, iso_code

NAMES = {
    32: "Argentina",
    40: "Austria",
    178: "Congo",
    180: "Democratic Republic of the Congo",
    344: "China, Hong Kong SAR",
    384: "Cote d'Ivoire",
    404: "Kenya",
    408: "Dem. People's Republic of Korea",
    410: "Republic of Korea",
    412: "Kosovo (under UNSC res. 1244)",
    516: "Namibia",
    562: "Niger",
    566: "Nigeria",
    662: "Saint Lucia",
    826: "United Kingdom",
}
COUNTRIES = Countries(NAMES)


@pytest.mark.parametrize(
    ("wanted", "codes"),
    [
        (["Niger", "Kenya", "CIV"], [384, 404, 562]),
        (["kenya", "KE", "ken", "404"], [404]),
        (["Côte d’Ivoire", "Ivory Coast"], [384]),
        (["South Korea", "Korea, Republic of"], [410]),
        (["NA", "040", "St. Lucia", "the U.K.", "Kosovo"], [40, 412, 516, 662, 826]),
        ("Niger, Nigeria", [562, 566]),
        ("China, Hong Kong SAR", [344]),
        ("Congo", [178]),
        ("all", list(NAMES)),
        (["ALL"], list(NAMES)),
    ],
)
def test_names_and_codes(wanted, codes):
    assert COUNTRIES.choose(wanted) == codes


@pytest.mark.parametrize(
    ("wrong", "message"),
    [
        ("Kenia", r"Did you mean Kenya \(KEN\)\?"),
        ("Korea", r"\(KOR\).*\(PRK\)|\(PRK\).*\(KOR\)"),
        ("KEM", r"Kenya"),
        ("32", "three digits and in quotes"),
        ("VAT", "no rates of their own"),
        ("Middle-earth", "an ISO code such as KEN"),
        ("", "an ISO code such as KEN"),
    ],
)
def test_nothing_is_guessed(wrong, message):
    with pytest.raises(InputError, match=message):
        COUNTRIES.choose(["Niger", wrong])


def test_every_country_of_the_un_is_found_by_each_of_its_names(shared_data):
    places = pd.read_csv(shared_data / "mirror/UNlocations.txt", sep="\t").query("location_type == 4")
    names = dict(zip(places["country_code"], places["name"], strict=True))
    countries = Countries(names)
    for number, name in names.items():
        assert countries.choose(name) == countries.choose(iso_code(number)) == [number]
    for country in pycountry.countries:
        if int(country.numeric) in names:
            assert countries.choose([country.name, country.alpha_2]) == [int(country.numeric)]
    assert all(countries.find(name) == names[number] for name, number in OTHER_NAMES.items())
