# fertcast: reproduce five papers on fertility forecasting, and forecast your own rates.

import sys
from pathlib import Path

sys.path[:0] = [f"{workflow.current_basedir}/src", f"{workflow.current_basedir}/workflow"]

from fertcast.config.files import has_settings
from fertcast.errors import InputError
from support import cluster, scheduling, warm
from support.closing import ClosingLines
from support.freshness import keep_fresh
from support.leftovers import remove_leftovers_at_exit

# As a module of another workflow, fertcast leaves the config file, the lock and the last lines to that one.
STANDALONE = workflow.modifier.is_main_snakefile()
PREFIX = workflow.modifier.modify_path("x", "output").removesuffix("x")
WORKING = workflow.is_main_process and not workflow.output_settings.dryrun

if WORKING:
    warm.start()

try:
    for given in workflow.config_settings.configfiles if STANDALONE else []:
        has_settings(Path(given))
    configured = STANDALONE and has_settings(Path("config.yaml"))
except InputError as error:
    sys.exit(f"fertcast stopped: {error}")

if configured:

    configfile: "config.yaml"


EARLIER_RULES = len(workflow.rules)


include: "workflow/rules/common.smk"
include: "workflow/rules/lookups.smk"
include: "workflow/rules/retrieve.smk"
include: "workflow/rules/countries.smk"
include: "workflow/rules/us_data.smk"
include: "workflow/rules/ingest.smk"
include: "workflow/rules/forecasts.smk"
include: "workflow/rules/evaluation.smk"
include: "workflow/rules/pooled.smk"
include: "workflow/rules/papers.smk"
include: "workflow/rules/tables.smk"
include: "workflow/rules/report.smk"


for defined in list(workflow.rules)[EARLIER_RULES:]:
    keep_fresh(defined, workflow)
    scheduling.request_resources(defined, workflow)


rule all:
    default_target: STANDALONE
    input:
        [str(path) for path in FINAL_FILES],


if WORKING:
    remove_leftovers_at_exit(
        workflow,
        located(PAGE),
        [located(f"results/datasets/{name}") for name in DATASETS]
        + [located(f"results/papers/{name}") for name in PAPERS],
        [located(str(path)) for path in FINAL_FILES],
    )

if STANDALONE and workflow.is_main_process:
    scheduling.obey_jobs(workflow)
    closing = ClosingLines(OWN, bool(PAPERS) and WHITE_DATA == "reconstructed", workflow)


onstart:
    if workflow.non_local_exec:
        warm.stop()
        cluster.require_plain_interpreter()
    folder.remove_partial_outputs()


onsuccess:
    closing.succeeded()
    scheduling.cancel_wake_ups()


onerror:
    closing.failed()
