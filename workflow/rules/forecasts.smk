# From a dataset's rates to its forecasts. The stages are those of src/fertcast/forecasting/pipeline.py.


include: "functions/forecasts.smk"


FINAL_FILES += [f"results/datasets/{name}/paths.parquet" for name in DATASETS if DATASETS[name]["save_paths"]]


rule fit:
    input:
        watched_inputs(model_files),
        unpack(stored("rates")),
    output:
        fits="results/datasets/{dataset}/stages/fits/{batch}.pickle",
        notes="results/datasets/{dataset}/stages/fits/{batch}-notes.csv",
    log:
        "logs/datasets/{dataset}/fit-{batch}.log",
    priority: 2
    params:
        **step(
            "forecasting/fit", watch=model_files, number=batch_number, settings=keys_of(["origin", *ESTIMATION_KEYS])
        ),
    shell:
        RUN


rule reconcile:
    input:
        unpack(reconciling_inputs),
        fits=each_batch("fits/{}.pickle"),
    output:
        reconciled="results/datasets/{dataset}/stages/reconciled.pickle",
        notes="results/datasets/{dataset}/stages/reconciled-notes.csv",
    log:
        "logs/datasets/{dataset}/reconcile.log",
    # Every forecast waits for it, so it and its inputs go first, while the backtests keep the other cores busy.
    priority: 2
    params:
        **step("forecasting/reconcile", settings=forecasting_keys("levels", "save_paths")),
    shell:
        RUN


rule forecast:
    input:
        unpack(stored("counts", "reconciled")),
        fits=batch_fits,
    output:
        forecasts="results/datasets/{dataset}/stages/forecasts/{batch}.csv",
        # Where each population's rows lie.
        ranges="results/datasets/{dataset}/stages/forecasts/{batch}.json",
        notes="results/datasets/{dataset}/stages/forecasts/{batch}-notes.csv",
    log:
        "logs/datasets/{dataset}/forecast-{batch}.log",
    params:
        **step("forecasting/forecast", number=batch_number, settings=forecasting_keys("save_paths")),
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
        indexes=each_batch("forecasts/{}.json"),
    output:
        whole="results/datasets/{dataset}/forecasts.csv",
    log:
        "logs/datasets/{dataset}/join_forecasts.log",
    params:
        **step("forecasting/join_forecasts"),
    shell:
        RUN


rule months:
    input:
        "results/datasets/{dataset}/stages/forecast-notes.csv",
        unpack(stored("rates", "counts", "months")),
        fits=each_batch("fits/{}.pickle"),
    output:
        months_read="results/datasets/{dataset}/months.csv",
        effect="results/datasets/{dataset}/news.csv",
    log:
        "logs/datasets/{dataset}/months.log",
    params:
        **step("forecasting/months", settings=forecasting_keys("levels", "save_paths")),
    shell:
        RUN


rule save_paths:
    input:
        "results/datasets/{dataset}/stages/forecast-notes.csv",
        unpack(stored("counts", "reconciled")),
        fits=each_batch("fits/{}.pickle"),
        reading="results/datasets/{dataset}/reading.json",
    output:
        paths="results/datasets/{dataset}/paths.parquet",
        tfrs="results/datasets/{dataset}/paths-bayespop.csv",
        locations="results/datasets/{dataset}/paths-locations.csv",
        notes="results/datasets/{dataset}/stages/paths-notes.csv",
    log:
        "logs/datasets/{dataset}/save_paths.log",
    params:
        **step("forecasting/save_paths", settings=forecasting_keys("levels")),
    shell:
        RUN


rule refuse_paths:
    input:
        "results/datasets/{dataset}/stages/batches.json",
    output:
        never="results/datasets/{dataset}/stages/refused",
    log:
        "logs/datasets/{dataset}/refuse_paths.log",
    priority: 2
    params:
        **step("forecasting/refuse_paths", reason=too_many_paths),
    shell:
        RUN
