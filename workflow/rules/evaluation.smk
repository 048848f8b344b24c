# Backtests, revisions, and the notes of all stages.


include: "functions/evaluation.smk"


rule backtest:
    input:
        watched_inputs(model_files),
        unpack(backtest_inputs),
    output:
        scores="results/datasets/{dataset}/stages/scores/{batch}.parquet",
        notes="results/datasets/{dataset}/stages/scores/{batch}-notes.csv",
    log:
        "logs/datasets/{dataset}/backtest-{batch}.log",
    # The longest jobs go first, so that the scores can be added up while the last forecasts run.
    priority: 1
    params:
        **step(
            "evaluation/backtest",
            watch=model_files,
            number=batch_number,
            settings=keys_of(["backtest", "levels", "paths", "seed", *COUNTING_KEYS, *ESTIMATION_KEYS]),
        ),
    shell:
        RUN


rule scores:
    input:
        "results/datasets/{dataset}/stages/forecast-notes.csv",
        parts=each_batch("scores/{}.parquet"),
    output:
        scores="results/datasets/{dataset}/scores.csv",
        origins="results/datasets/{dataset}/scores-by-origin.csv",
    log:
        "logs/datasets/{dataset}/scores.log",
    params:
        **step("evaluation/scores"),
    shell:
        RUN


rule ingest_previous:
    input:
        watched_inputs(previous_files),
    output:
        rates="results/datasets/{dataset}/stages/previous/rates.csv",
        plan="results/datasets/{dataset}/stages/previous/batches.json",
        reading="results/datasets/{dataset}/stages/previous/reading.json",
    log:
        "logs/datasets/{dataset}/ingest_previous.log",
    params:
        **step(
            "reading/ingest",
            watch=previous_files,
            file=setting("previous"),
            options=previous_options,
            groups=setting("groups"),
            exposure_key=previous_exposure_key,
            batch_size=None,
        ),
    shell:
        RUN


rule arrange_previous:
    input:
        unpack(arranging_counts),
        as_read="results/datasets/{dataset}/stages/previous/rates.csv",
        reading="results/datasets/{dataset}/stages/previous/reading.json",
    output:
        layout_file="results/datasets/{dataset}/stages/previous/layout.pickle",
        rates="results/datasets/{dataset}/stages/previous/rates.parquet",
        summed_counts="results/datasets/{dataset}/stages/previous/summed-counts.parquet",
        notes="results/datasets/{dataset}/stages/previous/layout-notes.csv",
    log:
        "logs/datasets/{dataset}/arrange_previous.log",
    params:
        **step("forecasting/arrange", settings=arranging_settings, is_previous=True),
    shell:
        RUN


rule revise:
    input:
        watched_inputs(model_files),
        unpack(stored("rates", "counts", "months")),
        previous_rates="results/datasets/{dataset}/stages/previous/rates.parquet",
        previous_layout="results/datasets/{dataset}/stages/previous/layout.pickle",
    output:
        revision="results/datasets/{dataset}/stages/revision.csv",
        notes="results/datasets/{dataset}/stages/revision-notes.csv",
    log:
        "logs/datasets/{dataset}/revise.log",
    # It is one long job, so it starts early.
    priority: 2
    params:
        **step("evaluation/revision", watch=model_files, settings=forecasting_keys("save_paths")),
    shell:
        RUN


rule join_revision:
    input:
        "results/datasets/{dataset}/stages/forecast-notes.csv",
        originals=["results/datasets/{dataset}/stages/revision.csv"],
    output:
        copies=["results/datasets/{dataset}/revision.csv"],
    log:
        "logs/datasets/{dataset}/join_revision.log",
    params:
        **step("files/copy_files"),
    shell:
        RUN


rule notes:
    input:
        reading="results/datasets/{dataset}/reading.json",
        comparison=comparison_notes,
        forecast="results/datasets/{dataset}/stages/forecast-notes.csv",
        paths=notes_if("paths", lambda dataset: DATASETS[dataset]["save_paths"]),
        backtest=each_batch("scores/{}-notes.csv"),
        revision=notes_if("revision", is_revised),
    output:
        notes="results/datasets/{dataset}/notes.csv",
    log:
        "logs/datasets/{dataset}/notes.log",
    params:
        **step("forecasting/gather_notes"),
    shell:
        RUN


FINAL_FILES += [path for name in DATASETS for path in dataset_files(name)]
FINAL_FILES += [f"results/datasets/{name}/scores-by-origin.csv" for name in DATASETS]
