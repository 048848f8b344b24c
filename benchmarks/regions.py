"""How well regions are placed against their nation: the table of docs/regions.md.

Needs FERTCAST_DATA. Errors are mean absolute ones at ages 15-44, 1-15 years ahead, as ratios to those of freezing the
region's departure at the origin. The model for the nation is the first argument, or pooled.
"""

import os
import sys
import warnings
from dataclasses import dataclass
from pathlib import Path

import numpy as np
import pandas as pd

import fertcast
from fertcast.arrays import Floats
from fertcast.config.settings import call_settings
from fertcast.forecasting.dataset import Dataset
from fertcast.forecasting.forecast import Forecast
from fertcast.forecasting.pipeline import past_forecasts
from fertcast.forecasting.regions.geography import Geography

HORIZON = 15
AGES = np.arange(15, 45)
COVERAGE = (72, 88)


@dataclass(frozen=True)
class Case:
    """`targets` are for the ratio of TFRs and the difference of rates."""

    name: str
    file: str
    total: str
    origins: range
    targets: tuple[float, float] | None
    without: tuple[str, ...] = ()


CASES = [
    Case("Sweden's counties", "regions/sweden_counties.csv", "Sweden", range(1985, 2011, 5), (0.90, 0.85)),
    Case("Australia's states", "regions/australia_states.csv", "Australia", range(1990, 2016, 5), (1.00, 0.85)),
    Case(
        "Korea's provinces",
        "layouts/kosis_regions.csv",
        "전국",
        range(2010, 2021, 5),
        (1.10, 0.85),
        ("세종특별자치시",),
    ),
    Case("Canada's provinces", "layouts/statcan_13100418.csv", "Canada", range(2005, 2016, 5), None),
]


def _cells(table: pd.DataFrame, name: str, years: range) -> Floats:
    return table.loc[name].reindex(index=years, columns=AGES).to_numpy()


def _sums(region: Forecast, nation: Forecast, observed: pd.DataFrame) -> Floats:
    """Our error and freezing's in the ratio, the same in the rates, and the ratios inside the limits and in all."""
    origin, ages = nation.surface.origin, np.isin(nation.surface.ages, AGES)
    years = range(origin, origin + HORIZON + 1)
    own, whole = (_cells(observed, forecast.surface.population, years) for forecast in (region, nation))
    if np.isnan(own[0]).any():
        return np.zeros(6)
    ratios, gaps = own.sum(axis=1) / whole.sum(axis=1), own - whole
    points = [forecast.rates.point[:, ages] for forecast in (region, nation)]
    paths = [forecast.rates.paths[:, ages].sum(axis=1) for forecast in (region, nation)]
    low, high = np.quantile(paths[0] / paths[1], [0.1, 0.9], axis=1)
    errors = [
        points[0].sum(axis=1) / points[1].sum(axis=1) - ratios[1:],
        ratios[0] - ratios[1:],
        points[0] - points[1] - gaps[1:],
        gaps[0] - gaps[1:],
    ]
    inside = (low <= ratios[1:]) & (ratios[1:] <= high)
    return np.array([*(np.nansum(np.abs(error)) for error in errors), inside.sum(), np.isfinite(ratios[1:]).sum()])


def scores(case: Case, data: Path, model: str) -> dict[str, Floats]:
    """The two error ratios and the coverage in percent, of all regions and of every second one."""
    rates = fertcast.read_rates(data / case.file)
    rates = rates[~rates["population"].isin(case.without)]
    total = next(name for name in rates["population"].unique() if name.split(",")[0] == case.total)
    observed = rates.pivot(index=["population", "year"], columns="age", values="rate")
    dataset, settings = Dataset.of(rates, Geography(total)), call_settings({"total": total}, case.name)
    sums: dict[str, Floats] = {}
    for origin in case.origins:
        nation, *regions = (
            one
            for one in past_forecasts(dataset, dataset.histories, [model], origin, HORIZON, settings)
            if isinstance(one, Forecast)
        )
        for region in regions:
            name = region.surface.population
            sums[name] = sums.get(name, 0) + _sums(region, nation, observed)
    scored = np.array([sums[name] for name in sorted(sums) if sums[name].any()])
    parts = {"all": scored.sum(axis=0), "second": scored[1::2].sum(axis=0)}
    return {part: both[0::2] / both[1::2] * [1, 1, 100] for part, both in parts.items()}


def main(model: str = "pooled") -> None:
    if not os.environ.get("FERTCAST_DATA"):
        sys.exit(__doc__)
    warnings.simplefilter("ignore", fertcast.DataWarning)
    print(
        "| data, origins | TFR ratio | rates | inside 80% | every second region | targets | met |" + "\n|" + "---|" * 7
    )
    for case in CASES:
        found = scores(case, Path(os.environ["FERTCAST_DATA"]), model)
        ratio, rates, inside = found["all"]
        cells = [f"{case.name}, {case.origins[0]}-{case.origins[-1]}", f"{ratio:.3f}", f"{rates:.3f}", f"{inside:.1f}"]
        cells.append("{:.2f}, {:.2f}, {:.0f}".format(*found["second"]))
        if case.targets:
            met = ratio <= case.targets[0] and rates <= case.targets[1] and COVERAGE[0] <= inside <= COVERAGE[1]
            cells += ["{:.2f}, {:.2f}, {}-{}".format(*case.targets, *COVERAGE), "yes" if met else "**no**"]
        print("|", " | ".join(cells + [""] * (7 - len(cells))), "|", flush=True)


if __name__ == "__main__":
    main(*sys.argv[1:2])
