import runpy
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

from fertcast.errors import InputError
from fertcast.locations import PROJECT
from fertcast.papers.us_data import stand_in, summary, united_states
from fertcast.papers.us_data.true_white import read_true_white
from fertcast.papers.us_data.white_ratios import white_ratios

ALL_WOMEN = stand_in.load_all_women()
RECONSTRUCTED = stand_in.white_stand_in(ALL_WOMEN)
# Rates that a user might hold: the stand-in, with another level at every second age.
TRUE = replace(RECONSTRUCTED, rates=RECONSTRUCTED.rates * np.resize([1.05, 0.97], 36))


@pytest.fixture(scope="module")
def downloads(shared_data):
    return shared_data / "mirror/heuser.dat", shared_data / "mirror/US_births_age_year.csv"


@pytest.fixture(scope="module")
def downloaded(downloads):
    return stand_in.load_all_women(*downloads)


def read_true(tmp_path, table):
    table.to_csv(tmp_path / "white.csv", index=False)
    white, notes = read_true_white(tmp_path / "white.csv", ALL_WOMEN)
    return white, [note.message for note in notes]


def test_the_stand_in_has_the_printed_level_and_mean_age_and_a_revised_tfr_in_1980():
    miller = united_states.miller_series()
    np.testing.assert_allclose(np.delete(RECONSTRUCTED.tfr, 59), [*miller["tfr"][:-1], 1.723, 1.730, 1.701, 1.710])
    assert RECONSTRUCTED.tfr[59] == pytest.approx(1.737, abs=0.0005)
    np.testing.assert_allclose(RECONSTRUCTED.mean_age[[*range(60), 63]], [*miller["mean_age"], 26.51])


def test_the_ratios_pass_through_the_published_ones_and_are_held_beyond_them():
    ratios = white_ratios(np.array([1921, 1950, 1965, 1985]), np.array([14, 22, 42, 49]))
    np.testing.assert_allclose(ratios[1], [0.4 / 1.0, 190.4 / 196.6, 14.5 / 15.1, 14.5 / 15.1])
    np.testing.assert_allclose(ratios[0], ratios[1])
    assert ratios[2, 1] == pytest.approx(np.sqrt(252.8 / 258.1 * 163.4 / 167.8))
    assert ratios[3, 1] == pytest.approx(109.5 * 104.1 / 111.1 / 108.3)


def test_the_ratios_alone_give_the_printed_mean_ages_and_the_stand_in_the_printed_spread(downloaded):
    shaped, white = stand_in.white_shapes(downloaded.rates), stand_in.white_stand_in(downloaded)
    rows = np.array([1930, 1950, 1960, 1970, 1980, 1984]) - 1921
    np.testing.assert_allclose(shaped.mean_age[rows], white.mean_age[rows], atol=0.025)
    assert white.sd_age[-1] == pytest.approx(5.52, abs=0.02)
    np.testing.assert_allclose(np.diff(np.log(white.rates[:, :30] / shaped.rates[:, :30]), 2), 0, atol=1e-10)


def test_the_last_years_change_at_each_age_as_the_databases_do(downloads, downloaded):
    counts = pd.read_csv(downloads[1], encoding="utf-8-sig", index_col=["age", "year"])
    database = counts["births"] / counts["women"]
    recent = downloaded.rates.between(1980)
    for age in (15, 25, 40):
        change = database[age].loc[1980:1984] / database[age][1980]
        np.testing.assert_allclose(recent.rates[:, age - 14] / recent.rates[0, age - 14], change)
    shares = united_states.thompson_tfr() / downloaded.database_tfr
    np.testing.assert_allclose(shares.dropna(), [0.9541, 0.9534, 0.9536, 0.9539], atol=0.00005)


def test_the_rule_remakes_the_shipped_summary(downloads, tmp_path):
    runpy.run_path(str(PROJECT / "scripts/papers/us_data/summarise.py"))["main"](*downloads, tmp_path / "summary.csv")
    remade = pd.read_csv(tmp_path / "summary.csv", comment="#", index_col="year")
    pd.testing.assert_frame_equal(remade, summary.shipped_summary(), atol=2e-5, rtol=0)
    assert list(remade) == ["tfr", "mean_age", "sd_age", "database_tfr"]


def test_rebuilt_rates_have_the_summarys_figures():
    figures = summary.shipped_summary()
    for measure in ("tfr", "mean_age", "sd_age"):
        np.testing.assert_allclose(getattr(ALL_WOMEN.rates, measure), figures[measure])
    years, printed = united_states.printed_schedules()
    np.testing.assert_array_equal(summary.reconstructed_all_women().rates[years - 1917], printed)


def test_heusers_table_alone_is_continued_from_the_summary(downloads, downloaded):
    alone = stand_in.load_all_women(downloads[0])
    assert alone.data == "calibrated"
    np.testing.assert_array_equal(alone.rates.between(last=1980).rates, downloaded.rates.between(last=1980).rates)
    np.testing.assert_allclose(alone.rates.sd_age, downloaded.rates.sd_age, atol=1e-5)


def test_true_rates_of_every_year_are_original(tmp_path):
    white, notes = read_true(tmp_path, TRUE.to_frame())
    np.testing.assert_allclose(white.surface.rates, TRUE.rates)
    assert (white.data, notes) == ("original", [])


def test_a_file_in_age_groups_says_that_its_single_ages_are_not_its_own(tmp_path):
    table = TRUE.to_frame()
    groups = table["age"].map(lambda age: f"{age // 5 * 5}-{age // 5 * 5 + 4}")
    grouped = table.groupby(["year", groups])["rate"].sum() / 5
    assert any("single" in note for note in read_true(tmp_path, grouped.reset_index())[1])


def test_true_rates_that_end_in_1980_are_continued_as_the_stand_in_is(tmp_path):
    white, notes = read_true(tmp_path, TRUE.between(last=1980).to_frame())
    assert white.data == "extended" and "1981-1984 are a stand-in" in white.source
    np.testing.assert_allclose(white.surface.rates[:59], TRUE.rates[:59])
    np.testing.assert_allclose(white.surface.tfr[59:], RECONSTRUCTED.tfr[59:])
    assert f"from the file's TFR of {TRUE.tfr[59]:.4f} to 1.7372" in notes[1]
    # The true rates' own pattern carries on into the added years.
    np.testing.assert_allclose(white.surface.rates[-1], TRUE.rates[-1], rtol=0.015)


@pytest.mark.parametrize(("missing", "named"), [(range(1921, 1960), "1921-1959"), ([1950, 1951], "1950-1951")])
def test_true_rates_are_taken_for_the_years_that_they_have(tmp_path, missing, named):
    table, added = TRUE.to_frame(), np.isin(TRUE.years, missing)
    white, notes = read_true(tmp_path, table[~table["year"].isin(missing)])
    assert white.data == "extended" and len(notes) == 1 and f"The rates of {named} are a stand-in" in notes[0]
    np.testing.assert_allclose(white.surface.rates[~added], TRUE.rates[~added])
    np.testing.assert_allclose(white.surface.tfr[added], RECONSTRUCTED.tfr[added])
    np.testing.assert_allclose(white.surface.rates[added], TRUE.rates[added], rtol=0.025)


@pytest.mark.parametrize("change", [lambda t: t.assign(year=t["year"] + 64), lambda t: t[t["age"].between(15, 44)]])
def test_true_rates_without_the_papers_years_or_ages_are_refused(tmp_path, change):
    with pytest.raises(InputError, match="need some of the years 1921-1984, at the ages 14-45"):
        read_true(tmp_path, change(TRUE.between(last=1950).to_frame()))
