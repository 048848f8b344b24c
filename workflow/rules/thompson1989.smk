# Thompson et al. (1989), one rule for each step of the paper: on the paper's own rates, and on each analysed dataset.

from dataclasses import replace

from support.exhibits import Reproduction


include: "functions/thompson1989.smk"


THOMPSON = "thompson1989"
THOMPSON_STUDIES = analyses(THOMPSON)
if THOMPSON in PAPERS:
    THOMPSON_STUDIES = [
        Reproduction(THOMPSON, "us-white", plain_names=True),
        *(replace(study, plain_names=False) for study in THOMPSON_STUDIES),
    ]


for study in THOMPSON_STUDIES:
    reproduced = isinstance(study, Reproduction)
    war_years = DATASETS[study.dataset]["intervention_years"]
    census_variant = gamma_files(study, variant="census-variant.csv") if reproduced else {}

    rule:
        name:
            study.rule("gamma_fits")
        input:
            rates=study.inputs["rates"],
        output:
            **gamma_files(study, curves="curves.csv"),
        log:
            study.log("curves"),
        params:
            **step(
                "papers/thompson1989/curves",
                gamma=gamma_keys(study, "ages", "weight", "weighted_ages", "start_bounds"),
            ),
        shell:
            RUN

    rule:
        name:
            study.rule("log_transform")
        input:
            **gamma_files(study, curves="curves.csv"),
            rates=study.inputs["rates"],
        output:
            **gamma_files(study, logs="logs.csv"),
        log:
            study.log("logs"),
        params:
            **step("papers/thompson1989/logs"),
        shell:
            RUN

    rule:
        name:
            study.rule("war_effects")
        input:
            **gamma_files(study, logs="logs.csv"),
        output:
            **gamma_files(study, adjusted="adjusted-logs.csv", effects="war-effects.csv"),
        log:
            study.log("war"),
        params:
            **step("papers/thompson1989/war", years=war_years, gamma=gamma_keys(study, "intervention_orders")),
        shell:
            RUN

    rule:
        name:
            study.rule("identification")
        input:
            **gamma_files(study, adjusted="adjusted-logs.csv"),
        output:
            **gamma_files(study, stepwise="stepwise.csv", correlations="cross-correlations.csv"),
        log:
            study.log("identify"),
        params:
            **step("papers/thompson1989/identify", years=war_years),
        shell:
            RUN

    rule:
        name:
            study.rule("restricted_var")
        input:
            **gamma_files(study, adjusted="adjusted-logs.csv"),
        output:
            **gamma_files(study, var="var.json", estimates="var-estimates.csv", residuals="var-residuals.csv"),
        log:
            study.log("var"),
        params:
            **step(
                "papers/thompson1989/var",
                years=war_years,
                gamma=gamma_keys(study, "var_orders", "cross_lags", "intervention_orders"),
            ),
        shell:
            RUN

    rule:
        name:
            study.rule("bias_walks")
        input:
            **gamma_files(study, curves="curves.csv"),
            rates=study.inputs["rates"],
        output:
            **gamma_files(study, bias="bias.csv", walks="bias-walks.csv"),
        log:
            study.log("bias"),
        params:
            **step("papers/thompson1989/bias", years=war_years, gamma=gamma_keys(study, "ages")),
        shell:
            RUN

    rule:
        name:
            study.rule("thompson_forecasts")
        input:
            **gamma_files(study, curves="curves.csv", adjusted="adjusted-logs.csv", var="var.json", bias="bias.csv"),
            rates=study.inputs["rates"],
        output:
            **gamma_files(study, parameters="parameter-forecasts.csv", forecasts="rate-forecasts.csv"),
        log:
            study.log("forecasts"),
        params:
            **step(
                "papers/thompson1989/forecasts",
                settings=study_keys(study, "intervention_years", "gamma", "paths", "seed")
                | ({"until": 2020} if reproduced else study_keys(study, "horizon", "until")),
            ),
        shell:
            RUN

    if reproduced:

        rule census_variant:
            input:
                **gamma_files(study, curves="curves.csv"),
                rates=study.inputs["rates"],
            output:
                **gamma_files(study, configured="census-1988.csv"),
                **census_variant,
            log:
                study.log("census"),
            params:
                **step(
                    "papers/thompson1989/census",
                    watch=[printed(THOMPSON) / "census-1988.yaml"],
                    settings=study_keys(study, "intervention_years", "gamma", "paths", "seed"),
                ),
            shell:
                RUN

    rule:
        name:
            study.rule("thompson_tables")
        input:
            **thompson_results(study),
            **census_variant,
        output:
            **({"scorecard": scorecard_file(THOMPSON)} if reproduced else {}),
            tables=study.tables,
        log:
            study.log("tables"),
        params:
            **step(
                f"papers/thompson1989/{'comparison' if reproduced else 'tables'}",
                watch=[printed(THOMPSON)] if reproduced else [],
                **study_keys(study, "gamma"),
            ),
        shell:
            RUN

    rule:
        name:
            study.rule("thompson_figures")
        input:
            **thompson_results(study),
            **census_variant,
        output:
            figures=figure_files(THOMPSON) if reproduced else analysis_figures(study),
        log:
            study.log("figures"),
        params:
            **step(
                "papers/thompson1989/figures",
                watch=[printed(THOMPSON) / "table-4.csv"] if reproduced else [],
                gamma=gamma_keys(study, "ages"),
                years=war_years,
            ),
        shell:
            RUN
