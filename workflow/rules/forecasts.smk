# From a dataset's rates to its forecasts. Each job takes one batch of populations.

from fertcast.models.registry import MODELS

ESTIMATION_KEYS = ["models", "first_year", "total", "data_quality", "intervention_years", "tfr_floor", "outlier_threshold", *MODELS]

FINAL_FILES += [f"results/datasets/{name}/paths.parquet" for name in DATASETS if DATASETS[name]["save_paths"]]


def is_reconciled(wildcards):
    return bool(wildcards.dataset in OWN and DATASETS[wildcards.dataset]["total"] and counts_file(wildcards))


def births_inputs(wildcards):
    balances = {"balances": f"results/datasets/{wildcards.dataset}/stages/balances.npz"}
    return batch_counts(wildcards) | (balances if is_reconciled(wildcards) else {})


def forecast_notes(wildcards):
    wanted = {"counts": counts_file(wildcards), "balances": is_reconciled(wildcards)}
    return each_batch("fits/{}-notes.csv", "forecasts/{}-notes.csv")(wildcards) + [
        f"results/datasets/{wildcards.dataset}/stages/{stage}-notes.csv" for stage in wanted if wanted[stage]
    ]


rule fit:
    input:
        unpack(batch_rates),
    output:
        fits="results/datasets/{dataset}/stages/fits/{batch}.json",
        notes="results/datasets/{dataset}/stages/fits/{batch}-notes.csv",
    log:
        "logs/datasets/{dataset}/fit-{batch}.log",
    priority: 1
    params:
        **step(
            "forecasting/fit", watch=model_files, number=batch_number, settings=keys_of(["origin", *ESTIMATION_KEYS])
        ),
    shell:
        RUN


rule reconcile:
    input:
        fits=each_batch("fits/{}.json"),
        counts="results/datasets/{dataset}/stages/counts.parquet",
        plan="results/datasets/{dataset}/stages/batches.json",
    output:
        balances="results/datasets/{dataset}/stages/balances.npz",
        notes="results/datasets/{dataset}/stages/balances-notes.csv",
    log:
        "logs/datasets/{dataset}/reconcile.log",
    # Every forecast waits for it, so it and its inputs go first, while the backtests keep the other cores busy.
    priority: 1
    params:
        **step("forecasting/reconcile", settings=keys_of(without=["backtest", "levels", "save_paths"])),
    shell:
        RUN


rule forecast:
    input:
        unpack(lambda wildcards: {name: path for name, path in batch_rates(wildcards).items() if name == "plan"}),
        unpack(births_inputs),
        fits="results/datasets/{dataset}/stages/fits/{batch}.json",
    output:
        forecasts="results/datasets/{dataset}/stages/forecasts/{batch}.csv",
        notes="results/datasets/{dataset}/stages/forecasts/{batch}-notes.csv",
    log:
        "logs/datasets/{dataset}/forecast-{batch}.log",
    params:
        **step("forecasting/forecast", settings=keys_of(without=["backtest", "save_paths"])),
    shell:
        RUN


rule check_forecasts:
    input:
        forecasts=each_batch("forecasts/{}.csv"),
        parts=forecast_notes,
    output:
        notes="results/datasets/{dataset}/stages/forecast-notes.csv",
    log:
        "logs/datasets/{dataset}/check_forecasts.log",
    params:
        **step(
            "forecasting/check_forecasts",
            place=lambda wildcards: DATASETS[wildcards.dataset].get("rates") or wildcards.dataset,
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
    params:
        **step("files/join_tables"),
    shell:
        RUN


rule save_paths:
    input:
        unpack(births_inputs),
        "results/datasets/{dataset}/stages/forecast-notes.csv",
        fits=each_batch("fits/{}.json"),
        reading="results/datasets/{dataset}/reading.json",
    output:
        paths="results/datasets/{dataset}/paths.parquet",
        tfrs="results/datasets/{dataset}/paths-bayespop.csv",
        locations="results/datasets/{dataset}/paths-locations.csv",
    log:
        "logs/datasets/{dataset}/save_paths.log",
    params:
        **step("forecasting/save_paths", settings=keys_of(without=["backtest", "levels"])),
    shell:
        RUN


rule refuse_paths:
    input:
        "results/datasets/{dataset}/stages/batches.json",
    output:
        never="results/datasets/{dataset}/stages/refused",
    log:
        "logs/datasets/{dataset}/refuse_paths.log",
    priority: 1
    params:
        **step("forecasting/refuse_paths", reason=too_many_paths),
    shell:
        RUN
