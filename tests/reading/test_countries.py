"""Countries and aggregates by name and code."""

import pandas as pd
import pycountry
import pytest

from fertcast.errors import InputError
from fertcast.notes import Kind
from fertcast.reading.countries import read_un_dataset
from fertcast.reading.country_names import OTHER_NAMES, country_code, dataset_name, iso_code
from fertcast.reading.un_files import countries_among
from fertcast.reading.un_places import SUBREGION, Aggregate, Places, check_without_files, read_places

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
PLACES = Places(NAMES, [Aggregate("Western Africa", frozenset({384, 562, 566}), 914)])


@pytest.fixture(scope="module")
def published(shared_data):
    return read_places(shared_data / "mirror")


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
    assert list(PLACES.choose(wanted).countries.values()) == codes


@pytest.mark.parametrize(
    ("wrong", "message"),
    [
        ("Kenia", r"Did you mean Kenya \(KEN\)\?"),
        ("Korea", r"\(KOR\).*\(PRK\)|\(PRK\).*\(KOR\)"),
        ("West Africa", r"Did you mean Western Africa\?"),
        ("KEM", r"Kenya"),
        ("32", "three digits and in quotes"),
        ("VAT", "no rates of their own"),
        ("Middle-earth", "an ISO code such as KEN"),
        ("", "an ISO code such as KEN"),
    ],
)
def test_nothing_is_guessed(wrong, message):
    with pytest.raises(InputError, match=message):
        PLACES.choose(["Niger", wrong])


def test_a_users_groups_bring_their_countries_and_aggregates():
    choice = PLACES.choose(["AUT", "Both"], {"East": ["ken", "Kenya"], "Both": ["East", "914"]})
    assert sorted(choice.countries.values()) == [40, 384, 404, 562, 566]
    assert choice.groups == {
        "East": ["Kenya"],
        "Both": ["East", "Western Africa"],
        "Western Africa": ["Cote d'Ivoire", "Niger", "Nigeria"],
    }
    assert choice.aggregates == {"Western Africa": 914}


def test_a_users_group_replaces_the_aggregate_of_its_name_but_no_country():
    choice = PLACES.choose(["Western Africa"], {"Western Africa": ["NER", "NGA"]})
    assert choice.groups == {"Western Africa": ["Niger", "Nigeria"]} and not choice.aggregates
    with pytest.raises(InputError, match=r"(?s)`groups`: 'Kenia'.*Did you mean Kenya.*'Niger' has the name of a"):
        PLACES.choose(["AUT"], {"Niger": ["Kenia"]})


@pytest.mark.parametrize(
    ("spelling", "name"),
    [
        ("KOR", "Republic of Korea"),
        ("south korea", "Republic of Korea"),
        ("eu", "European Union"),
        ("WORLD", "World"),
        ("900", "World"),
        ("France", "FRATNP"),
        ("Germany", None),
        ("Kenia", None),
    ],
)
def test_any_spelling_leads_to_the_datasets_name(spelling, name):
    populations = ["Republic of Korea", "European Union", "World", "FRATNP", "DEUTW", "Kenya"]
    assert dataset_name(spelling, populations, {"World": 900}) == name


def test_a_region_is_not_taken_for_a_country():
    assert countries_among(["Georgia", "Texas", "USA"], total="USA") == {"USA": 840}
    assert countries_among(["Georgia", "Armenia", "Caucasus"], total="Caucasus") == {"Georgia": 268, "Armenia": 51}


@pytest.mark.parametrize(
    ("wrong", "hint"), [("Kenia", "Kenya"), ("Sout Korea", "South Korea"), ("Wrold", "World"), ("32", "in quotes")]
)
def test_a_slip_is_caught_before_anything_is_fetched(wrong, hint):
    with pytest.raises(InputError, match=hint):
        check_without_files(["Japan", "EU", wrong])


def test_no_right_name_is_refused_before_anything_is_fetched(published):
    assert check_without_files(list(published.countries.values())) == []
    codes = [str(aggregate.code) for aggregate in published.aggregates.values() if aggregate.code]
    assert "Southern Africa" in check_without_files([*published.aggregates, *codes])


def test_every_country_of_the_un_is_found_by_each_of_its_names(published):
    names = published.countries
    for code, name in names.items():
        assert country_code(name) == country_code(iso_code(code)) == code and published.find(f"{code:03}") == name
    for country in pycountry.countries:
        assert published.find(country.name) == published.find(country.alpha_2) == names.get(int(country.numeric))
    assert all(published.find(name) == names.get(code) for name, code in OTHER_NAMES.items())


def test_the_members_of_every_aggregate_have_its_published_births(published, shared_data):
    births = pd.read_csv(shared_data / "mirror/births.txt", sep="\t", index_col="country_code")["2023"]
    for aggregate in published.aggregates.values():
        if aggregate.code:
            assert births[list(aggregate.members)].sum() == pytest.approx(births[aggregate.code], rel=1e-4), aggregate
    assert len(published.aggregates["European Union"].members) == 27
    assert sum(aggregate.location_type == SUBREGION for aggregate in published.aggregates.values()) == 21


def test_names_that_mean_two_places(published):
    assert published.find("1830") == published.find("904") == "Latin America and the Caribbean"
    assert published.find("1836") == published.find("927") == "Australia/New Zealand"
    assert published.find("Micronesia") == "Micronesia (Fed. States of)"
    assert published.find("954") == "Micronesia (subregion)"


def test_a_sum_leaves_out_the_country_without_people_and_says_so(shared_data):
    dataset = read_un_dataset(shared_data / "mirror", ["Caribbean"])
    uncounted = "Bonaire, Sint Eustatius and Saba"
    assert set(dataset.rates["population"]) - set(dataset.groups["Caribbean"]) == {uncounted}
    [note] = [note for note in dataset.notes if note.kind == Kind.GEOGRAPHY]
    assert note.population == "Caribbean" and uncounted in note.message
