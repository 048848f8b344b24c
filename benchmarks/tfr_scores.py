"""For accuracy.py: forecasts scored cell by cell, on the UN's estimates and beside the peers' forecasts."""

from collections.abc import Iterable, Sequence
from pathlib import Path

import numpy as np
import pandas as pd

import fertcast

KEYS = ["population", "origin", "year"]
LIMITS = ["lo80", "hi80", "lo95", "hi95"]
VERY_LOW_TFR = 1.3
ORIGINS, EARLY_ORIGINS = range(1985, 2011, 5), range(1975, 1991, 5)
# Which years are kept, by how long before the origin they are.
THINNINGS = {"every 5th year": range(0, 75, 5), "every 10th year": range(0, 75, 10), "3 years": range(3), "1 year": [0]}


def _group_rates(table: pd.DataFrame, column: str) -> pd.DataFrame:
    groups = (table["age"].astype(int) // 5).rename("group")
    return table.groupby(["population", "year", groups])[column].mean().unstack()


def cells(rates: pd.DataFrame, origins: Iterable[int], horizon: int = 15, kept: Sequence[int] = ()) -> pd.DataFrame:
    """pooled's TFR and limits, `freeze`'s and the outcome, and both errors in the rates of five-year groups.

    Forecast and outcome come from one release of the data, so the starting level is given no error.
    """
    groups, tfr = _group_rates(rates, "rate"), rates.groupby(["population", "year"])["rate"].sum()
    parts = []
    for origin in origins:
        known = rates[(origin - rates["year"]).isin(kept)] if kept else rates
        table = fertcast.forecast(known, origin=origin, horizon=horizon, data_quality="registered")
        part = table[table["measure"] == "tfr"].set_index(["population", "year"])
        start = [(population, origin) for population, _ in part.index]
        later, forecast = groups.reindex(part.index), _group_rates(table[table["measure"] == "rate"], "point")
        errors = {"rates": later - forecast, "rates_freeze": later - groups.loc[start].to_numpy()}
        means = {name: error.abs().mean(axis=1) for name, error in errors.items()}
        parts.append(part.assign(observed=tfr.reindex(part.index), freeze=tfr[start].to_numpy(), **means))
    return pd.concat(parts).dropna(subset="observed").reset_index()


def half_of(populations: pd.Series, every_name: Iterable[str]) -> np.ndarray:
    """The countries are sorted by name and dealt alternately into the halves."""
    return np.where(populations.isin(sorted(every_name)[::2]), "tuning half", "held-out half")


def share_inside(rows: pd.DataFrame, level: int, suffix: str = "") -> float:
    return rows["observed"].between(rows[f"lo{level}{suffix}"], rows[f"hi{level}{suffix}"]).mean()


def coverage(rows: pd.DataFrame, suffix: str = "") -> str:
    levels = [level for level in (80, 95) if f"lo{level}{suffix}" in rows]
    return " / ".join(f"{100 * share_inside(rows, level, suffix):.0f}" for level in levels)


def interval_score(rows: pd.DataFrame, suffix: str = "") -> float:
    """The width of the 80% interval, plus ten times the distance by which the outcome lies outside it."""
    low, high, observed = rows[f"lo80{suffix}"], rows[f"hi80{suffix}"], rows["observed"]
    return (high - low + 10 * (observed - observed.clip(low, high)).abs()).mean()


def error(rows: pd.DataFrame, column: str) -> float:
    return (rows[column] - rows["observed"]).abs().mean()


def _scores(rows: pd.DataFrame) -> dict[str, object]:
    return {
        "forecasts": rows.groupby(["population", "origin"]).ngroups,
        "TFR ratio": f"{error(rows, 'point') / error(rows, 'freeze'):.3f}",
        "TFR bias": f"{(rows['point'] - rows['observed']).mean():+.3f}",
        "rate ratio": f"{rows['rates'].mean() / rows['rates_freeze'].mean():.3f}",
        "TFR coverage": coverage(rows),
        "80% width": f"{(rows['hi80'] - rows['lo80']).mean():.2f}",
        "TFR interval score": f"{interval_score(rows):.3f}",
    }


def print_table(title: str, table: pd.DataFrame) -> None:
    print(f"## {title}\n\n{table.to_markdown(index=False, disable_numparse=True)}\n", flush=True)


def _show(title: str, parts: Iterable[tuple[object, pd.DataFrame]]) -> None:
    print_table(title, pd.DataFrame([{"test": label, **_scores(rows)} for label, rows in parts]))


def show_world(rates: pd.DataFrame) -> None:
    near = cells(rates, ORIGINS)
    far = cells(rates, EARLY_ORIGINS, 40).query("year - origin > 15")
    for years, rows in (("1-15", near), ("16-40", far)):
        half = half_of(rows["population"], rates["population"].unique())
        levels = pd.cut(rows["freeze"], [0, 1.8, 2.8, 4.5, 10]).map("TFR in {}".format)
        parts = [("all", rows), *rows.groupby(half), *rows.groupby("origin"), *rows.groupby(levels)]
        _show(f"pooled on the UN's estimates, {years} years ahead", parts)
    thinned = ((label, cells(rates, ORIGINS, kept=kept)) for label, kept in THINNINGS.items())
    _show("pooled on thinned UN estimates, 1-15 years ahead", [("every year", near), *thinned])


def show_very_low(rates: pd.DataFrame) -> None:
    """Forecasts from every origin at which a country's TFR was very low."""
    tfr = rates.groupby(["population", "year"], as_index=False)["rate"].sum()
    very_low = tfr[(tfr["rate"] < VERY_LOW_TFR) & tfr["year"].between(1985, 2019)]
    rows = pd.concat(
        cells(rates[rates["population"].isin(countries)], [origin])
        for origin, countries in very_low.groupby("year")["population"]
    )
    late = rows[rows["origin"] >= 2010]
    halves = late.groupby(half_of(late["population"], rates["population"].unique()))
    parts = [("origins 1985-2009", rows[rows["origin"] < 2010]), ("origins 2010-19", late), *halves]
    _show(f"pooled on the UN's estimates, from TFRs below {VERY_LOW_TFR}", parts)
    met = share_inside(late, 80) >= 0.66 and share_inside(late, 95) >= 0.85
    print(f"The target for the origins 2010-19 is a coverage of 66 / 85: {'met' if met else 'MISSED'}.\n")


def _beside(name: str, theirs: pd.DataFrame, rates: pd.DataFrame) -> dict[str, object]:
    ours = pd.concat(
        cells(known, [origin])
        for origin, forecasts in theirs.groupby("origin")
        if ((known := rates[rates["population"].isin(forecasts["population"])])["year"] == origin).any()
    )
    rows = ours.merge(theirs.rename(columns=lambda column: column if column in KEYS else f"{column}_peer"), on=KEYS)
    errors = {label: error(rows, column) for label, column in (("peer", "point_peer"), ("pooled", "point"))}
    first = rows[rows["year"] - rows["origin"] <= 5]
    return {
        "peer": name,
        "forecasts": rows.groupby(["population", "origin"]).ngroups,
        "TFR MAE: peer / pooled / freeze": "{peer:.3f} / {pooled:.3f} / {:.3f}".format(error(rows, "freeze"), **errors),
        "in years 1-5": " / ".join(f"{error(first, column):.3f}" for column in ("point_peer", "point", "freeze")),
        "peer's coverage": coverage(rows, "_peer"),
        "pooled's": coverage(rows),
    }


def show_peers(folder: Path, hfd: pd.DataFrame, benchmark: pd.DataFrame) -> None:
    """bayesTFR was run on the benchmark's ages and years; the others forecast all ages."""
    runs = pd.read_csv(folder / "bayestfr.csv").groupby("run")
    rows = [_beside(f"bayesTFR, {run}", theirs, benchmark) for run, theirs in runs]
    rows.append(_beside("NeuralTFR", pd.read_csv(folder / "neuraltfr.csv"), hfd))
    rows.append(_beside("offices", pd.read_csv(folder / "official.csv"), hfd))
    print_table("Beside the peers, on the same cells", pd.DataFrame(rows))
