"""Known people in a random mix of layouts and distractions: the result is those people or a refusal, and no other."""

import itertools
import json
import random

import pandas as pd
import pytest

from fertcast.errors import InputError
from fertcast.reading.counts import read_counts
from offices import advice, as_json_stat, as_pc_axis, as_text, as_workbook, saved

# The names of: place, variant, year, sex, age, value; then the labels of: females, males, everyone.
LANGUAGES = (
    ("Region", "Variant", "Year", "Sex", "Age", "Population", "Females", "Males", "Total"),
    ("geo", "projection", "time", "sex", "age", "value", "F", "M", "T"),
    ("Kreis", "Szenario", "Jahr", "Geschlecht", "Alter", "Anzahl", "weiblich", "männlich", "Insgesamt"),
    ("Provincia", "Escenario", "Periodo", "Sexo", "Edad", "Valor", "Mujeres", "Hombres", "Ambos sexos"),
    ("area", "variant", "year", "sex", "age", "count", "2", "1", "9"),
)
PLACES = ("North", "Isle of Man", "Women's Bay", "Total", "Île Haute")
DATES = {None: "{}", "start": "1 January {}", "middle": "{}-07-01", "end": "31.12.{}"}


def random_people(seed, folder):
    """A file, its people by place, sex, year and first age, and what else its user knows of it."""
    rng = random.Random(seed)
    place, variant, year, sex, age, value, female, male, everyone = rng.choice(LANGUAGES)
    places = rng.sample(PLACES, rng.randint(1, 2))
    variants = rng.choice((["Main"], ["Main"], ["High", "Main"]))
    date, width = rng.choice(list(DATES)), rng.choice((1, 5, 5))
    first_year = rng.randint(1970, 2020)
    years = {DATES[date].format(y): y for y in range(first_year, first_year + rng.randint(2, 3))}
    wording = rng.choice(("{0}", "{0} years") if width == 1 else ("{0}-{1}", "Y{0}T{1}"))
    ages = {wording.format(a, a + 4): a for a in range(0, 60, width)} | {"60+": 60}
    size = rng.choice((30, 2000, 400_000))
    people = {
        cell: round(size * width * rng.uniform(0.8, 1.2))
        for cell in itertools.product(places, (female, male), years.values(), ages.values())
    }
    sexes = [female, male, *[everyone] * (rng.random() < 0.5)]
    rng.shuffle(sexes)
    totals = rng.choice(({}, {everyone if len(everyone) > 1 else "TOTAL": 0}, {"20 and over": 20}))

    def cell(p, v, y, s, a):
        firsts = [ages[a]] if a in ages else [first for first in ages.values() if first >= totals[a]]
        count = sum(
            people[p, one, years[y], first] for one in (female, male) if s in (one, everyone) for first in firsts
        )
        return count + 11 * (v != "Main")

    dimensions = {place: places, variant: variants, year: list(years), sex: sexes, age: [*ages, *totals]}
    form = rng.choice(("csv", "semicolons", "xlsx", "frame", "px", "json-stat", "records"))
    across = rng.choice(([], [], [year], [age], [sex], [year, sex], [sex, age]))
    # Coded sexes need the name of their column.
    across = [] if form in ("frame", "records") or (sex in across and female == "2") else across
    down = [name for name in dimensions if name not in across and (name != variant or len(variants) > 1)]
    rng.shuffle(down)
    heads = list(itertools.product(*(dimensions[name] for name in across)))
    body = []
    for labels in itertools.product(*(dimensions[name] for name in down)):
        at = dict.fromkeys(dimensions, "Main") | dict(zip(down, labels, strict=True))
        body.append([*labels, *(cell(*(at | dict(zip(across, head, strict=True))).values()) for head in heads)])
    header = [[*[""] * len(down), *(head[0] for head in heads)]] if len(across) == 2 else []
    header.append([*down, *(head[-1] if head else value for head in heads)])
    rows = [["Residents by age and sex"], ["Extracted", "2024-01-01"], []][: rng.choice((0, 1, 3))] + header + body
    writers = {
        "csv": lambda: as_text(rows),
        "semicolons": lambda: as_text(rows, ";"),
        "xlsx": lambda: as_workbook(Data=rows),
        "px": lambda: as_pc_axis(dimensions, cell),
        "json-stat": lambda: as_json_stat(dimensions, cell),
        "records": lambda: json.dumps([dict(zip(header[0], row, strict=True)) for row in body]),
    }
    source = pd.DataFrame(body, columns=header[0]) if form == "frame" else saved(folder, writers[form]())
    return source, people, (female, male), width, date


def outcome(seed, folder):
    """Whether the file was read at once, or after pasting the lines that its refusals gave."""
    source, people, (female, male), width, date = random_people(seed, folder)
    given = {"file": source}
    for result in ("read", "advised", "advised"):
        try:
            table = read_counts(given, "people")[0]
        except InputError as error:
            given = advice(error).get("people", {}) | {"file": source}
            if "females" in given.get("columns", ()):
                given["columns"] |= {"females": female, "males": male}
            continue
        assert set(table.get("date", [None])) == {date}
        groups = table.assign(age=table["age"] // width * width).groupby(["population", "year", "age"])
        sums = groups[["females", "males"]].sum().set_axis([female, male], axis=1).stack()
        assert sums.reorder_levels([0, 3, 1, 2]).to_dict() == pytest.approx(people), seed
        return result
    return "refused"


def test_the_result_is_the_known_people_or_a_refusal(tmp_path):
    outcomes = pd.Series([outcome(seed, tmp_path) for seed in range(40)]).value_counts(normalize=True)
    assert outcomes["read"] > 0.4
    assert outcomes["read"] + outcomes["advised"] > 0.9
