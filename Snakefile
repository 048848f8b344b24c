# fertcast: reproduce five papers on fertility forecasting, and forecast your own rates.

import sys
from pathlib import Path

sys.path[:0] = [f"{workflow.current_basedir}/src", f"{workflow.current_basedir}/workflow"]

from fertcast.config.files import has_settings
from fertcast.console import snakemake_internals
from fertcast.errors import InputError
from support.closing import ClosingLines
from support.hooks import RunHooks

# As a module of another workflow, fertcast leaves the config file, the lock and the last lines to that one.
STANDALONE = not snakemake_internals.is_module(workflow)
PREFIX = snakemake_internals.module_prefix(workflow)
DRY_RUN = snakemake_internals.is_dry_run(workflow)

try:
    for given in snakemake_internals.config_files(workflow) if STANDALONE else []:
        has_settings(given)
    configured = STANDALONE and has_settings(Path("config.yaml"))
except InputError as error:
    sys.exit(f"fertcast stopped: {error}")

if configured:

    configfile: "config.yaml"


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


rule all:
    default_target: STANDALONE
    input:
        [str(path) for path in FINAL_FILES],


hooks = RunHooks(
    workflow,
    page=located(PAGE),
    folders=[located(f"results/datasets/{name}") for name in DATASETS]
    + [located(f"results/papers/{name}") for name in PAPERS],
    final_files=[located(str(path)) for path in FINAL_FILES],
)

if snakemake_internals.is_main_process(workflow):
    if STANDALONE:
        closing = ClosingLines(OWN, bool(PAPERS) and WHITE_DATA == "reconstructed", workflow)
    else:
        hooks.follow_parent_workflow()


onstart:
    hooks.start()
    closing.remarks += hooks.lines_on_files_set_aside()


onsuccess:
    hooks.end()
    closing.succeeded()


onerror:
    hooks.end()
