# The UN's rates as the dataset `un`, and others' projections to draw beside a dataset's own.

from fertcast.config.project import path_of
from fertcast.reading.un_files import LOCATIONS, TFR, count_files, countries_among
from fertcast.reading.un_places import check_without_files, read_places


include: "functions/countries.smk"


if settings["countries"]:
    try:
        check_countries()
    except InputError as error:
        sys.exit(f"fertcast stopped: {error}")


rule compare:
    input:
        watched_inputs(users_comparison),
        unpack(un_projection_files),
        reading="results/datasets/{dataset}/stages/reading.json",
        plan="results/datasets/{dataset}/stages/batches.json",
    output:
        table="results/datasets/{dataset}/compare.csv",
        notes="results/datasets/{dataset}/stages/compare-notes.csv",
    log:
        "logs/datasets/{dataset}/compare.log",
    wildcard_constraints:
        dataset=any_of(filter(comparison_file, OWN)),
    params:
        **step("reading/compare", watch=users_comparison, file=lambda wildcards: OWN[wildcards.dataset]["compare"]),
    shell:
        RUN


FINAL_FILES += filter(None, map(comparison_file, OWN))
