# Settings and names that all rule files share.

from fertcast.config.project import existing_file, inherited_settings, own_datasets, project_settings
from fertcast.console import snakemake_internals
from fertcast.errors import InputError
from fertcast.locations import RESOURCES
from support.exhibits import about, printed, scorecard_file, table_files
from support.steps import RUN, declarable_files, step

try:
    settings = project_settings(config)
    OWN = own_datasets(settings)
    TRUE_WHITE = existing_file(settings["white_rates"], "white_rates")
except (InputError, OSError) as error:
    sys.exit(f"fertcast stopped: {error}")

PAPERS = settings["papers"]
# Rule files add to these two: every dataset's settings by its name, and what a whole run makes.
DATASETS = dict(OWN)
FINAL_FILES = []
FIGURE_FORMATS = list(dict.fromkeys(["png", *settings["figure_formats"]]))


def located(path):
    """Where a rule's file is on disk: as a module, the workflow may have a prefix."""
    return Path(PREFIX + path)


def watched_inputs(watch):
    """An input function for the user's files among those that a step watches. They take no prefix of a module."""
    return lambda wildcards: [local(file) for file in declarable_files(watch, wildcards)]


def reported_figure(directory, file, caption, category):
    return report(f"{directory}/{file}", category=category, labels={"figure": file, "caption": caption})


def reported_figures(directory, captions, category):
    """Each figure in each format, marked for `snakemake --report`."""
    return [
        reported_figure(directory, f"{name}.{suffix}", caption, category)
        for name, caption in captions.items()
        for suffix in FIGURE_FORMATS
    ]
