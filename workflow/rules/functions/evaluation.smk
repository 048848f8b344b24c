# The functions of ../evaluation.smk.


def backtest_inputs(wildcards):
    """Future `women` were not known at the past origins."""
    return stored("rates", *([] if DATASETS[wildcards.dataset]["women"] else ["counts"]))(wildcards)


def previous_exposure_key(wildcards):
    return "previous_exposure" if OWN[wildcards.dataset]["previous_exposure"] else "exposure"


def previous_files(wildcards):
    return files_of("previous", previous_exposure_key(wildcards), "groups")(wildcards)


def previous_options(wildcards):
    """A `previous_exposure` that is a bare path is read with the options of `exposure`."""
    exposure, previous = (OWN[wildcards.dataset][key] for key in ("exposure", "previous_exposure"))
    if isinstance(exposure, dict) and isinstance(previous, str):
        previous = {**exposure, "file": previous}
    return reading_options(wildcards.dataset, previous or exposure)


def notes_if(name, is_made):
    return lambda wildcards: [stage(wildcards, f"{name}-notes.csv")] if is_made(wildcards.dataset) else []
