# Das Gupta (1989): refitted when Heuser's rates are at hand, and otherwise replayed from its coefficients.

DAS_GUPTA_MEASURES = "results/papers/dasgupta1989/stages/measures.csv"


rule dasgupta_tables:
    input:
        **({"rates": "results/datasets/us-all/rates.csv"} if available("heuser.dat") else {}),
    output:
        tables=table_files("dasgupta1989"),
        scorecard=scorecard_file("dasgupta1989"),
        measures=DAS_GUPTA_MEASURES,
    log:
        "logs/papers/dasgupta1989/tables.log",
    params:
        **step("papers/dasgupta1989/tables", watch=[printed("dasgupta1989")]),
    shell:
        RUN


rule dasgupta_figures:
    input:
        measures=DAS_GUPTA_MEASURES,
        tables=table_files("dasgupta1989"),
    output:
        figures=figure_files("dasgupta1989"),
    log:
        "logs/papers/dasgupta1989/figures.log",
    params:
        **step("papers/dasgupta1989/figures"),
    shell:
        RUN
