"""Results follow the files and the settings, however Snakemake is started."""

import os
import shutil
import sys

import pandas as pd
import pytest

from fertcast.locations import PROJECT
from running import backdate, rules_in, run, tables
from simulated import simulated_rates

pytestmark = pytest.mark.xdist_group("stale")
SNAKEMAKE = [sys.executable, "-m", "snakemake"]
RATES = simulated_rates(years=(2000, 2019))
RESULTS = "results/datasets/rates"
SETTINGS = {"rates": "rates.csv", "models": ["freeze"], "horizon": 2, "paths": 100}


def start(folder, rates=RATES):
    folder.mkdir(exist_ok=True)
    rates.to_csv(folder / "rates.csv", index=False)
    backdate(folder / "rates.csv")
    RATES[RATES["year"] < 2018].to_csv(folder / "earlier.csv", index=False)
    return folder


def origin(folder, prefix=""):
    return pd.read_csv(folder / prefix / RESULTS / "forecasts.csv")["origin"].max()


@pytest.fixture(scope="module")
def clean(tmp_path_factory):
    folder = start(tmp_path_factory.mktemp("clean"))
    (folder / "config.yaml").write_text(str(SETTINGS))
    run(folder)
    return folder


@pytest.fixture
def finished(clean, tmp_path):
    return shutil.copytree(clean, tmp_path / "copy")


@pytest.mark.parametrize("trigger", ["mtime", "code"])
def test_a_revised_file_with_an_old_date_reruns_under_any_trigger(finished, trigger):
    triggers = ["--rerun-triggers", trigger]
    assert "Nothing to be done" in run(finished, *triggers)
    start(finished, RATES[RATES["year"] < 2019])
    assert "ingest" in rules_in(run(finished, "--dry-run", *triggers))
    run(finished, *triggers)
    assert origin(finished) == 2018


def test_a_changed_setting_reruns_under_the_mtime_trigger_too(finished):
    rules = rules_in(run(finished, "--dry-run", "--rerun-triggers", "mtime", "--config", "horizon=3"))
    assert "forecast" in rules and not rules & {"ingest", "fit"}


def test_the_summary_names_the_users_file(clean):
    lines = [line.split("\t") for line in run(clean, "--detailed-summary").splitlines()]
    inputs = lines[[line[0] for line in lines].index("output_file")].index("input-file(s)")
    assert [line[inputs] for line in lines if line[0] == f"{RESULTS}/stages/rates.csv"] == ["rates.csv"]


def test_results_that_the_settings_no_longer_make_are_removed_and_nothing_else(clean, finished):
    run(finished, "--config", "previous=earlier.csv", "figure_formats=[png,svg]")
    results = finished / RESULTS
    assert all((results / name).exists() for name in ("revision.csv", "revision.png", "forecast.svg"))
    (results / "mine.csv").write_text("the user's own")
    (results / "forecast.svg").write_text("edited by the user")
    os.utime(results / "forecast.svg", (4e9, 4e9))
    run(finished, "--rerun-triggers", "mtime")
    left = {path.name for path in results.iterdir()} - {path.name for path in (clean / RESULTS).iterdir()}
    assert left == {"mine.csv", "forecast.svg"}
    (results / "mine.csv").unlink()
    assert tables(finished) == tables(clean)


def test_one_job_at_a_time_means_one_core(finished):
    (finished / "results/index.html").unlink()
    output = run(finished, "-j", "1", command=[*SNAKEMAKE, "--snakefile", PROJECT / "Snakefile"], cores=None)
    assert "Provided cores: 1" in output


def test_as_a_module_with_a_prefix_in_another_directory(clean, tmp_path):
    work = start(tmp_path / "work")
    (work / "config.yaml").write_text("not_a_key_of_fertcast: 1\n")
    (tmp_path / "Snakefile").write_text(f"""
rule first:
    input: "fertility/{RESULTS}/forecasts.csv", "fertility/results/index.html"
    output: "copy.csv"
    shell: "cp {{input[0]}} {{output}}"

module fertcast:
    snakefile: {str(PROJECT / "Snakefile")!r}
    config: {SETTINGS}
    prefix: "fertility"

use rule * from fertcast as fertcast_*
""")
    arguments = ["--directory", "work", "--rerun-triggers", "mtime"]
    run(tmp_path, *arguments, command=SNAKEMAKE)
    assert tables(work / "fertility") == tables(clean) and not (work / "results").exists()
    assert "Nothing to be done" in run(tmp_path, *arguments, command=SNAKEMAKE)
    start(work, RATES[RATES["year"] < 2019])
    run(tmp_path, *arguments, command=SNAKEMAKE)
    assert pd.read_csv(work / "copy.csv")["origin"].max() == origin(work, "fertility") == 2018
