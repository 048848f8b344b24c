# The functions with which rules look up their files and settings.

import json
import re

from fertcast.config.settings import AUTO_MODELS, FILE_KEYS


def any_of(names):
    return "|".join(map(re.escape, names)) or "(?!)"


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
        return {"rates": f"results/datasets/{wildcards.dataset}/rates.csv"}
    stages = f"results/datasets/{wildcards.dataset}/stages"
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
        stages = f"results/datasets/{wildcards.dataset}/stages"
        return [f"{stages}/{pattern.format(batch)}" for pattern in patterns for batch in range(count)]

    return files


def is_revised(dataset):
    return bool(DATASETS[dataset].get("previous"))


def previous_exposure(dataset):
    return OWN[dataset]["previous_exposure"] or OWN[dataset]["exposure"]


def dataset_files(dataset):
    names = ["rates.csv", "reading.json", "forecasts.csv", "scores.csv", "notes.csv"]
    return [f"results/datasets/{dataset}/{name}" for name in names + ["revision.csv"] * is_revised(dataset)]


def training_file(wildcards):
    """Checked while the jobs are planned, so that a mistake leaves the earlier coefficients in place."""
    try:
        path = existing_file(settings["pooled"]["training"], "pooled.training")
    except InputError as error:
        sys.exit(f"fertcast stopped: {error}")
    if path is None:
        sys.exit(
            "fertcast stopped: train_pooled needs the HFD file of all countries. "
            "Name it with --config 'pooled={training: asfrRR.txt.zip}'."
        )
    return path


def gamma_keys(*keys):
    return {key: settings["gamma"][key] for key in keys}


def dataset_figures(dataset, revised):
    captions = {name: text for name, text in DATASET_CAPTIONS.items() if revised or name != "revision"}
    return reported_figures(f"results/datasets/{dataset}", captions, f"Dataset {dataset}")


def formatted_tables(paper):
    return [f"{path.removesuffix('csv')}{suffix}" for path in table_files(paper) for suffix in TABLE_SUFFIXES]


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


def sources_in_use():
    wanted = {path for rule in workflow.rules for path in rule.input if isinstance(path, str)}
    return {name: source for name, source in SOURCES.items() if PAPERS and raw(name) in wanted and available(name)}
