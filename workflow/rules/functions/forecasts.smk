# The functions of ../forecasts.smk.


def forecasting_keys(*without):
    return keys_of(without=["backtest", *FURTHER_FILE_KEYS, *without])


def batch_fits(wildcards):
    """A batch's own fits. A group's regions may lie in any batch."""
    if has_geography(wildcards):
        return each_batch("fits/{}.pickle")(wildcards)
    return [stage(wildcards, f"fits/{wildcards.batch}.pickle")]


def reconciling_inputs(wildcards):
    """Only the months are compared with the rates' own births."""
    has_months = DATASETS[wildcards.dataset]["monthly_births"]
    return stored("counts", *(["rates", "months"] if has_months else []))(wildcards)


def forecast_notes(wildcards):
    stages = {
        "counts": has_counts(wildcards.dataset),
        "months": DATASETS[wildcards.dataset]["monthly_births"],
        "layout": True,
        "reconciled": is_reconciled(wildcards),
    }
    of_dataset = [stage(wildcards, f"{name}-notes.csv") for name, exists in stages.items() if exists]
    return of_dataset + each_batch("fits/{}-notes.csv", "forecasts/{}-notes.csv")(wildcards)
