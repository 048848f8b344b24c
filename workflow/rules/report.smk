# The datasets' figures, and the page.

from fertcast.config.project import FILE_KEYS
from fertcast.config.settings import AUTO_MODELS
from fertcast.locations import PACKAGE


include: "functions/report.smk"


PAGE = "results/index.html"
DATASET_CAPTIONS = {
    "forecast": "The headline model's forecast, with its intervals.",
    "backtest-horizon": "Errors of past forecasts, and how often their intervals held, by years ahead.",
    "backtest-population": "Errors of past forecasts relative to freezing the last rates, by population.",
    "regions": "All regions against their total, and births by region.",
    "revision": "The rates that the new release changed, and how far the forecast moved.",
}
# The figures that only some datasets have, and what each puts before the name of the rule.
FIGURE_RULES = {"regions": "regional_", "revision": "revised_"}
# The user's own datasets, and then the U.S. series from the latest to the earliest.
PAGE_DATASETS = [*OWN, *(name for name in reversed(DATASETS) if name not in OWN)]


# A rule's outputs cannot depend on its wildcards, so each set of figures has its own rule.
for optional in sorted(set(map(optional_figures, DATASETS))):

    rule:
        name:
            "".join(FIGURE_RULES[name] for name in optional) + "dataset_figures"
        input:
            unpack(shown_tables),
        output:
            figures=dataset_figures("{dataset}", optional),
            digest="results/datasets/{dataset}/stages/page.json",
        log:
            "logs/datasets/{dataset}/figures.log",
        wildcard_constraints:
            dataset=any_of(name for name in DATASETS if optional_figures(name) == optional),
        params:
            **step(
                "report/dataset_report",
                name=lambda wildcards: wildcards.dataset,
                models=model_order,
                total=lambda wildcards: DATASETS[wildcards.dataset]["total"],
            ),
        shell:
            RUN


rule page:
    input:
        digests=[f"results/datasets/{dataset}/stages/page.json" for dataset in PAGE_DATASETS],
        previews=[f"results/datasets/{dataset}/forecast.png" for dataset in PAGE_DATASETS],
        totals=[TOTALS] if PAPERS else [],
        scorecards=[scorecard_file(paper) for paper in PAPERS],
        exhibits=[str(path) for paper in PAPERS for path in table_files(paper) + figure_files(paper)],
        analysed=[str(path) for study in ANALYSES for path in study.tables + analysis_figures(study)],
    output:
        page=report(PAGE, category="Summary", labels={"file": "index.html"}),
    log:
        "logs/page.log",
    params:
        **step(
            "report/page",
            watch=[
                *(PACKAGE / "report" / "page" / folder for folder in ("templates", "static")),
                *map(printed, dict.fromkeys([*PAPERS, *(study.paper for study in ANALYSES)])),
                *(path for _, path in users_files()),
            ],
            sources=sources_in_use(),
            files=users_files(),
            papers_first=not OWN,
            settings={
                key: value for key, value in settings.items() if key not in ("download", "mirror", "batch_size")
            },
        ),
    shell:
        RUN


FINAL_FILES += [PAGE, *(path for name in DATASETS for path in dataset_figures(name, optional_figures(name)))]
