"""Store what a release writes from simulated data: make_fixtures.py CHECKOUT TARGET.

CHECKOUT is a clone at the released commit. Run this once for each release, and never edit what it wrote.
The fixtures of an earlier release were made by this script as it stood then.
"""

import os
import shutil
import subprocess
import sys
import tarfile
import tempfile
from pathlib import Path

CONFIG = """\
rates: regions.csv
previous: earlier.csv
compare: others.csv
total: Nation
females: females.csv
models: [pooled, trend]
horizon: 3
paths: 100
save_paths: 2
backtest: {origins: [2015], horizon: 2}
preliminary_tfr: {Nation: {2020: 1.75}}
ultimate: {year: 2040, model_years: 2, tfr: 1.7, low_tfr: 1.4}
table_formats: [csv, xlsx]
"""
# These programs are run by the release itself, whose tests have the simulated data.
INPUTS = """\
import pandas as pd
from simulated_regions import FEMALES, RATES

def small(table):
    return table[table.population.isin(["City", "Coast"]) & (table.year >= 1999)]

rates, females = small(RATES), small(FEMALES)
weighted = rates.assign(rate=rates.rate * rates.population.map({"City": 20 / 29, "Coast": 9 / 29}))
nation = weighted.groupby(["year", "age"], as_index=False).rate.sum().assign(population="Nation")
rates = pd.concat([rates, nation]).round(5)
rates.to_csv("regions.csv", index=False)
rates[rates.year < 2019].to_csv("earlier.csv", index=False)
females.to_csv("females.csv", index=False)
others = {"population": ["Nation"], "source": "Invented", "year": 2022, "tfr": 1.8, "lo80": 1.6, "hi80": 2.0}
pd.DataFrame(others).to_csv("others.csv", index=False)
"""
POINTS = """\
import fertcast, pandas as pd
from simulated import simulated_rates

rates = pd.concat([simulated_rates([name], years=(1995, 2024), tfr=tfr) for name, tfr in [("Low", 1.7), ("High", 5)]])
rates.round(6).to_csv("points-rates.csv.gz", index=False)
forecasts = fertcast.forecast(pd.read_csv("points-rates.csv.gz"), horizon=10)
forecasts.query("measure == 'rate'")[["population", "year", "age", "point"]].to_csv("points.csv.gz", index=False)
"""
SIGNATURES = """\
import fertcast, inspect, json

def described(parameter):
    required = parameter.default is parameter.empty
    return {"name": parameter.name, "kind": parameter.kind.name} | ({} if required else {"default": parameter.default})

functions = [name for name in fertcast.__all__ if name.islower()]
parameters = {name: inspect.signature(getattr(fertcast, name)).parameters.values() for name in functions}
print(json.dumps({name: list(map(described, each)) for name, each in parameters.items()}, indent=1))
"""
# The functions passed these keys on as `**options`.
OPTIONS = """\
import json
from fertcast.api.backtests import BACKTEST_OPTIONS
from fertcast.config.schema import schema_of

keys = [key for key in schema_of("dataset")["properties"] if key != "models"]
of_backtest = [key for key in keys if key in BACKTEST_OPTIONS]
print(json.dumps({"forecast": keys, "sample_paths": keys, "backtest": of_backtest}, indent=1))
"""


def python(checkout, folder, *arguments):
    """Run the release in this folder, and return what it printed."""
    environment = os.environ | {"PYTHONPATH": f"{checkout / 'src'}{os.pathsep}{checkout / 'tests'}"}
    done = subprocess.run([sys.executable, *arguments], cwd=folder, env=environment, capture_output=True, text=True)
    assert done.returncode == 0, done.stderr
    return done.stdout


def store_names(checkout, target, folder):
    """The config with every key, the rules, the targets of the default run, the signatures and the manual's page."""
    python(checkout, folder, "-m", "fertcast", "init")
    shutil.move(folder / "config.yaml", target / "config.yaml")
    listing = ["--list-rules", "--config", "download=true", "table_formats=[latex,xlsx]"]
    rules = python(checkout, folder, "-m", "fertcast", "run", *listing).split("\n")
    (target / "rules.txt").write_text("".join(f"{line}\n" for line in sorted(rules) if line.isidentifier()))
    python(checkout, folder, "-m", "fertcast", "run", "--cores", "1")
    results = (path for path in (folder / "results").rglob("*.*") if "stages" not in path.parts)
    (target / "targets.txt").write_text("".join(sorted(f"{path.relative_to(folder)}\n" for path in results)))
    (target / "signatures.json").write_text(python(checkout, folder, "-c", SIGNATURES))
    (target / "options.json").write_text(python(checkout, folder, "-c", OPTIONS))
    shutil.copy(checkout / "docs/outputs.md", target / "outputs.md.txt")


def store_coefficients(checkout, target, folder):
    """The latest coefficients of `pooled`, and the point forecasts that they give at a low and a high TFR."""
    (target / "pooled").mkdir(exist_ok=True)
    for name in ("2023.json", "world-2023.json"):
        shutil.copy(checkout / "resources/pooled" / name, target / "pooled")
    python(checkout, folder, "-c", POINTS)
    for name in ("points-rates.csv.gz", "points.csv.gz"):
        shutil.move(folder / name, target / name)


def store_folder(checkout, target, folder):
    """A user's folder after a run with regions, births, variants and paths."""
    python(checkout, folder, "-c", INPUTS)
    (folder / "config.yaml").write_text(CONFIG)
    python(checkout, folder, "-m", "fertcast", "run", "--cores", "1")
    (folder / "rules.txt").write_text(python(checkout, folder, "-m", "fertcast", "run", "--list-rules"))
    for name in ("logs", ".snakemake/log"):
        shutil.rmtree(folder / name)
    for path in [*folder.rglob("*.png"), *folder.rglob("*.xlsx"), folder / "results/index.html"]:
        # Emptied to keep the fixture small, with the dates that Snakemake judges by.
        times = path.stat()
        path.write_bytes(b"")
        os.utime(path, ns=(times.st_atime_ns, times.st_mtime_ns))
    for path in (folder / ".snakemake/metadata").iterdir():
        text = path.read_text()
        for place, name in ((sys.executable, "python"), (checkout, "fertcast"), (folder, ".")):
            text = text.replace(str(place), name)
        path.write_text(text)
    with tarfile.open(target / "folder.tar.xz", "w:xz") as archive:
        archive.add(folder, ".", filter=anonymous)


def anonymous(member):
    member.uid, member.gid, member.uname, member.gname = 0, 0, "", ""
    return member


if __name__ == "__main__":
    checkout, target = (Path(path).resolve() for path in sys.argv[1:])
    target.mkdir(exist_ok=True)
    for store in (store_names, store_coefficients, store_folder):
        with tempfile.TemporaryDirectory() as scratch:
            store(checkout, target, Path(scratch).resolve())
