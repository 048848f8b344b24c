# Tables in other formats.


include: "functions/tables.smk"


TABLE_SUFFIXES = [
    suffix for name, suffix in (("latex", "tex"), ("markdown", "md")) if name in settings["table_formats"]
]
WORKBOOKS = "xlsx" in settings["table_formats"]


# The rule's name, its tables, their captions and its log.
TABLE_SETS = [
    (f"format_{paper}_tables", table_files(paper), about(paper)["tables"], f"logs/papers/{paper}/format_tables.log")
    for paper in PAPERS
] + [
    (study.rule(f"format_{study.paper}_analysis"), study.tables, study.about["tables"], study.log("format_tables"))
    for study in ANALYSES
    if study.tables
]

for rule_name, tables, captions, log_file in TABLE_SETS if TABLE_SUFFIXES or WORKBOOKS else []:

    rule:
        name:
            rule_name
        input:
            tables=tables,
        output:
            formatted=formatted_tables(tables),
        log:
            log_file,
        params:
            **step("report/format_tables", captions=captions),
        shell:
            RUN

    FINAL_FILES += formatted_tables(tables)


rule format_results:
    input:
        table="results/datasets/{dataset}/{table}.csv",
        notes="results/datasets/{dataset}/notes.csv",
        reading="results/datasets/{dataset}/reading.json",
    output:
        formatted="results/datasets/{dataset}/{table,forecasts|scores|revision}.{suffix,tex|md}",
    log:
        "logs/datasets/{dataset}/format-{table}-{suffix}.log",
    params:
        **step("report/format_results"),
    shell:
        RUN


rule workbook:
    input:
        unpack(workbook_tables),
    output:
        workbook="results/datasets/{dataset}/forecasts.xlsx",
    log:
        "logs/datasets/{dataset}/workbook.log",
    params:
        **step("report/workbook", settings=keys_of()),
    shell:
        RUN


for name in DATASETS:
    FINAL_FILES += [f"results/datasets/{name}/{table}.{end}" for table in result_tables(name) for end in TABLE_SUFFIXES]
    FINAL_FILES += [f"results/datasets/{name}/forecasts.xlsx"] * WORKBOOKS
