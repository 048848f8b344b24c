"""Result folders of simulated datasets, made by the library, for the tests of figures and the page."""

import base64
import json
import zlib

import pandas as pd

from fertcast.config.settings import call_settings
from fertcast.evaluation.backtest import backtest_populations
from fertcast.evaluation.revision import revise
from fertcast.evaluation.scores import with_totals
from fertcast.files.tables import RESULT_DIGITS, write_json, write_table
from fertcast.forecasting.output.storage import notes_table
from fertcast.forecasting.people.counts import Counts
from fertcast.forecasting.pipeline import forecast_populations
from fertcast.notes import Kind, Note, in_order
from fertcast.report.digest.dataset import digest_dataset
from fertcast.report.digest.page_share import page_share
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


def projections(population, source="The <i>office</i>"):
    """Others' projections: one with limits in every year, and one without for every fifth year."""
    years = range(2018, 2041)
    yearly = pd.DataFrame({"source": source, "year": years, "tfr": 1.5, "lo80": 1.25, "hi80": 1.75})
    sparse = pd.DataFrame({"source": "_Sparse", "year": years[2::5], "tfr": 2.5})
    return pd.concat([yearly, sparse]).assign(population=population)


def regional_options():
    """A total that is not first by name, with births, an assumption and its variants, and a warning on one region."""
    rates = simulated_rates(["East", "Whole", "<b>West</b>"], years=(1990, 2019))
    women = simulated_rates(["East", "Whole", "<b>West</b>"], years=(2020, 2034)).drop(columns="rate")
    women["women"] = women.population.map({"East": 1000.0, "Whole": 4000.0, "<b>West</b>": 3000.0})
    ultimate = {"year": 2040, "tfr": 1.8, "low_tfr": 1.5, "high_tfr": 2.1}
    notes = [
        Note.warning(Kind.IMPLAUSIBLE, "Without precedent: too high.", "East", "trend", detail="too high."),
        Note.info(Kind.MODEL, "A doubt.", "East", "trend"),
    ]
    assumed = {"ultimate": ultimate, "preliminary_tfr": {2020: 1.7}}
    return {"rates": rates, "total": "Whole", "women": women, "notes": notes, "origins": [2010], **assumed}


def unpacked(text):
    return json.loads(zlib.decompress(base64.b64decode(text)))


def write_results(folder, rates, models=("trend", "freeze"), previous=None, origins=(2005, 2010), **options):
    """The tables of a dataset, as the keyword arguments of `digest_dataset`."""
    reading, women = options.pop("reading", {}), options.pop("women", None)
    compare, more_notes = options.pop("compare", None), options.pop("notes", [])
    settings = call_settings({"paths": 100, "backtest": {"horizon": options.get("horizon", 15)}, **options}, "test")
    forecasts, notes = forecast_populations(rates, models, settings, Counts.of(women, settings))
    notes = notes_table(in_order([*notes, *more_notes])).assign(stage="forecast")
    tables = {
        "rates": rates.sort_values(["population", "year", "age"]),
        "forecasts": forecasts,
        "scores": with_totals(backtest_populations(rates, models, list(origins), settings)[0]),
        "notes": notes,
    }
    if previous is not None:
        tables["revision"] = revise(previous, rates, models, settings)[0]
    if compare is not None:
        tables["compare"] = compare
    for name, table in tables.items():
        write_table(table, folder / f"{name}.csv", RESULT_DIGITS)
    write_json({"data": "original", "source": "Simulated for a test.", "notes": [], **reading}, folder / "reading.json")
    paths = {name: folder / f"{name}.csv" for name in tables}
    return {
        "name": "test",
        "models": list(models),
        "total": settings.total,
        "reading": folder / "reading.json",
        **paths,
    }


def digest_of(folder, rates, **options):
    return digest_dataset(**write_results(folder, rates, **options))


def page_of(*digests, papers=(), **options):
    datasets = [page_share(digest) for digest in digests]
    return build_page(datasets, [], list(papers), provenance({}, [], {}), **options)
