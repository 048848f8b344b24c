# Retrain the pooled model from the user's own HFD file, and from the UN's files if they are at hand.
# No other rule asks for this one.

UN_ESTIMATES = [name for name in UN_FILES if "proj" not in name]


def training_file(wildcards):
    """Checked while the jobs are planned, so that a mistake leaves the earlier coefficients in place."""
    try:
        path = existing_file(settings["pooled"]["training"], "pooled.training")
    except InputError as error:
        sys.exit(f"fertcast stopped: {error}")
    if path is None:
        sys.exit(
            "fertcast stopped: train_pooled needs the HFD file of all countries. "
            "Name it with --config 'pooled={training: asfrRR.txt.zip}'."
        )
    return path


rule train_pooled:
    input:
        un=raw(*UN_ESTIMATES) if available(*UN_ESTIMATES) else [],
    output:
        coefficients=directory("results/pooled"),
    log:
        "logs/train_pooled.log",
    params:
        **step("models/train_pooled", watch=lambda wildcards: [training_file(wildcards)], hfd=training_file),
    shell:
        RUN
