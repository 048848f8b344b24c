# What the papers share. Each has a rule file of its own name.

SCORECARD = "results/papers/scorecard.csv"


def figure_files(paper):
    return reported_figures(f"results/papers/{paper}", about(paper)["figures"], about(paper)["name"])


for paper in PAPERS:

    include: f"{paper}.smk"


if PAPERS:

    rule scorecard:
        input:
            parts=[scorecard_file(paper) for paper in PAPERS],
        output:
            whole=report(SCORECARD, category="Summary", labels={"file": "scorecard.csv"}),
        log:
            "logs/papers/scorecard.log",
        params:
            **step("files/join_tables"),
        shell:
            RUN

    FINAL_FILES += [SCORECARD, *(path for paper in PAPERS for path in table_files(paper) + figure_files(paper))]
