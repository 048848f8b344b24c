"""Files as their publishers hand them out, against TFRs that were worked out apart from this reader."""

import numpy as np
import pandas as pd
import pytest

from fertcast.errors import InputError
from fertcast.reading.counts import read_counts
from fertcast.reading.describe import describe
from fertcast.reading.reader import read_file

MOTHERS = {"where": {"Parent": "Mother"}}
CANADA, QUEBEC = (f"{name}, place of residence of mother" for name in ("Canada", "Quebec"))
ENGLAND = "England, Wales and Elsewhere"


def tfrs(reading):
    return reading.rates.groupby(["population", "year"])["rate"].sum()


@pytest.mark.parametrize(
    ("name", "options", "expected"),
    [
        ("eurostat_demo_frate.tsv", {}, {("SE", 2023): 1.4534, ("IT", 2022): 1.2427, ("FR", 2023): 1.6601}),
        ("statcan_13100418.csv", {}, {(CANADA, 2022): 1.332, (CANADA, 1991): 1.7255, (QUEBEC, 2010): 1.701}),
        ("ons_births_2023.xlsx", MOTHERS, {(ENGLAND, 2023): 1.442, (ENGLAND, 1964): 2.913}),
        ("ons_births_2023.xlsx", {"sheet": "Table_10", **MOTHERS}, {(ENGLAND, 2023): 1.442}),
        (
            "kosis_regions.csv",
            {},
            {("전국", 2023): 0.7165, ("전국", 1993): 1.6585, ("서울특별시", 2024): 0.576},
        ),
        ("cdc_wonder_2015.txt", {}, {("California", 2015): 1.7756, ("Utah", 2015): 2.2826}),
        ("zurich_age.csv.zip", {}, {("all", 1966): 1.5855, ("all", 2024): 1.0435}),
        ("nchs_brth.xlsx", {}, {("All races", 1980): 1.8395, ("All races", 2019): 1.7061}),
        ("estat_japan.csv", {}, {("all", 2010): 1.3895, ("all", 2023): 1.198}),
        ("un_dyb_t10.xlsx", {}, {("Albania - Albanie", 2019): 1.3611, ("Egypt - Égypte", 2012): 3.485}),
        ("unportal_jpn.csv", {}, {("all", 2020): 1.3035, ("all", 2023): 1.2078}),
        ("un_wpp2017.csv", {}, {("WORLD", 1952): 4.9555}),
        ("ons_2014_table2b.csv", {}, {("all", 2014): 1.8305}),
        ("statsnz_maori.csv", {}, {("Maori Female", 1962): 6.1368}),
        ("hfc_usa.txt", {"where": {"RefCode": "USA_46", "AgeDef": "ACY"}}, {("USA", 2017): 1.7649}),
    ],
)
def test_offices_files_give_their_tfrs(shared_data, name, options, expected):
    reading = read_file(shared_data / "layouts" / name, **options)
    assert tfrs(reading)[list(expected)].tolist() == pytest.approx(list(expected.values()), abs=5.1e-5)
    assert reading.unit in describe(reading)
    assert not any(account.unexplained for account in reading.accounts.values())


@pytest.mark.parametrize(
    ("name", "message"),
    [
        ("layouts/ons_births_2023.xlsx", 'Table_10.*`where`.*"Parent" is one of "Mother", "Father"'),
        ("layouts/hfc_usa.txt", "`where`(?=.*RefCode.*USA_46)(?=.*AgeDef.*ARDY)"),
        ("layouts/un_percent_asfr.txt", "percentages or shares of the TFR, not rates"),
        ("hfd/SWEbirthsRR.txt", "`exposure`"),
        ("hfd/SWEexposRR.txt", "fertility rates"),
        ("hfd/USAtfrRR-2025.txt", "no ages"),
        ("hfd/USAmabRR-2025.txt", "no ages"),
        ("mirror/heuser.dat", "no header"),
    ],
)
def test_what_cannot_be_read_is_explained(shared_data, name, message):
    with pytest.raises(InputError, match=message):
        read_file(shared_data / name)


def test_a_garbled_cell_is_named_and_only_its_ages_are_missing(shared_data):
    reading = read_file(shared_data / "layouts/statcan_13100418.csv", where={"GEO": "Quebec"})
    assert any('line 165 holds "7 7.9"' in note for note in reading.notes)
    assert set(reading.rates.query("year == 1992")["age"]) == set(range(15, 50)) - set(range(20, 25))


def test_the_hfd_archive_agrees_with_its_own_tfrs(shared_data):
    from zipfile import ZipFile

    path = shared_data / "hfd/hfd_statistics_d20240309.zip"
    with ZipFile(path) as archive, archive.open("tfrRR.txt") as member:
        published = pd.read_csv(member, sep=r"\s+", skiprows=2, index_col=[0, 1], na_values=".")["TFR"].dropna()
    computed = tfrs(read_file(path))
    assert len(computed) == len(published)
    assert np.abs(computed[published.index].to_numpy() - published.to_numpy()).max() < 0.00061


def test_births_with_women_agree_with_the_hfd_rates(shared_data):
    hfd = shared_data / "hfd"
    published = read_file(hfd / "asfrRR.txt.zip").rates.set_index(["population", "year", "age"])["rate"]
    assert len(published.index.levels[0]) == 39
    for code, reading in (
        ("SWE", read_file(hfd / "SWEbirthsRR.txt", exposure=hfd / "SWEexposRR.txt")),
        ("USA", read_file(shared_data / "mirror/US_births_age_year.csv")),
    ):
        difference = (reading.rates.set_index(["year", "age"])["rate"] - published[code]).dropna()
        assert len(difference) > 3800
        assert difference.abs().median() < 1e-5
        assert difference.abs().max() < 1e-3


@pytest.mark.parametrize(
    ("name", "population", "year", "women", "date"),
    [
        ("gus_people.csv", "DOLNOŚLĄSKIE", 2023, 668_486, None),
        ("istat_people.csv", "Italia", 2025, 11_389_929, "start"),
    ],
)
def test_offices_files_give_their_women(shared_data, name, population, year, women, date):
    people = read_counts(shared_data / "layouts" / name, "people")[0].query(
        "population == @population and year == @year"
    )
    assert people.query("15 <= age < 50")["females"].sum() == pytest.approx(women, abs=0.01)
    assert set(people.get("date", [None])) == {date}
    assert not date or people[["females", "males"]].sum().sum() == 58_934_177


def test_births_by_sex_with_people_give_aucklands_tfr(shared_data):
    reading = read_file(shared_data / "regions/nz_births.csv", exposure=shared_data / "regions/nz_people.csv")
    assert tfrs(reading)["Auckland Region", 2016] == pytest.approx(1.700, abs=5e-4)


def test_people_on_1_january_give_the_hfds_rates(shared_data):
    layouts = shared_data / "layouts"
    computed = tfrs(read_file(layouts / "hfd_spain_births.txt", exposure=layouts / "hmd_spain_people.txt"))["Spain"]
    published = tfrs(read_file(shared_data / "hfd/asfrRR.txt.zip", where={"population": "Spain"}))["Spain"]
    assert (computed - published).abs().max() < 0.01


def test_two_releases_name_the_same_population(shared_data):
    for release in (2022, 2025):
        rates = read_file(shared_data / f"hfd/USAasfrRR-{release}.txt").rates
        assert set(rates["population"]) == {"United States"}
