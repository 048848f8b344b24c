# From a user's file to its rates, in batches of populations.


wildcard_constraints:
    dataset=any_of(DATASETS),
    batch=r"\d+",


checkpoint ingest:
    input:
        unpack(un_files),
    output:
        # First, because Snakemake judges by the first output whether a checkpoint has run.
        plan="results/datasets/{dataset}/stages/batches.json",
        rates="results/datasets/{dataset}/stages/rates.csv",
        reading="results/datasets/{dataset}/stages/reading.json",
    log:
        "logs/datasets/{dataset}/ingest.log",
    wildcard_constraints:
        dataset=any_of(OWN),
    params:
        **step(
            "reading/ingest",
            watch=lambda wildcards: [OWN[wildcards.dataset][key] for key in ("rates", "exposure")],
            file=lambda wildcards: OWN[wildcards.dataset]["rates"],
            options=lambda wildcards: reading_options(wildcards.dataset, OWN[wildcards.dataset]["exposure"]),
            countries=settings["countries"],
            batch_size=settings["batch_size"],
        ),
    shell:
        RUN


rule publish_rates:
    input:
        originals=["results/datasets/{dataset}/stages/rates.csv", "results/datasets/{dataset}/stages/reading.json"],
    output:
        copies=["results/datasets/{dataset}/rates.csv", "results/datasets/{dataset}/reading.json"],
    log:
        "logs/datasets/{dataset}/publish_rates.log",
    wildcard_constraints:
        dataset=any_of(OWN),
    params:
        **step("files/copy_files"),
    shell:
        RUN


rule read_counts:
    input:
        unpack(batch_rates),
    output:
        counts="results/datasets/{dataset}/stages/counts.parquet",
        notes="results/datasets/{dataset}/stages/counts-notes.csv",
    log:
        "logs/datasets/{dataset}/read_counts.log",
    priority: 2
    params:
        **step(
            "reading/read_counts",
            watch=lambda wildcards: [counts_file(wildcards)],
            file=counts_file,
            what=lambda wildcards: "women" if DATASETS[wildcards.dataset]["women"] else "females",
            total=lambda wildcards: DATASETS[wildcards.dataset]["total"],
            where=lambda wildcards: DATASETS[wildcards.dataset].get("where"),
            sheet=lambda wildcards: DATASETS[wildcards.dataset].get("exposure_sheet"),
        ),
    shell:
        RUN
