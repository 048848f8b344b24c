# Heckman and Walker (1989): the birth process, on your own survey, NSFG 1982 or a simulated one.

HECKMAN = "results/papers/heckman1989"

try:
    HECKMAN_FILES = {
        key: existing_file(settings["heckman"][key], f"heckman.{key}") for key in ("survey", "covariates", "scenario")
    }
except InputError as error:
    sys.exit(f"fertcast stopped: {error}")

HECKMAN_SOURCES = {"nsfg": "1982NSFGData.dat.gz", "incomes": "med_inc_data.csv"}
if HECKMAN_FILES["survey"] or not available(*HECKMAN_SOURCES.values()):
    HECKMAN_SOURCES = {}

HECKMAN_FITTED = {
    "estimates": f"{HECKMAN}/estimates.csv",
    "parities": f"{HECKMAN}/parity-fit.csv",
    "annual": f"{HECKMAN}/annual-rates.csv",
    "by_age": f"{HECKMAN}/stages/rates-by-age.csv",
    "refits": f"{HECKMAN}/robustness-estimates.csv",
    "wage_errors": f"{HECKMAN}/wage-errors.csv",
    "reading": f"{HECKMAN}/stages/reading.json",
}
HECKMAN_SCENARIO = {"projected": f"{HECKMAN}/scenario.csv"} if HECKMAN_FILES["scenario"] else {}


rule heckman_fit:
    input:
        watched_inputs(list(HECKMAN_FILES.values())),
        **{name: raw(file) for name, file in HECKMAN_SOURCES.items()},
    output:
        **HECKMAN_FITTED,
        # Written even without a scenario: Snakemake overlooks changed params in a job that gains an output.
        projected=f"{HECKMAN}/scenario.csv",
        wald=f"{HECKMAN}/wald-tests.csv",
    log:
        "logs/papers/heckman1989/fit.log",
    # The longest job of a run of the papers starts early, so that the run does not end on one core.
    priority: 1
    params:
        **step(
            "papers/heckman1989/fit",
            watch=list(HECKMAN_FILES.values()),
            seed=settings["seed"],
            scenario=HECKMAN_FILES["scenario"],
            options=settings["heckman"] | HECKMAN_FILES,
        ),
    shell:
        RUN


rule heckman_tables:
    input:
        **HECKMAN_FITTED,
    output:
        tables=[file for file in table_files("heckman1989") if file not in rules.heckman_fit.output],
        scorecard=scorecard_file("heckman1989"),
    log:
        "logs/papers/heckman1989/tables.log",
    params:
        **step("papers/heckman1989/tables", watch=[printed("heckman1989")]),
    shell:
        RUN


rule heckman_figures:
    input:
        **{name: HECKMAN_FITTED[name] for name in ("estimates", "annual", "reading")},
        **HECKMAN_SCENARIO,
    output:
        figures=figure_files("heckman1989")
        + [f"{HECKMAN}/scenario.{suffix}" for suffix in FIGURE_FORMATS if HECKMAN_SCENARIO],
    log:
        "logs/papers/heckman1989/figures.log",
    params:
        **step("papers/heckman1989/figures"),
    shell:
        RUN
