# The U.S. series that the papers use.

WHITE = "results/datasets/us-white"
WHITE_DATA = "original" if TRUE_WHITE else "calibrated" if available("heuser.dat") else "reconstructed"
US_SOURCES = {"us-white": [], "us-all": ["heuser.dat"], "us-recent": ["US_births_age_year.csv"]}
# The downloads that make the stand-in better, as far as they are at hand.
WHITE_FILES = {"heuser": "heuser.dat", "database": "US_births_age_year.csv"}
WHITE_FILES_AT_HAND = {key: name for key, name in WHITE_FILES.items() if available("heuser.dat", name)}
DATASETS |= {
    name: inherited_settings(settings) for name, sources in US_SOURCES.items() if PAPERS and available(*sources)
}
PRINTED_RATES = [
    printed("miller1986") / "appendix-2.csv",
    printed("dasgupta1989") / "table-3-observed.csv",
    printed("thompson1989") / "table-2.csv",
    printed("thompson1989") / "table-3.csv",
    printed("us_data"),
]


# Without the papers, a dataset of the user's may have one of these names.
if not OWN.keys() & US_SOURCES:

    rule us_white:
        input:
            watched_inputs([TRUE_WHITE]),
            **{key: raw(name) for key, name in WHITE_FILES_AT_HAND.items()},
        output:
            rates=f"{WHITE}/rates.csv",
            reading=f"{WHITE}/reading.json",
        log:
            "logs/datasets/us-white/ingest.log",
        params:
            **(
                step("papers/us_data/us_white_true", watch=[*PRINTED_RATES, TRUE_WHITE], file=TRUE_WHITE)
                if TRUE_WHITE
                else step("papers/us_data/us_white", watch=PRINTED_RATES)
            ),
        shell:
            RUN

    rule us_all:
        input:
            heuser=raw("heuser.dat"),
        output:
            rates="results/datasets/us-all/rates.csv",
            reading="results/datasets/us-all/reading.json",
        log:
            "logs/datasets/us-all/ingest.log",
        params:
            **step("papers/us_data/us_all", watch=PRINTED_RATES),
        shell:
            RUN

    rule us_recent:
        input:
            births=raw("US_births_age_year.csv"),
        output:
            rates="results/datasets/us-recent/rates.csv",
            reading="results/datasets/us-recent/reading.json",
        log:
            "logs/datasets/us-recent/ingest.log",
        params:
            **step("papers/us_data/us_recent"),
        shell:
            RUN


# Remakes resources/papers/us_data/all-women-summary.csv. No other rule asks for this one.
rule summarise_us_rates:
    input:
        **{key: raw(name) for key, name in WHITE_FILES.items()},
    output:
        summary="results/all-women-summary.csv",
    log:
        "logs/summarise_us_rates.log",
    params:
        **step("papers/us_data/summarise"),
    shell:
        RUN
