"""Two simulated regions and their whole: rates, and girls and women at the end of each year."""

import numpy as np
import pandas as pd

from simulated import simulated_rates


def _country():
    rng, regions = np.random.default_rng(0), ["North", "South"]
    cells = pd.MultiIndex.from_product([regions, range(1984, 2020), range(50)], names=["population", "year", "age"])
    females = pd.DataFrame({"females": rng.normal(5000, 30, len(cells)).round()}, cells).reset_index()
    rates = simulated_rates(regions, years=(1985, 2019))
    wholes = (
        table.groupby(["year", "age"], as_index=False)[column].agg(how).assign(population="Whole")
        for table, column, how in ((rates, "rate", "mean"), (females, "females", "sum"))
    )
    return (pd.concat(parts, ignore_index=True) for parts in zip((rates, females), wholes, strict=True))


RATES, FEMALES = _country()
