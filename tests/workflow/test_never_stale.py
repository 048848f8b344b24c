"""Results follow the files and the settings, however Snakemake is started."""

import datetime
import os
import re
import shutil

import pandas as pd
import pytest

from fertcast.locations import PROJECT
from running import SNAKEMAKE, backdate, copy_checkout, rules_in, run, tables
from simulated import simulated_rates

pytestmark = pytest.mark.xdist_group("stale")
PLAIN_SNAKEMAKE = [*SNAKEMAKE, "--snakefile", PROJECT / "Snakefile"]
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


@pytest.fixture(scope="module")
def with_more_results(clean, tmp_path_factory):
    folder = shutil.copytree(clean, tmp_path_factory.mktemp("more") / "copy")
    run(folder, "--config", "previous=earlier.csv", "save_paths=2", "figure_formats=[png,svg]")
    return folder


def reason_for(rule, output):
    return re.search(rf"^(?:rule|checkpoint) {rule}:.*?reason: (.*?)$", output, re.MULTILINE | re.DOTALL)[1]


def revise(folder):
    """Replace the rates by a shorter file with the same old date."""
    return start(folder, RATES[RATES["year"] < 2019])


def test_a_revised_file_with_an_old_date_reruns_for_snakemakes_own_reason(finished):
    reason = reason_for("ingest", run(revise(finished), "--dry-run"))
    assert re.match("Params have changed.* before: 'data \\w+' now: 'data \\w+'", reason)


def test_an_edited_library_reruns_only_the_jobs_that_reach_it(finished, tmp_path):
    checkout = copy_checkout(tmp_path / "checkout")
    with (checkout / "src/fertcast/report/plots/style.py").open("a") as module:
        module.write("# An edit.\n")
    # The copy's place is in every shell command, so the trigger `code` would rerun everything.
    arguments = ["--snakefile", checkout / "Snakefile", "--dry-run", "--rerun-triggers", "params"]
    output = run(finished, *arguments, command=SNAKEMAKE)
    assert re.search("before: 'code \\w+' now: 'code \\w+'", output) and "Forced" not in output
    assert "dataset_figures" in rules_in(output) and not rules_in(output) & {"ingest", "fit", "forecast"}


def test_the_mtime_trigger_goes_by_dates(finished):
    arguments = ["--dry-run", "--rerun-triggers", "mtime"]
    assert "Nothing to be done" in run(revise(finished), *arguments)
    (finished / "rates.csv").touch()
    assert reason_for("ingest", run(finished, *arguments)).startswith("Updated input files: rates.csv")


def test_touching_a_large_file_reruns_nothing(tmp_path):
    names = [f"Region {number}" for number in range(60)]
    start(tmp_path, simulated_rates(names, years=(2000, 2019)))
    assert (tmp_path / "rates.csv").stat().st_size > 1_000_000, "Snakemake's own limit for a checksum"
    run(tmp_path, "rates.csv", "--until", "ingest")
    (tmp_path / "rates.csv").touch()
    assert "Nothing to be done" in run(tmp_path, "rates.csv", "--until", "ingest")


def test_touch_marks_the_results_as_current_and_deletes_nothing(with_more_results, tmp_path):
    finished = shutil.copytree(with_more_results, tmp_path / "copy")
    files = set((finished / "results").rglob("*"))
    assert {"revision.csv", "paths.parquet"} <= {path.name for path in files}
    run(revise(finished), "--touch", command=PLAIN_SNAKEMAKE)
    assert set((finished / "results").rglob("*")) == files and origin(finished) == 2019
    assert "Nothing to be done" in run(finished, "--dry-run")


def in_the_year(year, folder):
    """An environment in which Python's calendar shows that year."""
    calendar = folder / f"calendar-{year}"
    calendar.mkdir()
    (calendar / "sitecustomize.py").write_text(
        "import datetime\n"
        "class date(datetime.date):\n"
        f"    today = classmethod(lambda cls: cls({year}, 1, 2))\n"
        "datetime.date = date\n"
    )
    return os.environ | {"PYTHONPATH": os.pathsep.join([str(calendar), os.environ.get("PYTHONPATH", "")])}


def test_new_year_moves_the_origin_to_the_year_that_has_ended(tmp_path):
    this_year = datetime.date.today().year
    start(tmp_path, RATES.assign(year=RATES["year"] - 2019 + this_year))
    (tmp_path / "config.yaml").write_text(str(SETTINGS))
    run(tmp_path, f"{RESULTS}/forecasts.csv")
    assert origin(tmp_path) == this_year - 1
    run(tmp_path, f"{RESULTS}/forecasts.csv", env=in_the_year(this_year + 1, tmp_path))
    assert origin(tmp_path) == this_year


def test_plain_snakemake_warns_of_results_that_have_lost_their_records(finished):
    shutil.rmtree(finished / ".snakemake")
    assert "may be out of date" in run(finished, command=PLAIN_SNAKEMAKE)


def test_the_summary_names_the_users_file(clean):
    lines = [line.split("\t") for line in run(clean, "--detailed-summary").splitlines()]
    inputs = lines[[line[0] for line in lines].index("output_file")].index("input-file(s)")
    assert [line[inputs] for line in lines if line[0] == f"{RESULTS}/stages/rates.csv"] == ["rates.csv"]


def test_leftovers_are_removed_and_the_users_files_are_kept(clean, with_more_results, tmp_path):
    finished = shutil.copytree(with_more_results, tmp_path / "copy")
    results = finished / RESULTS
    assert all((results / name).exists() for name in ("revision.csv", "revision.png", "forecast.svg"))
    (results / "mine.csv").write_text("added by the user")
    (results / "forecast.svg").write_text("edited by the user")
    (finished / "results/index.html").write_text("the user's own page")
    assert "index.html was not as fertcast wrote it, and is kept as index.set-aside-1.html" in run(finished)
    assert (finished / "results/index.set-aside-1.html").read_text() == "the user's own page"
    left = {path.name for path in results.iterdir()} - {path.name for path in (clean / RESULTS).iterdir()}
    assert left == {"mine.csv", "forecast.svg"}
    (results / "mine.csv").unlink()
    assert tables(finished) == tables(clean)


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
    arguments = ["--directory", "work"]
    (work / "fertility/results").mkdir(parents=True)
    (work / "fertility/results/index.html").write_text("the user's own page")
    run(tmp_path, *arguments, command=SNAKEMAKE)
    assert (work / "fertility/results/index.set-aside-1.html").read_text() == "the user's own page"
    assert tables(work / "fertility") == tables(clean) and not (work / "results").exists()
    assert "Nothing to be done" in run(tmp_path, *arguments, command=SNAKEMAKE)
    revise(work)
    assert "kept as" not in run(tmp_path, *arguments, command=SNAKEMAKE)
    assert pd.read_csv(work / "copy.csv")["origin"].max() == origin(work, "fertility") == 2018
