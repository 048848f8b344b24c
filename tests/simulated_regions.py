"""A simulated nation whose regions differ from it in level and timing, with their girls and women."""

import numpy as np
import pandas as pd

from simulated import simulated_surface

# Each region's women at one age, its level, and how its rates lean toward older ages.
REGIONS = {"City": (20_000, 0.85, 0.03), "Coast": (9000, 1.2, -0.03), "Hills": (3000, 1.1, 0), "Isle": (300, 1, 0)}


def _nation():
    rng, base = np.random.default_rng(0), simulated_surface(years=(1985, 2019))
    cells = pd.MultiIndex.from_product([range(1984, 2020), range(50)], names=["year", "age"]).to_frame(index=False)
    rates, females = [], []
    for name, (women, level, lean) in REGIONS.items():
        births = rng.poisson(women * level * base.rates * np.exp(lean * (base.ages - 28)))
        rates.append(base.to_frame().assign(population=name, rate=births.ravel() / women))
        females.append(cells.assign(population=name, females=rng.normal(women, women / 200, len(cells)).round()))
    weights = [women for women, *_ in REGIONS.values()]
    whole = np.average([region["rate"] for region in rates], axis=0, weights=weights)
    rates.append(base.to_frame().assign(population="Nation", rate=whole))
    females.append(cells.assign(population="Nation", females=sum(region["females"] for region in females)))
    return pd.concat(rates, ignore_index=True), pd.concat(females, ignore_index=True)


RATES, FEMALES = _nation()


def points(table, measure, model=None, column="point"):
    """[year, population] of a measure without ages."""
    rows = table[(table["measure"] == measure) & (table["model"] == (model or table["model"].iloc[0]))]
    return rows.pivot(index="year", columns="population", values=column)
