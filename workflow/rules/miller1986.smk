# Miller (1986). The paper prints its data, so only Figure 1 depends on what was downloaded.


include: "functions/miller1986.smk"


MILLER = "results/papers/miller1986"


if "miller1986" in PAPERS:

    rule miller_tables:
        output:
            tables=table_files("miller1986"),
            scorecard=scorecard_file("miller1986"),
            series=miller_results(MILLER)["series"],
        log:
            "logs/papers/miller1986/tables.log",
        params:
            **step("papers/miller1986/tables", watch=[printed("miller1986")]),
        shell:
            RUN

    rule miller_figures:
        input:
            **miller_results(MILLER),
            rates=f"{WHITE}/rates.csv",
            reading=f"{WHITE}/reading.json",
        output:
            figures=figure_files("miller1986"),
        log:
            "logs/papers/miller1986/figures.log",
        # Left to the last, it would keep the page waiting while the other cores idle.
        priority: 1
        params:
            **step("papers/miller1986/figures"),
        shell:
            RUN


for study in analyses("miller1986"):

    rule:
        name:
            study.rule("miller_analysis")
        input:
            **study.inputs,
        output:
            tables=study.tables,
            series=miller_results(study.folder)["series"],
        log:
            study.log("tables"),
        params:
            **step("papers/miller1986/analysis", settings=study_keys(study, "intervention_years", "horizon", "until")),
        shell:
            RUN

    rule:
        name:
            study.rule("miller_analysis_figures")
        input:
            **study.inputs,
            **miller_results(study.folder),
        output:
            figures=analysis_figures(study),
        log:
            study.log("figures"),
        params:
            **step("papers/miller1986/figures"),
        shell:
            RUN
