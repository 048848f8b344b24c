"""Result folders of simulated datasets, made by the library, for the tests of figures and the page."""

import base64
import json
import zlib

import pandas as pd

from fertcast.config.settings import call_settings
from fertcast.evaluation.scores import with_totals
from fertcast.files.tables import RESULT_DIGITS, read_table, write_json, write_table
from fertcast.forecasting.output.storage import notes_table
from fertcast.forecasting.people.counts import Counts
from fertcast.forecasting.pipeline import forecast_populations
from fertcast.notes import Kind, Note, in_order
from fertcast.report.digest.dataset import digest_dataset
from fertcast.report.digest.page_share import page_share
from fertcast.report.page.build import build_page
from fertcast.report.page.provenance import provenance
from simulated import simulated_rates, simulated_surface
from stages import backtest_populations, revise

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
        tables["revision"] = revise(previous, rates, models, settings, Counts.of(women, settings))[0]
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


def planner_results(folder, names=("East", "West", "Whole")):
    """Results with every optional table. The further rows are made by hand, so that their figures are known.

    "Coast" is a group, "Gone" was abolished, and the scenarios are the forecast times 1.2 and 1.21.
    """
    east, west, whole = names
    women = {east: 1000.0, west: 3000.0, "Coast": 3500.0, whole: 4000.0}
    rates = simulated_rates(list(women), years=(2000, 2019))
    counts = simulated_rates(list(women), years=(2018, 2034)).drop(columns="rate")
    counts["women"] = counts.population.map(women)
    tables = write_results(folder, rates, ["trend"], earlier_release(rates), [], women=counts)
    forecasts = read_table(tables["forecasts"])
    figures = ["point", "lo80", "hi80", "lo95", "hi95"]

    def scaled(rows, factor, **labels):
        return rows.assign(**labels, **{column: rows[column] * factor for column in figures})

    births = forecasts[forecasts.measure == "births"]
    people = {"people": 90, "people_65+": 20, "people_0-5": 6}
    forecasts = pd.concat([forecasts, *(scaled(births, factor, measure=name) for name, factor in people.items())])
    scenarios = {"trend-Recovery": 1.2, "trend-Boom, at last": 1.21}
    forecasts = pd.concat([forecasts, *(scaled(forecasts, factor, model=name) for name, factor in scenarios.items())])
    tfr = rates.groupby(["population", "year"], as_index=False).rate.sum()
    observed = tfr[["population", "year"]].assign(measure="births", point=tfr.rate * tfr.population.map(women))
    notes = [
        Note.refusal("Gone", "", "it was abolished after 2010"),
        Note.warning(Kind.MONTHS, "April 2020 looks incomplete (`monthly_births`).", east),
        Note.info(Kind.PEOPLE, "Women follow their cohorts.", east),
        Note.warning(Kind.READING, "The decimal mark was `guessed`."),
        *(
            Note.info(Kind.ASSUMPTION, f"Assumption: the TFR is {factor} times as high.", name, model, year=2020)
            for name in women
            for model, factor in scenarios.items()
        ),
    ]
    outcome = {"change": "outcome", "model": "trend", "measure": "births", "previous": 4021, "level": 80}
    outcomes = pd.DataFrame(
        [
            {"population": name, "year": year, **outcome, "previous_lo": 3824, "previous_hi": 4196, "current": born}
            for name in women
            for year, born in ((2018, 3800), (2019, 4167))
        ]
    )
    revision = read_table(tables["revision"]).query("change != 'outcome'")
    months = [
        (east, year, month, 1, 100 + month + 10 * (year - 2019), (year, month) != (2020, 4))
        for year in range(2014, 2021)
        for month in range(1, 5 if year == 2020 else 13)
    ]
    news = births[["population", "model", "year", "measure"]].assign(without=births.point - 50)
    written = {
        "rates": pd.concat([rates, simulated_rates(["Gone"], years=(2000, 2010))]),
        "forecasts": forecasts,
        "observed": pd.concat([observed, observed.assign(measure="people", point=90 * observed.point)]),
        "groups": pd.DataFrame({"group": "Coast", "member": [east, west]}),
        "months": pd.DataFrame(months, columns=["population", "year", "month", "months", "births", "used"]),
        "news": news.assign(**{"with": births.point}),
        "revision": pd.concat([revision, outcomes]),
        "notes": notes_table(notes).assign(stage="forecast"),
    }
    for name, table in written.items():
        in_blocks = name in ("rates", "forecasts", "revision")
        write_table(table.sort_values("population", kind="stable") if in_blocks else table, folder / f"{name}.csv", 12)
    return tables | {name: folder / f"{name}.csv" for name in written} | {"total": whole}


def digest_of(folder, rates, **options):
    return digest_dataset(**write_results(folder, rates, **options))


def page_of(*digests, papers=(), **options):
    datasets = [page_share(digest) for digest in digests]
    return build_page(datasets, [], list(papers), provenance({}, [], {}), **options)
