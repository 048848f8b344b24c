"""After a fault, the same command finishes with the tables of a clean run."""

import os
import resource
import shutil
import signal
import subprocess
import time

import pytest

from running import FERTCAST, run, tables
from simulated import simulated_rates

pytestmark = pytest.mark.xdist_group("faults")
RESULTS = "results/datasets/rates"
TARGETS = [f"{RESULTS}/{name}.csv" for name in ("rates", "forecasts", "scores")]


def start(folder):
    simulated_rates(("A", "B"), years=(1995, 2019)).to_csv(folder / "rates.csv", index=False)
    (folder / "config.yaml").write_text("rates: rates.csv\nmodels: [gamma]\nhorizon: 60\npaths: 200\n")
    return folder


@pytest.fixture(scope="module")
def clean(tmp_path_factory):
    folder = start(tmp_path_factory.mktemp("clean"))
    run(folder, *TARGETS)
    return folder


def run_until_it_forecasts(folder):
    """A run in a process group of its own, stopped in its tracks while a job is writing."""
    process = subprocess.Popen(
        [*FERTCAST, *TARGETS],
        cwd=folder,
        stderr=subprocess.DEVNULL,
        start_new_session=True,
        # A background shell ignores Ctrl-C, and its children inherit that. A terminal does not.
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
    )
    while not list((folder / RESULTS).glob("stages/forecasts/.partial-*")):
        assert process.poll() is None, "the run ended before it could be interrupted"
        time.sleep(0.01)
    os.killpg(process.pid, signal.SIGSTOP)
    return process


@pytest.mark.parametrize("fault", [signal.SIGINT, signal.SIGKILL])
def test_after_an_interruption(clean, tmp_path, fault):
    process = run_until_it_forecasts(start(tmp_path))
    os.killpg(process.pid, fault)
    os.killpg(process.pid, signal.SIGCONT)
    assert process.wait(timeout=120) != 0
    assert not (tmp_path / RESULTS / "forecasts.csv").exists()
    run(tmp_path, *TARGETS)
    assert tables(tmp_path) == tables(clean) and not list(tmp_path.rglob(".partial-*"))
    assert not list(tmp_path.rglob("*.set-aside-*"))


def test_a_second_run_is_turned_away_but_a_look_at_the_first_is_not(clean, tmp_path):
    process = run_until_it_forecasts(start(tmp_path))
    try:
        assert "another run is working" in run(tmp_path, *TARGETS, succeeds=False)
        assert f"{RESULTS}/forecasts.csv\t" in run(tmp_path, *TARGETS, "--summary")
        assert "digraph" in run(tmp_path, *TARGETS, "--dag")
        assert list(tmp_path.rglob(".partial-*"))
    finally:
        os.killpg(process.pid, signal.SIGCONT)
    assert process.wait(timeout=300) == 0
    assert tables(tmp_path) == tables(clean)


def test_after_a_full_disk(clean, tmp_path):
    """A limit on file size stands in for the disk: the write fails in the same place."""

    def limit():
        resource.setrlimit(resource.RLIMIT_FSIZE, (200_000, 200_000))

    output = run(start(tmp_path), *TARGETS, succeeds=False, preexec_fn=limit)
    assert "free space" in output.splitlines()[-1]
    assert not list(tmp_path.glob(f"{RESULTS}/stages/forecasts/*"))
    run(tmp_path, *TARGETS)
    assert tables(tmp_path) == tables(clean)


@pytest.mark.parametrize("lost", [["stages/batches.json"], ["stages/fits/0.pickle", "stages/forecasts/0.csv"]])
def test_after_intermediate_files_are_deleted(clean, tmp_path, lost):
    folder = shutil.copytree(clean, tmp_path / "copy")
    for name in [*lost, "forecasts.csv"]:
        (folder / RESULTS / name).unlink()
    run(folder, *TARGETS)
    assert tables(folder) == tables(clean)
