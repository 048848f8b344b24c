# The datasets' figures, the papers' tables in other formats, and the page.

from fertcast.locations import PACKAGE

PAGE = "results/index.html"
SCORECARD = "results/papers/scorecard.csv"
TABLE_SUFFIXES = [
    suffix for name, suffix in (("latex", "tex"), ("markdown", "md")) if name in settings["table_formats"]
]
DATASET_CAPTIONS = {
    "forecast": "The headline model's forecast, with its intervals.",
    "backtest-horizon": "Errors of past forecasts, and how often their intervals held, by years ahead.",
    "backtest-population": "Errors of past forecasts relative to freezing the last rates, by population.",
    "revision": "The rates that the new release changed, and how far the forecast moved.",
}
# The user's own datasets, and then the U.S. series from the latest to the earliest.
PAGE_DATASETS = [*OWN, *(name for name in reversed(DATASETS) if name not in OWN)]


# A rule's outputs cannot depend on its wildcards, so datasets with a revision figure have their own.
for revised in sorted({is_revised(dataset) for dataset in DATASETS}):

    rule:
        name:
            "revised_dataset_figures" if revised else "dataset_figures"
        input:
            unpack(lambda wildcards: {Path(path).stem: path for path in dataset_files(wildcards.dataset)}),
        output:
            figures=dataset_figures("{dataset}", revised),
            digest="results/datasets/{dataset}/stages/page.json",
        log:
            "logs/datasets/{dataset}/figures.log",
        wildcard_constraints:
            dataset=any_of(name for name in DATASETS if is_revised(name) == revised),
        threads: 1
        resources:
            **BATCH_JOB,
        params:
            **step("report/dataset_report", name=lambda wildcards: wildcards.dataset, models=model_order),
        shell:
            RUN


for paper in PAPERS if TABLE_SUFFIXES else []:

    rule:
        name:
            f"format_{paper}_tables"
        input:
            tables=table_files(paper),
        output:
            formatted=formatted_tables(paper),
        log:
            f"logs/papers/{paper}/format_tables.log",
        threads: 1
        resources:
            **SMALL_JOB,
        params:
            **step("report/format_tables", captions=about(paper)["tables"]),
        shell:
            RUN


if PAPERS:

    rule scorecard:
        input:
            parts=[scorecard_file(paper) for paper in PAPERS],
        output:
            whole=report(SCORECARD, category="Summary", labels={"file": "scorecard.csv"}),
        log:
            "logs/papers/scorecard.log",
        threads: 1
        resources:
            **SMALL_JOB,
        params:
            **step("files/join_tables"),
        shell:
            RUN


rule page:
    input:
        digests=[f"results/datasets/{dataset}/stages/page.json" for dataset in PAGE_DATASETS],
        previews=[f"results/datasets/{dataset}/forecast.png" for dataset in PAGE_DATASETS],
        scorecards=[scorecard_file(paper) for paper in PAPERS],
        exhibits=[str(path) for paper in PAPERS for path in table_files(paper) + figure_files(paper)],
    output:
        page=report(PAGE, category="Summary", labels={"file": "index.html"}),
    log:
        "logs/page.log",
    threads: 1
    resources:
        **BATCH_JOB,
    params:
        **step(
            "report/page",
            watch=[
                *(PACKAGE / "report" / "page" / folder for folder in ("templates", "static")),
                *map(printed, PAPERS),
                *(path for _, path in users_files()),
            ],
            sources=sources_in_use(),
            files=users_files(),
            settings={
                key: value for key, value in settings.items() if key not in ("download", "mirror", "batch_size")
            },
        ),
    shell:
        RUN


FINAL_FILES = [
    *(path for name in DATASETS for path in dataset_files(name) + dataset_figures(name, is_revised(name))),
    *(path for paper in PAPERS for path in table_files(paper) + formatted_tables(paper) + figure_files(paper)),
    *([SCORECARD] if PAPERS else []),
    PAGE,
]
FINAL_FILES = [str(path) for path in FINAL_FILES]
