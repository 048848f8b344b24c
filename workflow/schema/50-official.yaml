title: Regions and assumptions
scope: dataset
properties:
  total:
    type: [string, "null"]
    default: null
    description: The population that is the whole. The others are its regions, and are forecast as departures from it.
  tfr_floor:
    type: [number, object]
    minimum: 0
    additionalProperties: {type: number, minimum: 0}
    default: 0
    description: Model ln(TFR - floor), so that no path goes below it. Refused where the data reach it. May be by population.
  outlier_threshold:
    type: [number, "null"]
    minimum: 2
    default: null
    description: Adjust additive outliers and level shifts whose |t| exceeds this; 3.5 is usual. Null adjusts none.
  preliminary_tfr:
    type: object
    default: {}
    description: TFRs already known for years after the origin, by year, or by population and then year.
    examples: [{1985: 1.746, 1986: 1.747}]
  preliminary_births:
    type: object
    default: {}
    description: Total births already known for years after the origin, in the same form. Needs `women` or `females`.
  hold_from_age:
    type: [integer, object, "null"]
    minimum: 15
    maximum: 60
    additionalProperties: {type: integer, minimum: 15, maximum: 60}
    default: null
    description: Keep the rates at this age and above at their values in the origin year. May be by population.
  ultimate:
    type: object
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
