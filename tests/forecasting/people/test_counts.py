import subprocess
import sys

import numpy as np
import pandas as pd
import pytest

from fertcast.errors import InputError
from fertcast.forecasting.people.age_groups import AgeSpans
from fertcast.forecasting.people.counts import population_counts
from fertcast.notes import Level
from simulated_people import counts_of, lived, messages

FEMALES = pd.DataFrame([{"year": year, "age": age, "females": 900 + age} for year in (2000, 2001) for age in range(50)])


def females_in(*populations):
    return pd.concat([FEMALES.assign(population=name) for name in populations], ignore_index=True)


def warnings_among(notes):
    return [note for note in notes if note.level == Level.WARNING]


def test_the_date_of_the_count_places_it():
    table = pd.DataFrame({"population": "A", "year": [2000, 2001, 2002], "age": 0, "females": [10.0, 20.0, 40.0]})
    means = {
        date: counts_of(table, females_date=date).observed_women("A", np.array([2001]), np.array([0])).item()
        for date in ("end", "start", "middle")
    }
    assert means == {"end": 15, "start": 30, "middle": 20}


@pytest.mark.parametrize(
    ("in_file", "females_date", "taken", "day", "warned"),
    [
        ("", None, "end", "31 December", False),
        ("", "middle", "middle", "1 July", False),
        ("-01-01", None, "start", "1 January", False),
        ("-01-01", "start", "start", "1 January", False),
        ("-01-01", "end", "start", "1 January", True),
    ],
)
def test_the_file_s_date_comes_first_and_the_date_taken_is_said(in_file, females_date, taken, day, warned):
    dated = FEMALES.assign(year=FEMALES.year.astype(str) + in_file)
    table, notes = population_counts(dated, "females", ["A"], None, females_date)
    assert counts_of(table, females_date=females_date).headcounts["A"].date == taken and day in messages(notes)
    assert bool(warnings_among(notes)) == warned


def test_counts_must_name_their_population_where_there_are_several():
    with pytest.raises(InputError, match="no population column"):
        population_counts(FEMALES, "females", ["A", "B"], None)


def test_a_population_in_only_one_of_the_files_is_named():
    _, notes = population_counts(females_in("North", "Far"), "females", ["North", "South"], None)
    without_counts, without_rates = warnings_among(notes)
    assert "South" in without_counts.message and "Far" in without_rates.message


def test_the_remedy_for_another_name_works():
    given = {"file": females_in("North", "Far"), "population": {"Far": "South"}}
    table, notes = population_counts(given, "females", ["North", "South"], None)
    assert set(table["population"]) == {"North", "South"} and not warnings_among(notes)


def test_a_total_or_group_without_counts_is_left_to_be_added_up():
    populations = ["North", "South", "Both", "Land"]
    table, notes = population_counts(females_in("North", "South"), "females", populations, "Land", groups=["Both"])
    assert set(table["population"]) == {"North", "South"}
    assert not warnings_among(notes), messages(notes)


def test_overlapping_groups_are_sums_of_spans():
    spans = AgeSpans(["0-5", 6, "3 – 17", "65+", "06"])
    assert spans.first_ages == [0, 3, 6, 7, 18, 65]
    persons = np.add.reduceat(np.ones((1, 100)), spans.first_ages, axis=1)
    measures = {name: values.item() for name, values in spans.measures(persons).items()}
    assert measures == {"people": 100, "people_0-5": 6, "people_6": 1, "people_3-17": 15, "people_65+": 35}


@pytest.mark.parametrize(
    ("group", "message"),
    [
        ("children", "no group of ages"),
        ("-5", "no group of ages"),
        ("1.5", "no group of ages"),
        ("9-6", "Write 6-9"),
        ("2030", "ages end at"),
    ],
)
def test_a_bad_age_group_is_refused(group, message):
    with pytest.raises(InputError, match=message):
        AgeSpans([group])


@pytest.mark.parametrize(("group", "remedy"), [("90+", "85+"), ("80-85", "80+"), ("85", "85+")])
def test_a_group_that_splits_the_open_age_is_refused_with_one_that_works(group, remedy):
    table = lived()[0]
    with pytest.raises(InputError) as refusal:
        counts_of(table, age_groups=(group,))
    assert f"write {remedy}." in str(refusal.value)
    assert counts_of(table, age_groups=(remedy, "80-84")).what == "people"


def test_a_hamlet_s_omitted_oldest_ages_are_empty():
    town = lived()[0]
    hamlet = town[town.age < 78].assign(population="Hamlet", females=2.0, males=1.0)
    counts = counts_of(pd.concat([town, hamlet]), age_groups=("80+",))
    assert counts.observed_by_span("Hamlet", np.array([2000])).tolist() == [[3 * 78, 0]]


def test_age_groups_are_checked_without_numpy():
    code = "import sys, fertcast.forecasting.people.age_groups; sys.exit('numpy' in sys.modules)"
    subprocess.run([sys.executable, "-c", code], check=True)
