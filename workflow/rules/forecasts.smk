# From a dataset's rates to its forecasts. Each job takes one batch of populations.

from fertcast.models.registry import MODELS

ESTIMATION_KEYS = ["models", "intervention_years", "tfr_floor", "outlier_threshold", *MODELS]


rule fit:
    input:
        unpack(batch_rates),
    output:
        fits="results/datasets/{dataset}/stages/fits/{batch}.json",
        notes="results/datasets/{dataset}/stages/fits/{batch}-notes.csv",
    log:
        "logs/datasets/{dataset}/fit-{batch}.log",
    params:
        **step(
            "forecasting/fit", watch=model_files, number=batch_number, settings=keys_of(["origin", *ESTIMATION_KEYS])
        ),
    shell:
        RUN


rule forecast:
    input:
        unpack(lambda wildcards: {name: path for name, path in batch_rates(wildcards).items() if name == "plan"}),
        fits="results/datasets/{dataset}/stages/fits/{batch}.json",
    output:
        forecasts="results/datasets/{dataset}/stages/forecasts/{batch}.csv",
        notes="results/datasets/{dataset}/stages/forecasts/{batch}-notes.csv",
    log:
        "logs/datasets/{dataset}/forecast-{batch}.log",
    params:
        **step(
            "forecasting/forecast",
            watch=lambda wildcards: [DATASETS[wildcards.dataset]["women"]],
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
    params:
        **step("files/join_tables"),
    shell:
        RUN
