# The functions of ../report.smk.


def optional_figures(dataset):
    return ("regions",) * bool(DATASETS[dataset]["total"]) + ("revision",) * is_revised(dataset)


def dataset_figures(dataset, optional):
    captions = {name: text for name, text in DATASET_CAPTIONS.items() if name not in FIGURE_RULES or name in optional}
    return reported_figures(f"results/datasets/{dataset}", captions, f"Dataset {dataset}")


def shown_tables(wildcards):
    paths = [*dataset_files(wildcards.dataset), comparison_file(wildcards.dataset)]
    return {Path(path).stem: path for path in paths if path}


def model_order(wildcards):
    models = DATASETS[wildcards.dataset]["models"]
    return list(AUTO_MODELS) if models == "auto" else models


def users_files():
    """What each file is for, and its path."""
    files = [[f"{name}: {key}", path_of(OWN[name][key], key)] for name in OWN for key in FILE_KEYS]
    files += [[f"{name}: women", path_of(DATASETS[name]["women"])] for name in DATASETS if name not in OWN]
    files += [
        [f"{name}: pooled.coefficients", own.get("pooled", {}).get("coefficients")] for name, own in DATASETS.items()
    ]
    files += [[f"heckman.{key}", path] for key, path in (HECKMAN_FILES if "heckman1989" in PAPERS else {}).items()]
    return [[role, path] for role, path in [*files, ["white_rates", PAPERS and TRUE_WHITE]] if path]
