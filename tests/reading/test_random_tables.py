"""Known rates in a random mix of layouts and distractions: the result is those rates or a refusal, and no other."""

import io
import itertools
import random
from dataclasses import dataclass

import numpy as np
import pandas as pd
import pytest

from fertcast.errors import InputError
from fertcast.reading.reader import read_file
from offices import advice, as_json_stat, as_pc_axis, as_text, as_workbook, saved

# The names of: place, variant, year, age, value, TFR, births, remark, key. The last language is in no vocabulary.
LANGUAGES = (
    ("Region", "Variant", "Year", "Age", "Rate", "Total fertility rate", "Births", "Remark", "AGE_SORT"),
    ("area", "type", "time", "age group", "value", "TFR", "n", "survey name", "k"),
    ("Gebiet", "Szenario", "Jahr", "Alter", "Ziffer", "Zusammengefasste Geburtenziffer", "Anzahl", "Hinweis", "Pos"),
    ("Mkoa", "Aina", "Mwaka", "Umri", "Kiwango", "Jumla", "Idadi", "Maoni", "Mpangilio"),
)
PLACES = ("North", "Fertile Valley", "Born", "Change Islands", "Women's Bay", "Total", "Île Haute", "Marriage Hill")
VARIANTS = (("Median", "High-fertility"), ("Medium", "Constant fertility", "Low"), ("Observed", "Smoothed rate"))
REMARKS = ("", "", "Fertility survey", "Crude estimate", "Births registered late", "Rate revised", "Census of women")
SINGLE = ("{0}", "{0} years", "Y{0}", "miaka {0}")
GROUPED = ("{0}-{1}", "{0} to {1} years", "Y{0}T{1}", "{0} – {1}")


@dataclass
class Known:
    """`rates[place, year, first age]` are per woman. The rates of the first variant are the known ones."""

    rates: dict
    width: int
    variants: tuple
    columns: dict
    where: dict


def random_table(seed):
    """The rows of a table, or the dimensions and values of a cube, and what is known of it."""
    rng = random.Random(seed)
    place, variant, year, age, value, tfr, births, remark, key = rng.choice(LANGUAGES)
    places = rng.sample(PLACES, rng.randint(1, 3))
    variants = rng.choice(VARIANTS) if rng.random() < 0.25 else ("",)
    years = range(first := rng.randint(1960, 2018), first + rng.randint(3, 6))
    width, per = rng.choice((1, 5, 5)), rng.choice((1, 1000))
    wording = rng.choice(SINGLE if width == 1 else GROUPED)
    ages = {wording.format(a, a + 4): a for a in range(15, 50, width)}
    if width == 5 and rng.random() < 0.3:
        ages = {{15: rng.choice(("0-19", "Under 20")), 45: "45+"}.get(a, label): a for label, a in ages.items()}
    shapes = {p: (rng.uniform(0.07, 0.25), rng.uniform(25, 32)) for p in places}
    rates = {
        (p, y, a): round(level * rng.uniform(0.95, 1.05) * np.exp(-(((a + width / 2 - peak) / 9) ** 2)), 4)
        for p, (level, peak) in shapes.items()
        for y in years
        for a in ages.values()
    }

    def cell(p, v, y, label):
        scale = 1 + 0.2 * variants.index(v)
        if label == tfr:
            return round(scale * width * sum(rates[p, y, a] for a in ages.values()), 2)
        return round(float(rates[p, y, ages[label]]) * per * scale, 6)

    dimensions = {place: places, variant: variants, year: list(years), age: [*ages, *[tfr] * (rng.random() < 0.4)]}
    across = rng.choice(([], [], [], [year], [age], [year, age], [place]))
    down = [name for name in dimensions if name not in across and (name != variant or len(variants) > 1)]
    rng.shuffle(down)
    heads = list(itertools.product(*(dimensions[name] for name in across)))
    keys = dict(
        zip(dimensions[age], rng.choice((range(1, 99), range(990, 0, -10), rng.sample(range(99), 40))), strict=False)
    )
    notes = {(p, y): rng.choice(REMARKS) for p in places for y in years}

    extras = {}
    if rng.random() < 0.4 and age in down:
        extras[key] = lambda at: keys[at[age]]
    if rng.random() < 0.4 and {place, year} <= set(down):
        extras[remark] = lambda at: notes[at[place], at[year]]
    if rng.random() < 0.3 and not across:
        extras[births] = lambda at: round(cell(*at.values()) / per * rng.uniform(2e4, 3e4))
    if rng.random() < 0.2 and not across:
        extras["lower"] = lambda at: round(cell(*at.values()) * 0.9, 5)
        extras["upper"] = lambda at: round(cell(*at.values()) * 1.1, 5)
    if rng.random() < 0.3 and not across and tfr not in dimensions[age]:
        extras[tfr] = lambda at: cell(at[place], at[variant], at[year], tfr)
    before = [name for name in extras if rng.random() < 0.5]
    after = [name for name in extras if name not in before]

    body = []
    for labels in itertools.product(*(dimensions[name] for name in down)):
        at = {place: places[0], variant: variants[0], year: None, age: None} | dict(zip(down, labels, strict=True))
        values = [cell(*(at | dict(zip(across, head, strict=True))).values()) for head in heads]
        body.append([*labels, *(extras[name](at) for name in before), *values, *(extras[name](at) for name in after)])
    if rng.random() < 0.3:
        rng.shuffle(body)
    header = [[*[""] * len(down + before), *(head[0] for head in heads if head), *[""] * len(after)]] * (
        len(across) == 2
    )
    header += [[*down, *before, *(head[-1] if head else value for head in heads), *after]]

    columns = {"population": ["header" if across == [place] else place]}
    columns |= {part: name for part, name in (("year", year), ("age", age)) if name in down}
    columns |= {"value": value} if not across else {"value": places} if across == [place] else {}
    known = Known(rates, width, variants, columns, {variant: variants[0]} if len(variants) > 1 else {})
    return header, body, dimensions, cell, known, rng


def random_source(seed, folder):
    header, body, dimensions, cell, known, rng = random_table(seed)
    form = rng.choice(("csv", "csv", "semicolons", "xlsx", "frame", "parquet", "px", "json"))
    if form in ("px", "json"):
        known.columns = dict(zip(("population", "year", "age"), np.take(list(dimensions), [0, 2, 3]), strict=True))
        write = as_pc_axis if form == "px" else lambda *cube: as_json_stat(*cube, rng.choice((1, 2)))
        return saved(folder, write(dimensions, cell)), known
    if form in ("frame", "parquet") and len(header) == 1:
        frame = pd.DataFrame(body, columns=list(map(str, header[0])))
        if form == "frame":
            return frame, known
        frame.to_parquet(content := io.BytesIO())
        return saved(folder, content.getvalue()), known
    titles = [["Table 7: Fertility, selected years"], ["Extracted", "2024-03-05"], []][: rng.choice((0, 1, 3))]
    rows = titles + header + body + [[], ["Source: register", 2024], ["1) Provisional"]][: rng.choice((0, 3))]
    if form == "semicolons":
        rows = [[str(own).replace(".", ",") if isinstance(own, float) else own for own in row] for row in rows]
    content = as_workbook(Data=rows) if form == "xlsx" else as_text(rows, ";" if form == "semicolons" else ",")
    return saved(folder, content), known


def assert_known(reading, known):
    assert [account.unexplained for account in reading.accounts.values()] == [0]
    rates = reading.rates.assign(age=(reading.rates["age"] - 15) // known.width * known.width + 15)
    found = rates.groupby(["population", "year", "age"])["rate"].mean()
    places = {place for place, _, _ in known.rates}
    # A single place under a name that says nothing is not known to be the population.
    names = {name: min(places & set(name.split(" / ")) or places) for name in found.index.levels[0]}
    assert len(names) == len(places)
    assert found.rename(index=names, level=0).to_dict() == pytest.approx(known.rates, abs=1e-9)


def outcome(seed, folder):
    """Whether it was read at once, after pasting the lines that the refusals gave, or only by `columns`."""
    source, known = random_source(seed, folder)
    assert_known(read_file(source, columns=known.columns, where=known.where), known)
    options = {}
    for result in ("read", "advised", "advised"):
        try:
            reading = read_file(source, **options)
        except InputError as error:
            pasted = advice(error)
            # The line is an example, and which variant to take is for the user to say.
            if list(pasted.get("where", ())) == list(known.where) != []:
                assert all(f'"{variant}"' in str(error) for variant in known.variants)
                options["where"] = known.where
            elif "columns" in pasted and "columns" not in options:
                options["where"] = known.where
                options["columns"] = pasted["columns"]
            else:
                break
        else:
            assert_known(reading, known)
            return result
    return "refused"


def test_the_result_is_the_known_rates_or_a_refusal(tmp_path):
    outcomes = pd.Series([outcome(seed, tmp_path) for seed in range(100)]).value_counts(normalize=True)
    assert outcomes["read"] > 0.4
    assert outcomes["read"] + outcomes["advised"] > 0.9
