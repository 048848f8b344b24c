"""The file that `compare` names."""

import pytest

from fertcast.errors import InputError
from fertcast.reading.comparisons import combined, read_comparison


def read(tmp_path, text, populations=("Skåne", "Gotland"), **options):
    (tmp_path / "office.csv").write_text(text, encoding="utf-8")
    return read_comparison(tmp_path / "office.csv", populations, **options)


def test_rows_are_matched_sorted_and_keep_their_limits(tmp_path):
    table, notes = read(
        tmp_path,
        "Population,source,year,TFR,hi95,lo95,lo80,hi80,remark\n"
        "skane,B,2040,1.7,2.2,1.2,1.4,2.0,x\nSkåne,A,2050,1.8,,,,,\nGotland,A,2030,1.6,,,1.5,1.7,\nOslo,A,2030,1.5,,,,,\n",
    )
    assert combined([table]).to_csv(index=False).splitlines() == [
        "population,source,year,tfr,lo80,hi80,lo95,hi95",
        "Gotland,A,2030,1.6,1.5,1.7,,",
        "Skåne,A,2050,1.8,,,,",
        "Skåne,B,2040,1.7,1.4,2.0,1.2,2.2",
    ]
    assert "'Oslo'" in notes[0] and "'remark'" in notes[1]


def test_one_population_needs_only_years_and_tfrs(tmp_path):
    table, notes = read(tmp_path, "year,tfr,lo80,hi80\n2030,1.5,,\n", ["Kenya"])
    assert combined([table]).to_numpy().tolist() == [["Kenya", "office", 2030, 1.5]] and not notes


def test_a_country_may_go_by_its_code_and_is_not_taken_for_its_neighbour(tmp_path):
    respell = {"NER": "Niger", "Nigeria": "Nigeria"}.get
    table, notes = read(tmp_path, "population,year,tfr\nNER,2050,4\nNigeria,2050,3\n", ["Niger"], respell=respell)
    assert table[["population", "tfr"]].to_numpy().tolist() == [["Niger", 4]] and "Nigeria" in notes[0]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("year,tfr\n2030,1.5", "no column population"),
        ("population,year,tfr\nOslo,2030,1.5", "none of this dataset's populations"),
        ("population,year,tfr\nGotland,2030,1500", "(?s)line 2.*children per woman"),
        ("population,year,tfr\nGotland,30,1.5", "(?s)line 2.*calendar year"),
        ("population,year,tfr\nGotland,2030-2035,1.5", "(?s)line 2.*whole number"),
        ("population,year,tfr\nGotland,2030,1.5\ngotland,2030,1.6", "line 3: a second TFR"),
        ("population,year,tfr,lo80\nGotland,2030,1.5,1.2", "both limits"),
        ("population,year,tfr,lo80,hi80\nGotland,2030,1.5,1.2,", "line 2: `hi80`"),
        ("population,year,tfr,lo80,hi80\nGotland,2030,1.5,1.6,1.8", "line 2: `tfr` is not between"),
        ("population,year,tfr,lo80,hi80\nGotland,2030,1.5,0.2,0.3", "line 2: `tfr` is not between"),
    ],
)
def test_faults_are_named(tmp_path, text, message):
    with pytest.raises(InputError, match=message):
        read(tmp_path, text)


def test_a_source_cannot_take_the_name_of_another(tmp_path):
    table, _ = read(tmp_path, "population,source,year,tfr\nGotland,UN,2030,1.5")
    with pytest.raises(InputError, match="'UN' is drawn already"):
        combined([table, table])
