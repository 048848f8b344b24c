# Public sources: where they are kept, and how they get there.

from dataclasses import asdict

from fertcast.files.retrieval import all_people_as_one, is_obtainable, require, sources
from fertcast.reading.un_files import BIRTHS, COUNT_PROJECTION, RATE_FILES


include: "functions/retrieve.smk"


RAW = "resources/raw"
RETRIEVING = bool(settings["download"] or settings["mirror"])
UN_FILES = RATE_FILES
NAMED_SOURCES = set()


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
            **step(
                "files/retrieve",
                name=lambda wildcards: wildcards.source,
                folder=str(located(RAW)),
                mirror=settings["mirror"],
            ),
        shell:
            RUN
