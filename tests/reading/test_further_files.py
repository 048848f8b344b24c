"""Files of women and people with options of their own: their sexes, their dates, and advice that works."""

import shlex

import numpy as np
import pandas as pd
import pytest

from fertcast.cli import main
from fertcast.errors import InputError
from fertcast.notes import Level
from fertcast.reading.counts import match_populations, read_counts
from fertcast.reading.further import further_file
from fertcast.reading.groups import read_groups
from fertcast.reading.reader import read_file
from offices import advice, as_workbook, saved

YEARS, AGES = (2019, 2020, 2021), range(60)


def females(year, age):
    return 6000 + 100 * (year - 2019) + 7 * age


def males(year, age):
    return 6300 + 100 * (year - 2019) - 3 * age


CELLS = [(year, age) for year in YEARS for age in AGES]
FEMALES, MALES = ([count(*cell) for cell in CELLS] for count in (females, males))


def by_sex(female, male, name="sex"):
    rows = [[*cell, sex, count(*cell)] for cell in CELLS for sex, count in ((male, males), (female, females))]
    return [["year", "age", name, "value"], *rows]


def women(label=str, header="women", count=females):
    return [["year", "age", header], *([label(year), age, count(year, age)] for year, age in CELLS)]


def across(names, *more):
    return [["year", "age", *names], *([*cell, males(*cell), *(count(*cell) for count in more)] for cell in CELLS)]


BOTH_SEXES = {
    "Polish": by_sex("kobiety", "mężczyźni", "Płeć"),
    "initials": by_sex("K", "M"),
    "M is the women": by_sex("M", "H", "Sexo"),
    "one known word": by_sex("Nő", "Férfi", "Sex"),
    "an unknown header": by_sex("Female", "Male", "Jinsia"),
    "columns": across(["PopMale", "PopFemale", "PopTotal"], females, lambda *cell: females(*cell) + males(*cell)),
    "subgroups beside their total": across(
        ["Totale maschi", "Femmine separate", "Totale femmine"], lambda year, age: age // 3, females
    ),
    "marital status without a total": [
        ["year", "age", "sex", "value", "marital status"],
        *(
            [*row[:3], part, status]
            for row in by_sex("F", "M")[1:]
            for status, part in (("single", row[3] - 9), ("wed", 9))
        ),
    ],
    "a sheet for each": as_workbook(Males=women(header="value", count=males), Females=women(header="value")),
}


@pytest.mark.parametrize("case", BOTH_SEXES)
def test_the_sexes_are_told_apart(tmp_path, case):
    path = saved(tmp_path, BOTH_SEXES[case])
    table = read_counts(path, "people")[0]
    assert table.to_dict("list") == dict(
        zip(("year", "age"), map(list, zip(*CELLS, strict=True)), strict=True), females=FEMALES, males=MALES
    )
    pd.testing.assert_frame_equal(read_counts(path, "females")[0], table.drop(columns="males"))


@pytest.mark.parametrize("label", ["60+", "60 years and over", "Y_OPEN"])
def test_people_keep_their_open_age_group_and_no_other_total(tmp_path, label):
    more = [
        [y, age, sex, count] for y in YEARS for sex in "FM" for age, count in ((label, 90_000), ("18 and over", 4e5))
    ]
    table, notes = read_counts(saved(tmp_path, by_sex("F", "M") + more), "people")
    assert table.query("age < 60")["females"].tolist() == FEMALES
    assert table.query("age >= 60")[["age", "males"]].to_numpy().tolist() == [[60, 90_000]] * 3
    assert not [note for note in notes if note.level == Level.WARNING]
    assert "end at age 59" in str(read_counts(saved(tmp_path, by_sex("F", "M")), "people")[1])


def test_women_alone_are_not_people(tmp_path):
    with pytest.raises(InputError, match=r"`people` cannot be read.*women alone as `females`"):
        read_counts(saved(tmp_path, women()), "people")


def variants(*names):
    return [
        ["Variant", *women()[0]],
        *([name, *row[:2], row[2] + 50 * n] for n, name in enumerate(names) for row in women()[1:]),
    ]


# A file that is refused, and what the user puts in place of a question mark.
NEEDS_ADVICE = {
    "coded sexes": (by_sex(2, 1), "2"),
    "a main variant": (variants("Main", "Open doors"), None),
    "unknown variants": (variants("B", "A"), "B"),
    "sheets": (as_workbook(A=women(count=males), B=women()), "B"),
    "no header": (women()[1:], None),
}
BIRTHS = [
    ["year", "age", "births"],
    *([y, a, females(y, a) * (50 - abs(a - 30)) / 1000] for y, a in CELLS if 15 <= a < 50),
]


@pytest.mark.parametrize("case", NEEDS_ADVICE)
@pytest.mark.parametrize("key", ["women", "females", "exposure", "previous_exposure"])
def test_the_advice_names_the_files_own_key_and_leads_to_the_women(tmp_path, key, case):
    content, choice = NEEDS_ADVICE[case]
    births = saved(tmp_path, BIRTHS, "births")

    def women_aged_30(**options):
        if key.endswith("exposure"):
            table = read_file(births, exposure=options.pop(key), exposure_key=key, **options).rates
            return table.query("age == 30")["women"].tolist()
        return read_counts(options[key], key)[0].query("age == 30")[key].tolist()

    options = {key: str(saved(tmp_path, content))}
    with pytest.raises(InputError) as refused:
        women_aged_30(**options)
    assert ('"?"' in str(refused.value)) == (choice is not None)
    assert women_aged_30(**options | advice(refused.value, choice)) == [females(year, 30) for year in YEARS]


@pytest.mark.parametrize("case", NEEDS_ADVICE)
def test_the_advice_works_as_flags_of_inspect(tmp_path, capsys, case):
    content, choice = NEEDS_ADVICE[case]
    path, births = str(saved(tmp_path, content)), str(saved(tmp_path, BIRTHS, "births"))
    for command, shown in (
        ([path, "--as", "females"], "224,840 (2021)"),
        ([births, "--exposure", path], "1.4400 (2021)"),
    ):
        assert main(["inspect", *command]) == 1
        flags = capsys.readouterr().err.rpartition("or, for fertcast")[2].partition(":")[2]
        assert main(["inspect", *command, *shlex.split(flags.replace("?", str(choice)))]) == 0
        assert shown in capsys.readouterr().out


def test_coded_sexes_of_people_are_named_in_columns(tmp_path):
    path = saved(tmp_path, by_sex(2, 1))
    with pytest.raises(InputError, match='"sex" is one of "1", "2"') as refused:
        read_counts(path, "people")
    assert advice(refused.value)["people"]["columns"] == {"sex": "sex", "females": "?", "males": "?"}
    table = read_counts({"file": path, "columns": {"sex": "sex", "females": 2, "males": 1}}, "people")[0]
    assert (table["females"].tolist(), table["males"].tolist()) == (FEMALES, MALES)


def test_population_names_picks_or_renames(tmp_path):
    def names(content, population):
        return set(read_counts({"file": saved(tmp_path, content), "population": population}, "women")[0]["population"])

    two = [["region", *women()[0]], *([place, *row] for place in ("North", "Riket") for row in women()[1:])]
    assert names(women(), "Brazil") == {"Brazil"}
    assert names(two, "North") == {"North"}
    assert names(two, {"Riket": "Sweden"}) == {"North", "Sweden"}
    with pytest.raises(InputError, match='names "Sweden", but the file has "North", "Riket"'):
        names(two, "Sweden")


def test_a_total_label_or_a_countrys_code_does_not_hide_a_name():
    counts = pd.DataFrame({"population": ["Italia / Totale", "Italia / Celibe", "FIN", "CA"]})
    matched = match_populations(counts, ["Italia", "Finland", "Canada"])["population"].tolist()
    assert matched == ["Italia", "Italia / Celibe", "Finland", "CA"]


@pytest.mark.parametrize(
    ("given", "message"),
    [
        ({"path": "a.csv"}, "no option `path`"),
        ({"sheet": "A"}, "`file` is missing"),
        (3, "the file is a int"),
        ({"file": "a", "date": "July"}, "start, middle or end"),
        ({"file": "a", "columns": {"month": "M"}}, "no part called month"),
        ({"file": "a", "population": False}, "in quotes"),
    ],
)
def test_a_wrong_option_is_explained(given, message):
    with pytest.raises(InputError, match=f"In `people`, .*{message}"):
        further_file("people", given)


def titled(title):
    return [[title], *women()]


DATES = {
    "start": [
        women(lambda year: f"{year}-01-01"),
        women(lambda year: f"1 de enero de {year}"),
        women(lambda year: f"1/1/{year}"),
        women(lambda year: f"{year}Q1"),
        women(header="Women on 1 January"),
        titled("Popolazione al 1º gennaio"),
        titled("Population on January 1. Last updated 1 July 2024"),
    ],
    "middle": [
        women(lambda year: f"30.06.{year}"),
        women(lambda year: f"7/1/{year}"),
        women(lambda year: f"{year}年10月1日"),
        women(lambda year: f"{year}-01-01", "Mean population of women"),
        titled("Mid-year estimates"),
        women(lambda year: f"Mid-{year}"),
        titled("Medelfolkmängd, ålder den 31 december"),
    ],
    "end": [
        women(lambda year: f"31.12.{year}"),
        titled("Bevölkerung am 31.12."),
        titled("Ludność, stan w dniu 31 XII"),
    ],
    None: [
        women(),
        titled("Table 1.1. Women"),
        titled("Extracted on 1 January 2024"),
        titled("On 1 January and 1 July"),
    ],
}


@pytest.mark.parametrize(("date", "place"), [(date, place) for date in DATES for place in range(len(DATES[date]))])
def test_the_date_that_a_file_states_is_taken(tmp_path, date, place):
    path = saved(tmp_path, DATES[date][place])
    table, notes = read_counts(path, "females")
    assert list(table) == ["year", "age", "females", *["date"] * bool(date)] and table["females"].tolist() == FEMALES
    assert not date or (set(table["date"]) == {date} and f"the {date} of the year" in notes[-1].message)
    assert set(read_counts({"file": path, "date": "end"}, "females")[0]["date"]) == {"end"}


def test_of_several_counts_in_a_year_one_day_is_read(tmp_path):
    july = women(lambda year: f"1 July {year}", count=males)[1:]
    path = saved(tmp_path, women(lambda year: f"1 January {year}") + july)
    for options, date, counts in (({}, "start", FEMALES), ({"date": "middle"}, "middle", MALES)):
        table = read_counts({"file": path, **options}, "females")[0]
        assert (set(table["date"]), table["females"].tolist()) == ({date}, counts)


@pytest.mark.parametrize(
    ("date", "expected"),
    [
        ("middle", [females(year, 30) for year in YEARS]),
        ("start", [6260, 6360, (females(2021, 30) + females(2021, 29)) / 2]),
        ("end", [(females(2019, 31) + females(2019, 30)) / 2, 6260, 6360]),
    ],
)
def test_births_are_divided_by_the_years_mean_number_of_women(tmp_path, date, expected):
    exposure = {"file": saved(tmp_path, women()), "date": date}
    rates = read_file(saved(tmp_path, BIRTHS, "births"), exposure=exposure).rates.query("age == 30")
    assert rates["women"].tolist() == expected
    assert rates["rate"].to_numpy() == pytest.approx(np.array([females(year, 30) for year in YEARS]) * 0.05 / expected)
    assert read_counts(exposure, "women")[0].query("age == 30")["women"].tolist() == expected


def test_births_by_the_age_reached_are_divided_by_their_own_cohort(tmp_path):
    def cohort(year, age):
        return 5000 + 1000 * ((year - age) % 3)

    births = [[2020, age, cohort(2020, age) * (50 - abs(age - 30)) / 1000] for age in range(15, 50)]
    path = saved(tmp_path, [BIRTHS[0], *births], "births")
    exposure = {"file": saved(tmp_path, women(count=cohort)), "date": "end"}
    rates = read_file(path, exposure=exposure, age_definition="reached").rates.set_index("age")
    assert rates["rate"][[25, 30]].tolist() == pytest.approx([0.0455, 0.0495])
    assert rates["births"].sum() == pytest.approx(sum(row[2] for row in births))


def test_women_in_thousands_divide_births_in_persons(tmp_path):
    thousands = women(header="Women (thousands)", count=lambda *cell: females(*cell) / 1000 + 1e-7)
    apart = read_file(saved(tmp_path, BIRTHS, "births"), exposure=saved(tmp_path, thousands))
    by_cell = {(str(year), age): count for year, age, count in thousands}
    rows = [[year, age, round(births), by_cell[str(year), age]] for year, age, births in BIRTHS[1:]]
    together = read_file(saved(tmp_path, [[*BIRTHS[0], thousands[0][2]], *rows]))
    for reading in (apart, together):
        assert reading.rates.query("age == 30")["rate"].tolist() == pytest.approx([0.05] * 3, rel=0.002)


def test_each_year_has_its_own_territory(tmp_path):
    counts = {"2019": 1000, "2020-": 1000, "2020+": 3000, "2021": 3000, "2022": 3000}
    people = saved(tmp_path, [women()[0], *([year, age, counts[year]] for year in counts for age in AGES)])
    rates = read_file(saved(tmp_path, BIRTHS, "births"), exposure=people).rates
    assert rates.groupby("year")["women"].unique().map(list).to_dict() == {2019: [1000], 2020: [3000], 2021: [3000]}


def test_groups_come_from_a_mapping_or_a_file(tmp_path):
    groups = {"North": ["A", "01"], "file": ["North", "C"]}
    assert read_groups(groups) == groups
    assert read_groups(saved(tmp_path, "Our regions\nGroup;Member\nNorth;A\n;01\nfile;North\nFile;C\n")) == groups
    for text in ('"group","member"\n"North Sea","Skåne"\n', "group, member\nNorth Sea, Skåne\n"):
        assert read_groups(saved(tmp_path, text)) == {"North Sea": ["Skåne"]}
    assert read_groups(saved(tmp_path, "group,member\nZone 1,Ward 1\nZone 1,Ward 2\n")) == {
        "Zone 1": ["Ward 1", "Ward 2"]
    }
    path = saved(tmp_path, "NUTS2,County\nNorth,A\n")
    with pytest.raises(InputError, match='has "NUTS2", "County"') as refused:
        read_groups(path)
    assert advice(refused.value) == {"groups": {"file": str(path), "columns": {"group": "?", "member": "?"}}}
    assert read_groups({"file": path, "columns": {"group": "NUTS2", "member": "County"}}) == {"North": ["A"]}
    with pytest.raises(InputError, match="List its members"):
        read_groups({"North": "A"})
