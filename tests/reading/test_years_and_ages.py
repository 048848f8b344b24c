"""Projected years, periods, single years, and the age reached in the year."""

import datetime

import numpy as np
import pytest
from scipy.stats import norm

import fertcast
from fertcast.errors import InputError
from fertcast.rates.observed import last_observed_years, observed_rates
from fertcast.reading.reader import read_file
from offices import AGES, GROUPS, YEARS, assert_rates, group, rate, saved, tidy

ENDED = datetime.date.today().year - 1
HEADER = [f"{a}-{a + 4}" for a in GROUPS]
SCHEDULE = [group(2020, a) for a in GROUPS]


def by_year(years, label=str, name="Note", mark=lambda year: ""):
    return [["year", name, *HEADER], *([label(y), mark(y), *SCHEDULE] for y in years)]


def after(last, before, later):
    return lambda year: later if year > last else before


MARKED = {
    "none": (by_year(range(2000, 2061)), ENDED),
    "nothing projected": (by_year(range(2000, ENDED + 1), mark=after(2018, "final", "provisional")), None),
    "a column": (by_year(range(2000, 2021), name="Type", mark=after(2015, "Observed", "Projection")), 2015),
    "variants": (by_year(range(2000, 2021), name="Variant", mark=after(2015, "Estimates", "Medium")), 2015),
    "one variant throughout": (by_year(range(2000, 2061), name="Variant", mark=lambda y: "Medium"), ENDED),
    "unknown words": (by_year(range(2000, 2061), name="Aina", mark=after(ENDED - 3, "Halisi", "Makadirio")), ENDED - 3),
    "an old change of source": (by_year(range(1980, 2061), name="Aina", mark=after(1990, "Zamani", "Sasa")), ENDED),
    "starred years": (by_year(range(2000, 2061), lambda y: f"{y}{'*' * (y > ENDED - 2)}"), ENDED - 2),
    "the years' labels": (by_year(range(2000, 2021), lambda y: f"{y}{' (proj.)' * (y > 2017)}"), 2017),
    "a status": (by_year(range(2000, 2021), name="OBS_STATUS", mark=after(2016, "A", "F")), 2016),
    "a mark in the past": (by_year(range(2000, 2021), mark=lambda y: "projected" * (y == 2005)), None),
    "a title": ([["Fertility rates: estimates 2000-2019, projections 2020-2060"], *by_year(range(2000, 2061))], 2019),
    "a footnote": ([*by_year(range(2000, 2061)), [], ["Figures from 2019 are projections."]], 2018),
    "flags": ([["year", *HEADER], *([y, *(f"{own}{' f' * (y > 2020)}" for own in SCHEDULE)] for y in YEARS)], 2020),
}


@pytest.mark.parametrize("case", MARKED)
def test_the_last_observed_year(tmp_path, case):
    rows, last = MARKED[case]
    reading = read_file(saved(tmp_path, rows))
    assert reading.rates["year"].nunique() == sum(len(row) > 7 for row in rows) - 1
    assert reading.record()["last_observed"] == last_observed_years(reading.rates) == ({"all": last} if last else {})
    assert [f"taken to be {last}" in note and "`origin`" in note for note in reading.cautions] == [True] * bool(last)


@pytest.mark.filterwarnings("ignore::fertcast.DataWarning")
def test_nothing_is_forecast_from_projected_years_unless_the_origin_asks(tmp_path):
    rates = fertcast.read_rates(saved(tmp_path, MARKED["a title"][0]))
    bare = rates.drop(columns="projected")
    for frame, origin, expected in ((rates, None, 2019), (bare, None, ENDED), (rates, 2040, 2040), (rates, 2010, 2010)):
        forecasts = fertcast.forecast(frame, "freeze", origin, horizon=2)
        assert set(forecasts["origin"]) == {expected}
    assert list(rates.columns) == ["population", "year", "age", "rate", "projected"]


def test_each_population_has_its_own_last_observed_year(tmp_path):
    rows = [[*row, "forecast" if row[0] == "South" and row[1] > 2019 else "actual"] for row in tidy()[1:]]
    rates = read_file(saved(tmp_path, [[*tidy()[0], "kind"], *rows])).rates
    kept, notes = observed_rates(rates)
    assert kept.groupby("population")["year"].max().to_dict() == {"North": 2021, "South": 2019}
    assert "2019" in notes[0].message
    assert observed_rates(rates, 2020)[0].groupby("population")["year"].max().tolist() == [2021, 2020]


def test_a_file_of_projections_alone_needs_an_origin(tmp_path):
    rates = read_file(saved(tmp_path, by_year(range(ENDED + 1, ENDED + 9)))).rates
    with pytest.raises(InputError, match=r"none was observed.*`origin`"):
        observed_rates(rates)


@pytest.mark.parametrize(
    "label", [lambda y: f"{y}-{y + 5}", lambda y: f"{y}-{y + 4}", lambda y: f"{y}–{(y + 4) % 100:02}"]
)
def test_periods_are_dated_to_their_middle_years(tmp_path, label):
    reading = read_file(saved(tmp_path, [*by_year(range(1990, 2020, 5), label), ["1990-1999", "", *SCHEDULE]]))
    assert reading.rates.groupby("year")["rate"].sum().to_dict() == pytest.approx(
        dict.fromkeys(range(1992, 2020, 5), 5 * sum(SCHEDULE))
    )
    assert any("middle year" in note for note in reading.notes)


def test_surveys_of_several_years_and_of_one_make_one_series(tmp_path):
    reading = read_file(saved(tmp_path, by_year(("1996-1998", "2001-2003", "2006-2009", "2013-2015", "2014"))))
    assert reading.rates["year"].unique().tolist() == [1997, 2002, 2007, 2014]


def test_a_period_that_has_not_ended_was_not_observed(tmp_path):
    reading = read_file(saved(tmp_path, by_year((ENDED - 8, ENDED - 3), lambda y: f"{y}-{y + 4}")))
    assert reading.last_observed == {"all": ENDED - 6}


def test_a_single_year_may_stand_in_the_title_or_in_columns(tmp_path):
    rows = [["age", "rate"], *([a, rate(2019, a)] for a in AGES)]
    expected = [["all", 2019, *row] for row in rows[1:]]
    titled = read_file(saved(tmp_path, [["Fertility in 2019"], ["Updated 2024-01-05"], *rows]))
    assert titled.rates.to_numpy().tolist() == expected
    assert "2019, as its title says" in titled.cautions[0]
    stated = read_file(saved(tmp_path, rows), columns={"year": 2019, "age": "age", "value": "rate"})
    assert stated.rates.to_numpy().tolist() == expected


def curve(exact_age):
    return 1.5 * norm.pdf(exact_age, 31, 5)


def reached(name="age", title=(), label=None, footer=()):
    """The women who reach age a in the year are on average exactly a when they give birth."""
    rows = [[2020, a, round(curve(a), 7), *[label] * bool(label)] for a in range(12, 53)]
    return [*title, ["year", name, "rate", *["definition"] * bool(label)], *rows, *footer]


def mean_age(rates):
    return np.average(rates["age"] + 0.5, weights=rates["rate"])


@pytest.mark.parametrize(
    ("rows", "definition"),
    [
        (reached(label="Age reached during the year"), None),
        (reached(label="REACH"), None),
        (reached("ARDY"), None),
        (reached("Âge atteint dans l'année"), None),
        (reached("Leeftijd op 31 december"), None),
        (reached(title=[["Fruktsamhet efter moderns ålder vid årets slut"]]), None),
        (reached(footer=[[], ["The mother's age is the age reached in the year."]]), None),
        (reached(), "reached"),
    ],
)
def test_the_age_reached_is_converted_to_completed_age(tmp_path, rows, definition):
    reading = read_file(saved(tmp_path, rows), age_definition=definition)
    assert reading.rates["rate"].sum() == pytest.approx(curve(np.arange(12, 53)).sum(), abs=1e-5)
    assert mean_age(reading.rates) == pytest.approx(31, abs=0.005)
    assert reading.rates["rate"].to_numpy() == pytest.approx(curve(reading.rates["age"] + 0.5), abs=7e-4)
    assert any("converted to completed ages" in note for note in reading.notes)


@pytest.mark.parametrize(
    ("rows", "definition", "cautions"),
    [
        (reached(label="Age in completed years"), None, 0),
        (reached(footer=[[], ["The population is by age at the end of the year."]]), None, 0),
        (reached(footer=[[], ["Completed age differs from the age reached in the year."]]), None, 1),
        (reached(title=[["Fertility by age, year ended 31 December"]]), None, 0),
        (reached(footer=[[], ["Cohorts that have reached age 45 passed the peak reached in the 1960s."]]), None, 0),
        (reached(label="REACH"), "completed", 0),
    ],
)
def test_other_ages_are_left_as_they_are(tmp_path, rows, definition, cautions):
    reading = read_file(saved(tmp_path, rows), age_definition=definition)
    assert mean_age(reading.rates) == pytest.approx(31.5, abs=0.005)
    assert len(reading.cautions) == cautions


def test_the_conversion_keeps_the_births_of_the_first_and_last_ages(tmp_path):
    rows = [row for row in reached("ARDY") if row[1] not in (*range(12, 16), *range(45, 53))]
    for own in (rows, [*rows, *([2020, a, 0.001] for a in range(10, 16))]):
        assert read_file(saved(tmp_path, own)).rates["rate"].sum() == pytest.approx(sum(row[2] for row in own[1:]))


def test_a_missing_age_leaves_both_its_neighbours_missing(tmp_path):
    rates = read_file(saved(tmp_path, [row for row in reached("ARDY") if row[1] not in (30, *range(41, 53))])).rates
    assert set(rates["age"]) == set(range(11, 40)) - {29, 30}
    with pytest.raises(InputError, match="only where two follow each other"):
        read_file(saved(tmp_path, [["year", "age", "rate"], [2020, 30, 0.1]]), age_definition="reached")


def test_both_definitions_in_one_file(tmp_path):
    header, *rows = tidy()
    spliced = [[*header, "AgeDef"], *([*row, "ARDY" if row[1] == 2018 else "ACY"] for row in rows)]
    ages = read_file(saved(tmp_path, spliced)).rates.groupby("year").apply(mean_age)
    assert ages[2019] - ages[2018] == pytest.approx(0.5, abs=0.01)
    both = saved(tmp_path, [spliced[0], *([*row, own] for own in ("REACH", "COMPLET") for row in rows)])
    with pytest.raises(InputError, match='"REACH", "COMPLET"'):
        read_file(both)
    assert_rates(read_file(both, age_definition="completed"))
