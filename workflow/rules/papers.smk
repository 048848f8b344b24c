# What the papers share. Each has a rule file of its own name.

from support.exhibits import planned_analyses


include: "functions/papers.smk"


SCORECARD, TOTALS = "results/papers/scorecard.csv", "results/papers/totals.csv"

try:
    ASKED = {name: keys["analyse"] for name, keys in DATASETS.items() if not (PAPERS and name in US_SOURCES)}
    if settings["analyse"] and not ASKED:
        raise InputError("`analyse` needs rates of your own. Set `rates`, `countries` or `datasets`.")
    ANALYSES = planned_analyses(ASKED)
except InputError as error:
    sys.exit(f"fertcast stopped: {error}")


for study in ANALYSES:

    rule:
        name:
            "analysed_rates" if study is ANALYSES[0] else f"analysed_rates_{study.paper}_{study.dataset}"
        input:
            all_rates=f"results/datasets/{study.dataset}/rates.csv",
            all_reading=f"results/datasets/{study.dataset}/reading.json",
        output:
            **study.inputs,
        log:
            study.log("rates"),
        params:
            **step(
                "papers/analysed_rates",
                paper=study.paper,
                years_needed=study.about["years_needed"],
                **{key: DATASETS[study.dataset].get(key) for key in ("first_year", "origin")},
                file=OWN.get(study.dataset, {}).get("rates"),
            ),
        shell:
            RUN

    FINAL_FILES += study.tables + analysis_figures(study)


for paper in dict.fromkeys([*PAPERS, *(study.paper for study in ANALYSES)]):

    include: f"{paper}.smk"


if PAPERS:

    rule scorecard:
        input:
            parts=[scorecard_file(paper) for paper in PAPERS],
        output:
            whole=report(SCORECARD, category="Summary", labels={"file": "scorecard.csv"}),
            summed=report(TOTALS, category="Summary", labels={"file": "totals.csv"}),
        log:
            "logs/papers/scorecard.log",
        params:
            **step("papers/scorecard"),
        shell:
            RUN

    FINAL_FILES += [SCORECARD, TOTALS]
    FINAL_FILES += [path for paper in PAPERS for path in table_files(paper) + figure_files(paper)]
