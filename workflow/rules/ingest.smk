# From a user's files to the stages that the forecasts start from.


include: "functions/ingest.smk"


wildcard_constraints:
    dataset=any_of(DATASETS),
    batch=r"\d+",


checkpoint ingest:
    input:
        watched_inputs(files_of("rates", "exposure", "groups")),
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
            watch=files_of("rates", "exposure", "groups"),
            file=setting("rates"),
            options=lambda wildcards: reading_options(wildcards.dataset, OWN[wildcards.dataset]["exposure"]),
            groups=setting("groups"),
            countries=settings["countries"],
            batch_size=settings["batch_size"],
        ),
    shell:
        RUN


rule read_counts:
    input:
        watched_inputs(files_of(*COUNT_KEYS)),
        unpack(rates_as_read),
        unpack(un_count_files),
    output:
        counts="results/datasets/{dataset}/stages/counts.parquet",
        notes="results/datasets/{dataset}/stages/counts-notes.csv",
    log:
        "logs/datasets/{dataset}/read_counts.log",
    priority: 2
    params:
        **step(
            "reading/read_counts",
            watch=files_of(*COUNT_KEYS),
            given=lambda wildcards: DATASETS[wildcards.dataset][count_key(wildcards)],
            what=count_key,
            total=setting("total"),
            females_date=setting("females_date"),
            shared_options=shared_reading_options,
            un_folder=un_folder,
        ),
    shell:
        RUN


rule read_months:
    input:
        watched_inputs(files_of("monthly_births")),
        unpack(rates_as_read),
    output:
        months="results/datasets/{dataset}/stages/months.parquet",
        notes="results/datasets/{dataset}/stages/months-notes.csv",
    log:
        "logs/datasets/{dataset}/read_months.log",
    params:
        **step(
            "reading/read_months",
            watch=files_of("monthly_births"),
            given=setting("monthly_births"),
            total=setting("total"),
        ),
    shell:
        RUN


rule arrange:
    input:
        unpack(arranging_inputs),
    output:
        layout_file="results/datasets/{dataset}/stages/layout.pickle",
        rates="results/datasets/{dataset}/stages/rates.parquet",
        summed_counts="results/datasets/{dataset}/stages/summed-counts.parquet",
        notes="results/datasets/{dataset}/stages/layout-notes.csv",
    log:
        "logs/datasets/{dataset}/arrange.log",
    priority: 2
    params:
        **step("forecasting/arrange", settings=arranging_settings),
    shell:
        RUN


rule publish_rates:
    input:
        arranged="results/datasets/{dataset}/stages/rates.parquet",
        record="results/datasets/{dataset}/stages/reading.json",
    output:
        rates="results/datasets/{dataset}/rates.csv",
        reading="results/datasets/{dataset}/reading.json",
    log:
        "logs/datasets/{dataset}/publish_rates.log",
    wildcard_constraints:
        dataset=any_of(OWN),
    params:
        **step("forecasting/publish_rates"),
    shell:
        RUN


rule list_groups:
    input:
        unpack(stored()),
    output:
        groups="results/datasets/{dataset}/groups.csv",
    log:
        "logs/datasets/{dataset}/list_groups.log",
    params:
        **step("forecasting/list_groups"),
    shell:
        RUN


rule observed:
    input:
        unpack(stored("rates", "counts")),
    output:
        observed="results/datasets/{dataset}/observed.csv",
    log:
        "logs/datasets/{dataset}/observed.log",
    params:
        **step("forecasting/observed", settings=keys_of(COUNTING_KEYS)),
    shell:
        RUN
