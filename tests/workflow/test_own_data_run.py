"""A user's file through the workflow: revisions, bad files, batches and clusters."""

import shutil
import sys
from pathlib import Path

import pandas as pd
import pytest

import fertcast
from fertcast.files.tables import read_table
from running import backdate, rules_in, run, tables
from simulated import simulated_rates

pytestmark = [pytest.mark.xdist_group("own"), pytest.mark.filterwarnings("ignore::fertcast.DataWarning")]
NAMES = ("NA", "=1+1", "$(touch owned) {x}", "서울")
RATES = pd.concat([simulated_rates(NAMES, years=(1985, 2019)), simulated_rates(["Brief"], years=(2019, 2019))])
CONFIG = "rates: my rates.csv\nmodels: [pooled, gamma]\npaths: 200\n"


def start(folder, rates=RATES):
    folder.mkdir(exist_ok=True)
    rates.to_csv(folder / "my rates.csv", index=False)
    (folder / "config.yaml").write_text(CONFIG)
    return folder


@pytest.fixture(scope="module")
def clean(tmp_path_factory):
    folder = start(tmp_path_factory.mktemp("clean"))
    return folder, run(folder)


@pytest.fixture
def finished(clean, tmp_path):
    return shutil.copytree(clean[0], tmp_path / "copy")


def test_the_rules_give_what_python_gives(clean):
    folder, output = clean
    assert not (folder / "results/papers").exists() and not (folder / "owned").exists()
    assert "Some model refused 1 population" in output
    results, rates = folder / "results/datasets/my rates", fertcast.read_rates(folder / "my rates.csv")
    pd.testing.assert_frame_equal(read_table(results / "rates.csv"), rates, check_dtype=False)
    stored = read_table(results / "forecasts.csv").astype({"age": "Int64"})
    forecast = stored.groupby("model")["population"].agg(set).to_dict()
    assert forecast == {"pooled": {*NAMES, "Brief"}, "gamma": set(NAMES)}
    for model in ("pooled", "gamma"):
        rows = stored[stored["model"] == model].reset_index(drop=True)
        pd.testing.assert_frame_equal(rows, fertcast.forecast(rates, model, paths=200), rtol=1e-6)
    scores = fertcast.backtest(rates, ["pooled", "gamma"], paths=200)
    assert read_table(results / "scores.csv")["mae"].tolist() == pytest.approx(scores["mae"].tolist())


def test_touching_the_file_reruns_nothing(finished):
    (finished / "my rates.csv").touch()
    assert "Nothing to be done" in run(finished)


def test_an_older_replacement_in_any_order_and_batches_gives_the_tables_of_a_clean_run(clean, tmp_path):
    folder = start(tmp_path, RATES.assign(rate=RATES["rate"] * 1.02))
    run(folder, "--config", "batch_size=2")
    assert tables(folder) != tables(clean[0])
    backdate(start(folder, RATES.sample(frac=1, random_state=0)) / "my rates.csv")
    run(folder, "--config", "batch_size=2")
    assert tables(folder) == tables(clean[0])


def test_a_changed_file_is_noticed_even_without_snakemakes_records(finished):
    shutil.rmtree(finished / ".snakemake")
    backdate(start(finished, RATES[RATES["year"] < 2019]) / "my rates.csv")
    assert "ingest" in rules_in(run(finished, "--dry-run"))


@pytest.mark.parametrize(
    ("rates", "message"),
    [
        (RATES.assign(rate=RATES["rate"].mask(RATES.index == 7, -1)), "line 9"),
        (RATES[RATES["age"].between(22, 29)], "only 8 ages"),
    ],
)
def test_a_bad_file_leaves_the_earlier_forecasts(finished, rates, message):
    kept = ["datasets/my rates/forecasts.csv", "datasets/my rates/scores.csv", "index.html"]
    before = [(finished / "results" / name).read_bytes() for name in kept]
    last_words = run(start(finished, rates), succeeds=False).rpartition("fertcast stopped: ")[2]
    assert "my rates.csv" in last_words and message in last_words and "Error in rule" not in last_words
    assert [(finished / "results" / name).read_bytes() for name in kept] == before


def test_a_misspelt_key_stops_the_run(tmp_path):
    assert "Did you mean `horizon`?" in run(tmp_path, "--config", "horizn=3", succeeds=False)


def test_a_key_that_is_set_twice_stops_the_run(tmp_path):
    (tmp_path / "config.yaml").write_text("horizon: 3\nhorizon: 15\n")
    assert "line 2: `horizon` is already set" in run(tmp_path, succeeds=False)


def through_a_cluster(link):
    """The command, with this Python environment reached through `link`."""
    link.symlink_to(sys.prefix)
    submit = "sh -c 'sh \"$0\" >/dev/null 2>&1 & echo $!'"
    cluster = ["--executor", "cluster-generic", "--cluster-generic-submit-cmd", submit, "--jobs", "4"]
    python = link / Path(sys.executable).relative_to(sys.prefix)
    return [python, "-m", "fertcast", "run", *cluster, "--seconds-between-status-checks", "1"]


def test_the_cluster_executor_gives_the_same_tables(clean, tmp_path):
    command = through_a_cluster(tmp_path / "env")
    assert "Submitted job" in run(start(tmp_path), "--printshellcmds", command=command)
    assert tables(tmp_path) == tables(clean[0])
    assert "Nothing to be done" in run(tmp_path, command=command)


def test_an_interpreter_that_a_cluster_cannot_start_is_named(tmp_path):
    output = run(start(tmp_path), command=through_a_cluster(tmp_path / "my env"), succeeds=False)
    assert "ln -s" in output.splitlines()[-1] and "Submitted job" not in output


def test_the_two_usa_releases_as_one_of_two_datasets(shared_data, tmp_path):
    (start(tmp_path) / "config.yaml").write_text(
        "papers: []\nmodels: [freeze]\nbacktest: {origins: []}\ndatasets:\n"
        "  other: {rates: my rates.csv, where: {population: NA}, horizon: 3}\n"
        "  usa: {rates: new.txt, previous: old.txt}\n"
    )
    for name in ("old.txt", "new.txt"):
        shutil.copyfile(shared_data / "hfd/USAasfrRR-2022.txt", tmp_path / name)
    run(tmp_path)
    shutil.copyfile(shared_data / "hfd/USAasfrRR-2025.txt", tmp_path / "new.txt")
    backdate(tmp_path / "new.txt")
    output = run(tmp_path, "--printshellcmds")
    assert "dataset=usa" in output and "dataset=other" not in output and "ingest_previous" not in rules_in(output)
    revision = read_table(tmp_path / "results/datasets/usa/revision.csv")
    assert (revision["change"] == "revised").sum() == 25
    assert (tmp_path / "results/datasets/usa/revision.png").exists()
