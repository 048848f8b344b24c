# The UN's rates as the dataset `un`, and others' projections to draw beside a dataset's own.


def un_files(wildcards):
    """For `unpack`. The dataset `un` is the only one of its run."""
    return {"un": raw(*UN_FILES)(wildcards)} if settings["countries"] else {}


def comparison_file(dataset):
    compared = dataset in OWN and (settings["countries"] or OWN[dataset]["compare"])
    return f"results/datasets/{dataset}/compare.csv" if compared else None


def comparison_notes(wildcards):
    return [f"results/datasets/{wildcards.dataset}/stages/compare-notes.csv"] * bool(comparison_file(wildcards.dataset))


rule compare:
    input:
        unpack(un_files),
        plan="results/datasets/{dataset}/stages/batches.json",
    output:
        table="results/datasets/{dataset}/compare.csv",
        notes="results/datasets/{dataset}/stages/compare-notes.csv",
    log:
        "logs/datasets/{dataset}/compare.log",
    wildcard_constraints:
        dataset=any_of(filter(comparison_file, OWN)),
    params:
        **step(
            "reading/compare",
            watch=lambda wildcards: [OWN[wildcards.dataset]["compare"]],
            file=lambda wildcards: OWN[wildcards.dataset]["compare"],
        ),
    shell:
        RUN


FINAL_FILES += filter(None, map(comparison_file, OWN))
