"""The UN's files: invented ones in their layout, and the published ones."""

import numpy as np
import pandas as pd
import pytest

from fertcast import InputError
from fertcast.reading import un, un_files
from fertcast.reading.un_places import read_places

PERCENT = [1, 9, 25, 30, 20, 10, 4, 1, 0]


@pytest.fixture
def folder(tmp_path):
    def write(file, **columns):
        pd.DataFrame(columns).to_csv(tmp_path / file, sep="\t", index=False)

    codes = [900, 2, 1]
    write(
        un_files.LOCATIONS,
        name=["World", "Bland", "Aland", "No rates"],
        country_code=[*codes, 3],
        location_type=[0, 4, 4, 4],
    )
    write(un_files.TFR, country_code=codes, **{"2022": [2.5, 6, 1.5], "2023": [2.4, 5, 1.4], "last.observed": 2023})
    ages = [f"{first}-{last}" for first, last in un.AGE_GROUPS]
    years = {"2022": PERCENT * 3, "2023": PERCENT * 3, "2024": PERCENT[::-1] * 3}
    write(un_files.PERCENTAGES, country_code=np.repeat(codes[::-1], 9), age=ages * 3, **years)
    for number, name in enumerate(un_files.TFR_PROJECTION.values()):
        write(name, country_code=codes, **{"2024": [9, 20 + number, 10 + number]})
    return tmp_path


def test_estimates_keep_each_group_s_rate_and_hold_no_projected_year(folder):
    rates = un.read_estimates(folder)
    assert read_places(folder).countries == {1: "Aland", 2: "Bland"}
    assert set(rates["year"]) == {2022, 2023} and rates["estimated"].all()
    groups = rates.query("population == 'Bland' and year == 2023").groupby(rates["age"] // 5)["rate"].mean()
    np.testing.assert_allclose(groups, np.array(PERCENT) / 100, atol=1e-12)


def test_the_projection_comes_apart_with_its_limits(folder):
    assert un.read_projection(folder, {"Bland": 2}).to_dict("records") == [
        {
            "population": "Bland",
            "source": un.SOURCE,
            "year": 2024,
            "tfr": 20,
            "lo80": 21,
            "hi80": 22,
            "lo95": 23,
            "hi95": 24,
        }
    ]


def test_projected_people_are_moved_from_the_years_end_to_its_middle(folder):
    for name in un_files.COUNT_PROJECTION.values():
        (folder / name).write_text("country_code\t2024\t2025\n2\t10.5\t12.5\n")
    projection = un.read_count_projection(folder, {"Bland": 2})
    np.testing.assert_array_equal(projection["births"], [10_500, 12_500])
    for column in ("people", "people_lo80", "people_hi80"):
        np.testing.assert_array_equal(projection[column], [np.nan, 11_500])


@pytest.mark.parametrize(
    ("name", "damage", "message"),
    [
        (un_files.TFR, lambda text: text.replace("1.4", "n/a"), "no usable figure for 1 in 2023"),
        (
            un_files.TFR,
            lambda text: text.replace("2022", "2015-2020").replace("\t2023\t", "\t2020-2025\t"),
            "single years",
        ),
        (un_files.TFR, lambda text: text + text.splitlines()[-1], "two rows for 1"),
        (un_files.PERCENTAGES, lambda text: text[: len(text) // 2], "no usable figure"),
        (un_files.LOCATIONS, lambda text: "<html>", "no column 'name'"),
    ],
)
def test_a_damaged_file_is_named(folder, name, damage, message):
    (folder / name).write_text(damage((folder / name).read_text()))
    with pytest.raises(InputError, match=f"{name}.*{message}"):
        un.read_estimates(folder)


def test_the_published_files(shared_data):
    assert len(read_places(shared_data / "mirror").countries) == 236
    korea = un.read_estimates(shared_data / "mirror", [410]).groupby("year")["rate"].sum()
    assert korea.index[-1] == 2023 and korea[2023] == pytest.approx(0.720, abs=5e-4)
