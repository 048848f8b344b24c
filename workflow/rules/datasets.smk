# From a dataset's rates to its forecasts. Each job takes one batch of populations.

import json
import re

from fertcast.models.registry import MODELS

DATASET = "results/datasets/{dataset}"
STAGES = DATASET + "/stages"
ESTIMATION_KEYS = ["models", "intervention_years", "tfr_floor", "outlier_threshold", *MODELS]


def any_of(names):
    return "|".join(map(re.escape, names)) or "(?!)"


wildcard_constraints:
    dataset=any_of(DATASETS),
    batch=r"\d+",


def keys_of(keys=None, without=()):
    """The dataset's settings that a job uses, so that the others do not rerun it."""
    used = [key for key in inherited_settings(settings) if (keys is None or key in keys) and key not in without]
    return lambda wildcards: {key: DATASETS[wildcards.dataset][key] for key in used}


def reading_options(dataset, exposure):
    return {key: OWN[dataset][key] for key in ("sheet", "where", "per")} | {"exposure": exposure}


def model_files(wildcards):
    return [RESOURCES / "pooled", DATASETS[wildcards.dataset].get("pooled", {}).get("coefficients")]


def batch_rates(wildcards):
    if wildcards.dataset not in OWN:
        return {"rates": DATASET.format(dataset=wildcards.dataset) + "/rates.csv"}
    stages = STAGES.format(dataset=wildcards.dataset)
    return {"rates": f"{stages}/rates.csv", "plan": f"{stages}/batches.json"}


def batch_number(wildcards):
    return int(wildcards.batch)


def each_batch(*patterns):
    """The files of every batch, whose number is known once the dataset has been read."""

    def files(wildcards):
        count = 1
        if wildcards.dataset in OWN:
            with checkpoints.ingest.get(dataset=wildcards.dataset).output.plan.open(encoding="utf-8") as plan:
                count = len(json.load(plan)["offsets"]) - 1
        stages = STAGES.format(dataset=wildcards.dataset)
        return [f"{stages}/{pattern.format(batch)}" for pattern in patterns for batch in range(count)]

    return files


checkpoint ingest:
    input:
        folder.FINGERPRINTS_SINCE,
    output:
        # First, because Snakemake judges by the first output whether a checkpoint has run.
        plan=STAGES + "/batches.json",
        rates=STAGES + "/rates.csv",
        reading=STAGES + "/reading.json",
    log:
        "logs/datasets/{dataset}/ingest.log",
    wildcard_constraints:
        dataset=any_of(OWN),
    threads: 1
    resources:
        **BATCH_JOB,
    params:
        **step(
            "ingest",
            watch=lambda wildcards: [OWN[wildcards.dataset][key] for key in ("rates", "exposure")],
            file=lambda wildcards: OWN[wildcards.dataset]["rates"],
            options=lambda wildcards: reading_options(wildcards.dataset, OWN[wildcards.dataset]["exposure"]),
            batch_size=settings["batch_size"],
        ),
    shell:
        RUN


rule publish_rates:
    input:
        originals=[STAGES + "/rates.csv", STAGES + "/reading.json"],
    output:
        copies=[DATASET + "/rates.csv", DATASET + "/reading.json"],
    log:
        "logs/datasets/{dataset}/publish_rates.log",
    wildcard_constraints:
        dataset=any_of(OWN),
    threads: 1
    resources:
        **SMALL_JOB,
    params:
        **step("copy_files"),
    shell:
        RUN


rule fit:
    input:
        unpack(batch_rates),
    output:
        fits=STAGES + "/fits/{batch}.json",
        notes=STAGES + "/fits/{batch}-notes.csv",
    log:
        "logs/datasets/{dataset}/fit-{batch}.log",
    threads: 1
    resources:
        **BATCH_JOB,
    params:
        **step("fit", watch=model_files, number=batch_number, settings=keys_of(["origin", *ESTIMATION_KEYS])),
    shell:
        RUN


rule forecast:
    input:
        unpack(batch_rates),
        fits=STAGES + "/fits/{batch}.json",
    output:
        forecasts=STAGES + "/forecasts/{batch}.csv",
        notes=STAGES + "/forecasts/{batch}-notes.csv",
    log:
        "logs/datasets/{dataset}/forecast-{batch}.log",
    threads: 1
    resources:
        **BATCH_JOB,
    params:
        **step(
            "forecast",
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
        notes=STAGES + "/forecast-notes.csv",
    log:
        "logs/datasets/{dataset}/check_forecasts.log",
    threads: 1
    resources:
        **SMALL_JOB,
    params:
        **step(
            "check_forecasts",
            place=lambda wildcards: DATASETS[wildcards.dataset].get("rates", wildcards.dataset),
        ),
    shell:
        RUN


rule join_forecasts:
    input:
        STAGES + "/forecast-notes.csv",
        parts=each_batch("forecasts/{}.csv"),
    output:
        whole=DATASET + "/forecasts.csv",
    log:
        "logs/datasets/{dataset}/join_forecasts.log",
    threads: 1
    resources:
        **SMALL_JOB,
    params:
        **step("join_tables"),
    shell:
        RUN
