# The functions of ../ingest.smk.


def arranging_inputs(wildcards):
    """The counts are an input only where the geography needs them, so that new counts refit nothing else."""
    as_read = rates_as_read(wildcards)
    files = {"as_read": as_read["rates"], "reading": as_read["reading"]}
    if wildcards.dataset in OWN:
        files["plan"] = stage(wildcards, "batches.json")
    return files | arranging_counts(wildcards)


def arranging_counts(wildcards):
    needs_counts = has_counts(wildcards.dataset) and has_geography(wildcards)
    return {"counts": stage(wildcards, "counts.parquet")} if needs_counts else {}


def arranging_settings(wildcards):
    needs_more = may_have_groups(wildcards.dataset)
    return keys_of(["total", *(["origin", *COUNTING_KEYS] if needs_more else [])])(wildcards)


def shared_reading_options(wildcards):
    """The dataset's own options, which a file of counts uses where they fit it."""
    given = DATASETS[wildcards.dataset]
    return {"where": given.get("where"), "sheet": given.get("exposure_sheet")}
