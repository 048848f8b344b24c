# Thompson et al. (1989), one rule for each step of the paper.

GAMMA = f"{WHITE}/gamma"
WAR = settings["intervention_years"]


def gamma_keys(*keys):
    return {key: settings["gamma"][key] for key in keys}


rule gamma_fits:
    input:
        rates=f"{WHITE}/rates.csv",
    output:
        curves=f"{GAMMA}/curves.csv",
    log:
        "logs/papers/thompson1989/curves.log",
    params:
        **step("papers/thompson1989/curves", gamma=gamma_keys("ages", "weight", "weighted_ages", "start_bounds")),
    shell:
        RUN


rule log_transform:
    input:
        rates=f"{WHITE}/rates.csv",
        curves=f"{GAMMA}/curves.csv",
    output:
        logs=f"{GAMMA}/logs.csv",
    log:
        "logs/papers/thompson1989/logs.log",
    params:
        **step("papers/thompson1989/logs"),
    shell:
        RUN


rule war_effects:
    input:
        logs=f"{GAMMA}/logs.csv",
    output:
        adjusted=f"{GAMMA}/adjusted-logs.csv",
        effects=f"{GAMMA}/war-effects.csv",
    log:
        "logs/papers/thompson1989/war.log",
    params:
        **step("papers/thompson1989/war", years=WAR, gamma=gamma_keys("intervention_orders")),
    shell:
        RUN


rule identification:
    input:
        adjusted=f"{GAMMA}/adjusted-logs.csv",
    output:
        stepwise=f"{GAMMA}/stepwise.csv",
        correlations=f"{GAMMA}/cross-correlations.csv",
    log:
        "logs/papers/thompson1989/identify.log",
    params:
        **step("papers/thompson1989/identify", years=WAR),
    shell:
        RUN


rule restricted_var:
    input:
        adjusted=f"{GAMMA}/adjusted-logs.csv",
    output:
        var=f"{GAMMA}/var.json",
        estimates=f"{GAMMA}/var-estimates.csv",
        residuals=f"{GAMMA}/var-residuals.csv",
    log:
        "logs/papers/thompson1989/var.log",
    params:
        **step(
            "papers/thompson1989/var", years=WAR, gamma=gamma_keys("var_orders", "cross_lags", "intervention_orders")
        ),
    shell:
        RUN


rule bias_walks:
    input:
        rates=f"{WHITE}/rates.csv",
        curves=f"{GAMMA}/curves.csv",
    output:
        bias=f"{GAMMA}/bias.csv",
        walks=f"{GAMMA}/bias-walks.csv",
    log:
        "logs/papers/thompson1989/bias.log",
    params:
        **step("papers/thompson1989/bias", years=WAR, gamma=gamma_keys("ages")),
    shell:
        RUN


rule thompson_forecasts:
    input:
        rates=f"{WHITE}/rates.csv",
        curves=f"{GAMMA}/curves.csv",
        adjusted=f"{GAMMA}/adjusted-logs.csv",
        var=f"{GAMMA}/var.json",
        bias=f"{GAMMA}/bias.csv",
    output:
        parameters=f"{GAMMA}/parameter-forecasts.csv",
        forecasts=f"{GAMMA}/rate-forecasts.csv",
        census=f"{GAMMA}/census-1988.csv",
    log:
        "logs/papers/thompson1989/forecasts.log",
    params:
        **step(
            "papers/thompson1989/forecasts",
            watch=[printed("thompson1989") / "census-1988.yaml"],
            settings={key: settings[key] for key in ("intervention_years", "gamma", "paths", "seed")},
        ),
    shell:
        RUN


rule thompson_tables:
    input:
        rates=f"{WHITE}/rates.csv",
        curves=f"{GAMMA}/curves.csv",
        stepwise=f"{GAMMA}/stepwise.csv",
        parameters=f"{GAMMA}/parameter-forecasts.csv",
        forecasts=f"{GAMMA}/rate-forecasts.csv",
        census=f"{GAMMA}/census-1988.csv",
        estimates=[f"{GAMMA}/war-effects.csv", f"{GAMMA}/var-estimates.csv"],
    output:
        tables=table_files("thompson1989"),
        scorecard=scorecard_file("thompson1989"),
    log:
        "logs/papers/thompson1989/tables.log",
    params:
        **step(
            "papers/thompson1989/tables",
            watch=[printed("thompson1989")],
            ages=settings["gamma"]["ages"],
            data=WHITE_DATA,
        ),
    shell:
        RUN


rule thompson_figures:
    input:
        rates=f"{WHITE}/rates.csv",
        curves=f"{GAMMA}/curves.csv",
        correlations=f"{GAMMA}/cross-correlations.csv",
        parameters=f"{GAMMA}/parameter-forecasts.csv",
        forecasts=f"{GAMMA}/rate-forecasts.csv",
        census=f"{GAMMA}/census-1988.csv",
    output:
        figures=figure_files("thompson1989"),
    log:
        "logs/papers/thompson1989/figures.log",
    params:
        **step("papers/thompson1989/figures", ages=settings["gamma"]["ages"], years=WAR, data=WHITE_DATA),
    shell:
        RUN
