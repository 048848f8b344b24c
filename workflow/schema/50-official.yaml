title: Regions, news and assumptions
scope: dataset
properties:
  total:
    type: [string, "null"]
    default: null
    description: >-
      The population that is the whole. The others are its regions, and are forecast as departures from it. If the file
      lacks it, it is made from their births and women.
  groups:
    type: [string, object, "null"]
    default: null
    description: >-
      Sums of populations or of other groups, by name, or a file with the columns `group` and `member`. Groups may nest
      and overlap.
    examples: [{North: [Norrbotten, Vasterbotten]}]
  tfr_floor: &floor
    type: [number, object]
    minimum: 0
    additionalProperties: {type: number, minimum: 0}
    default: 0
    description: Model ln(TFR - floor), so that no path goes below it. Refused where the data reach it. May be by population.
  outlier_threshold:
    type: [number, "null"]
    minimum: 2
    default: null
    description: >-
      Adjust additive outliers and level shifts whose |t| exceeds this; 3.5 is usual. Null adjusts none. An outlier in
      the last year is adjusted too, and the intervals allow for it to last.
  preliminary_tfr:
    type: object
    default: {}
    description: TFRs already known for years after the origin, by year, or by population and then year.
    examples: [{1985: 1.746, 1986: 1.747}]
  preliminary_births:
    type: object
    default: {}
    description: Total births already known for years after the origin, in the same form. Needs `women`, `females` or `people`.
  monthly_births:
    type: [string, object, "null"]
    required: [file]
    propertyNames: {enum: [file, sheet, where, columns, population, absent]}
    default: null
    description: A file of births by month or by quarter, whose months after the origin update the forecast.
  hold_from_age: &held
    type: [integer, object, "null"]
    minimum: 15
    maximum: 60
    additionalProperties: {type: integer, minimum: 15, maximum: 60}
    default: null
    description: Keep the rates at this age and above at their values in the origin year. May be by population.
  ultimate: &ultimates
    type: object
    additionalProperties: false
    description: A blend from the model's first years to a schedule that you set. Off while `year` is null.
    properties:
      <<: &ultimate
        year:
          type: [integer, "null"]
          default: null
          description: The year in which the ultimate schedule is reached.
        model_years:
          type: integer
          minimum: 0
          maximum: 100
          default: 6
          description: Years that follow the model alone.
        tfr:
          type: [number, "null"]
          exclusiveMinimum: 0
          maximum: 12
          default: null
          description: The middle variant's ultimate TFR. Null keeps that of the model's last year.
        low_tfr:
          type: [number, "null"]
          exclusiveMinimum: 0
          maximum: 12
          default: null
          description: Adds a low variant that ends at this TFR.
        high_tfr:
          type: [number, "null"]
          exclusiveMinimum: 0
          maximum: 12
          default: null
          description: Adds a high variant that ends at this TFR.
        mean_age:
          type: [number, "null"]
          default: null
          description: The ultimate mean age at childbearing. Null keeps the model's.
        sd_age:
          type: [number, "null"]
          exclusiveMinimum: 0
          default: null
          description: The ultimate standard deviation of that age. Null keeps the model's.
        variant_level:
          type: number
          minimum: 1
          exclusiveMaximum: 100
          default: 67
          description: In the model's years, the low and high variants follow this interval of the TFR.
      populations:
        type: object
        additionalProperties: {type: object, properties: *ultimate, additionalProperties: false}
        default: {}
        description: These keys for single populations, by name. The names may also stand directly under `ultimate`.
  tfr_path: &path
    type: object
    default: {}
    description: >-
      An assumed TFR by year, or by population and then year. It runs in straight lines between those years, and is
      held after the last.
    examples: [{2030: 1.4, 2050: 1.6}]
  scenarios:
    type: object
    additionalProperties:
      type: object
      properties: {tfr_path: *path, ultimate: *ultimates, tfr_floor: *floor, hold_from_age: *held}
      additionalProperties: false
    default: {}
    description: >-
      Named sets of `tfr_path`, `ultimate`, `tfr_floor` and `hold_from_age`. Each is forecast beside the plain forecast,
      as a model such as pooled-Recovery.
    examples: [{Recovery: {tfr_path: {2040: 1.8}}}]
