"""The UN's counts of people and its projections, from the published files."""

import pandas as pd
import pytest

from fertcast import InputError
from fertcast.notes import Kind, Level
from fertcast.reading.countries import read_un_projections
from fertcast.reading.un_counts import lend_un_counts, read_un_counts


def test_the_counts_and_the_compared_totals_are_both_of_1_july(shared_data):
    countries = {"Curacao": 531, "Japan": 392, "Kosovo": 412, "Nigeria": 566}
    counts, notes = read_un_counts(shared_data / "mirror", countries)
    people = (counts["females"] + counts["males"]).groupby([counts["population"], counts["year"]]).sum()
    compared = read_un_projections(shared_data / "mirror", countries, {}).set_index(["population", "year"])
    assert not notes
    for name in countries:
        # Japan's people of 31 December differ from these by 0.3%.
        assert people[name, 2030] == pytest.approx(compared.loc[(name, 2030), "people"], rel=5e-4)


def test_a_group_that_the_un_does_not_list_is_compared_with_its_sums(shared_data):
    locations = {"Australia": 36, "New Zealand": 554, "Australia/New Zealand": 927}
    groups = {"Australia/New Zealand": ["Australia", "New Zealand"], "Mine": ["Australia/New Zealand", "Australia"]}
    compared = read_un_projections(shared_data / "mirror", locations, groups).set_index(["population", "year"])
    sums, published = (compared.loc[name, ["births", "people"]] for name in ("Mine", "Australia/New Zealand"))
    pd.testing.assert_frame_equal(sums, published, rtol=1e-4)
    assert compared.loc["Mine", "tfr"].isna().all()


def test_countries_without_counts_get_notes(tmp_path):
    counts, notes = read_un_counts(tmp_path, {"Bonaire": 535, "Japan": 392, "Kenya": 404})
    assert counts.empty and {note.kind for note in notes} == {Kind.NO_BIRTHS}
    assert [(note.population, note.level) for note in notes] == [("Bonaire", Level.INFO), ("", Level.WARNING)]
    assert '"Japan", "Kenya"' in notes[1].message and "download=true" in notes[1].message


def test_counts_are_lent_to_the_populations_that_are_countries(shared_data):
    counts, notes = lend_un_counts(shared_data / "mirror", ["DEUTW", "FRATNP"], None)
    assert set(counts["population"]) == {"FRATNP"}
    assert "the UN's for France" in notes[0].message and 'none for "DEUTW"' in notes[1].message


@pytest.mark.parametrize(
    ("populations", "message"), [(["rates"], "column `population`"), (["JPN", "Japan"], "Keep one")]
)
def test_counts_are_not_lent_where_the_country_is_unclear(tmp_path, populations, message):
    with pytest.raises(InputError, match=message):
        lend_un_counts(tmp_path, populations, None)
