# The datasets' figures, and the page.

from fertcast.config.project import FILE_KEYS
from fertcast.config.settings import AUTO_MODELS
from fertcast.locations import PACKAGE

PAGE = "results/index.html"
DATASET_CAPTIONS = {
    "forecast": "The headline model's forecast, with its intervals.",
    "backtest-horizon": "Errors of past forecasts, and how often their intervals held, by years ahead.",
    "backtest-population": "Errors of past forecasts relative to freezing the last rates, by population.",
    "revision": "The rates that the new release changed, and how far the forecast moved.",
}
# The user's own datasets, and then the U.S. series from the latest to the earliest.
PAGE_DATASETS = [*OWN, *(name for name in reversed(DATASETS) if name not in OWN)]


def dataset_figures(dataset, revised):
    captions = {name: text for name, text in DATASET_CAPTIONS.items() if revised or name != "revision"}
    return reported_figures(f"results/datasets/{dataset}", captions, f"Dataset {dataset}")


def model_order(wildcards):
    models = DATASETS[wildcards.dataset]["models"]
    return list(AUTO_MODELS) if models == "auto" else models


def users_files():
    """What each file is for, and its path."""
    files = [[f"{name}: {key}", OWN[name][key]] for name in OWN for key in FILE_KEYS]
    files += [[f"{name}: women", DATASETS[name]["women"]] for name in DATASETS if name not in OWN]
    files += [
        [f"{name}: pooled.coefficients", own.get("pooled", {}).get("coefficients")] for name, own in DATASETS.items()
    ]
    files += [[f"heckman.{key}", path] for key, path in (HECKMAN_FILES if "heckman1989" in PAPERS else {}).items()]
    return [[role, path] for role, path in [*files, ["white_rates", PAPERS and TRUE_WHITE]] if path]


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
        params:
            **step("report/dataset_report", name=lambda wildcards: wildcards.dataset, models=model_order),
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


FINAL_FILES += [PAGE, *(path for name in DATASETS for path in dataset_figures(name, is_revised(name)))]
