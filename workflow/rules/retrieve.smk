# Public sources: where they are kept, and how they get there.

from fertcast.config.schema import load_yaml

SOURCES = load_yaml((RESOURCES / "sources.yaml").read_text(encoding="utf-8"))


def raw(name):
    """Where a public source is kept once it has been retrieved."""
    return f"resources/raw/{name}"


def available(*names):
    """Whether these sources are on disk, or will be retrieved in this run."""
    return bool(settings["download"] or settings["mirror"]) or all(located(raw(name)).exists() for name in names)


def sources_in_use():
    wanted = {path for rule in workflow.rules for path in rule.input if isinstance(path, str)}
    return {
        name: source
        for name, source in SOURCES.items()
        if PAPERS and str(located(raw(name))) in wanted and available(name)
    }


if settings["download"] or settings["mirror"]:

    localrules:
        retrieve,

    rule retrieve:
        output:
            target=raw("{source}"),
        log:
            "logs/retrieve/{source}.log",
        params:
            **step(
                "files/retrieve",
                url=lambda wildcards: SOURCES[wildcards.source]["url"],
                sha256=lambda wildcards: SOURCES[wildcards.source]["sha256"],
                mirror=settings["mirror"],
            ),
        shell:
            RUN
