# Bozik and Bell (1987): principal components of the log relative rates.

BOZIK = "results/papers/bozik1987"

if "bozik1987" in PAPERS:

    rule bozik_tables:
        input:
            rates=f"{WHITE}/rates.csv",
            reading=f"{WHITE}/reading.json",
        output:
            tables=table_files("bozik1987"),
            shares=f"{BOZIK}/stages/shares.csv",
            scorecard=scorecard_file("bozik1987"),
        log:
            "logs/papers/bozik1987/tables.log",
        params:
            **step("papers/bozik1987/tables", watch=[printed("bozik1987")]),
        shell:
            RUN

    rule bozik_figures:
        input:
            rates=f"{WHITE}/rates.csv",
            reading=f"{WHITE}/reading.json",
            shares=f"{BOZIK}/stages/shares.csv",
            curves=f"{BOZIK}/curves.csv",
            forecasts=[f"{BOZIK}/forecasts.csv"],
        output:
            figures=figure_files("bozik1987"),
        log:
            "logs/papers/bozik1987/figures.log",
        params:
            **step("papers/bozik1987/figures"),
        shell:
            RUN


for study in analyses("bozik1987"):

    rule:
        name:
            study.rule("bozik_analysis")
        input:
            **study.inputs,
        output:
            tables=study.tables,
            shares=f"{study.folder}/stages/shares.csv",
        log:
            study.log("tables"),
        params:
            **step(
                "papers/bozik1987/analysis",
                settings=study_keys(study, "intervention_years", "horizon", "until"),
                **study_keys(study, "components"),
            ),
        shell:
            RUN

    rule:
        name:
            study.rule("bozik_analysis_figures")
        input:
            **study.inputs,
            shares=f"{study.folder}/stages/shares.csv",
            curves=f"{study.folder}/curves.csv",
            forecasts=[f"{study.folder}/forecasts.csv", f"{study.folder}/held-out.csv"],
        output:
            figures=analysis_figures(study),
        log:
            study.log("figures"),
        params:
            **step("papers/bozik1987/figures"),
        shell:
            RUN
