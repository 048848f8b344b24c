"""Store what a release writes from the simulated example: make_fixtures.py CHECKOUT TARGET.

CHECKOUT is a clone at the released commit. Run this once for each release, and never edit what it wrote.
"""

import os
import shutil
import subprocess
import sys
import tarfile
import tempfile
from pathlib import Path

import pandas as pd

CONFIG = """\
rates: example-rates.csv
previous: earlier.csv
women: women.csv
horizon: 4
paths: 100
backtest: {origins: [2015], horizon: 3}
preliminary_tfr: {2025: 1.5}
ultimate: {year: 2040, model_years: 2, tfr: 1.7, low_tfr: 1.4}
"""
POINTS = """\
import fertcast, pandas
rates = fertcast.read_rates("example-rates.csv")
made = pandas.concat(fertcast.forecast(rates, origin=origin) for origin in (2010, 2024))
made[made.measure == "rate"][["origin", "year", "age", "point"]].to_csv("points.csv", index=False)
"""


def anonymous(member):
    member.uid, member.gid, member.uname, member.gname = 0, 0, "", ""
    return member


def main(checkout, target, folder):
    def python(*arguments):
        environment = os.environ | {"PYTHONPATH": str(checkout / "src")}
        done = subprocess.run([sys.executable, *arguments], cwd=folder, env=environment, capture_output=True, text=True)
        assert done.returncode == 0, done.stderr
        return done.stdout

    python("-m", "fertcast", "init")
    shutil.move(folder / "config.yaml", target / "config.yaml")
    rules = python("-m", "fertcast", "run", "--list-rules", "--config", "download=true", "table_formats=[latex]")
    (target / "rules.txt").write_text("".join(f"{line}\n" for line in sorted(rules.split("\n")) if line.isidentifier()))
    python("-m", "fertcast", "run")
    made = (path for path in (folder / "results").rglob("*.*") if "stages" not in path.parts)
    (target / "targets.txt").write_text("".join(sorted(f"{path.relative_to(folder)}\n" for path in made)))
    for name in ("results", "logs", ".snakemake"):
        shutil.rmtree(folder / name)

    python("-c", POINTS)
    shutil.move(folder / "points.csv", target / "points.csv")
    (target / "pooled").mkdir(exist_ok=True)
    for cutoff in (2010, 2023):
        shutil.copy(checkout / f"resources/pooled/{cutoff}.json", target / "pooled")
    shutil.copy(checkout / "docs/outputs.md", target / "outputs.md.txt")

    rates = pd.read_csv(folder / "example-rates.csv")
    rates[rates["year"] < 2024].to_csv(folder / "earlier.csv", index=False)
    women = [(year, age, 50_000) for year in range(2024, 2030) for age in range(15, 50)]
    pd.DataFrame(women, columns=["year", "age", "women"]).to_csv(folder / "women.csv", index=False)
    (folder / "config.yaml").write_text(CONFIG)
    python("-m", "fertcast", "run")
    for name in ("logs", ".snakemake/log"):
        shutil.rmtree(folder / name)
    for path in [*folder.rglob("*.png"), folder / "results/index.html"]:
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


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        main(*(Path(path).resolve() for path in (*sys.argv[1:], scratch)))
