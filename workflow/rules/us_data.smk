# Public sources, and the U.S. series that the papers use.

from fertcast.config.schema import load_yaml

SOURCES = load_yaml((RESOURCES / "sources.yaml").read_text(encoding="utf-8"))
PRINTED_RATES = [
    printed("miller1986") / "appendix-2.csv",
    printed("dasgupta1989") / "table-3-observed.csv",
    printed("thompson1989") / "table-2.csv",
    printed("thompson1989") / "table-3.csv",
]

if settings["download"] or settings["mirror"]:

    localrules:
        retrieve,

    rule retrieve:
        output:
            target=raw("{source}"),
        log:
            "logs/retrieve/{source}.log",
        threads: 1
        resources:
            **SMALL_JOB,
        params:
            **step(
                "files/retrieve",
                url=lambda wildcards: SOURCES[wildcards.source]["url"],
                sha256=lambda wildcards: SOURCES[wildcards.source]["sha256"],
                mirror=settings["mirror"],
            ),
        shell:
            RUN


rule us_white:
    input:
        **({"heuser": raw("heuser.dat")} if WHITE_DATA == "calibrated" else {}),
    output:
        rates=f"{WHITE}/rates.csv",
        reading=f"{WHITE}/reading.json",
    log:
        "logs/datasets/us-white/ingest.log",
    threads: 1
    resources:
        **SMALL_JOB,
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
    threads: 1
    resources:
        **SMALL_JOB,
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
    threads: 1
    resources:
        **SMALL_JOB,
    params:
        **step("papers/us_data/us_recent"),
    shell:
        RUN
