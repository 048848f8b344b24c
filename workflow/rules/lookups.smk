# The functions with which rules look up their files and settings.

import json
import re

from fertcast.config.project import path_of
from fertcast.config.schema import schema_of
from fertcast.config.settings import COUNT_KEYS, MOST_PATH_ROWS_IN_FILE, chosen_models, excess_of_paths
from fertcast.models.registry import MODELS

# The keys that fits depend on.
ESTIMATION_KEYS = ["models", "first_year", "total", "data_quality", "intervention_years", "tfr_floor"]
ESTIMATION_KEYS += ["outlier_threshold", *MODELS]
# The keys that the counts of people are understood by.
COUNTING_KEYS = ["females_date", "age_groups"]
# These name files. A job that needs one gets the stage that was read from it.
FURTHER_FILE_KEYS = [*COUNT_KEYS, "monthly_births", "groups"]


def any_of(names):
    return "|".join(map(re.escape, names)) or "(?!)"


def keys_of(keys=None, without=()):
    """The dataset's settings that a job uses, so that the others do not rerun it."""
    used = [key for key in schema_of("dataset")["properties"] if (keys is None or key in keys) and key not in without]
    return lambda wildcards: {key: DATASETS[wildcards.dataset][key] for key in used}


def setting(key):
    return lambda wildcards: DATASETS[wildcards.dataset].get(key)


def files_of(*keys):
    """The user's files that these keys name."""
    return lambda wildcards: [path_of(DATASETS[wildcards.dataset].get(key), key) for key in keys]


def reading_options(dataset, exposure):
    keys = [key for key in schema_of("reading")["properties"] if not key.startswith("previous")]
    return {key: OWN[dataset][key] for key in keys} | {"exposure": exposure}


def model_files(wildcards):
    return [RESOURCES / "pooled", DATASETS[wildcards.dataset].get("pooled", {}).get("coefficients")]


def stage(wildcards, name):
    return f"results/datasets/{wildcards.dataset}/stages/{name}"


def rates_as_read(wildcards):
    """A user's rates come from the rule ingest. The papers' U.S. rates are built by rules of their own."""
    folder = stage(wildcards, "") if wildcards.dataset in OWN else f"results/datasets/{wildcards.dataset}/"
    return {"rates": f"{folder}rates.csv", "reading": f"{folder}reading.json"}


def batch_number(wildcards):
    return int(wildcards.batch)


def batch_plan(wildcards):
    """What the rule ingest found, once it has run."""
    with checkpoints.ingest.get(dataset=wildcards.dataset).output.plan.open(encoding="utf-8") as plan:
        return json.load(plan)


def count_key(wildcards):
    """The key that gives the dataset its counts. The UN's are `people`."""
    return next((key for key in COUNT_KEYS if DATASETS[wildcards.dataset][key]), "people")


def has_counts(dataset):
    return any(DATASETS[dataset][key] for key in COUNT_KEYS) or (dataset in OWN and uses_un_counts(dataset))


def may_have_groups(dataset):
    """The counts may show groups among a total's regions, and `countries` may name aggregates."""
    return dataset in OWN and bool(OWN[dataset]["total"] or OWN[dataset]["groups"] or settings["countries"])


def has_geography(wildcards):
    """Whether the dataset has a total or groups."""
    dataset = wildcards.dataset
    return may_have_groups(dataset) and bool(OWN[dataset]["total"] or batch_plan(wildcards)["has_groups"])


def is_reconciled(wildcards):
    """Whether anything needs all the populations at once: news, adding up, or an assumption for a group."""
    given = DATASETS[wildcards.dataset]
    has_news = given["preliminary_tfr"] or given["preliminary_births"] or given["monthly_births"]
    adds_up = given["total"] and has_counts(wildcards.dataset)
    may_name_a_group = given["tfr_floor"] or given["ultimate"]["populations"] or given["tfr_path"] or given["scenarios"]
    return bool(has_news or adds_up or (may_name_a_group and has_geography(wildcards)))


def stored(*parts):
    """For `unpack`: a dataset's layout, and those of its rates, counts and months that are asked for and exist."""

    def files(wildcards):
        found = {"layout_file": stage(wildcards, "layout.pickle")}
        if "rates" in parts:
            found["rates"] = stage(wildcards, "rates.parquet")
        if "counts" in parts and has_counts(wildcards.dataset):
            found["counts"] = stage(wildcards, "counts.parquet")
            found["summed_counts"] = stage(wildcards, "summed-counts.parquet")
        if "months" in parts and DATASETS[wildcards.dataset]["monthly_births"]:
            found["months"] = stage(wildcards, "months.parquet")
        if "reconciled" in parts and is_reconciled(wildcards):
            found["reconciled"] = stage(wildcards, "reconciled.pickle")
        return found

    return files


def too_many_paths(wildcards):
    given = DATASETS[wildcards.dataset]
    if not given["save_paths"]:
        return None
    # Imported here, as they load numpy.
    from fertcast.config.typed import typed
    from fertcast.forecasting.settings import Settings

    plan = batch_plan(wildcards)
    count = len(plan["populations"])
    forecasts = count * len(chosen_models(given["models"], count)) * typed(Settings, given).cases_per_model
    years = given["until"] - (given["origin"] or plan["last_year"]) if given["until"] else given["horizon"]
    return excess_of_paths(forecasts, given["save_paths"], years, plan["ages"], MOST_PATH_ROWS_IN_FILE)


def each_batch(*patterns):
    """The files of every batch, whose number is known once the dataset has been read."""

    def files(wildcards):
        count = 1
        if wildcards.dataset in OWN:
            count = batch_plan(wildcards)["batches"]
            if too_many_paths(wildcards):
                # A job that says why takes the place of every batch's, so that no work is done first.
                return [stage(wildcards, "refused")]
        return [stage(wildcards, pattern.format(batch)) for pattern in patterns for batch in range(count)]

    return files


def is_revised(dataset):
    return bool(DATASETS[dataset].get("previous"))


def dataset_files(dataset):
    names = ["rates.csv", "reading.json", "forecasts.csv", "scores.csv", "notes.csv"]
    names += ["revision.csv"] * is_revised(dataset)
    names += ["observed.csv"] * has_counts(dataset) + ["groups.csv"] * may_have_groups(dataset)
    names += ["months.csv", "news.csv"] * bool(DATASETS[dataset]["monthly_births"])
    return [f"results/datasets/{dataset}/{name}" for name in names]
