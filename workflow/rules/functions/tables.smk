# The functions of ../tables.smk.


def formatted_tables(tables):
    """Each table as text, and all of them in one workbook."""
    texts = [f"{path.removesuffix('csv')}{suffix}" for path in tables for suffix in TABLE_SUFFIXES]
    return texts + [f"{Path(tables[0]).parent}/tables.xlsx"] * WORKBOOKS


def result_tables(dataset):
    return ["forecasts", "scores"] + ["revision"] * is_revised(dataset)


def workbook_tables(wildcards):
    """Every result of the dataset but its rates, by name."""
    return {Path(path).stem: path for path in dataset_files(wildcards.dataset) if Path(path).stem != "rates"}
