# Settings and names that all rule files share.

from fertcast.config.settings import existing_file, inherited_settings, own_datasets, project_settings
from fertcast.errors import InputError
from fertcast.locations import RESOURCES
from support import cluster, folder
from support.closing import ClosingLines
from support.exhibits import about, printed, scorecard_file, table_files
from support.steps import RUN, step

try:
    settings = project_settings(config)
    OWN = own_datasets(settings)
    TRUE_WHITE = existing_file(settings["white_rates"], "white_rates")
    if workflow.is_main_process and not workflow.output_settings.dryrun:
        folder.claim()
    folder.mark_fingerprints()
except (InputError, OSError) as error:
    sys.exit(f"fertcast stopped: {error}")

# Memory in MB and run time in minutes, with room to spare for a slow node.
SMALL_JOB = {"mem_mb": 600, "runtime": 10}
BATCH_JOB = {"mem_mb": 1500, "runtime": 60}

PAPERS = settings["papers"]
FIGURE_FORMATS = list(dict.fromkeys(["png", *settings["figure_formats"]]))


def raw(name):
    """Where a public source is kept once it has been retrieved."""
    return f"resources/raw/{name}"


def available(*names):
    """Whether these sources are on disk, or will be retrieved in this run."""
    return bool(settings["download"] or settings["mirror"]) or all(Path(raw(name)).exists() for name in names)


WHITE = "results/datasets/us-white"
WHITE_DATA = "original" if TRUE_WHITE else "calibrated" if available("heuser.dat") else "reconstructed"


US_SOURCES = {"us-white": [], "us-all": ["heuser.dat"], "us-recent": ["US_births_age_year.csv"]}
DATASETS = OWN | {
    name: inherited_settings(settings) for name, sources in US_SOURCES.items() if PAPERS and available(*sources)
}


def reported_figure(directory, file, caption, category):
    return report(f"{directory}/{file}", category=category, labels={"figure": file, "caption": caption})


def reported_figures(directory, captions, category):
    """Each figure in each format, marked for `snakemake --report`."""
    return [
        reported_figure(directory, f"{name}.{suffix}", caption, category)
        for name, caption in captions.items()
        for suffix in FIGURE_FORMATS
    ]


def figure_files(paper):
    return reported_figures(f"results/papers/{paper}", about(paper)["figures"], about(paper)["name"])


if workflow.is_main_process:
    closing = ClosingLines(OWN, reconstructed=bool(PAPERS) and WHITE_DATA == "reconstructed")


onstart:
    if workflow.non_local_exec:
        cluster.require_plain_interpreter()
    folder.remove_partial_outputs()


onsuccess:
    closing.succeeded()


onerror:
    closing.failed()
