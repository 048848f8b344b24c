"""Invented places, whose girls and women age year by year and have births."""

import numpy as np
import pandas as pd

AGES, ALL_AGES = np.arange(15, 50), np.arange(56)
YEARS = range(1995, 2024)


def place(name, women_per_age, tfr=1.6, mean_age=30.0, years=YEARS):
    """Its births and women by year and age, and its females at the end of each year."""
    rng = np.random.default_rng(list(name.encode()))
    shares = np.exp(-(((AGES + 0.5 - mean_age) / 5.3) ** 2) / 2)
    females = {years[0] - 1: rng.poisson(women_per_age, len(ALL_AGES))}
    counts = []
    for year in years:
        before = females[year - 1]
        after = np.r_[0, rng.binomial(before[:-1], 0.96) + rng.poisson(0.04 * before.mean(), len(before) - 1)]
        women = (before + after)[AGES] / 2
        births = rng.poisson(women * tfr * shares / shares.sum())
        after[0] = rng.binomial(births.sum(), 0.488)
        females[year] = after
        counts.append(pd.DataFrame({"population": name, "year": year, "age": AGES, "births": births, "women": women}))
    rows = [
        pd.DataFrame({"population": name, "year": year, "age": ALL_AGES, "females": females[year]}) for year in females
    ]
    return pd.concat(counts), pd.concat(rows)


def added(name, places):
    return tuple(
        pd.concat(parts).groupby(["year", "age"], as_index=False).sum(numeric_only=True).assign(population=name)
        for parts in zip(*places, strict=True)
    )


def during(one_place, condition):
    return tuple(table.query(condition) for table in one_place)


def tables(places, with_counts=False):
    """The rates and the females of these places."""
    counts, females = (pd.concat(parts, ignore_index=True) for parts in zip(*places, strict=True))
    columns = ["population", "year", "age", "rate", *(["births", "women"] if with_counts else [])]
    return counts.assign(rate=counts["births"] / counts["women"])[columns].dropna(), females


DISTRICTS = {
    "A1": place("A1", 3000, 1.9, 29),
    "A2": place("A2", 6000, 1.7),
    "B1": place("B1", 9000, 1.4, 32),
    "B2": place("B2", 1500, 1.6),
}
LAND = added("Land", DISTRICTS.values())
RATES, FEMALES = tables([*DISTRICTS.values(), LAND])
GROUPS = {"A": ["A1", "A2"], "B": ["B1", "B2"], "Coast": ["A2", "B2"], "Most": ["A", "B2"]}
MEMBERS = {"A": ["A1", "A2"], "B": ["B1", "B2"], "Coast": ["A2", "B2"], "Most": ["A1", "A2", "B2"]}


def by_path(paths):
    """The TFR and the births of `sample_paths`, each as [(model, year, path), population]."""
    keys = [paths[column] for column in ("model", "year", "path", "population")]
    births = paths["rate"] * paths.get("women", np.nan)
    return tuple(values.groupby(keys, observed=True).sum().unstack() for values in (paths["rate"], births))


def notes_of(table, kind, population=None):
    notes = table.attrs["note_records"]
    return [note for note in notes if note["kind"] == kind and population in (None, note["population"])]
