# Retrain the pooled model from the user's own HFD file. No other rule asks for this one.


rule train_pooled:
    output:
        coefficients=directory("results/pooled"),
    log:
        "logs/train_pooled.log",
    threads: 1
    resources:
        **BATCH_JOB,
    params:
        **step("models/train_pooled", watch=lambda wildcards: [training_file(wildcards)], hfd=training_file),
    shell:
        RUN
