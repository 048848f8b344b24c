title: Forecasts
scope: dataset
properties:
  models:
    type: [array, string]
    items: {type: string}
    minItems: 1
    uniqueItems: true
    default: auto
    description: >-
      The models to run, the headline one first: pooled, gamma, components, regression, lee-carter, trend,
      freeze. `auto` is all of them, or pooled and freeze for more than 100 populations.
  origin:
    type: [integer, "null"]
    default: null
    description: The last year of data to use. Null is each population's last complete year.
  horizon:
    type: integer
    minimum: 1
    maximum: 200
    default: 15
    description: Years to forecast.
  until:
    type: [integer, "null"]
    default: null
    description: The last year to forecast, in place of `horizon`.
  first_year:
    type: [integer, "null"]
    default: null
    description: The first year of data to use. Null uses all.
  levels:
    type: array
    items: {type: number, minimum: 1, exclusiveMaximum: 100}
    uniqueItems: true
    maxItems: 20
    default: [80, 95]
    description: The intervals' coverage, in percent.
  paths:
    type: integer
    minimum: 100
    maximum: 20000
    default: 1000
    description: Sample paths behind each interval.
  save_paths:
    type: integer
    minimum: 0
    default: 0
    description: Also write this many of the paths, as Parquet and for bayesPop. At most 250 million rates.
  seed:
    type: integer
    minimum: 0
    default: 0
    description: Seeds the paths, together with the population's name and the origin.
  data_quality:
    type: [string, number, object, "null"]
    pattern: ^(registered|estimated)$
    minimum: 0
    maximum: 0.5
    additionalProperties: {type: [string, number], pattern: ^(registered|estimated)$, minimum: 0, maximum: 0.5}
    default: null
    description: >-
      How exact the last rates are: `registered`, `estimated`, or the TFR's relative standard error at the origin, such
      as 0.05. It may be given by population. Null is `estimated` for `countries`, surveys and periods of several
      years, and `registered` for anything else.
  intervention_years:
    type: array
    items: {type: integer}
    uniqueItems: true
    default: [1942, 1943, 1944, 1945, 1946, 1947]
    description: >-
      Years that were not ordinary, such as a war or [2020, 2021]. gamma and components estimate and remove their
      effect, and the other models leave them out. Only gamma and components use the default years. A step in the
      counts of people in such a year is not taken for migration. Years outside the data are ignored.
  gamma:
    type: object
    description: The gamma model of Thompson et al. (1989), here and in the reproduction.
    properties:
      ages:
        type: array
        items: {type: integer}
        minItems: 2
        maxItems: 2
        default: [14, 45]
        description: The first and last age of the curve. Younger and older ages are added to them.
      weight:
        type: number
        exclusiveMinimum: 0
        default: 4
        description: The weight of the main ages, inside the square.
      weighted_ages:
        type: array
        items: {type: integer}
        minItems: 2
        maxItems: 2
        default: [18, 32]
        description: The first and last of the main ages.
      start_bounds:
        type: array
        items: {type: number}
        minItems: 2
        maxItems: 2
        default: [0, 14]
        description: The range of A0, the age at which the curve starts.
      intervention_orders:
        type: array
        items: {type: integer, minimum: 0, maximum: 6}
        minItems: 3
        maxItems: 3
        default: [3, 2, 2]
        description: p of the ARIMA(p,1,0) errors under the intervention effects, for TFR, mean age and spread.
      var_orders:
        type: array
        items: {type: integer, minimum: 0, maximum: 6}
        minItems: 3
        maxItems: 3
        default: [3, 1, 1]
        description: The VAR's lags of each variable in its own equation.
      cross_lags:
        type: integer
        minimum: 0
        maximum: 6
        default: 1
        description: The VAR's lags of the other variables.
      bias:
        type: boolean
        default: true
        description: Carry each age's deviation from the curve forward as a random walk.
