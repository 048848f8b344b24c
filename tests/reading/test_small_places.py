"""Counts that are kept beside the rates, left out because they are zero, or hidden because they are small."""

import numpy as np
import pandas as pd
import pytest

import fertcast
from fertcast.errors import InputError
from fertcast.files.tables import write_table
from fertcast.rates.checks import checked_rates
from fertcast.rates.observed import last_observed_years
from fertcast.reading.reader import read_file

pytestmark = pytest.mark.filterwarnings("ignore::fertcast.DataWarning")
AGES, YEARS = np.arange(15, 50), np.arange(2000, 2020)
SCHEDULE = 0.12 * np.exp(-(((AGES - 29.5) / 5.3) ** 2) / 2)
KEYS = ["population", "year", "age"]


def invented(**women_at_each_age):
    rng = np.random.default_rng(1)
    table = pd.MultiIndex.from_product([sorted(women_at_each_age), YEARS, AGES], names=KEYS).to_frame(index=False)
    women = table["population"].map(women_at_each_age).astype(float)
    return table.assign(births=rng.poisson(women * SCHEDULE[table["age"] - 15]), women=women)


COUNTS = invented(City=5000, Hamlet=10, Village=40)
COMPLETE = read_file(COUNTS).rates


def read(births, **options):
    return read_file(births[[*KEYS, "births"]], exposure=COUNTS[[*KEYS, "women"]], **options)


def marked(cells, mark):
    return COUNTS.assign(births=COUNTS["births"].astype(str).mask(cells, mark))


def mean_tfrs(rates):
    return rates.groupby("population")["rate"].sum() / len(YEARS)


def test_the_counts_are_kept_and_read_back(tmp_path):
    pd.testing.assert_frame_equal(COMPLETE.drop(columns="rate"), COUNTS.astype({"births": float}))
    rates = COMPLETE.assign(projected=COMPLETE["year"] > 2017, estimated=COMPLETE["population"] == "City")
    write_table(rates, tmp_path / "rates.csv")
    pd.testing.assert_frame_equal(read_file(tmp_path / "rates.csv").rates, rates)


def test_age_groups_keep_their_births_and_their_women():
    groups = COUNTS.assign(age=COUNTS["age"] // 5 * 5).groupby(KEYS).sum()
    rates = read_file(groups.rename(lambda first: f"{first}-{first + 4}", level="age")).rates
    sums = rates.assign(age=rates["age"] // 5 * 5).groupby(KEYS)[["births", "women"]].sum()
    assert sums.to_numpy() == pytest.approx(groups.to_numpy())
    assert rates["births"].to_numpy() == pytest.approx(rates["rate"] * rates["women"], abs=1e-8)


def test_marks_and_counts_survive_concat():
    plain = COMPLETE.query("population == 'City'")[[*KEYS, "rate"]]
    hamlet = COMPLETE.query("population == 'Hamlet'").assign(projected=lambda table: table["year"] > 2015)
    rates = checked_rates(pd.concat([hamlet, plain]))
    assert last_observed_years(rates) == {"Hamlet": 2015}
    assert rates["projected"].dtype == bool
    assert rates.groupby("population")["women"].count().to_dict() == {"City": 0, "Hamlet": 700}


def test_changed_rates_win_over_their_old_births():
    rates = checked_rates(COMPLETE.assign(rate=COMPLETE["rate"] / 2))
    assert rates["births"].to_numpy() == pytest.approx(COUNTS["births"] / 2)


def test_columns_that_only_share_a_name_with_the_counts_or_marks_are_passed_over():
    rates = checked_rates(COMPLETE.assign(women=COMPLETE["women"] / 1000, estimated=0.05, projected="n/a"))
    assert list(rates) == [*KEYS, "rate"]


@pytest.mark.parametrize("form", ["no row", "-", ""])
def test_zeros_that_are_left_out_are_restored(form):
    births = COUNTS[COUNTS["births"] > 0] if form == "no row" else marked(COUNTS["births"] == 0, form)
    reading = read(births)
    pd.testing.assert_frame_equal(reading.rates, COMPLETE)
    assert "Zero was taken" in reading.cautions[0]
    assert not any(account.unexplained for account in reading.accounts.values())
    assert len(read(births, absent="missing").rates) == (COUNTS["births"] > 0).sum()


@pytest.mark.parametrize("across", KEYS)
def test_dashes_are_zero_in_any_layout(across):
    cells = marked(COUNTS["births"] == 0, "-").set_index(KEYS)["births"]
    columns = {"year": "year", "age": "age", "value": ["City", "Hamlet", "Village"]} if across == "population" else None
    reading = read_file(cells.unstack(across), exposure=COUNTS[[*KEYS, "women"]], columns=columns)
    pd.testing.assert_frame_equal(reading.rates, COMPLETE)


def test_rows_without_births_may_be_left_out_with_their_women():
    pd.testing.assert_frame_equal(read_file(COUNTS[COUNTS["births"] > 0]).rates, COMPLETE)


def test_a_birth_of_one_sex_counts_where_zeros_are_left_out():
    girls = COUNTS["births"] // 2
    by_sex = pd.concat([COUNTS.assign(sex="F", births=girls), COUNTS.assign(sex="M", births=COUNTS["births"] - girls)])
    reading = read_file(by_sex[by_sex["births"] > 0].drop(columns="women"), exposure=COUNTS[[*KEYS, "women"]])
    pd.testing.assert_frame_equal(reading.rates, COMPLETE)


def test_no_zero_is_invented_for_a_large_place_or_for_years_in_which_a_place_did_not_exist():
    gone = COUNTS.eval(
        "(population == 'Village' and (year < 2003 or year > 2016 or year == 2010)) "
        "or (population == 'City' and year == 2005 and age == 30)"
    )
    for births in (COUNTS[(COUNTS["births"] > 0) & ~gone], marked((COUNTS["births"] == 0) | gone, "-")):
        pd.testing.assert_frame_equal(read(births).rates, COMPLETE[~gone].reset_index(drop=True))
    years = read(births, absent="zero").rates.query("population == 'Village'")["year"]
    assert set(years) == set(range(2003, 2017))


def test_beside_written_zeros_an_absent_count_is_missing_unless_absent_says_otherwise():
    births = COUNTS.drop(index=730)
    assert len(read(births).rates) == len(COUNTS) - 1
    assert read(births, absent="zero").rates["births"][730] == 0


@pytest.mark.parametrize(
    ("mark", "fewest", "options"),
    [("..", 1, {"suppressed_below": 5}), ("x", 0, {"suppressed_below": 5}), ("<5", 1, {})],
)
def test_hidden_counts_are_estimated_within_their_range(mark, fewest, options):
    hidden = COUNTS["births"].between(fewest, 4)
    rates = read(marked(hidden, mark), **options).rates
    both = rates.merge(COUNTS.assign(hidden=hidden), on=KEYS, suffixes=("", "_true"))
    assert both.query("hidden")["births"].between(fewest, 4).all()
    assert both.query("not hidden").eval("births == births_true").all()
    # Where zeros are hidden too, next to nothing is known of the hamlet.
    known = ["City", "Village", *["Hamlet"] * fewest]
    assert mean_tfrs(rates)[known].to_numpy() == pytest.approx(mean_tfrs(COMPLETE)[known], rel=0.1)


def test_hidden_counts_without_their_limit_are_refused_or_warned_of():
    births = marked(COUNTS["births"].between(1, 4), "..")
    with pytest.raises(InputError, match=r'"Village".*no count from 1 to 4.*`suppressed_below`'):
        read(births)
    warned = {note.population for note in read(births, absent="missing").note_records if "hide" in note.message}
    assert warned == {"Hamlet", "Village"}


def test_a_large_count_that_is_missing_is_not_taken_for_a_hidden_one():
    missing = COUNTS.eval("population == 'City' and year == 2005 and age == 30")
    rates = read(marked(COUNTS["births"].between(1, 4) | missing, ".."), suppressed_below=5).rates
    assert rates[KEYS].to_numpy().tolist() == COUNTS.loc[~missing, KEYS].to_numpy().tolist()


def test_twins_of_the_only_woman_are_read_and_forecast():
    counts = COUNTS.copy()
    counts.loc[716, ["births", "women"]] = 2, 1
    rates = fertcast.read_rates(counts)
    assert rates["rate"][716] == 2
    assert set(fertcast.forecast(rates, "freeze", horizon=1, paths=100)["population"]) == {"City", "Hamlet", "Village"}
    with pytest.raises(InputError, match="more than one birth per woman"):
        checked_rates(rates.drop(columns="women"))


def test_an_age_without_women_keeps_its_row_and_is_named():
    counts = COUNTS.copy()
    counts.loc[716, ["births", "women"]] = 0, 0
    reading = read_file(counts)
    assert reading.rates.loc[716, ["births", "women"]].tolist() == [0, 0]
    assert reading.rates["rate"][716] == pytest.approx(COMPLETE["rate"][[715, 717]].mean())
    assert [note.population for note in reading.note_records if "no women" in note.message] == ["Hamlet"]
