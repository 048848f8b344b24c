"""What a user of Snakemake would try: other workflows in the folder, --until, --debug, benchmarks and the lints."""

import os
import signal
import subprocess
import sys
import time

import pandas as pd
import pytest

from fertcast.locations import PROJECT
from running import SNAKEMAKE, copy_checkout, rules_in, run
from simulated import simulated_rates

STAGES = "results/datasets/rates/stages"
READ_ONLY = ["rates.csv", "--until", "ingest"]


@pytest.fixture
def folder(tmp_path):
    simulated_rates(("A", "B"), years=(2005, 2019)).to_csv(tmp_path / "rates.csv", index=False)
    (tmp_path / "config.yaml").write_text("models: [freeze]\nbatch_size: 1\n")
    return tmp_path


def test_another_workflows_locks_are_kept_and_heeded(folder):
    locked = "results/datasets/other/stages/batches.json"
    (folder / "other.smk").write_text(f'rule wait:\n    output: "{locked}"\n    shell: "touch started; sleep 600"\n')
    command = [*SNAKEMAKE, "--snakefile", "other.smk", "--cores", "1"]
    with subprocess.Popen(command, cwd=folder, stderr=subprocess.DEVNULL, start_new_session=True) as other:
        try:
            while not (folder / "started").exists():
                assert other.poll() is None
                time.sleep(0.05)
            locks = list((folder / ".snakemake/locks").iterdir())
            run(folder, "--list-rules")
            assert not (folder / ".snakemake/fertcast-lock").exists()
            run(folder, *READ_ONLY)
            assert locks and list((folder / ".snakemake/locks").iterdir()) == locks
            (folder / "rates.csv").rename(folder / "other.csv")
            assert "has locked files" in run(folder, "other.csv", "--until", "ingest", succeeds=False)
        finally:
            os.killpg(other.pid, signal.SIGKILL)


def test_until_reaches_the_jobs_of_every_batch_of_a_new_file(folder):
    assert rules_in(run(folder, "rates.csv", "--until", "fit", "--dry-run")) == {"ingest"}
    run(folder, "--until", "fit", "rates.csv")
    assert all((folder / STAGES / f"fits/{batch}.pickle").exists() for batch in (0, 1))
    assert not (folder / STAGES / "forecasts").exists()


def test_plain_snakemake_says_that_until_missed_its_jobs(folder):
    command = [*SNAKEMAKE, "--snakefile", PROJECT / "Snakefile", "--config", "rates=rates.csv"]
    assert "Give the same arguments to `fertcast run`" in run(folder, "--until", "fit", command=command)


def checkout_in_which_ingest_first_runs(statement, folder):
    checkout = copy_checkout(folder / "checkout")
    with (checkout / "scripts/reading/ingest.py").open("a") as script:
        script.write(f"\nread = main\n\n\ndef main(**arguments):\n    {statement}\n    read(**arguments)\n")
        script.write("\n\nmain.__annotations__ = read.__annotations__\n")
    return checkout, [*SNAKEMAKE, "--snakefile", checkout / "Snakefile", "--config", "rates=rates.csv"]


def test_a_breakpoint_reaches_the_terminal_under_debug(folder):
    _, command = checkout_in_which_ingest_first_runs("breakpoint()", folder)
    output = run(folder, "--debug", "--until", "ingest", command=command, cores=1, input="p 6 * 7\ncontinue\n")
    assert "(Pdb) 42" in output and (folder / STAGES / "rates.csv").exists()


def test_a_benchmark_measures_the_job_itself(folder):
    checkout, command = checkout_in_which_ingest_first_runs(
        "held = b'x' * 300_000_000; __import__('time').sleep(2)", folder
    )
    rules = checkout / "workflow/rules/ingest.smk"
    rules.write_text(rules.read_text().replace("    log:\n", '    benchmark:\n        "{dataset}.tsv"\n    log:\n', 1))
    run(folder, "--until", "ingest", command=command)
    assert pd.read_csv(folder / "rates.tsv", sep="\t")["max_rss"].item() > 280


@pytest.mark.skipif(sys.platform != "linux", reason="only Linux has the warm server")
def test_the_warm_server_has_one_thread_when_it_forks():
    """Python 3.12 and later warn of a deadlock if it has more."""
    code = (
        "import importlib, os; from support import job, server; job.prepare()\n"
        "for name in server.AHEAD: importlib.import_module(name)\n"
        "import pyarrow; pyarrow.array(range(1000)); print(len(os.listdir('/proc/self/task')))"
    )
    threads = subprocess.run([sys.executable, "-c", code], cwd=PROJECT / "workflow", check=True, capture_output=True)
    assert threads.stdout.strip() == b"1"


def test_snakemakes_only_lint_asks_for_conda(folder):
    output = run(folder, "--lint", succeeds=False)
    lints = {line.strip() for line in output.splitlines() if line.startswith("    * ")}
    assert lints == {"* Specify a conda environment or container for each rule.:"}
