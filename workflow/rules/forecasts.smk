# From a dataset's rates to its forecasts. Each job takes one batch of populations.

from fertcast.models.registry import MODELS

ESTIMATION_KEYS = ["models", "intervention_years", "tfr_floor", "outlier_threshold", *MODELS]


wildcard_constraints:
    dataset=any_of(DATASETS),
    batch=r"\d+",


checkpoint ingest:
    input:
        folder.FINGERPRINTS_SINCE,
    output:
        # First, because Snakemake judges by the first output whether a checkpoint has run.
        plan="results/datasets/{dataset}/stages/batches.json",
        rates="results/datasets/{dataset}/stages/rates.csv",
        reading="results/datasets/{dataset}/stages/reading.json",
    log:
        "logs/datasets/{dataset}/ingest.log",
    wildcard_constraints:
        dataset=any_of(OWN),
    threads: 1
    resources:
        **BATCH_JOB,
    params:
        **step(
            "reading/ingest",
            watch=lambda wildcards: [OWN[wildcards.dataset][key] for key in ("rates", "exposure")],
            file=lambda wildcards: OWN[wildcards.dataset]["rates"],
            options=lambda wildcards: reading_options(wildcards.dataset, OWN[wildcards.dataset]["exposure"]),
            batch_size=settings["batch_size"],
        ),
    shell:
        RUN


rule publish_rates:
    input:
        originals=["results/datasets/{dataset}/stages/rates.csv", "results/datasets/{dataset}/stages/reading.json"],
    output:
        copies=["results/datasets/{dataset}/rates.csv", "results/datasets/{dataset}/reading.json"],
    log:
        "logs/datasets/{dataset}/publish_rates.log",
    wildcard_constraints:
        dataset=any_of(OWN),
    threads: 1
    resources:
        **SMALL_JOB,
    params:
        **step("files/copy_files"),
    shell:
        RUN


rule fit:
    input:
        unpack(batch_rates),
    output:
        fits="results/datasets/{dataset}/stages/fits/{batch}.json",
        notes="results/datasets/{dataset}/stages/fits/{batch}-notes.csv",
    log:
        "logs/datasets/{dataset}/fit-{batch}.log",
    threads: 1
    resources:
        **BATCH_JOB,
    params:
        **step(
            "forecasting/fit", watch=model_files, number=batch_number, settings=keys_of(["origin", *ESTIMATION_KEYS])
        ),
    shell:
        RUN


rule forecast:
    input:
        unpack(batch_rates),
        fits="results/datasets/{dataset}/stages/fits/{batch}.json",
    output:
        forecasts="results/datasets/{dataset}/stages/forecasts/{batch}.csv",
        notes="results/datasets/{dataset}/stages/forecasts/{batch}-notes.csv",
    log:
        "logs/datasets/{dataset}/forecast-{batch}.log",
    threads: 1
    resources:
        **BATCH_JOB,
    params:
        **step(
            "forecasting/forecast",
            watch=lambda wildcards: [DATASETS[wildcards.dataset]["women"]],
            number=batch_number,
            settings=keys_of(without=["backtest"]),
        ),
    shell:
        RUN


rule check_forecasts:
    input:
        forecasts=each_batch("forecasts/{}.csv"),
        parts=each_batch("fits/{}-notes.csv", "forecasts/{}-notes.csv"),
    output:
        notes="results/datasets/{dataset}/stages/forecast-notes.csv",
    log:
        "logs/datasets/{dataset}/check_forecasts.log",
    threads: 1
    resources:
        **SMALL_JOB,
    params:
        **step(
            "forecasting/check_forecasts",
            place=lambda wildcards: DATASETS[wildcards.dataset].get("rates", wildcards.dataset),
        ),
    shell:
        RUN


rule join_forecasts:
    input:
        "results/datasets/{dataset}/stages/forecast-notes.csv",
        parts=each_batch("forecasts/{}.csv"),
    output:
        whole="results/datasets/{dataset}/forecasts.csv",
    log:
        "logs/datasets/{dataset}/join_forecasts.log",
    threads: 1
    resources:
        **SMALL_JOB,
    params:
        **step("files/join_tables"),
    shell:
        RUN
