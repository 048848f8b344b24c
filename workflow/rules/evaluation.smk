# Backtests, revisions, and the notes of all stages.


def previous_exposure(dataset):
    return OWN[dataset]["previous_exposure"] or OWN[dataset]["exposure"]


def backtest_counts(wildcards):
    """Future `women` were not known at the past origins."""
    return batch_counts(wildcards) if DATASETS[wildcards.dataset]["females"] else {}


def each_revision(pattern):
    """Regions whose births are reconciled depend on each other, so the first batch's job takes them all."""
    return lambda wildcards: each_batch(pattern)(wildcards)[: 1 if is_reconciled(wildcards) else None]


rule backtest:
    input:
        unpack(batch_rates),
        unpack(backtest_counts),
    output:
        scores="results/datasets/{dataset}/stages/scores/{batch}.parquet",
        notes="results/datasets/{dataset}/stages/scores/{batch}-notes.csv",
    log:
        "logs/datasets/{dataset}/backtest-{batch}.log",
    params:
        **step(
            "evaluation/backtest",
            watch=model_files,
            number=batch_number,
            settings=keys_of(["backtest", "levels", "paths", "seed", "females_date", "age_groups", *ESTIMATION_KEYS]),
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
    output:
        rates="results/datasets/{dataset}/stages/previous/rates.csv",
        plan="results/datasets/{dataset}/stages/previous/batches.json",
        reading="results/datasets/{dataset}/stages/previous/reading.json",
    log:
        "logs/datasets/{dataset}/ingest_previous.log",
    params:
        **step(
            "reading/ingest",
            watch=lambda wildcards: [
                OWN[wildcards.dataset]["previous"],
                previous_exposure(wildcards.dataset),
            ],
            file=lambda wildcards: OWN[wildcards.dataset]["previous"],
            options=lambda wildcards: reading_options(wildcards.dataset, previous_exposure(wildcards.dataset)),
            batch_size=settings["batch_size"],
        ),
    shell:
        RUN


rule revise:
    input:
        unpack(batch_rates),
        unpack(batch_counts),
        previous="results/datasets/{dataset}/stages/previous/rates.csv",
        previous_plan="results/datasets/{dataset}/stages/previous/batches.json",
    output:
        revision="results/datasets/{dataset}/stages/revision/{batch}.csv",
        notes="results/datasets/{dataset}/stages/revision/{batch}-notes.csv",
    log:
        "logs/datasets/{dataset}/revise-{batch}.log",
    params:
        **step(
            "evaluation/revision",
            watch=model_files,
            number=batch_number,
            reconciled=is_reconciled,
            settings=keys_of(without=["backtest", "save_paths"]),
        ),
    shell:
        RUN


rule join_revision:
    input:
        "results/datasets/{dataset}/stages/forecast-notes.csv",
        parts=each_revision("revision/{}.csv"),
    output:
        whole="results/datasets/{dataset}/revision.csv",
    log:
        "logs/datasets/{dataset}/join_revision.log",
    params:
        **step("files/join_tables"),
    shell:
        RUN


rule notes:
    input:
        reading="results/datasets/{dataset}/reading.json",
        comparison=comparison_notes,
        forecast="results/datasets/{dataset}/stages/forecast-notes.csv",
        backtest=each_batch("scores/{}-notes.csv"),
        revision=lambda wildcards: (
            each_revision("revision/{}-notes.csv")(wildcards) if is_revised(wildcards.dataset) else []
        ),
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
