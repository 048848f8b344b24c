# The functions with which rules look up their files and settings.

import json
import re

from fertcast.config.schema import schema_of
from fertcast.config.settings import MOST_PATH_ROWS_IN_FILE, chosen_models, excess_of_paths, variant_count


def any_of(names):
    return "|".join(map(re.escape, names)) or "(?!)"


def keys_of(keys=None, without=()):
    """The dataset's settings that a job uses, so that the others do not rerun it."""
    used = [key for key in schema_of("dataset")["properties"] if (keys is None or key in keys) and key not in without]
    return lambda wildcards: {key: DATASETS[wildcards.dataset][key] for key in used}


def reading_options(dataset, exposure):
    keys = [key for key in schema_of("reading")["properties"] if not key.startswith("previous")]
    return {key: OWN[dataset][key] for key in keys} | {"exposure": exposure}


def model_files(wildcards):
    return [RESOURCES / "pooled", DATASETS[wildcards.dataset].get("pooled", {}).get("coefficients")]


def batch_rates(wildcards):
    if wildcards.dataset not in OWN:
        return {"rates": f"results/datasets/{wildcards.dataset}/rates.csv"}
    stages = f"results/datasets/{wildcards.dataset}/stages"
    return {"rates": f"{stages}/rates.csv", "plan": f"{stages}/batches.json"}


def batch_number(wildcards):
    return int(wildcards.batch)


def counts_file(wildcards):
    return DATASETS[wildcards.dataset]["women"] or DATASETS[wildcards.dataset]["females"]


def batch_counts(wildcards):
    return {"counts": f"results/datasets/{wildcards.dataset}/stages/counts.parquet"} if counts_file(wildcards) else {}


def batch_plan(wildcards):
    """What the rule ingest found, once it has run."""
    with checkpoints.ingest.get(dataset=wildcards.dataset).output.plan.open(encoding="utf-8") as plan:
        return json.load(plan)


def too_many_paths(wildcards):
    own, plan = DATASETS[wildcards.dataset], batch_plan(wildcards)
    count = len(plan["populations"])
    forecasts = count * len(chosen_models(own["models"], count)) * variant_count(own["ultimate"])
    years = own["until"] - (own["origin"] or plan["last_year"]) if own["until"] else own["horizon"]
    return excess_of_paths(forecasts, own["save_paths"], years, plan["ages"], MOST_PATH_ROWS_IN_FILE)


def each_batch(*patterns):
    """The files of every batch, whose number is known once the dataset has been read."""

    def files(wildcards):
        stages, count = f"results/datasets/{wildcards.dataset}/stages", 1
        if wildcards.dataset in OWN:
            if too_many_paths(wildcards):
                # A job that says why takes the place of every batch's, so that no work is done first.
                return [f"{stages}/refused"]
            count = len(batch_plan(wildcards)["offsets"]) - 1
        return [f"{stages}/{pattern.format(batch)}" for pattern in patterns for batch in range(count)]

    return files


def is_revised(dataset):
    return bool(DATASETS[dataset].get("previous"))


def dataset_files(dataset):
    names = ["rates.csv", "reading.json", "forecasts.csv", "scores.csv", "notes.csv"]
    return [f"results/datasets/{dataset}/{name}" for name in names + ["revision.csv"] * is_revised(dataset)]
