"""For accuracy.py: forecasts from what each UN revision knew, beside that revision's own projection.

Both are scored against the latest revision's estimates.
"""

from pathlib import Path

import pandas as pd
from tfr_scores import (  # type: ignore[import-not-found]
    LIMITS,
    coverage,
    error,
    half_of,
    interval_score,
    print_table,
    share_inside,
)
from un_revisions import (  # type: ignore[import-not-found]
    rates_of_revision,
    read_latest_tfr,
    read_revisions,
    tfr_in_period,
)

import fertcast
from fertcast.reading.un import read_estimates
from fertcast.reading.un_places import read_places

ANNUAL_REVISION = 2022
# The last period that can be scored, 2020-2025, needs forecasts up to this year.
LAST_YEAR = 2024
PERIODS, YEARS = "2008-19", "2022"


def revision_cells(rates: pd.DataFrame, projection: pd.DataFrame, truth: pd.DataFrame, quality: str) -> pd.DataFrame:
    """A row for each country and period: our forecast, the UN's (in columns that end in _un), and the outcome."""
    forecasts = fertcast.forecast(rates, until=LAST_YEAR, data_quality=quality).query("measure == 'tfr'")
    last_tfr = rates[rates["year"] == rates["year"].max()].groupby("population")["rate"].sum()
    parts = []
    for period, theirs in projection[projection["year"] <= truth.columns.max()].groupby("period"):
        first_year = int(period[:4])
        years = range(first_year, first_year + (5 if "-" in period else 1))
        ours = forecasts[forecasts["year"].isin(years)].groupby("population")[["point", *LIMITS]].mean()
        theirs = theirs.set_index("population").rename(columns={"median": "point"})[["point", *LIMITS]]
        part = ours.join(theirs.add_suffix("_un"), how="inner")
        parts.append(part.assign(observed=tfr_in_period(truth, period), freeze=last_tfr))
    return pd.concat(parts).reset_index()


def real_time_cells(revisions: Path, mirror: Path, quality: str) -> pd.DataFrame:
    names = pd.Series(read_places(mirror).countries)
    truth = read_latest_tfr(mirror).rename(names)
    projections = read_revisions(revisions / "projections.csv.gz")
    projections["population"] = projections["country_code"].map(names)
    parts = []
    for revision, estimates in read_revisions(revisions / "estimates.csv.gz").groupby("revision"):
        projection = projections[projections["revision"] == revision]
        part = revision_cells(rates_of_revision(estimates, names), projection, truth, quality)
        parts.append(part.assign(revision=revision, revisions=YEARS if revision == ANNUAL_REVISION else PERIODS))
    cells = pd.concat(parts, ignore_index=True)
    return cells.assign(half=half_of(cells["population"], names))


def _scores(rows: pd.DataFrame) -> dict[str, object]:
    """Intervals are scored only where the UN has limits too."""
    with_limits = rows.dropna(subset="lo80_un")
    scores: dict[str, object] = {"cells": len(rows)}
    for label, suffix in (("pooled", ""), ("UN", "_un")):
        scores[f"{label}: ratio"] = f"{error(rows, 'point' + suffix) / error(rows, 'freeze'):.3f}"
        scores[f"{label}: bias"] = f"{(rows['point' + suffix] - rows['observed']).mean():+.3f}"
        scores[f"{label}: coverage"] = coverage(with_limits, suffix) if len(with_limits) else ""
        scores[f"{label}: score"] = f"{interval_score(with_limits, suffix):.3f}" if len(with_limits) else ""
    return scores


def _show_targets(cells: pd.DataFrame, mirror: Path) -> None:
    periods, years = (cells[cells["revisions"] == label] for label in (PERIODS, YEARS))
    with_limits = periods.dropna(subset="lo80_un")
    latest = fertcast.forecast(read_estimates(mirror, [148, 752]), horizon=1, data_quality="estimated")
    width = latest.query("measure == 'tfr'").set_index("population").eval("hi95 - lo95")
    # Each has its value, its lowest and highest acceptable value, and a further goal if there is one.
    # The ratio must still round to the 0.77 of release 0.2.0.
    targets = {
        "2008-19: ratio to freeze": (error(periods, "point") / error(periods, "freeze"), 0, 0.775, 0.70),
        "2008-19: inside the 80% limits": (100 * share_inside(with_limits, 80), 76, 86, None),
        "2008-19: inside the 95% limits": (100 * share_inside(with_limits, 95), 91, 100, None),
        "2008-19: interval score": (interval_score(with_limits), 0, 1.38, 1.25),
        "2022: inside the 80% limits": (100 * share_inside(years, 80), 72, 88, None),
        "2022: inside the 95% limits": (100 * share_inside(years, 95), 88, 100, None),
        "2022: interval score": (interval_score(years), 0, 0.83, 0.70),
        "Chad's 95% width for 2024": (width["Chad"], 0.6, float("inf"), None),
        "Sweden's 95% width for 2024": (width["Sweden"], 0, 0.35, None),
    }
    rows = [
        {
            "test": test,
            "value": f"{value:.3g}",
            "target": f"{lowest:g} to {highest:g}: {'met' if lowest <= value <= highest else 'MISSED'}",
            "goal": f"{goal:g}: {'met' if value <= goal else 'missed'}" if goal else "",
        }
        for test, (value, lowest, highest, goal) in targets.items()
    ]
    print_table("The targets in real time", pd.DataFrame(rows))


def show_real_time(revisions: Path, mirror: Path) -> None:
    cells = real_time_cells(revisions, mirror, "estimated")
    without_error = real_time_cells(revisions, mirror, "registered")
    parts = []
    for label, rows in cells.groupby("revisions"):
        parts += [
            (label, rows),
            *((f"{label}, {half}", of_half) for half, of_half in rows.groupby("half")),
            (f"{label}, TFR above 2.8", rows[rows["freeze"] > 2.8]),
            (f"{label}, without the starting error", without_error[without_error["revisions"] == label]),
        ]
    parts += list(cells[cells["revisions"] == PERIODS].groupby("revision"))
    table = pd.DataFrame([{"revisions": label, **_scores(rows)} for label, rows in parts])
    print_table("pooled and the UN in real time", table)
    _show_targets(cells, mirror)
