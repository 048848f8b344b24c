"""Invented rates, and tables of them written in the manner of many statistical offices."""

import csv
import io
import math

import numpy as np
import openpyxl
import pytest

YEARS = (2018, 2019, 2020, 2021)
AGES = range(15, 50)
GROUPS = range(15, 50, 5)
PLACES = ("North", "South")


def rate(year, age, place="North"):
    """Births per woman, in whole numbers per 10,000."""
    level = 0.115 + 0.002 * (year - 2018) + 0.013 * PLACES.index(place)
    return round(level * math.exp(-(((age - 30) / 8) ** 2)), 4)


def group(year, first, place="North"):
    """The mean rate of five ages, in whole numbers per 10,000."""
    return round(sum(rate(year, age, place) for age in range(first, first + 5)) / 5, 4)


def tfr(year, place="North"):
    return round(sum(rate(year, age, place) for age in AGES), 4)


def women(year, age):
    return 10_000 * (3 + (year + age) % 4)


def births(year, age, place="North"):
    return round(rate(year, age, place) * women(year, age))


def point(value, per=1000):
    return f"{value * per:.{4 - round(math.log10(per))}f}"


def comma(value, per=1000):
    return point(value, per).replace(".", ",")


def tidy(places=PLACES):
    rows = [[place, year, age, rate(year, age, place)] for place in places for year in YEARS for age in AGES]
    return [["population", "year", "age", "rate"], *rows]


def as_text(rows, separator=",", encoding="utf-8", **options):
    text = io.StringIO()
    csv.writer(text, delimiter=separator, **options).writerows(rows)
    return text.getvalue().encode(encoding)


def as_workbook(**sheets):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
    content = io.BytesIO()
    book.save(content)
    return content.getvalue()


def saved(folder, content, name="download"):
    """Rows are saved as CSV. The name has no suffix, since nothing may depend on it."""
    path = folder / name
    content = content.encode() if isinstance(content, str) else content
    path.write_bytes(content if isinstance(content, bytes) else as_text(content))
    return path


def assert_rates(reading, names=PLACES, grouped=False):
    """The reading holds the invented rates, and no others, under the given names of North and South."""
    assert sorted(set(reading.rates["population"])) == sorted(names)
    for name, place in zip(names, PLACES, strict=False):
        own = reading.rates[reading.rates["population"] == name]
        assert list(zip(own["year"], own["age"], strict=True)) == [(y, a) for y in YEARS for a in AGES]
        read = own["rate"].to_numpy()
        if grouped:
            expected = [group(year, first, place) for year in YEARS for first in GROUPS]
            read = np.reshape(read, (-1, 5)).mean(axis=1)
        else:
            expected = [rate(year, age, place) for year in YEARS for age in AGES]
        assert read == pytest.approx(expected, abs=1e-12)
