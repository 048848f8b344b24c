"""Files of births by month as offices lay them out, their faults, and their populations. The numbers are invented."""

import json

import pandas as pd
import pytest

from fertcast.errors import InputError
from fertcast.notes import Level
from fertcast.reading.months import describe_months, population_months, read_months

# Each of these holds 510 births in December 2023, 520 in January 2024 and 480 in February.
THREE_MONTHS = [(2023, 12, 1, 510), (2024, 1, 1, 520), (2024, 2, 1, 480)]
LAYOUTS = {
    "plain": "year,month,births\n2023,12,510\n2024,1,520\n2024,2,480",
    "no header": "2023-12,510\n2024-01,520\n2024-02,480",
    "births first": "births,month,year\n510,12,2023\n520,1,2024\n480,2,2024",
    "years as headings": "Month,Births\n2023\nDecember,510\n2024\nJanuary,520\nFebruary,480",
    "years as subtotals": "Month,Births\n2023,510\nDecember,510\n2024,1000\nJanuary,520\nFebruary,480",
    "the year printed once": "Period,Number\n2023 Dec,510\n2024 Jan,520\nFeb,480",
    "a spreadsheet's dates": "Month,Births\nDec-23,510\nJan-24,520\nFeb-24,480",
    "last days": "date;n\n31/12/2023;510\n31/01/2024;520\n29/02/2024;480",
    "totals and unknown months": "Year,Total,Jan,Feb,Dec,Unknown\n2023,513,,,510,3\n2024,1000,520,480,,0",
    "other events": "Tid;Levendefødte;Dødfødte;Døde\n2023M12;510;2;700\n2024M01;520;1;710\n2024M02;480;3;690",
    "a rate beside": "Month,Births,Births per 1000,Change %\n2023-12,510,9.1,-2\n2024-01,520,9.2,1\n2024-02,480,9,3",
    "a subgroup beside": (
        "Month,Live births,Live births outside marriage\n2023-12,510,200\n2024-01,520,210\n2024-02,480,190"
    ),
    "provisional rows": "Month,Status,Births\n2023-12,final,510\n2024-01,provisional,520\n2024-02,provisional,480",
    "rolling years and deaths": "Year,Month,Period,Indicator,Data Value\n"
    + "".join(
        f"{date},{period},Number of {event},{births * factor * more}\n"
        for date, births in (("2023,December", 510), ("2024,January", 520), ("2024,February", 480))
        for period, factor in (("Monthly", 1), ("12 Month-ending", 12))
        for event, more in (("Live Births", 1), ("Deaths", 2))
    ),
    "codes around the value": (
        "REF_DATE,UOM,UOM_ID,VECTOR,COORDINATE,VALUE,STATUS,DECIMALS\n2023-12,Persons,249,v1,1.1,510,,0\n"
        "2024-01,Persons,249,v1,1.1,520,,0\n2024-02,Persons,249,v1,1.1,480,p,0"
    ),
    "packed columns": "freq,unit,month\\TIME_PERIOD\t2023 \t2024 \nA,NR,M01\t: \t520 p\nA,NR,M02\t: \t480 p\n"
    "A,NR,M12\t510 \t: \nA,NR,TOTAL\t510 \t: \nA,NR,UNK\t0 \t: ",
    "years, quarters and months": "Title,Births\n2023,510\n2024 Q1,1000\n2023 DEC,510\n2024 JAN,520\n2024 FEB,480",
    "coded sexes": "sex,period,n\n1,202312,260\n2,202312,250\n1,202401,270\n2,202401,250\n1,202402,240\n2,202402,240",
    "ages with their total": "Age,2023M12,2024M01,2024M02\n15-29,200,210,190\n30-49,310,310,290\nTotal,510,520,480",
    "a repeated row": "year,month,births\n2023,12,510\n2024,1,520\n2024,1,520\n2024,2,480",
    "in thousands": "Births (thousands)\nMonth;Births\n2023-12;0,510\n2024-01;0,520\n2024-02;0,480",
    "a dated title": "Births up to February 2024\nPeriod,Births\n2023-12,510\n2024-01,520\n2024-02,480\nOf 12.6.2024",
    "a total first": "Year,Month,Value,Note\n2023,Total,510,\n2023,Dec,510,\n2024,Jan,520,1\n2024,Feb,480,1",
    "whole numbers with a point": "year,month,births\n2023.0,12.0,510.0\n2024.0,1.0,520.0\n2024.0,2.0,480.0",
    "a spreadsheet's days": "date,births\n45261,510\n45292,520\n45323,480",
    "the year last, and a row of totals": "Jan,Feb,Dec,Year\n,,510,2023\n520,480,,2024\n520,,,Total",
    "eras": "年月,出生数\n令和5年12月,510\n令和6年1月,520\n令和6年2月,480",
}


@pytest.fixture
def file(tmp_path):
    def write(text):
        (tmp_path / "months.csv").write_text(text + "\n", encoding="utf-8")
        return tmp_path / "months.csv"

    return write


def rows(given):
    return list(read_months(given)[0].itertuples(index=False, name=None))


def warnings(notes):
    return " ".join(note.message for note in notes if note.level == Level.WARNING)


def advice(error, choice):
    """The setting that a refusal ends with, with its blank filled in."""
    line = next(line for line in str(error.value).splitlines() if line.startswith("  monthly_births: "))
    return json.loads(line.partition(": ")[2].replace("?", choice))


@pytest.mark.parametrize("layout", LAYOUTS)
def test_a_layout(layout, file):
    assert [row for row in rows(file(LAYOUTS[layout])) if row[1:3] != (3, 1)] == THREE_MONTHS


def test_a_data_frame_with_dates_and_our_own_table_are_read():
    dated = pd.DataFrame({"births": [510, 520, 480]}, pd.date_range("2023-12-01", periods=3, freq="MS", name="date"))
    assert rows(dated) == rows(dated.to_period()) == THREE_MONTHS
    own = [(2022, 1, 12, 6000), (2023, 1, 3, 1500), (2023, 4, 1, 490), (2023, 5, 1, 505)]
    assert rows(pd.DataFrame(own, columns=["year", "month", "months", "births"])) == own


def test_a_cube(file):
    dimensions = {"Kön": ["pojkar", "flickor"], "Tid": ["2023M12", "2024M01", "2024M02"]}
    cube = {
        "class": "dataset",
        "id": list(dimensions),
        "size": [2, 3],
        "dimension": {name: {"category": {"index": labels}} for name, labels in dimensions.items()},
        "value": [260, 270, 240, 250, 250, 240],
    }
    assert rows(file(json.dumps(cube))) == THREE_MONTHS


def test_a_sheet_for_each_year_and_rival_sheets(tmp_path):
    def workbook(sheets):
        with pd.ExcelWriter(tmp_path / "months.xlsx") as writer:
            for name, columns in sheets.items():
                pd.DataFrame(columns).to_excel(writer, sheet_name=name, index=False)
        return tmp_path / "months.xlsx"

    first = {"Month": ["November", "December"], "Number": [None, 510]}
    second = {"Month": ["January", "February"], "Number": [520, 480]}
    assert rows(workbook({"Notes": {"About": ["Registered births"]}, "2023": first, "2024": second})) == THREE_MONTHS
    with pytest.raises(InputError, match='"A 2024", "B 2024"') as error:
        read_months(workbook({"A 2024": second | {"Number": [1, 2]}, "B 2024": second}))
    assert rows(advice(error, "B 2024")) == THREE_MONTHS[1:]


@pytest.mark.parametrize(
    "text",
    [
        "Period,2024\nJanuary,520\nJanuary-February,1000\nJanuary-March,1530",
        "Year,I,I-II,I-III\n2024,520,1000,1530",
        "year,month,births\n2024,1,520\n2024,2,1000\n2024,3,1530",
        "Month,Births,Cumulative births\n2024-01,520,520\n2024-02,480,1000\n2024-03,530,1530",
    ],
)
def test_births_since_january_are_split_into_months(text, file):
    assert rows(file(text)) == [(2024, 1, 1, 520), (2024, 2, 1, 480), (2024, 3, 1, 530)]


@pytest.mark.parametrize("labels", ["1 2 3 4", "I II III IV", "2024-01 2024-04 2024-07 2024-10", "Mar Jun Sep Dec"])
def test_quarters(labels, file):
    text = "Year,Quarter,Births\n" + "\n".join(f"2024,{label},{900 - n}" for n, label in enumerate(labels.split()))
    assert rows(file(text)) == [(2024, 1 + 3 * n, 3, 900 - n) for n in range(4)]


def test_whole_years_count_where_there_are_no_months(file):
    assert rows(file("year,births\n2022,6100\n2023,6000")) == [(2022, 1, 12, 6100), (2023, 1, 12, 6000)]
    mixed = "Perioden,Births\n2022JJ00,6100\n2023MM01,520\n2023MM02,480\n2023JJ00,1000"
    assert rows(file(mixed)) == [(2022, 1, 12, 6100), (2023, 1, 1, 520), (2023, 2, 1, 480)]


def test_the_language_of_the_whole_file_settles_a_name(file):
    assert rows(file("Name,2024\nrujan,50\nlistopad,60"))[-1] == (2024, 10, 1, 60)
    assert rows(file("Name,2024\npaździernik,50\nlistopad,60"))[-1] == (2024, 11, 1, 60)


def test_a_hamlet_has_no_births_in_the_months_that_it_leaves_out(file):
    text = "year,month,births\n2024,1,2\n2024,2,{}\n2024,4,1\n2024,5,3"
    assert [row[3] for row in rows(file(text.format("-")))] == [2, 0, 0, 1, 3]
    table, notes = read_months(file(text.format("Suppressed")))
    assert list(table["month"]) == [1, 4, 5]
    assert "withheld" in warnings(notes)


def test_places_as_headings(file):
    text = "Births\nEast\nYear,Jan,Feb\n2024,52,48\nWest\nYear,Jan,Feb\n2024,31,29"
    assert [(row[0], row[-1]) for row in rows(file(text))] == [("East", 52), ("East", 48), ("West", 31), ("West", 29)]


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("year,month,births\n2024,1,520\n2024,2,480\n2024,2,470", "line 3 has 480 births and line 4 has 470"),
        ("date,births\n2024-01-01,17\n2024-01-02,19\n2024-02-01,18", "add up any days"),
        ("year,month,births\n2024,1,520\n2024,2,-4", 'line 3 holds "-4"'),
        ("Month,Deaths\n2024-01,520\n2024-02,480", '"Deaths"'),
        ("Deaths by month\nMonth,Number\n2024-01,520\n2024-02,480", "holds no births"),
        ("Month,Value\n2024-01,1.52\n2024-02,1.48", "not rates"),
        ("Period,Births\nYear ended March 2024,6000\nYear ended June 2024,6100", "no count of each month"),
        ("Month,Births\nJanuary,520\nFebruary,480", "give every month its year"),
        ("Month,2022/23,2023/24\nDecember,510,500\nJanuary,520,505", "no calendar years"),
        ("Month,2022,2023\nNov,510,500\nDec,512,498\nJan,520,505", "no calendar years"),
        ("Year,1,2,3,4\n2023,510,500,505,490", "months or quarters"),
        ("Age,2024M01,2024M02\n15-29,210,190\n30-49,310,290", "no total of the ages"),
        ("name,value\na,1\nb,7", "head the columns year, month and births"),
    ],
)
def test_a_refusal_names_the_file_and_the_fault(text, words, file):
    with pytest.raises(InputError, match=r"`monthly_births` cannot be read from .*months\.csv") as error:
        read_months(file(text))
    assert words in str(error.value)


def test_versions_are_listed_and_none_is_proposed(file):
    with pytest.raises(InputError, match='"Registered", "Occurred"') as error:
        read_months(file("Source,2024M01,2024M02\nRegistered,500,470\nOccurred,520,480"))
    assert rows(advice(error, "Occurred")) == THREE_MONTHS[1:]


def test_one_sex_alone_gets_a_warning(file):
    given = {"file": file("Sex,2024M01,2024M02\nMale,270,240\nFemale,250,240"), "where": {"Sex": "Female"}}
    assert "both sexes" in warnings(read_months(given)[1])


def test_columns_say_what_is_what(file):
    text = "a,b,c,d,e\n7,2024,2,480,11\n7,2024,1,520,12\n9,2024,1,31,13\n9,2024,2,29,14"
    given = {"file": file(text), "columns": {"population": "a", "year": "b", "month": "c", "value": "d"}}
    assert rows(given) == [("7", 2024, 1, 1, 520), ("7", 2024, 2, 1, 480), ("9", 2024, 1, 1, 31), ("9", 2024, 2, 1, 29)]


REGIONS = "Region,2024M01,2024M02\n01 EAST,52,48\n02 WEST,31,.."


def test_names_are_matched_and_the_total_is_the_sum_where_no_region_is_missing(file):
    table, notes = population_months(file(REGIONS), ["East", "Land", "West"], "Land")
    assert table.groupby("population")["births"].agg(list).to_dict() == {"East": [52, 48], "Land": [83], "West": [31]}
    assert not warnings(notes)
    table, _ = population_months(file(REGIONS + "\nTotal,85,80"), ["East", "Land", "West"], "Land")
    assert list(table.query("population == 'Land'")["births"]) == [85, 80]


def test_populations_in_one_file_only_are_named(file):
    table, notes = population_months(file(REGIONS), ["East", "Land", "Westshire"], "Land")
    assert set(table["population"]) == {"East"}
    assert "Westshire" in warnings(notes)
    assert "02 WEST" in warnings(notes)


def test_the_advice_on_names_works(file):
    with pytest.raises(InputError, match="02 WEST") as error:
        population_months(file(REGIONS), ["Westshire"], None)
    assert list(population_months(advice(error, "02 WEST"), ["Westshire"], None)[0]["births"]) == [31]
    with pytest.raises(InputError, match="names no population") as error:
        population_months(file(LAYOUTS["plain"]), ["East", "West"], None)
    assert set(population_months(advice(error, "West"), ["East", "West"], None)[0]["population"]) == {"West"}


def test_the_description_shows_the_months(file):
    text = " ".join(describe_months(file(LAYOUTS["plain"])).split())
    assert "2023-12 2024-02 0" in text
    assert "2024 520 480" in text


@pytest.mark.parametrize(
    ("name", "population", "year", "births", "populations"),
    [
        ("destatis_12612.csv", None, 2019, 778_090, 1),
        ("cdc_wonder_states.csv", "Utah", 2005, 51_556, 51),
        ("stff.csv", "RUS", 2020, 1_412_657, 39),
    ],
)
def test_real_downloads(name, population, year, births, populations, shared_data):
    table, _ = read_months(shared_data / "monthly" / name)
    if population:
        assert table["population"].nunique() == populations
        table = table[table["population"] == population]
    assert table.loc[table["year"] == year, "births"].sum() == births
    assert set(table["months"]) == {1}
