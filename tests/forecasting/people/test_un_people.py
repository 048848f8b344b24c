import numpy as np
import pandas as pd
import pytest

import fertcast
from fertcast.errors import InputError
from fertcast.reading.un_people import read_un_people
from simulated_people import (
    ORIGIN,
    YEARS,
    as_table,
    counts_of,
    lived,
    messages,
    noisy_ratios,
    outlook,
    projected,
    true_rates,
    true_women,
)


def as_projection(table, births):
    """The table as the UN's would be, with the years after the origin projected."""
    yearly = table.year.map(dict(zip(YEARS, births, strict=True)))
    return table.assign(births=yearly.where(table.age == 0), projected=table.year > ORIGIN)


TABLE, BIRTHS = lived(noisy_ratios(np.random.default_rng(4)), midyear=True)
PROJECTION = as_projection(TABLE, BIRTHS)


def everyone(table):
    return table[table.year > ORIGIN].groupby("year")[["females", "males"]].sum().sum(axis=1)


def test_the_projection_s_own_rates_give_it_back_in_every_path():
    people = projected(PROJECTION)
    np.testing.assert_allclose(people.women.point, true_women(TABLE), rtol=1e-4)
    np.testing.assert_allclose(people.by_span.paths[:, 0, 7], everyone(TABLE), rtol=1e-4)
    assert "uncertainty of fertility alone" in messages(outlook(PROJECTION).notes)


def test_other_rates_change_only_the_cohorts_born_since():
    halved = true_rates(10)
    halved.paths[:, :, 0] /= 2
    by_span = outlook(PROJECTION, 10, age_groups=("0-8", "10+")).project(halved).by_span.paths[-1]
    assert by_span[[0, 2], 0] / by_span[[0, 2], 1] == pytest.approx([0.5, 1])


def test_a_cohort_that_is_empty_for_a_while_comes_back():
    table = PROJECTION.assign(males=PROJECTION.males.mask((PROJECTION.age == 30) & (PROJECTION.year < 2020), 0))
    np.testing.assert_allclose(projected(table).by_span.point[:, 0], everyone(table), rtol=1e-4)


def test_projected_counts_are_not_observed():
    counts, years = counts_of(PROJECTION), np.array([ORIGIN, ORIGIN + 1])
    assert np.isnan(counts.observed_by_span("A", years)[:, 0]).tolist() == [False, True]
    assert np.isnan(counts.observed_women("A", years, np.array([20]))[:, 0]).tolist() == [False, True]


def test_a_backtest_uses_no_count_after_its_origin():
    tested = projected(PROJECTION, backtesting=True)
    np.testing.assert_array_equal(tested.by_span.paths, projected(TABLE[TABLE.year <= ORIGIN]).by_span.paths)


def test_beyond_the_projection_its_last_ratios_are_held():
    steady, births = lived(midyear=True)
    short = as_projection(steady, births).query("year <= 2030")
    np.testing.assert_allclose(projected(short).by_span.point[:, 0], everyone(steady), rtol=1e-3)
    assert [note.year for note in outlook(short).notes] == [None, 2031]


@pytest.fixture
def un_folder(tmp_path):
    years = np.arange(2022, 2026)
    counts = np.arange(4 * 2 * 101).reshape(4, 2, 101)
    table = as_table(counts, years=years).rename(columns={"females": 2, "males": 1})
    table.melt(["year", "age"], [1, 2], "gender", "persons").rename(columns={"persons": "population"}).to_csv(
        tmp_path / "land.csv", index=False
    )
    (tmp_path / "births.txt").write_text("country_code\tcountry\t2022\t2023\n7\tLand\t1.5\t1.6\n")
    (tmp_path / "birthsprojMed.txt").write_text("country_code\tcountry\t2024\t2025\n7\tLand\t1.7\t1.8\n")
    return tmp_path


def test_a_country_s_file_is_read(un_folder):
    table = read_un_people(un_folder, {7: un_folder / "land.csv"}, {7: "Land"})
    infants = table[table.age == 0]
    assert infants.births.tolist() == pytest.approx([1500, 1600, 1700, 1800]) and table.births.count() == 4
    assert infants.projected.tolist() == [False, False, True, True]
    assert (infants.females.tolist(), infants.males.tolist()) == ([0, 202, 404, 606], [101, 303, 505, 707])


def test_damaged_files_are_refused_by_name(un_folder):
    file = un_folder / "land.csv"
    with pytest.raises(InputError, match=r"births\.txt lacks births of the country with the code 8"):
        read_un_people(un_folder, {8: file}, {8: "Other"})
    pd.read_csv(file)[:-1].to_csv(file)
    with pytest.raises(InputError, match=r"land\.csv lacks the females aged 100 in 2025"):
        read_un_people(un_folder, {7: file}, {7: "Land"})
    file.write_text("<html>")
    with pytest.raises(InputError, match=r"land\.csv cannot be read"):
        read_un_people(un_folder, {7: file}, {7: "Land"})


@pytest.mark.filterwarnings("ignore::fertcast.DataWarning")
def test_with_the_un_s_tfrs_births_and_people_are_the_un_s(shared_data):
    mirror, countries = shared_data / "mirror", {"Japan": 392, "Nigeria": 566, "Germany": 276, "Brazil": 76}

    def published(file):
        table = pd.read_csv(mirror / file, sep="\t", index_col="country_code").drop(columns="country")
        return table.loc[list(countries.values())].set_axis(list(countries)).rename(columns=int)

    tfr_path = published("tfrprojMed.txt").loc[:, :2050].to_dict("index")
    table = fertcast.forecast(countries=list(countries), mirror=mirror, until=2050, tfr_path=tfr_path, paths=100)
    thousands = table.groupby(["measure", "year", "population"], observed=True)["point"].sum() / 1000
    births, december = published("birthsprojMed.txt"), published("popprojMed.txt")
    for year in (2030, 2050):
        july = (december[year - 1] + december[year]) / 2
        for measure, expected in (("births", births[year]), ("people", july)):
            np.testing.assert_allclose(thousands[measure, year][list(countries)], expected, rtol=0.02)
