"""Every name that fertcast uses beyond Snakemake's manual, on a tiny workflow. Run this on each new Snakemake."""

import json
import os
import signal

import pytest

from fertcast.console import snakemake_internals as internals
from fertcast.locations import PACKAGE
from running import SNAKEMAKE, run

SNAKEFILE = """
import atexit, json
from dataclasses import asdict
from pathlib import Path
from fertcast.console import snakemake_internals as internals

log = internals.RunLog()
seen = {
    "module": internals.is_module(workflow),
    "prefix": internals.module_prefix(workflow),
    "main": internals.is_main_process(workflow),
    "dry": internals.is_dry_run(workflow),
    "config_files": [file.name for file in internals.config_files(workflow)],
}

def write():
    seen["log"] = {name: value for name, value in vars(log).items() if not name.startswith("_")}
    Path("seen.json").write_text(json.dumps(seen, default=lambda it: sorted(it) if isinstance(it, set) else str(it)))

atexit.register(write)

def source(wildcards):
    if config.get("remake"):
        internals.remake(workflow, [Path("first")])
    return "first"

rule second:
    input: source
    output: "second"
    log: "second.log"
    params: script=config.get("command", "touch")
    shell: "{params.script} {output}"

rule first:
    output: "first"
    shell: "touch {output}"

onstart:
    seen["mode"] = asdict(internals.run_mode(workflow))
    seen["start"] = asdict(internals.run_files(workflow))
    seen["locked"] = internals.is_locked_by_another_workflow(workflow)
    seen["written"] = [internals.time_of_writing(workflow, Path(name)) for name in ("first", "second", "absent")]

onsuccess:
    seen["end"] = asdict(internals.run_files(workflow))
    seen["unrecorded"] = internals.has_unrecorded_results(workflow)
    seen["until"] = internals.has_until(workflow)
"""


@pytest.fixture
def seen_in(tmp_path):
    (tmp_path / "Snakefile").write_text(SNAKEFILE)
    environment = os.environ | {"PYTHONPATH": os.pathsep.join([os.environ.get("PYTHONPATH", ""), str(PACKAGE.parent)])}

    def seen(*arguments, **options):
        run(tmp_path, *arguments, command=SNAKEMAKE, env=environment, **options)
        return json.loads((tmp_path / "seen.json").read_text())

    return seen


def test_a_run_an_idle_one_and_a_forced_one(seen_in, tmp_path):
    (tmp_path / "mine.yaml").write_text("a: 1\n")
    seen = seen_in("--configfile", "mine.yaml")
    assert [seen[name] for name in ("module", "prefix", "main", "dry")] == [False, "", True, False]
    assert seen["config_files"] == ["mine.yaml"] and not seen["locked"] and not seen["unrecorded"]
    assert seen["mode"] == {"only_touches": False, "is_local": True, "is_debugged": False, "has_benchmarks": False}
    assert seen["start"] == {"inputs": ["first"], "outputs": ["first", "second"], "pending": ["second"], "finished": []}
    assert (seen["end"]["pending"], seen["end"]["finished"]) == ([], ["second"])
    log = seen["log"]
    assert log["has_started"] and (log["jobs_done"], log["jobs_in_all"], log["running_jobs"]) == (2, 2, {})
    idle = seen_in("--dry-run")
    assert idle["dry"] and idle["log"]["has_nothing_to_do"] and not idle["log"]["has_started"]
    written = (tmp_path / "second").stat().st_mtime
    again = seen_in("--forceall", "--until", "first")
    assert again["written"] == [None, pytest.approx(written, abs=1), None] and again["until"] and not seen["until"]


def test_a_touch_beside_a_lock_and_a_file_without_a_record(seen_in, tmp_path):
    (tmp_path / ".snakemake/locks").mkdir(parents=True)
    (tmp_path / ".snakemake/locks/0.output.lock").write_text("second\n")
    (tmp_path / "first").touch()
    seen = seen_in("--touch", "--nolock", "--debug", cores=1)
    assert seen["mode"]["only_touches"] and seen["mode"]["is_debugged"] and seen["locked"] and seen["unrecorded"]


def test_a_file_that_is_made_again_and_a_job_that_fails(seen_in, tmp_path):
    (tmp_path / "first").touch()
    log = seen_in("--config", "remake=1", "command=/bin/false", succeeds=False)["log"]
    assert (log["jobs_done"], log["jobs_in_all"]) == (1, 2)
    # Some releases of Snakemake log a failure twice.
    assert set(log["failed_jobs"]) == {str(internals.LoggedJob("second", ["second.log"]))}
    assert not any("did not complete" in error for error in log["errors"])


def test_an_interruption(seen_in):
    """The job sends Ctrl-C to its parent, which is Snakemake."""

    def heed_ctrl_c():
        signal.signal(signal.SIGINT, signal.default_int_handler)

    seen = seen_in("--config", "command=kill -INT $PPID; sleep 1; touch", succeeds=False, preexec_fn=heed_ctrl_c)
    assert seen["log"]["was_interrupted"]


def test_a_module(seen_in, tmp_path):
    (tmp_path / "parent.smk").write_text(
        'module inner:\n    snakefile: "Snakefile"\n    prefix: "below"\n\nuse rule * from inner\n'
    )
    seen = seen_in("--snakefile", "parent.smk", "--list-rules")
    assert seen["module"] and seen["prefix"] == "below/"


def test_the_command_line(tmp_path, capsys):
    assert internals.parse_setting("key=007") == 7 and internals.parse_setting('key= "007" ') == "007"
    assert internals.unparsed_words(["one", "-n", "two"]) == ["two"]
    (tmp_path / "Snakefile").write_text('rule only:\n    output: "file"\n    shell: "touch file"\n')
    parser, arguments = internals.parse_arguments(
        ["-s", str(tmp_path / "Snakefile"), "-d", str(tmp_path), "--list-rules"]
    )
    assert internals.execute(parser, arguments) and "only" in capsys.readouterr().out
