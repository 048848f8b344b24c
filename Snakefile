# fertcast: reproduce five papers on fertility forecasting, and forecast your own rates.

import sys
from pathlib import Path

sys.path[:0] = [f"{workflow.basedir}/src", f"{workflow.basedir}/workflow"]

from fertcast.config.files import has_settings
from fertcast.errors import InputError

try:
    for given in workflow.config_settings.configfiles:
        has_settings(Path(given))
    configured = has_settings(Path("config.yaml"))
except InputError as error:
    sys.exit(f"fertcast stopped: {error}")

if configured:

    configfile: "config.yaml"


include: "workflow/rules/common.smk"
include: "workflow/rules/lookups.smk"
include: "workflow/rules/us_data.smk"
include: "workflow/rules/forecasts.smk"
include: "workflow/rules/evaluation.smk"
include: "workflow/rules/pooled.smk"


for paper in PAPERS:

    include: f"workflow/rules/{paper}.smk"


include: "workflow/rules/report.smk"


rule all:
    default_target: True
    input:
        FINAL_FILES,
