# The functions of ../thompson1989.smk.


def gamma_keys(study, *keys):
    return {key: DATASETS[study.dataset]["gamma"][key] for key in keys}


def gamma_files(study, **names):
    return {key: f"results/datasets/{study.dataset}/gamma/{name}" for key, name in names.items()}


def thompson_results(study):
    return study.inputs | gamma_files(
        study,
        curves="curves.csv",
        adjusted="adjusted-logs.csv",
        effects="war-effects.csv",
        stepwise="stepwise.csv",
        correlations="cross-correlations.csv",
        estimates="var-estimates.csv",
        walks="bias-walks.csv",
        parameters="parameter-forecasts.csv",
        forecasts="rate-forecasts.csv",
    )
