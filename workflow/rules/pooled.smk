# Retrain the pooled model from the user's own HFD file, and from the UN's files if they are at hand.
# No other rule asks for this one.


include: "functions/pooled.smk"


UN_ESTIMATES = [name for name in UN_FILES if "proj" not in name]


rule train_pooled:
    input:
        watched_inputs(lambda wildcards: [training_file(wildcards)]),
        un=raw(*UN_ESTIMATES) if available(*UN_ESTIMATES) else [],
    output:
        coefficients=directory("results/pooled"),
    log:
        "logs/train_pooled.log",
    params:
        **step("models/train_pooled", watch=lambda wildcards: [training_file(wildcards)], hfd=training_file),
    shell:
        RUN
