# Miller (1986). The paper prints its data, so only Figure 1 depends on what was downloaded.

MILLER = "results/papers/miller1986"


rule miller_tables:
    output:
        tables=table_files("miller1986"),
        scorecard=scorecard_file("miller1986"),
        series=f"{MILLER}/stages/series.csv",
    log:
        "logs/papers/miller1986/tables.log",
    params:
        **step("papers/miller1986/tables", watch=[printed("miller1986")]),
    shell:
        RUN


rule miller_figures:
    input:
        rates=f"{WHITE}/rates.csv",
        series=f"{MILLER}/stages/series.csv",
        forecasts=f"{MILLER}/table-3.csv",
    output:
        figures=figure_files("miller1986"),
    log:
        "logs/papers/miller1986/figures.log",
    params:
        **step("papers/miller1986/figures", data=WHITE_DATA),
    shell:
        RUN
