# Public sources: where they are kept, and how they get there.

from dataclasses import asdict

from fertcast.files.retrieval import require, sources

RAW = "resources/raw"
RETRIEVING = bool(settings["download"] or settings["mirror"])
UN_FILES = [name for name, source in sources().items() if "/wpp" in source.url]
NAMED_SOURCES = set()


def raw(*names):
    """An input function for these public sources. It checks those on disk, which someone may have saved by hand."""
    NAMED_SOURCES.update(names)

    def paths(wildcards):
        wanted = [sources()[name] for name in names]
        if RETRIEVING:
            workflow.dag.forcefiles.update(str(located(f"{RAW}/{name}")) for name in names if is_wrong(name))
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


def sources_in_use():
    """For the page's credits."""
    of_papers = [name for name in NAMED_SOURCES if PAPERS and name not in UN_FILES and available(name)]
    used = UN_FILES if settings["countries"] else of_papers
    return {name: asdict(source) for name, source in sources().items() if name in used}


if RETRIEVING:
    LACKING = [name for name, source in sources().items() if not source.is_at(located(f"{RAW}/{name}"))]

    localrules:
        retrieve,

    rule retrieve:
        output:
            # Marked so, the file stays in place while the job runs, and if it fails.
            target=update(f"{RAW}/{{source}}"),
        log:
            "logs/retrieve/{source}.log",
        wildcard_constraints:
            # What is there and right has no job, which would rerun all that follows, unless it is asked for by name.
            source=any_of(name for name in sources() if name in LACKING or is_target(name)),
        params:
            **step("files/retrieve", folder=str(located(RAW)), mirror=settings["mirror"]),
        shell:
            RUN
