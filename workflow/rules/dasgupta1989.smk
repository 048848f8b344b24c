# Das Gupta (1989): fitted to Heuser's rates if they are at hand, and otherwise to reconstructed ones.

if "dasgupta1989" in PAPERS:

    DAS_GUPTA_RATES = {"rates": "results/datasets/us-all/rates.csv"} if available("heuser.dat") else {}
    DAS_GUPTA_MEASURES = "results/papers/dasgupta1989/stages/measures.csv"

    rule dasgupta_tables:
        input:
            **DAS_GUPTA_RATES,
        output:
            tables=table_files("dasgupta1989"),
            scorecard=scorecard_file("dasgupta1989"),
            measures=DAS_GUPTA_MEASURES,
        log:
            "logs/papers/dasgupta1989/tables.log",
        params:
            **step("papers/dasgupta1989/tables", watch=[printed("dasgupta1989"), printed("us_data")]),
        shell:
            RUN

    rule dasgupta_figures:
        input:
            **DAS_GUPTA_RATES,
            measures=DAS_GUPTA_MEASURES,
            tables=table_files("dasgupta1989"),
        output:
            figures=figure_files("dasgupta1989"),
        log:
            "logs/papers/dasgupta1989/figures.log",
        params:
            **step("papers/dasgupta1989/figures", watch=[printed("dasgupta1989"), printed("us_data")]),
        shell:
            RUN


for study in analyses("dasgupta1989"):

    rule:
        name:
            study.rule("dasgupta_analysis")
        input:
            **study.inputs,
        output:
            tables=study.tables,
            measures=f"{study.folder}/stages/measures.csv",
        log:
            study.log("tables"),
        params:
            **step("papers/dasgupta1989/analysis", **study_keys(study, "regression")),
        shell:
            RUN

    rule:
        name:
            study.rule("dasgupta_analysis_figures")
        input:
            **study.inputs,
            measures=f"{study.folder}/stages/measures.csv",
            tables=study.tables,
        output:
            figures=analysis_figures(study),
        log:
            study.log("figures"),
        params:
            **step("papers/dasgupta1989/figures"),
        shell:
            RUN
