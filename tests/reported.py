"""Result folders of simulated datasets, made by the library, for the tests of figures and the page."""

import pandas as pd

from fertcast.config.settings import call_settings
from fertcast.evaluation.backtest import backtest_populations
from fertcast.evaluation.revision import revise
from fertcast.evaluation.scores import best_models, with_totals
from fertcast.files.tables import RESULT_DIGITS, write_json, write_table
from fertcast.forecasting.populations import forecast_populations
from fertcast.report.digest.dataset import digest_dataset
from fertcast.report.page.build import build_page
from fertcast.report.page.provenance import provenance
from simulated import simulated_rates, simulated_surface

AWKWARD_NAMES = [
    "</script><script>document.title='changed'</script>",
    "<!--<script>",
    "<img src=x> \"double\" 'single' &amp;",
    "$x$ and $\\frac{",
    "=1+1",
    "NA",
    "007",
    "__proto__",
    "Côte d'Ivoire",
    "서울특별시",
]
TOO_SHORT = "Two years"


def awkward_rates():
    short = simulated_surface(TOO_SHORT, years=(2018, 2019)).to_frame()
    return pd.concat([simulated_rates(AWKWARD_NAMES), short], ignore_index=True)


def earlier_release(rates):
    """Without the last two years, and with the rate of 2015 at age 30 lower by 0.01."""
    previous = rates[rates["year"] < 2018].copy()
    previous.loc[(previous["year"] == 2015) & (previous["age"] == 30), "rate"] -= 0.01
    return previous


def write_results(folder, rates, models=("trend", "freeze"), previous=None, origins=(2005, 2010), **options):
    """The tables of a dataset, as the keyword arguments of `digest_dataset`."""
    data, women = options.pop("data", "original"), options.pop("women", None)
    settings = call_settings({"paths": 100, "backtest": {"horizon": options.get("horizon", 15)}, **options}, "test")
    forecasts, notes = forecast_populations(rates, models, settings, women)
    notes = sorted(("forecast", *vars(note).values()) for note in notes)
    tables = {
        "rates": rates.sort_values(["population", "year", "age"]),
        "forecasts": forecasts,
        "scores": with_totals(backtest_populations(rates, models, list(origins), settings)[0]),
        "notes": pd.DataFrame(notes, columns=["stage", "population", "model", "message"]),
    }
    if previous is not None:
        tables["revision"] = revise(previous, rates, models, settings)[0]
    for name, table in tables.items():
        write_table(table, folder / f"{name}.csv", RESULT_DIGITS)
    write_json({"data": data, "source": "Simulated for a test.", "notes": []}, folder / "reading.json")
    paths = {name: folder / f"{name}.csv" for name in tables}
    return {"name": "test", "models": list(models), "reading": folder / "reading.json", **paths}


def digest_of(folder, rates, **options):
    return digest_dataset(**write_results(folder, rates, **options))


def page_of(*digests, papers=(), **options):
    datasets = [digest.for_page() for digest in digests]
    return build_page(datasets, [], list(papers), provenance({}, [], {}), **options)


def best_model(scores, population=None):
    """The row of `best_models` for one population, or for all; None if it has no scores."""
    best = best_models(
        scores[scores["population"].isna() if population is None else scores["population"] == population]
    )
    return best.iloc[0] if len(best) else None
