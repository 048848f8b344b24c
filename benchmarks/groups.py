"""How often a group's share of its nation's births lies inside the 80% limits: the table of docs/regions.md.

Needs FERTCAST_DATA. The forecasts run 1-15 years ahead, from the counts up to each origin.
"""

import os
import sys
import warnings
from pathlib import Path

import numpy as np
import pandas as pd

import fertcast
from fertcast.forecasting.regions.groups import smallest_members
from fertcast.reading.groups import read_groups

ORIGINS = range(1985, 2011, 5)
HORIZON = 15
TARGET = (74, 88)


def shares_inside(rates: pd.DataFrame, total: str, origin: int, **options: object) -> pd.DataFrame:
    """Whether each population's share of the births was inside its 80% limits, as [year, population]."""
    births = rates.groupby(["year", "population"])["births"].sum().unstack()
    horizon = min(HORIZON, births.index.max() - origin)
    paths = fertcast.sample_paths(rates, origin=origin, horizon=horizon, total=total, **options)  # type: ignore[arg-type]
    drawn = (
        (paths["rate"] * paths["women"]).groupby([paths["year"], paths["path"], paths["population"]]).sum().unstack()
    )
    shares = drawn.div(drawn[total], axis=0).groupby("year")
    groups = smallest_members(options["groups"], list(births), total)  # type: ignore[arg-type]
    births = births.assign(**{group: births[list(members)].sum(axis=1) for group, members in groups.items()})
    observed = births.div(births[total], axis=0).loc[origin + 1 : origin + horizon, list(drawn)]
    low, high = (shares.quantile(probability).to_numpy() for probability in (0.1, 0.9))
    return pd.DataFrame((low <= observed.to_numpy()) & (observed.to_numpy() <= high), columns=list(drawn))


def sweden(data: Path, paths: int = 500) -> dict[str, float]:
    """The coverage in percent of the groups, of every second one, and of the counties."""
    rates = fertcast.read_rates(data / "regions/sweden_counties.csv", age_definition="reached")
    groups = read_groups(data / "regions/sweden_groups.csv")
    options = {"females": data / "regions/sweden_females.csv", "groups": groups, "paths": paths}
    inside = 100 * pd.concat([shares_inside(rates, "Sweden", origin, **options) for origin in ORIGINS]).mean()
    names = sorted(groups)
    return {
        "groups": float(np.mean(inside[names])),
        "every second group": float(np.mean(inside[names[1::2]])),
        "counties": float(inside.drop([*names, "Sweden"]).mean()),
    }


def main() -> None:
    if not os.environ.get("FERTCAST_DATA"):
        sys.exit(__doc__)
    warnings.simplefilter("ignore", fertcast.DataWarning)
    coverage = sweden(Path(os.environ["FERTCAST_DATA"]))
    print(f"Shares of Sweden's births inside the 80% limits, from the origins {ORIGINS[0]}-{ORIGINS[-1]}:")
    for name, percent in coverage.items():
        print(f"  {name}: {percent:.1f}%")
    met = TARGET[0] <= coverage["groups"] <= TARGET[1]
    print(f"The target for the groups is {TARGET[0]}-{TARGET[1]}%: {'met' if met else 'missed'}.")


if __name__ == "__main__":
    main()
