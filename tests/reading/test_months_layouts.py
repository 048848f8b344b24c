"""Invented births, written in random layouts, are read back exactly."""

import csv
import itertools
import random

import pandas as pd
import pytest
from babel import Locale

from fertcast.reading.months import read_months

LANGUAGES = ["en", "de", "fr", "es", "pl", "fi", "sv", "cs", "hr", "hu", "tr", "ru", "el", "ja", "ko", "vi", "lt"]
ROMAN = ["I", "II", "III", "IV", "V", "VI", "VII", "VIII", "IX", "X", "XI", "XII"]
PLACES = ["Northshire", "Mayo", "St. Anne", "SE"]


def part_labels(rng, length):
    """The labels of a year's months or quarters, without the year."""
    if length == 3:
        forms = [[form.format(n) for n in (1, 2, 3, 4)] for form in ("Q{}", "{}. Quartal", "T{}", "Quarter {}")]
        return rng.choice([*forms, ["Jan-Mar", "Apr-Jun", "Jul-Sep", "Oct-Dec"]])
    if rng.random() < 0.3:
        return rng.choice([ROMAN, *([form.format(n) for n in range(1, 13)] for form in ("{}", "{:02}", "M{:02}"))])
    names = Locale.parse(rng.choice(LANGUAGES)).months["stand-alone"][rng.choice(["wide", "abbreviated"])]
    return [names[month] for month in range(1, 13)]


def date_label(rng, length):
    """A function that gives one label for a year and the number of its month or quarter."""
    forms = ["{0}Q{1}", "{0} K{1}", "Q{1} {0}"]
    if length == 1:
        forms = ["{0}M{1:02}", "{0}-{1:02}", "{0}-{1:02}-01", "01.{1:02}.{0}", "{1}/1/{0}", "{0}{1:02}", "{0}年{1}月"]
    if rng.random() < 0.7:
        return rng.choice(forms).format
    parts = [label if len(label) > 3 or length == 1 else f" {label}" for label in part_labels(rng, length)]
    return lambda year, number: f"{year} {parts[number - 1]}"


def invented_file(seed, path):
    """Write a file, and return the table that it holds."""
    rng = random.Random(seed)
    length, size = rng.choice([1, 1, 3]), rng.choice([3, 40, 2000, 200_000])
    places = PLACES[: rng.choice([1, 1, 2, 4])]
    years, count = [2021, 2022, 2023], 12 // length
    last = rng.randint(1, count)
    births = {
        (place, year, number): round(rng.gauss(size, size**0.5 + 0.02 * size)) % (3 * size)
        for place, year, number in itertools.product(places, years, range(1, count + 1))
        if year < 2023 or number <= last
    }
    sexes = rng.choice([[""], [""], ["Male", "Female"], ["Total", "Boys", "Girls"]])
    joined, parts, date = rng.random() < 0.4, part_labels(rng, length), date_label(rng, length)
    thousands, blank, mark = rng.choice(["", " ", ",", "."]), rng.choice(["", "..", ":"]), rng.choice(["", " p", "*"])

    cells = []
    for place, year, number, sex in itertools.product(
        places, rng.choice([years, years[::-1]]), range(1, count + 1), sexes
    ):
        labels = {"Region": place} if len(places) > 1 else {}
        time = {"Year": str(year), "Month" if length == 1 else "Quarter": parts[number - 1]}
        labels |= {"Period": date(year, number)} if joined else time
        labels |= {"Sex": sex} if sex else {}
        text = blank
        if (total := births.get((place, year, number))) is not None:
            value = {"Male": total // 2, "Boys": total // 2, "Female": total - total // 2, "Girls": total - total // 2}
            text = f"{value.get(sex, total):,}".replace(",", thousands) + (mark if year == 2023 else "")
        cells.append((labels, text))

    fields = list(cells[0][0])
    across = sorted(rng.sample(fields, rng.randint(0, min(2, len(fields) - 1))), key=fields.index)
    down = [field for field in fields if field not in across]
    rows = laid_out(cells, down, across, merged=rng.random() < 0.4)
    title = rng.choice([[], [["Live births by month, 2021-2023"], []]])
    footer = rng.choice([[], [[], ["Source: the registers, 12 March 2024"], ["* provisional"]]])
    with path.open("w", newline="", encoding="utf-8") as file:
        csv.writer(file, delimiter=rng.choice(",;\t")).writerows(title + rows + footer)
    table = pd.DataFrame(
        [
            (place, year, length * (number - 1) + 1, length, float(value))
            for (place, year, number), value in births.items()
        ],
        columns=["population", "year", "month", "months", "births"],
    ).sort_values(["population", "year", "month"], ignore_index=True)
    return table if len(places) > 1 else table.drop(columns="population")


def laid_out(cells, down, across, merged):
    values = {(tuple(map(labels.get, down)), tuple(map(labels.get, across))): text for labels, text in cells}
    row_keys, column_keys = (list(dict.fromkeys(key[side] for key in values)) for side in (0, 1))

    def printed(keys):
        """A merged label stands only where it, or one before it, changes."""
        return [
            [label if not merged or key[: place + 1] != before[: place + 1] else "" for place, label in enumerate(key)]
            for before, key in zip([(), *keys], keys, strict=False)
        ]

    header = [[""] * len(down) + list(labels) for labels in zip(*printed(column_keys), strict=True)]
    header = header or [[""] * len(down) + ["Births"]]
    header[-1][: len(down)] = down
    return header + [
        labels + [values[key, column] for column in column_keys]
        for key, labels in zip(row_keys, printed(row_keys), strict=True)
    ]


@pytest.mark.parametrize("seed", [*range(40), 1103, 1146])
def test_a_random_layout_is_read_exactly(seed, tmp_path):
    expected = invented_file(seed, tmp_path / "months.csv")
    table, _ = read_months(tmp_path / "months.csv")
    pd.testing.assert_frame_equal(table, expected)
