# Tables in other formats.

TABLE_SUFFIXES = [
    suffix for name, suffix in (("latex", "tex"), ("markdown", "md")) if name in settings["table_formats"]
]


def formatted_tables(paper):
    return [f"{path.removesuffix('csv')}{suffix}" for path in table_files(paper) for suffix in TABLE_SUFFIXES]


for paper in PAPERS if TABLE_SUFFIXES else []:

    rule:
        name:
            f"format_{paper}_tables"
        input:
            tables=table_files(paper),
        output:
            formatted=formatted_tables(paper),
        log:
            f"logs/papers/{paper}/format_tables.log",
        params:
            **step("report/format_tables", captions=about(paper)["tables"]),
        shell:
            RUN


FINAL_FILES += [path for paper in PAPERS for path in formatted_tables(paper)]
