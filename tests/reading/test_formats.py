"""PC-Axis, JSON-stat, Parquet and data frames."""

import bz2
import gzip
import io
import json
import lzma
import re

import numpy as np
import pandas as pd
import pytest

import fertcast
from fertcast.errors import InputError
from fertcast.reading import limits
from fertcast.reading.formats.sources import open_sheets
from fertcast.reading.reader import read_file
from offices import (
    AGES,
    PLACES,
    YEARS,
    as_json_stat,
    as_pc_axis,
    as_text,
    assert_rates,
    births,
    following_advice,
    rate,
    saved,
    tidy,
    women,
)

CUBE = {"region": PLACES, "ålder": [f"{a} år" for a in AGES], "år": YEARS}
LONG = pd.DataFrame(tidy()[1:], columns=tidy()[0])


def value(place, age, year):
    return rate(year, int(age[:2]), place)


@pytest.mark.parametrize(
    "content",
    [
        as_pc_axis(CUBE, value).encode("cp1252"),
        as_pc_axis(CUBE, value).encode("utf-16"),
        as_pc_axis(CUBE, value, 'CODEPAGE="iso-8859-15";\r\nNOTE="a; b"\r\n"=c";VALUES[en]("region")="S","N";'),
        as_pc_axis(CUBE, value).replace('"North"', '"No"\n"rth"').replace(" 0.1", ";\n0.1"),
        as_pc_axis(CUBE, value).replace(
            'VALUES("år")="2018","2019","2020","2021"', 'TIMEVAL("år")=TLIST(A1, "2018-2021")'
        ),
        as_json_stat(CUBE, value),
        as_json_stat(CUBE, value, version=1),
        gzip.compress(as_json_stat(CUBE, value, status={"3": "e"}).encode("utf-8-sig")),
        LONG.to_parquet(),
        LONG.astype({"rate": "float32", "population": "category"}).to_parquet(),
        LONG.pivot(index=["population", "year"], columns="age", values="rate").rename(columns=str).to_parquet(),
    ],
    ids=range(11),
)
def test_the_formats_give_the_same_rates(tmp_path, content):
    assert_rates(read_file(saved(tmp_path, content)))


def test_a_declared_code_page_is_used(tmp_path):
    text = as_pc_axis(CUBE, value, 'CODEPAGE="windows-1250";').replace("å", "a").replace("North", "Črna")
    assert_rates(read_file(saved(tmp_path, text.encode("cp1250"))), ("Črna", "South"))


def test_a_point_in_a_cube_is_always_the_decimal_mark(tmp_path):
    text = as_pc_axis(CUBE, lambda place, age, year: "2.125" if age < "20" else 50, 'UNITS="per 1000 women";')
    assert read_file(saved(tmp_path, text)).rates["rate"].iloc[0] == 0.002125


def test_sparse_cubes_leave_the_other_cells_missing_if_absent_says_so(tmp_path):
    rows = "".join(
        f'"{p}","{a}",{" ".join(str(rate(y, a, p)) for y in YEARS)}\n' for p in PLACES[::-1] for a in AGES[1:]
    )
    codes = ",".join(f'"{a}"' for a in AGES)
    keyed = as_pc_axis(CUBE, value, f'KEYS("region")=VALUES;KEYS("ålder")=CODES;CODES("ålder")={codes};')
    dataset = json.loads(as_json_stat(CUBE, value))
    dataset["value"] = {str(n): own for n, own in reversed(list(enumerate(dataset["value"]))) if n % 140 >= 4}
    for content in (keyed.partition("DATA=")[0] + f"DATA=\n{rows};", json.dumps(dataset)):
        assert read_file(saved(tmp_path, content), absent="missing").rates.to_numpy().tolist() == [
            row for row in tidy()[1:] if row[2] > 15
        ]


@pytest.mark.parametrize("write", [as_pc_axis, as_json_stat])
def test_births_and_women_in_a_cube(tmp_path, write):
    def count(what, place, age, year):
        return births(year, int(age[:2]), place) if what == "Födda" else women(year, int(age[:2]))

    assert_rates(read_file(saved(tmp_path, write({"innehåll": ["Födda", "Kvinnor"], **CUBE}, count))))


def test_json_stat_is_chosen_from_by_dataset_and_by_code(tmp_path):
    dataset = json.loads(as_json_stat(CUBE, value, version=1))["dataset"]
    path = saved(tmp_path, json.dumps({"first": dataset, "second": dataset}))
    assert_rates(following_advice(path, '"first", "second"', choice="first", where={"d0": "c0"}), PLACES[:1])


def huge(size):
    return {name: range(size) for name in "abcdef"}


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (as_pc_axis(huge(1), lambda *_: 1).replace('="0"', "=" + ",".join(f'"{n}"' for n in range(999))), "too large"),
        (as_json_stat(huge(1), lambda *_: 1).replace("[1, 1, 1, 1, 1, 1]", str([10**9] * 6)), "too large"),
        (as_pc_axis(CUBE, value)[:-30], r"27\d values, but its dimensions \(2, 35, 4\) call for 280"),
        (as_pc_axis(CUBE, value)[:200], "before any DATA"),
        (as_pc_axis(CUBE, lambda *_: None), "no numbers"),
        (as_json_stat(CUBE, value)[:-30], "cut off"),
        (as_json_stat(CUBE, value).replace("[2, 35, 4]", "[35, 2, 4]"), "has 2 categories, but its size is 35"),
        (as_json_stat(CUBE, value).replace('"category"', '"kind"'), "not valid JSON-stat"),
        ('{"year": 2020}', "neither a JSON-stat dataset nor a list of records"),
        (LONG.to_parquet()[:-20], "damaged Parquet"),
        (LONG.assign(more=[[1]] * len(LONG)).to_parquet(), "lists or records"),
    ],
    ids=range(11),
)
def test_a_bad_file_is_refused(tmp_path, content, message):
    with pytest.raises(InputError, match=f"download.*{message}"):
        read_file(saved(tmp_path, content))


@pytest.mark.parametrize("limit", ["ROWS", "CELLS"])
def test_the_limits_hold_for_every_format(tmp_path, monkeypatch, limit):
    monkeypatch.setattr(limits, limit, 200)
    for content in (as_pc_axis(CUBE, value), as_json_stat(CUBE, value), LONG.to_parquet(), None):
        with pytest.raises(InputError, match="too large: the limit is 200"):
            read_file(saved(tmp_path, content) if content else LONG)


FRAMES = {
    "long": LONG,
    "shuffled": LONG.sample(frac=1, random_state=1),
    "indexed": LONG.set_index(["population", "year", "age"]),
    "text": LONG.astype(str),
    "nullable": LONG.convert_dtypes(),
    "dates": LONG.assign(year=pd.to_datetime(LONG["year"].astype(str), format="%Y")),
    "ages across": LONG.pivot(index=["population", "year"], columns="age", values="rate"),
    "two header rows": LONG.pivot(index="age", columns=["population", "year"], values="rate"),
    "unnamed axes": LONG.pivot(index="age", columns=["population", "year"], values="rate").rename_axis(None),
    "read without a header": pd.read_csv(io.BytesIO(as_text([["Title", "", "", ""], *tidy()])), header=None),
    "read with its title as header": pd.read_csv(io.BytesIO(as_text([["Title", "", "", ""], *tidy()]))),
}


@pytest.mark.parametrize("case", FRAMES)
def test_a_data_frame_is_read_like_a_file(case):
    before = FRAMES[case].copy()
    assert_rates(read_file(FRAMES[case]))
    pd.testing.assert_frame_equal(FRAMES[case], before)


def test_a_fault_in_a_data_frame_is_named_by_its_row():
    with pytest.raises(InputError, match=r'the data frame: .*row 17 holds "-1"'):
        fertcast.read_rates(LONG.assign(rate=np.where(LONG.index == 17, -1, LONG["rate"])).iloc[::-1])
    for source, message in ((LONG.iloc[:0], "empty"), (LONG["rate"], "not Series")):
        with pytest.raises(InputError, match=message):
            fertcast.read_rates(source)


@pytest.mark.parametrize(
    ("name", "size", "checksum"),
    [
        ("1001.px", 504, 71564.68),
        ("14001.px", 8064, 90834116.0),
        ("27067.px", 812, 795473.368),
        ("ons.json", 261, 42924390.0),
        ("px-x-0602000000_107.px", 60800, 179266151.3419),
        ("statswe.json", 1120, 2634869.0),
        ("surs_tfr.px", 4473, 5316938.95),
    ],
)
def test_published_cubes_are_decoded_as_pyaxis_and_pyjstat_do(shared_data, name, size, checksum):
    """The checksums are from those libraries' tables: each value times the length of its labels."""
    grid = open_sheets(shared_data / "formats" / name)[0].load()
    named = [own for own in grid.cube.dimensions if not re.search(" code$|^unit$|^status$", own.names[0])]
    lengths = sum(np.array(list(map(len, own.labels)))[own.codes] for own in named)
    assert len(grid.codes) == size
    assert np.nansum(grid.values[grid.codes[:, 0]] * lengths) == pytest.approx(checksum, rel=1e-9)


RECORDS = [dict(zip(tidy()[0], row, strict=True)) for row in tidy()[1:]]


def as_stata(version):
    frame = pd.DataFrame(RECORDS).astype({"population": "category"})
    frame.to_stata(content := io.BytesIO(), write_index=False, version=version)
    return content.getvalue()


MORE_FORMATS = {
    "old Stata": lambda: as_stata(114),
    "new Stata": lambda: as_stata(118),
    "JSON records": lambda: json.dumps(RECORDS),
    "JSON records in an envelope": lambda: json.dumps({"count": 280, "result": {"data": RECORDS}}),
    "JSON records after a page's details": lambda: json.dumps([{"page": 1}, RECORDS]),
    "JSON Lines": lambda: "\n".join(map(json.dumps, RECORDS)),
    "bzip2": lambda: bz2.compress(as_text(tidy())),
    "xz": lambda: lzma.compress(as_text(tidy())),
    "PC-Axis with another keyword first": lambda: as_pc_axis(CUBE, value).replace('CHARSET="ANSI"', "COPYRIGHT=YES"),
    "a title as wide as the table": lambda: (
        "Norland, rates for 2018-2021\n\n" + pd.DataFrame(RECORDS).to_string(index=False)
    ),
}


@pytest.mark.parametrize("case", MORE_FORMATS)
def test_more_formats(tmp_path, case):
    assert_rates(read_file(saved(tmp_path, MORE_FORMATS[case]())))


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (bz2.compress(b"RDX3\nX\n"), "data file of R.*write.csv"),
        (b"r\x02\x01\x00\x04", "Stata file that cannot be read"),
    ],
)
def test_a_statistical_packages_file_that_is_not_read_is_named(tmp_path, content, message):
    with pytest.raises(InputError, match=message):
        read_file(saved(tmp_path, content))


def test_datasets_of_one_label_are_a_choice(tmp_path):
    items = [json.loads(as_json_stat(CUBE, count, label="Rates")) for count in (value, lambda *cell: value(*cell) / 2)]
    path = saved(tmp_path, json.dumps({"class": "collection", "link": {"item": items}}))
    assert_rates(following_advice(path, r'"Rates \(1\)", "Rates \(2\)"', choice="Rates (1)"))


def test_in_pc_axis_a_dash_and_an_omitted_row_are_zero_while_the_place_exists(tmp_path):
    rows = {(place, age): [rate(year, age, place) for year in YEARS] for place in PLACES for age in AGES if age != 48}
    rows["North", 16][1:3] = '"-"', '".."'
    for age in set(AGES) - {48}:
        rows["South", age][0] = '"-"'
    head = as_pc_axis(
        {"region": PLACES, "age": AGES, "year": YEARS}, lambda *_: 0, 'KEYS("region")=VALUES;KEYS("age")=VALUES;'
    )
    data = "\n".join(f'"{place}","{age}",{" ".join(map(str, values))}' for (place, age), values in rows.items())
    rates = read_file(saved(tmp_path, f"{head.partition('DATA')[0]}DATA=\n{data};")).rates
    rates = rates.set_index(["population", "age", "year"])["rate"].sort_index()
    assert rates["North", 16].to_dict() == {2018: rate(2018, 16), 2019: 0, 2021: rate(2021, 16)}
    assert rates["South", 48].to_dict() == {2019: 0, 2020: 0, 2021: 0}
