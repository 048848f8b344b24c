# The functions of ../retrieve.smk.


def raw(*names):
    """An input function for these public sources. It checks those on disk, which someone may have saved by hand."""
    NAMED_SOURCES.update(names)

    def paths(wildcards):
        wanted = [sources()[name] for name in names]
        if RETRIEVING:
            snakemake_internals.remake(workflow, [located(f"{RAW}/{name}") for name in names if is_wrong(name)])
        else:
            try:
                require(wanted, located(RAW))
            except InputError as error:
                sys.exit(f"fertcast stopped: {error}")
        return [f"{RAW}/{name}" for name in names] if len(names) > 1 else f"{RAW}/{names[0]}"

    return paths


def is_wrong(name):
    return name in LACKING and located(f"{RAW}/{name}").exists()


def is_target(name):
    """Snakemake tells the targets only once the rules have been read."""
    return any(word.endswith(f"{RAW}/{name}") for word in sys.argv)


def available(*names):
    """Whether these sources are on disk, or will be retrieved in this run."""
    return RETRIEVING or all(located(f"{RAW}/{name}").exists() for name in names)


def obtainable(names):
    """Those of these sources, which a run can do without, that are on disk or can be retrieved."""
    folder, download, mirror = located(RAW), settings["download"], settings["mirror"]
    if DRY_RUN and download and not mirror:
        # A dry run does not touch the network, so it plans as if there were one.
        return list(names)
    return [name for name in names if is_obtainable(sources()[name], folder, download, mirror)]


def sources_in_use():
    """For the page's credits."""
    if settings["countries"]:
        used = UN_FILES + obtainable([*BIRTHS, *COUNT_PROJECTION.values()])
    else:
        used = [name for name in NAMED_SOURCES if PAPERS and name not in UN_FILES and available(name)]
        used += BIRTHS if any(map(borrows_un_counts, OWN)) else []
    credited = [source for name, source in sources().items() if name in used]
    if set(BIRTHS) <= set(used):
        credited.append(all_people_as_one())
    return {source.name: asdict(source) for source in credited}
