"""Invented rates, and tables of them written in the manner of many statistical offices."""

import csv
import io
import itertools
import json
import math
import re
import zipfile

import numpy as np
import openpyxl
import pytest

from fertcast.errors import InputError
from fertcast.reading.reader import read_file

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


def zipped(**members):
    content = io.BytesIO()
    with zipfile.ZipFile(content, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, data in members.items():
            archive.writestr(name, data)
    return content.getvalue()


def as_pc_axis(dimensions, value, extra=""):
    """`dimensions` map a name to its labels, and `value` takes one label of each."""

    def quoted(texts):
        return ",".join(f'"{text}"' for text in texts)

    *stub, heading = dimensions
    cells = (value(*labels) for labels in itertools.product(*dimensions.values()))
    return (
        f'CHARSET="ANSI";\n{extra}STUB={quoted(stub)};\nHEADING="{heading}";\n'
        + "".join(f'VALUES("{name}")={quoted(labels)};\n' for name, labels in dimensions.items())
        + f"DATA=\n{' '.join(quoted(['..']) if cell is None else str(cell) for cell in cells)};"
    )


def as_json_stat(dimensions, value, version=2, **extra):
    categories = {
        f"d{place}": {
            "label": name,
            "category": {
                "index": {f"c{n}": n for n in reversed(range(len(labels)))},
                "label": {f"c{n}": str(label) for n, label in enumerate(labels)},
            },
        }
        for place, (name, labels) in enumerate(dimensions.items())
    }
    shape = {"id": list(categories), "size": [len(labels) for labels in dimensions.values()]}
    values = {"value": [value(*labels) for labels in itertools.product(*dimensions.values())]} | extra
    if version == 1:
        return json.dumps({"dataset": {"dimension": categories | shape, **values}})
    return json.dumps({"version": "2.0", "class": "dataset", **shape, "dimension": categories, **values})


def advice(error, choice="?"):
    """The setting that a refusal gives to paste, with the user's choice in place of its question mark."""
    lines = re.findall(r"^  (\w+): (.*)$", str(error), re.MULTILINE)
    return {key: json.loads(value.replace('"?"', json.dumps(choice))) for key, value in lines}


def following_advice(source, refusal, choice="?", **options):
    """The reading after one refusal, which must match, and whose line is pasted."""
    with pytest.raises(InputError, match=refusal) as refused:
        read_file(source, **options)
    assert advice(refused.value)
    return read_file(source, **options | advice(refused.value, choice))


def saved(folder, content, name="download"):
    """Rows are saved as CSV. The name has no suffix, since nothing may depend on it."""
    path = folder / name
    content = content.encode() if isinstance(content, str) else content
    path.write_bytes(content if isinstance(content, bytes) else as_text(content))
    return path


def assert_rates(reading, names=PLACES, grouped=False):
    """The reading holds the invented rates, and no others, under these names, and accounts for every number."""
    assert sorted(set(reading.rates["population"])) == sorted(names)
    assert [account.unexplained for account in reading.accounts.values()] == [0] * len(reading.accounts)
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
