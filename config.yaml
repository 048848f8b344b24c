# fertcast's settings, each at its default: change what you need, and delete the rest if you like.
# Paths start from the folder that you run in. Put text such as "NO" in quotes, or YAML reads it as false.

# --- What to run ---

# A file of your own. The run then forecasts that file alone, as the dataset named by its stem.
rates: null
# Countries by name or ISO code, aggregates such as World, Africa or EU, or `all`. The run then forecasts the
# UN's estimates alone, as the dataset `un`.
# For example: [Kenya, JPN, EU]
countries: null
# Datasets to forecast beside the papers, by name. Each needs `rates`, and may set any key about reading or
# forecasting for itself.
# For example: {norway: {rates: demo_frate.tsv, where: {geo: 'NO'}, horizon: 25}}
datasets: {}
# The papers to reproduce. An empty list leaves out the U.S. datasets too.
papers: [thompson1989, miller1986, bozik1987, dasgupta1989, heckman1989]
# Fetch the public files that the run needs into resources/raw/. Later runs use them without the network.
download: false
# Take the public files from this folder, in place of the network.
mirror: null
# A file with the true rates of U.S. white women, for the papers to use in place of the stand-in. It needs the
# ages 14-45, and may have any of the years 1921-84.
white_rates: null

# --- Others' projections ---

# A file of others' projections of the TFR, to draw beside the forecast. It may have reading options of its
# own.
compare: null

# --- Reading a file ---

# The workbook's sheet, or the archive's member, that holds the rates.
sheet: null
# For each named column, the value (or list of values) to keep.
# For example: {RefCode: USA_46, AgeDef: ACY}
where: {}
# The number of women that the rates are for, such as 1 or 1000. Found from the file if null.
per: null
# The file of women by year and age, when `rates` holds births alone. Give its path, or the path as `file`
# with the reading options of that file.
# For example: {file: people.csv, where: {Variant: Main}, date: start}
exposure: null
# The sheet, or the archive's member, that holds the women. Found from the file if null.
exposure_sheet: null
# The file's own names for its columns, so that nothing is guessed. Leave out years or ages that run across.
# For example: {year: Jahr, age: Alter, value: Ziffer, population: [Land]}
columns: {}
# Whether ages are completed years or those reached in the calendar year. Found from the file if null.
age_definition: null
# What a count without a row or a number means. Found from the file if null.
absent: null
# The file hides counts of births below this number, such as 5. They are then estimated.
suppressed_below: null
# The earlier release of the file. revision.csv then shows what changed and how far each forecast moved.
previous: null
# The earlier release of `exposure`, if that changed too. A bare path is read with the options of `exposure`.
previous_exposure: null

# --- Forecasts ---

# The models to run, the headline one first: pooled, gamma, components, regression, lee-carter, trend, freeze.
# `auto` is all of them, or pooled and freeze for more than 100 populations.
models: auto
# The last year of data to use. Null is each population's last complete year.
origin: null
# Years to forecast.
horizon: 15
# The last year to forecast, in place of `horizon`.
until: null
# The first year of data to use. Null uses all.
first_year: null
# The intervals' coverage, in percent.
levels: [80, 95]
# Sample paths behind each interval.
paths: 1000
# Also write this many of the paths, as Parquet and for bayesPop. At most 250 million rates.
save_paths: 0
# Seeds the paths, together with the population's name and the origin.
seed: 0
# How exact the last rates are: `registered`, `estimated`, or the TFR's relative standard error at the origin,
# such as 0.05. It may be given by population. Null is `estimated` for `countries`, surveys and periods of
# several years, and `registered` for anything else.
data_quality: null
# Years that were not ordinary, such as a war or [2020, 2021]. gamma and components estimate and remove their
# effect, and the other models leave them out. Only gamma and components use the default years. A step in the
# counts of people in such a year is not taken for migration. Years outside the data are ignored.
intervention_years: [1942, 1943, 1944, 1945, 1946, 1947]
# The gamma model of Thompson et al. (1989), here and in the reproduction.
gamma:
  # The first and last age of the curve. Younger and older ages are added to them.
  ages: [14, 45]
  # The weight of the main ages, inside the square.
  weight: 4
  # The first and last of the main ages.
  weighted_ages: [18, 32]
  # The range of A0, the age at which the curve starts.
  start_bounds: [0, 14]
  # p of the ARIMA(p,1,0) errors under the intervention effects, for TFR, mean age and spread.
  intervention_orders: [3, 2, 2]
  # The VAR's lags of each variable in its own equation.
  var_orders: [3, 1, 1]
  # The VAR's lags of the other variables.
  cross_lags: 1
  # Carry each age's deviation from the curve forward as a random walk.
  bias: true

# --- The components model ---

# The principal components model of Bozik and Bell (1987). The reproduction of the paper always keeps the
# paper's choices, which are the defaults.
components:
  # The number of components. Up to four need 20 years of data, and each further one two more.
  count: 4
  # The first and last age of the components. Other ages keep their share of the origin's TFR.
  ages: [14, 46]
  # The weight of the main ages, inside the square.
  weight: 4
  # The first and last of the main ages.
  weighted_ages: [18, 32]
  # Start from the components' fit to the origin year, or from its observed rates. `observed` carries each
  # age's misfit forward as a random walk, which also widens the intervals of the rates.
  start: fitted

# --- The regression model ---

# One regression for each age, after Das Gupta (1989). The reproduction keeps the paper's own choices.
regression:
  # How many of the latest years to fit, at least cohort_years + 10. Different lengths lead to different
  # ultimate TFRs, which the paper suggests as low, middle and high series.
  window: 38
  # The years over which a cohort's past fertility is added up, as the cohort effect.
  cohort_years: 10

# --- The pooled model ---

# The default model, which has learned from the Human Fertility Database and the UN's estimates.
pooled:
  # A folder that the rule train_pooled made, such as results/pooled. Null uses the shipped coefficients.
  coefficients: null
  # The HFD file of all countries (asfrRR.txt, or its zip) from which the rule train_pooled learns
  # results/pooled. Set it at the top level, not under a dataset.
  training: null

# --- The papers' steps on your rates ---

# Run these papers' steps, tables and figures on your own rates, which must be of one population.
# For example: [thompson1989]
analyse: []

# --- Regions, news and assumptions ---

# The population that is the whole. The others are its regions, and are forecast as departures from it. If the
# file lacks it, it is made from their births and women.
total: null
# Sums of populations or of other groups, by name, or a file with the columns `group` and `member`. Groups may
# nest and overlap.
# For example: {North: [Norrbotten, Vasterbotten]}
groups: null
# Model ln(TFR - floor), so that no path goes below it. Refused where the data reach it. May be by population.
tfr_floor: 0
# Adjust additive outliers and level shifts whose |t| exceeds this; 3.5 is usual. Null adjusts none. An
# outlier in the last year is adjusted too, and the intervals allow for it to last.
outlier_threshold: null
# TFRs already known for years after the origin, by year, or by population and then year.
# For example: {1985: 1.746, 1986: 1.747}
preliminary_tfr: {}
# Total births already known for years after the origin, in the same form. Needs `women`, `females` or
# `people`.
preliminary_births: {}
# A file of births by month or by quarter, whose months after the origin update the forecast.
monthly_births: null
# Keep the rates at this age and above at their values in the origin year. May be by population.
hold_from_age: null
# A blend from the model's first years to a schedule that you set. Off while `year` is null.
ultimate:
  # The year in which the ultimate schedule is reached.
  year: null
  # Years that follow the model alone.
  model_years: 6
  # The middle variant's ultimate TFR. Null keeps that of the model's last year.
  tfr: null
  # Adds a low variant that ends at this TFR.
  low_tfr: null
  # Adds a high variant that ends at this TFR.
  high_tfr: null
  # The ultimate mean age at childbearing. Null keeps the model's.
  mean_age: null
  # The ultimate standard deviation of that age. Null keeps the model's.
  sd_age: null
  # In the model's years, the low and high variants follow this interval of the TFR.
  variant_level: 67
  # These keys for single populations, by name. The names may also stand directly under `ultimate`.
  populations: {}
# An assumed TFR by year, or by population and then year. It runs in straight lines between those years, and
# is held after the last.
# For example: {2030: 1.4, 2050: 1.6}
tfr_path: {}
# Named sets of `tfr_path`, `ultimate`, `tfr_floor` and `hold_from_age`. Each is forecast beside the plain
# forecast, as a model such as pooled-Recovery.
# For example: {Recovery: {tfr_path: {2040: 1.8}}}
scenarios: {}

# --- Births and people ---

# A file of future women by year and age, which count as known. Adds births.
women: null
# A file of observed girls and women by year and age, to project. Adds women and births.
females: null
# A file of both sexes by year and age, to project. It serves as `females` too, and adds the measure `people`.
# `un` takes the UN's counts of a country.
people: null
# When in its year each count of `females` or `people` was taken, if the file does not say. Null is the end of
# the year.
females_date: null
# Spans of ages to report from `people`. Each adds a measure, such as `people_0-5`.
# For example: [0-5, '6', 65+]
age_groups: []

# --- Backtests ---

# Forecasts from past years, scored against what was then observed.
backtest:
  # The years to forecast from. Null is the five latest that end in 0 or 5 and come before a population's last
  # observed year. An empty list turns the backtest off.
  # For example: [1995, 2000, 2005, 2010]
  origins: null
  # Years to score after each origin.
  horizon: 15

# --- Birth histories (Heckman and Walker) ---

# The birth process of the paper heckman1989. The formats and rules are in docs/birth-histories.md.
heckman:
  # A CSV of women and their births. Null uses NSFG 1982 once retrieved, and else a simulation.
  survey: null
  # A CSV of covariates by year, or by year and age. Null gives your own survey none.
  covariates: null
  # Numeric columns of the survey that enter the hazards as fixed covariates.
  # For example: [urban, white_collar]
  traits: []
  # Weight the women by the survey's `weight` column, with robust standard errors.
  weights: false
  # The first and last year of birth of each cohort. Each is fitted by itself.
  cohorts: [[1936, 1940], [1941, 1945], [1946, 1950], [1951, 1955]]
  # The age at which the wait for a first birth starts.
  start_age: 13
  # How the hazard depends on the time waited: weibull, gompertz, quadratic, or one or two powers λ of the
  # paper's equation 1. The names stand for [0], [1] and [1, 2].
  # For example: [0, 1]
  duration: weibull
  # Estimate, at each parity, a share of women who never have another birth.
  stayers: true
  # The most unobserved types of women, each with its own level of all three hazards.
  mass_points: 1
  # Count `male_income` only after a woman's marriage, if the survey dates marriages.
  income_while_married: true
  # A CSV like `covariates`, with other values. Adds the births that follow from them.
  scenario: null

# --- Output and scale ---

# Formats of the figures. PNG is always made, for the page.
figure_formats: [png]
# Formats of the results and of the papers' tables. `xlsx` is one Excel workbook for each. CSV is always made.
table_formats: [csv]
# Populations in a job. Null aims at 16 jobs a stage, of 10 to 250 populations. Results do not depend on it.
batch_size: null
