# Bozik and Bell (1987): principal components of the log relative rates.

BOZIK = "results/papers/bozik1987"


rule bozik_tables:
    input:
        rates=f"{WHITE}/rates.csv",
    output:
        tables=table_files("bozik1987"),
        shares=f"{BOZIK}/stages/shares.csv",
        scorecard=scorecard_file("bozik1987"),
    log:
        "logs/papers/bozik1987/tables.log",
    params:
        **step("papers/bozik1987/tables", watch=[printed("bozik1987")], data=WHITE_DATA),
    shell:
        RUN


rule bozik_figures:
    input:
        rates=f"{WHITE}/rates.csv",
        shares=f"{BOZIK}/stages/shares.csv",
        curves=f"{BOZIK}/curves.csv",
        forecasts=f"{BOZIK}/forecasts.csv",
    output:
        figures=figure_files("bozik1987"),
    log:
        "logs/papers/bozik1987/figures.log",
    params:
        **step("papers/bozik1987/figures", data=WHITE_DATA),
    shell:
        RUN
