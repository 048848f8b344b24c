# The functions of ../countries.smk, and the UN's files as inputs of other rules.


def check_countries():
    """Refuse a wrong country before any job starts, and so in a dry run too."""
    groups = {}
    if settings["groups"]:
        # Imported only here, because the reader needs pandas, which is slow to load.
        from fertcast.reading.groups import read_groups

        groups = read_groups(settings["groups"])
    for folder in filter(None, [located(RAW), settings["mirror"]]):
        folder = Path(folder).expanduser()
        if all(sources()[name].is_at(folder / name) for name in (LOCATIONS, TFR)):
            read_places(folder).choose(settings["countries"], groups)
            return
    unsettled = check_without_files(settings["countries"], groups)
    if unsettled and settings["download"] and DRY_RUN:
        names = ", ".join(map(repr, unsettled))
        print(f"`countries`: {names} can be checked only once the UN's list has been fetched.", file=sys.stderr)


def un_files(wildcards):
    """For `unpack`: the files with the UN's rates. The dataset `un` is the only one of its run."""
    return {"un": raw(*UN_FILES)(wildcards)} if settings["countries"] else {}


def un_projection_files(wildcards):
    """For `unpack`: the UN's projections of the TFR, and those of births and people if they can be had."""
    if not settings["countries"]:
        return {}
    return {"un": raw(*UN_FILES, *obtainable(COUNT_PROJECTION.values()))(wildcards)}


def borrows_un_counts(dataset):
    """Whether the dataset has `people: un`."""
    return DATASETS[dataset].get("people") == "un"


def uses_un_counts(dataset):
    """With `countries`, the counts are the UN's unless the user gives others."""
    has_own_counts = any(DATASETS[dataset].get(key) for key in ("women", "females", "people"))
    return borrows_un_counts(dataset) or bool(settings["countries"] and not has_own_counts)


def un_count_files(wildcards):
    """For `unpack`: the files with the UN's people, of the populations that `ingest` found.

    Countries can be forecast without them. Sums of countries cannot, and `people: un` insists on them.
    """
    dataset = wildcards.dataset
    if dataset not in OWN or not uses_un_counts(dataset):
        return {}
    with checkpoints.ingest.get(dataset=dataset).output.reading.open(encoding="utf-8") as stream:
        reading = json.load(stream)
    if settings["countries"]:
        codes = [reading["locations"][name] for name in reading["codes"]]
    else:
        codes = countries_among(batch_plan(wildcards)["populations"], DATASETS[dataset]["total"]).values()
    names = count_files(codes) if codes else []
    if not (borrows_un_counts(dataset) or reading.get("groups")):
        names = obtainable(names)
    return {"un": raw(*names)(wildcards)} if names else {}


def un_folder(wildcards):
    """For a step's options: where the UN's counts are, or None if the dataset does not use them."""
    return str(located(RAW)) if wildcards.dataset in OWN and uses_un_counts(wildcards.dataset) else None


def users_comparison(wildcards):
    return [path_of(OWN[wildcards.dataset]["compare"])]


def comparison_file(dataset):
    compared = dataset in OWN and (settings["countries"] or OWN[dataset]["compare"])
    return f"results/datasets/{dataset}/compare.csv" if compared else None


def comparison_notes(wildcards):
    return [f"results/datasets/{wildcards.dataset}/stages/compare-notes.csv"] * bool(comparison_file(wildcards.dataset))
