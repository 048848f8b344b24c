"""For accuracy.py: forecasts scored cell by cell, on the UN's estimates and beside the peers' forecasts."""

from collections.abc import Iterable, Sequence
from pathlib import Path

import numpy as np
import pandas as pd

import fertcast

KEYS = ["population", "origin", "year"]
ORIGINS, EARLY_ORIGINS = range(1985, 2011, 5), range(1975, 1991, 5)
# Which years are kept, by how long before the origin they are.
THINNINGS = {"every 5th year": range(0, 75, 5), "every 10th year": range(0, 75, 10), "3 years": range(3), "1 year": [0]}


def _group_rates(table: pd.DataFrame, column: str) -> pd.DataFrame:
    groups = (table["age"].astype(int) // 5).rename("group")
    return table.groupby(["population", "year", groups])[column].mean().unstack()


def cells(rates: pd.DataFrame, origins: Iterable[int], horizon: int = 15, kept: Sequence[int] = ()) -> pd.DataFrame:
    """pooled's TFR and limits, `freeze`'s and the outcome, and both errors in the rates of five-year groups."""
    groups, tfr = _group_rates(rates, "rate"), rates.groupby(["population", "year"])["rate"].sum()
    parts = []
    for origin in origins:
        known = rates[(origin - rates["year"]).isin(kept)] if kept else rates
        table = fertcast.forecast(known, origin=origin, horizon=horizon)
        part = table[table["measure"] == "tfr"].set_index(["population", "year"])
        start = [(population, origin) for population, _ in part.index]
        later, forecast = groups.reindex(part.index), _group_rates(table[table["measure"] == "rate"], "point")
        errors = {"rates": later - forecast, "rates_freeze": later - groups.loc[start].to_numpy()}
        means = {name: error.abs().mean(axis=1) for name, error in errors.items()}
        parts.append(part.assign(observed=tfr.reindex(part.index), freeze=tfr[start].to_numpy(), **means))
    return pd.concat(parts).dropna(subset="observed").reset_index()


def _coverage(rows: pd.DataFrame, suffix: str = "") -> str:
    limits = [(f"lo{level}{suffix}", f"hi{level}{suffix}") for level in (80, 95)]
    inside = [rows["observed"].between(rows[low], rows[high]).mean() for low, high in limits if low in rows]
    return " / ".join(f"{100 * share:.0f}" for share in inside)


def _error(rows: pd.DataFrame, column: str) -> float:
    return (rows[column] - rows["observed"]).abs().mean()


def _scores(rows: pd.DataFrame) -> dict[str, object]:
    return {
        "forecasts": rows.groupby(["population", "origin"]).ngroups,
        "TFR ratio": f"{_error(rows, 'point') / _error(rows, 'freeze'):.3f}",
        "TFR bias": f"{(rows['point'] - rows['observed']).mean():+.3f}",
        "rate ratio": f"{rows['rates'].mean() / rows['rates_freeze'].mean():.3f}",
        "TFR coverage": _coverage(rows),
        "80% width": f"{(rows['hi80'] - rows['lo80']).mean():.2f}",
    }


def print_table(title: str, table: pd.DataFrame) -> None:
    print(f"## {title}\n\n{table.to_markdown(index=False, disable_numparse=True)}\n", flush=True)


def _show(title: str, parts: Iterable[tuple[object, pd.DataFrame]]) -> None:
    print_table(title, pd.DataFrame([{"test": label, **_scores(rows)} for label, rows in parts]))


def show_world(rates: pd.DataFrame) -> None:
    """The countries are sorted by name and dealt alternately into the halves."""
    tuning, near = sorted(rates["population"].unique())[::2], cells(rates, ORIGINS)
    far = cells(rates, EARLY_ORIGINS, 40).query("year - origin > 15")
    for years, rows in (("1-15", near), ("16-40", far)):
        half = np.where(rows["population"].isin(tuning), "tuning half", "held-out half")
        levels = pd.cut(rows["freeze"], [0, 1.8, 2.8, 4.5, 10]).map("TFR in {}".format)
        parts = [("all", rows), *rows.groupby(half), *rows.groupby("origin"), *rows.groupby(levels)]
        _show(f"pooled on the UN's estimates, {years} years ahead", parts)
    thinned = ((label, cells(rates, ORIGINS, kept=kept)) for label, kept in THINNINGS.items())
    _show("pooled on thinned UN estimates, 1-15 years ahead", [("every year", near), *thinned])


def _beside(name: str, theirs: pd.DataFrame, rates: pd.DataFrame) -> dict[str, object]:
    ours = pd.concat(
        cells(known, [origin])
        for origin, forecasts in theirs.groupby("origin")
        if ((known := rates[rates["population"].isin(forecasts["population"])])["year"] == origin).any()
    )
    rows = ours.merge(theirs.rename(columns=lambda column: column if column in KEYS else f"{column}_peer"), on=KEYS)
    errors = {label: _error(rows, column) for label, column in (("peer", "point_peer"), ("pooled", "point"))}
    first = rows[rows["year"] - rows["origin"] <= 5]
    return {
        "peer": name,
        "forecasts": rows.groupby(["population", "origin"]).ngroups,
        "TFR MAE: peer / pooled / freeze": "{peer:.3f} / {pooled:.3f} / {:.3f}".format(
            _error(rows, "freeze"), **errors
        ),
        "in years 1-5": " / ".join(f"{_error(first, column):.3f}" for column in ("point_peer", "point", "freeze")),
        "peer's coverage": _coverage(rows, "_peer"),
        "pooled's": _coverage(rows),
    }


def show_peers(folder: Path, hfd: pd.DataFrame, benchmark: pd.DataFrame) -> None:
    """bayesTFR was run on the benchmark's ages and years; the others forecast all ages."""
    runs = pd.read_csv(folder / "bayestfr.csv").groupby("run")
    rows = [_beside(f"bayesTFR, {run}", theirs, benchmark) for run, theirs in runs]
    rows.append(_beside("NeuralTFR", pd.read_csv(folder / "neuraltfr.csv"), hfd))
    rows.append(_beside("offices", pd.read_csv(folder / "official.csv"), hfd))
    print_table("Beside the peers, on the same cells", pd.DataFrame(rows))
