"""What a real run shows. Ctrl-C and other faults are in tests/workflow."""

import contextlib
import os
import pty
import shutil
import subprocess

import pandas as pd
import pytest

from running import FERTCAST, rules_in, run
from simulated import simulated_rates

pytestmark = pytest.mark.xdist_group("console")
FILE = "my rates #1.csv"
RESULTS = "results/datasets/my rates _1"


@pytest.fixture(scope="module")
def finished(tmp_path_factory):
    folder = tmp_path_factory.mktemp("console")
    simulated_rates(["Ruritania"], years=(1995, 2019)).to_csv(folder / FILE, index=False)
    (folder / "office.csv").write_text("population,year,tfr\nruritania,2030,1.234\nElsewhere,2030,2\n")
    (folder / "config.yaml").write_text("models: [freeze]\npaths: 200\ncompare: office.csv\n")
    return folder, run(folder, FILE)


@pytest.fixture
def copy(finished, tmp_path):
    return shutil.copytree(finished[0], tmp_path / "copy")


def test_a_run_shows_its_forecast_and_keeps_snakemakes_talk_in_the_log(finished):
    folder, output = finished
    lines = [" ".join(line.split()) for line in output.splitlines()]
    last = pd.read_csv(folder / RESULTS / "forecasts.csv").query("measure == 'tfr'").iloc[-1]
    assert f"2034 {last.point:.2f} {last.lo80:.2f}-{last.hi80:.2f} {last.lo95:.2f}-{last.hi95:.2f}" in lines
    assert any(line.startswith("2030 ") and line.endswith(" 1.23") for line in lines) and '"Elsewhere"' in output
    assert len(lines) <= 25 and lines[-1] == f"Results: {folder / 'results/index.html'}"
    assert "steps done" in output and "\x1b" not in output and not rules_in(output)
    (log,) = (folder / ".snakemake/log").iterdir()
    assert {"ingest", "forecast", "page"} <= rules_in(log.read_text())


def test_a_rerun_has_nothing_to_do_and_shows_the_forecast_again(finished, copy):
    output = run(copy, FILE)
    assert output.startswith("Nothing to be done")
    again = output.splitlines()[1:-1]
    assert len(again) > 5 and again == finished[1].splitlines()[-1 - len(again) : -1]


def test_a_terminal_gets_a_bar_and_no_forecast_that_the_run_did_not_check(copy):
    (copy / RESULTS / "rates.csv").unlink()
    screen, terminal = pty.openpty()
    command = [*FERTCAST, FILE, f"{RESULTS}/rates.csv", "horizon=3"]
    environment = os.environ | {"TERM": "xterm", "COLUMNS": "80", "LINES": "24"}
    with subprocess.Popen(command, cwd=copy, stdout=terminal, stderr=terminal, env=environment) as process:
        os.close(terminal)
        shown = b""
        with contextlib.suppress(OSError):
            while chunk := os.read(screen, 4096):
                shown += chunk
    os.close(screen)
    assert process.returncode == 0
    assert b"1/1" in shown and b"steps done" not in shown and b"TFR" not in shown and b"Results" in shown


def test_a_failure_comes_last_and_once(copy):
    (copy / "office.csv").write_text("year,tfr\n2030,1234\n")
    output = run(copy, FILE, succeeds=False)
    assert output.count("fertcast stopped") == 1 and "Error in rule" not in output and len(output.splitlines()) < 9
    assert output.endswith("line 2: give the TFR in children per woman, such as 1.65\n")
    assert "Error in rule compare" in (copy / ".snakemake/log/last-failure.txt").read_text()


def test_an_unknown_target_takes_one_line(copy):
    output = run(copy, FILE, "forcast", succeeds=False)
    assert output.startswith("fertcast stopped: forcast is neither") and len(output.splitlines()) == 1


def test_what_is_no_run_shows_snakemakes_own_output(copy):
    assert "digraph" in run(copy, FILE, "--rulegraph")
