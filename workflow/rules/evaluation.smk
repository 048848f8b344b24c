# Backtests, revisions, and the notes of all stages.


def is_revised(dataset):
    return bool(DATASETS[dataset].get("previous"))


def previous_exposure(dataset):
    return OWN[dataset]["previous_exposure"] or OWN[dataset]["exposure"]


def dataset_files(dataset):
    names = ["rates.csv", "reading.json", "forecasts.csv", "scores.csv", "notes.csv"]
    return [f"results/datasets/{dataset}/{name}" for name in names + ["revision.csv"] * is_revised(dataset)]


rule backtest:
    input:
        unpack(batch_rates),
    output:
        scores=STAGES + "/scores/{batch}.csv",
        notes=STAGES + "/scores/{batch}-notes.csv",
    log:
        "logs/datasets/{dataset}/backtest-{batch}.log",
    threads: 1
    resources:
        **BATCH_JOB,
    params:
        **step(
            "backtest",
            watch=model_files,
            number=batch_number,
            settings=keys_of(["backtest", "levels", "paths", "seed", *ESTIMATION_KEYS]),
        ),
    shell:
        RUN


rule scores:
    input:
        STAGES + "/forecast-notes.csv",
        parts=each_batch("scores/{}.csv"),
    output:
        scores=DATASET + "/scores.csv",
    log:
        "logs/datasets/{dataset}/scores.log",
    threads: 1
    resources:
        **BATCH_JOB,
    params:
        **step("scores"),
    shell:
        RUN


rule ingest_previous:
    input:
        folder.FINGERPRINTS_SINCE,
    output:
        rates=STAGES + "/previous/rates.csv",
        plan=STAGES + "/previous/batches.json",
        reading=STAGES + "/previous/reading.json",
    log:
        "logs/datasets/{dataset}/ingest_previous.log",
    threads: 1
    resources:
        **BATCH_JOB,
    params:
        **step(
            "ingest",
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
        previous=STAGES + "/previous/rates.csv",
        previous_plan=STAGES + "/previous/batches.json",
    output:
        revision=STAGES + "/revision/{batch}.csv",
        notes=STAGES + "/revision/{batch}-notes.csv",
    log:
        "logs/datasets/{dataset}/revise-{batch}.log",
    threads: 1
    resources:
        **BATCH_JOB,
    params:
        **step(
            "revision",
            watch=lambda wildcards: [*model_files(wildcards), DATASETS[wildcards.dataset]["women"]],
            number=batch_number,
            settings=keys_of(without=["backtest"]),
        ),
    shell:
        RUN


rule join_revision:
    input:
        STAGES + "/forecast-notes.csv",
        parts=each_batch("revision/{}.csv"),
    output:
        whole=DATASET + "/revision.csv",
    log:
        "logs/datasets/{dataset}/join_revision.log",
    threads: 1
    resources:
        **SMALL_JOB,
    params:
        **step("join_tables"),
    shell:
        RUN


rule notes:
    input:
        reading=DATASET + "/reading.json",
        forecast=STAGES + "/forecast-notes.csv",
        backtest=each_batch("scores/{}-notes.csv"),
        revision=lambda wildcards: (
            each_batch("revision/{}-notes.csv")(wildcards) if is_revised(wildcards.dataset) else []
        ),
    output:
        notes=DATASET + "/notes.csv",
    log:
        "logs/datasets/{dataset}/notes.log",
    threads: 1
    resources:
        **SMALL_JOB,
    params:
        **step("gather_notes"),
    shell:
        RUN
