"""The file that `compare` names."""

import pandas as pd
import pytest

from fertcast.errors import InputError
from fertcast.reading.comparisons import combined, read_comparison
from offices import advice, as_workbook, saved

PLACES = ("Skåne", "Gotland")


def read(tmp_path, content, populations=PLACES, respell=None, **options):
    return read_comparison({"file": saved(tmp_path, content, "office.csv"), **options}, populations, respell)


def test_rows_are_matched_sorted_and_keep_their_limits(tmp_path):
    table, notes = read(
        tmp_path,
        "Population,source,year,TFR,hi95,lo95,lo80,hi80,remark\n"
        "skane,B,2040,1.7,2.2,1.2,1.4,2.0,x "
        "y\nSkåne,A,2050,1.8,,,,,\nGotland,A,2030,1.6,,,1.5,1.7,\nOslo,A,2030,1.5,,,,,\n",
    )
    assert combined([table]).to_csv(index=False).splitlines() == [
        "population,source,year,tfr,lo80,hi80,lo95,hi95",
        "Gotland,A,2030,1.6,1.5,1.7,,",
        "Skåne,A,2050,1.8,,,,",
        "Skåne,B,2040,1.7,1.4,2.0,1.2,2.2",
    ]
    assert '"remark"' in notes[0].message and '"Oslo"' in notes[1].message


def test_one_population_needs_only_years_and_tfrs(tmp_path):
    table, notes = read(tmp_path, "year,tfr,lo80,hi80\n2030,1.5,,\n", ["Kenya"])
    assert combined([table]).to_numpy().tolist() == [["Kenya", "office", 2030, 1.5]] and not notes


LAYOUTS = {
    "title and decimal commas": "Prognos 2024\n\nRegion;År;Summerad fruktsamhet\nGotland;2030;1,5\nGotland;2040;1,65\n",
    "a row of group names": ",,Period,Assumption\npopulation,note,year,tfr\nGotland,a,2030,1.5\nGotland,a,2040,1.65\n",
    "years across": "Assumed total fertility rate\nRegion,2030,2040\nGotland,1.5,1.65\n",
    "places across": "Year,Gotland,Oslo\n2030,1.5,1.1\n2040,1.65,1.2\n",
    "among other indicators": "Area,Indicator,Year,Value\nGotland,Total fertility rate,2030,1.5\n"
    "Gotland,Births,2030,520\nGotland,Total fertility rate,2040,1.65\nGotland,Births,2040,540\n",
    "periods": "population,period,tfr\nGotland,2028-2033,1.5\nGotland,2038-2043,1.65\n",
    "a workbook": as_workbook(
        Data=[["Projection"], ["County", "Year", "TFR"], ["Gotland", 2030, 1.5], ["Gotland", 2040, 1.65]]
    ),
}


@pytest.mark.parametrize("case", LAYOUTS)
def test_an_offices_layout_is_read(tmp_path, case):
    table = read(tmp_path, LAYOUTS[case])[0]
    assert table.to_numpy().tolist() == [["Gotland", "office", 2030, 1.5], ["Gotland", "office", 2040, 1.65]]


def test_limits_under_a_common_heading_are_limits(tmp_path):
    table = read(tmp_path, "Details,Values,,\nyear,tfr,lo80,hi80\n2030,1.5,1.25,1.85\n", ["Kenya"])[0]
    assert table.to_numpy().tolist() == [["Kenya", "office", 2030, 1.5, 1.25, 1.85]]


def test_three_decimals_are_no_thousands(tmp_path):
    assert read(tmp_path, "population,year,tfr\nGotland,2030,1.234\nOslo,2030,2\n")[0]["tfr"].tolist() == [1.234]


@pytest.mark.parametrize("name", ["tfr", "Value"])
def test_whole_numbers_are_tfrs_and_limits_too(tmp_path, name):
    rows = [[2030 + step, 2 + step, 1.0 + step, 3.5 + step] for step in range(3)]
    table = read(tmp_path, [["year", name, "lo80", "hi80"], *rows], ["Kenya"])[0]
    assert table[["year", "tfr", "lo80", "hi80"]].to_numpy().tolist() == rows


def test_variants_are_sources_and_the_files_own_options_choose_among_them(tmp_path):
    text = "Variant,2030,2040\nLow,1.2,1.1\nMain,1.5,1.6\n"
    assert set(read(tmp_path, text, ["Kenya"])[0]["source"]) == {"office, Low", "office, Main"}
    table = read(tmp_path, text, where={"Variant": "Main"}, population="Gotland")[0]
    assert table.to_numpy().tolist() == [["Gotland", "office", 2030, 1.5], ["Gotland", "office", 2040, 1.6]]


@pytest.mark.parametrize(
    ("content", "choice"),
    [
        ("year,tfr\n2030,1.5\n", "Gotland"),
        ("population,year,tfr\nGotlands län,2030,1.5\n", "Gotland"),
        ("population,Aina,year,tfr\nGotland,A,2030,1.5\nGotland,B,2030,1.7\n", "Aina"),
        (as_workbook(A=[["Read me"]], B=[["population", "year", "tfr"], ["Gotland", 2030, 1.5]]), "B"),
    ],
    ids=["no population", "another name", "two projections", "two sheets"],
)
def test_a_refusals_advice_works(tmp_path, content, choice):
    with pytest.raises(InputError) as refused:
        read(tmp_path, content)
    table = read_comparison(advice(refused.value, choice)["compare"], PLACES)[0]
    assert table[["population", "year", "tfr"]].iloc[0].tolist() == ["Gotland", 2030, 1.5]


def test_a_country_may_go_by_its_code_and_is_not_taken_for_its_neighbour(tmp_path):
    respell = {"562": "Niger", "Nigeria": "Nigeria"}.get
    table, notes = read(tmp_path, "population,year,tfr\n562,2050,4\nNigeria,2050,3\n", ["Niger"], respell)
    assert table[["population", "tfr"]].to_numpy().tolist() == [["Niger", 4]] and "Nigeria" in notes[0].message


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("year,tfr\n2030,1.5", "no column population"),
        ("population,year,tfr\nOslo,2030,1.5", "none of this dataset's populations"),
        ("population,year,tfr\nGotland,2030,1450", "line 2.*children per woman"),
        ("population,year,tfr\nGotland,30,1.5", "calendar year"),
        ("population,year,tfr\nGotland,2030,1.5\nGotland,2031,1.6\nGotland,32,1.6", 'line 4: "32" is no calendar year'),
        ("population,year,tfr\nGotland,2030,1.5\nGotland,2031,1.5\nGotland,2032,l.6", 'line 4 holds "l.6"'),
        ("population,year,tfr\nGotland,2030,1.5\ngotland,2030,1.6", "line 3: a second TFR"),
        ("population,year,tfr,lo80\nGotland,2030,1.5,1.2", "both limits"),
        ("population,year,tfr,lo80,hi80\nGotland,2030,1.5,1.2,", "line 2: give both limits"),
        ("population,year,tfr,lo80,hi80\nGotland,2030,1.5,1.6,1.8", "line 2: `tfr` is not between"),
        ("population,year,tfr,lo80,hi80\nGotland,2030,1.5,0.2,0.3", "line 2: `tfr` is not between"),
    ],
)
def test_faults_are_named(tmp_path, text, message):
    with pytest.raises(InputError, match=f"office.csv: .*{message}"):
        read(tmp_path, text)


def test_a_source_cannot_take_the_name_of_another(tmp_path):
    table, _ = read(tmp_path, "population,source,year,tfr\nGotland,UN,2030,1.5")
    with pytest.raises(InputError, match="'UN' is drawn already"):
        combined([table, table])


def test_the_uns_births_and_people_come_last():
    un = pd.DataFrame({"people": [9.0], "births": [1.0], "population": "EU", "source": "UN", "year": 2030, "tfr": None})
    assert list(combined([un])) == ["population", "source", "year", "tfr", "births", "people"]
