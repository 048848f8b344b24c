"""All that fertcast uses of Snakemake beyond its manual. Each docstring gives the names, and why they are needed.

Snakemake may change any of these names. tests/console/test_snakemake_internals.py uses them all, and is run on the
lowest and on the newest Snakemake that pyproject.toml allows.

Snakemake itself is imported late, so that `fertcast run` can first start the warm server on another core.
"""

import argparse
import logging
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

# The shell command of every rule has this, in every release.
RULE_MARK = "{params.script}"

# The command line. `fertcast run` takes every argument of Snakemake and changes a few. The documented API has no
# parser, and a second Python process would add its start to every run.


def parse_arguments(words: Sequence[str]) -> tuple[argparse.ArgumentParser, argparse.Namespace]:
    """`cli.parse_args` gives Snakemake's parser and the arguments, with the defaults of the profiles filled in."""
    from snakemake.cli import parse_args

    return parse_args(list(words))


def unparsed_words(words: Sequence[str]) -> list[str]:
    """`cli.get_argument_parser` tells which words Snakemake cannot place, such as a target that follows an option."""
    from snakemake.cli import get_argument_parser

    return get_argument_parser().parse_known_args(list(words))[1]


def parse_setting(word: str) -> Any:
    """`cli.parse_config` tells what Snakemake will make of KEY=VALUE, so that a name such as 007 can be quoted."""
    from snakemake.cli import parse_config

    return parse_config([word])[word.partition("=")[0]]


def execute(parser: argparse.ArgumentParser, arguments: argparse.Namespace) -> bool:
    """`cli.args_to_api` does what the arguments ask, and returns whether that succeeded."""
    from snakemake.cli import args_to_api

    return args_to_api(arguments, parser)


# The log.


@dataclass(frozen=True)
class LoggedJob:
    """A job as the log describes it. `message` is what the executor has to say of a failure."""

    rule: str
    logs: list[str]
    message: str = ""


class RunLog(logging.Filter):
    """The state of a run, as Snakemake's log tells it. `on_change` is called after each record.

    The events and their fields are those that a logger plugin receives. A plugin will not do: Snakemake finds one
    only as an installed package, and not in a checkout or a module. So this listens to the logger
    `snakemake.logging`, as a filter, because Snakemake drops the logger's handlers when it starts. Three sentences
    are recognised by their words, because they have no event.
    """

    def __init__(self, on_change: Callable[[], None] = lambda: None) -> None:
        super().__init__()
        self.has_started = self.has_nothing_to_do = self.was_interrupted = False
        self.jobs_done = self.jobs_in_all = 0
        self.running_jobs: dict[int, LoggedJob] = {}
        self.failed_jobs: list[LoggedJob] = []
        self.warnings: list[str] = []
        self.errors: list[str] = []
        self._on_change = on_change
        logging.getLogger("snakemake.logging").addFilter(self)

    def filter(self, record: logging.LogRecord) -> bool:
        fields, message = vars(record), str(record.msg)
        match getattr(fields.get("event"), "name", None):
            case "RUN_INFO":
                self.has_started, self.jobs_in_all = True, fields.get("stats", {}).get("total", 0)
            case "JOB_INFO":
                self.running_jobs[fields["jobid"]] = LoggedJob(fields["rule_name"], fields["log"])
            case "JOB_FINISHED":
                self.running_jobs.pop(fields["job_id"], None)
            case "JOB_ERROR" | "GROUP_ERROR":
                for job in fields.get("job_error_info", [fields]):
                    self.running_jobs.pop(job["jobid"], None)
                    self.failed_jobs.append(LoggedJob(job["rule_name"], job["log"], job["rule_msg"] or ""))
            case "PROGRESS":
                self.jobs_done, self.jobs_in_all = fields["done"], fields["total"]
            case _ if record.levelno >= logging.ERROR:
                # This sentence ends every run that stops, and says nothing of why.
                if "At least one job did not complete" not in message:
                    self.errors.append(message)
            case _ if record.levelno >= logging.WARNING:
                self.warnings.append(message)
            case _:
                self.has_nothing_to_do |= message.startswith("Nothing to be done")
                self.was_interrupted |= message.startswith("Terminating processes on user request")
        self._on_change()
        return True


# The Snakefile's `workflow`, while the rules are read.


def is_module(workflow: Any) -> bool:
    """`modifier.is_main_snakefile`: a module must leave config.yaml, the lock and the last lines to its parent."""
    return not workflow.modifier.is_main_snakefile()


def module_prefix(workflow: Any) -> str:
    """`modifier.modify_path`: the rules look for downloads on disk, which lie under the `prefix` of a module."""
    return workflow.modifier.modify_path("x", "output").removesuffix("x")


def is_main_process(workflow: Any) -> bool:
    """`is_main_process`: on a cluster, each job reads the Snakefile again, and must not act as the whole run."""
    return workflow.is_main_process


def is_dry_run(workflow: Any) -> bool:
    """`output_settings.dryrun`: a dry run says which checks it cannot make, and prepares for no job."""
    return workflow.output_settings.dryrun


def config_files(workflow: Any) -> list[Path]:
    """`config_settings.configfiles`: Snakemake takes a key that is set twice without a word, so we read them too."""
    return [Path(file) for file in workflow.config_settings.configfiles]


def remake(workflow: Any, files: Iterable[Path]) -> None:
    """Have these files made again, as --forcerun does.

    `dag.forcefiles`: a damaged download exists and has no inputs, so nothing that Snakemake compares has changed.
    """
    workflow.dag.forcefiles.update(map(str, files))


# The Snakefile's `workflow`, once the jobs are planned. `onstart` and `onsuccess` are told only the name of the log.


@dataclass(frozen=True)
class RunMode:
    """How the jobs will be run. This decides whether they use the warm server, and whether results are replaced."""

    only_touches: bool
    is_local: bool
    is_debugged: bool
    has_benchmarks: bool


def run_mode(workflow: Any) -> RunMode:
    """`touch`, `local_exec`, `execution_settings.debug` and each rule's `benchmark` give the fields."""
    return RunMode(
        only_touches=workflow.touch,
        is_local=workflow.local_exec,
        is_debugged=workflow.execution_settings.debug,
        has_benchmarks=any(rule.benchmark for rule in workflow.rules),
    )


@dataclass(frozen=True)
class RunFiles:
    """The files of a run's jobs. `pending` and `finished` are the outputs of the jobs that it has to run or has run."""

    inputs: set[Path]
    outputs: set[Path]
    pending: set[Path]
    finished: set[Path]


def run_files(workflow: Any) -> RunFiles:
    """`dag.jobs`, `dag.needrun` and `dag.finished`: the list of results and the last lines are about these.

    `rule.shellcmd` tells fertcast's jobs from those of a parent workflow, which may write into results/ too.
    """
    dag = workflow.dag
    jobs = [job for job in dag.jobs if RULE_MARK in (job.rule.shellcmd or "")]
    return RunFiles(
        inputs={Path(file) for job in dag.jobs for file in job.input},
        outputs={Path(file) for job in dag.jobs for file in job.output},
        pending={Path(file) for job in jobs if dag.needrun(job) and not dag.finished(job) for file in job.output},
        finished={Path(file) for job in jobs if dag.finished(job) for file in job.output},
    )


def is_locked_by_another_workflow(workflow: Any) -> bool:
    """`persistence.locked` and `execution_settings.lock`: under --nolock, Snakemake does not heed others' locks."""
    return not workflow.execution_settings.lock and workflow.persistence.locked


def has_unrecorded_results(workflow: Any) -> bool:
    """`dag.reason(job).no_metadata`: without its records Snakemake misses changes, and says so only in a dry run."""
    dag = workflow.dag
    kept = [job for job in dag.jobs if not dag.needrun(job) and not dag.finished(job)]
    return any(dag.reason(job).no_metadata and Path(job.output[0]).exists() for job in kept)


def has_until(workflow: Any) -> bool:
    """`dag_settings.until`: after a checkpoint, --until misses jobs without a word, so the last lines say it."""
    return bool(workflow.dag_settings.until)


def time_of_writing(workflow: Any, output: Path) -> float | None:
    """When a job of fertcast's wrote this file, if Snakemake has a record that one did.

    `persistence.metadata` and `io.IOFile`: releases 0.1.0 and 0.2.0 kept no list of the results that they wrote.
    """
    from snakemake.io import IOFile

    record = workflow.persistence.metadata(IOFile(str(output), rule=next(iter(workflow.rules))))
    return record.endtime if record and RULE_MARK in (record.code or "") else None
