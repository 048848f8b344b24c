# The functions of ../pooled.smk.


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
