title: Official projections (Thompson et al., section 5)
scope: dataset
properties:
  tfr_floor:
    type: number
    minimum: 0
    default: 0
    description: Model ln(TFR - floor), so that no path goes below it. Refused where the data reach the floor.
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
    description: Total births already known for years after the origin, in the same form. Needs `women`.
  hold_from_age:
    type: [integer, "null"]
    minimum: 15
    maximum: 60
    default: null
    description: Keep the rates at this age and above at their values in the origin year.
  ultimate:
    type: object
    description: A blend from the model's first years to a schedule that you set. Off while `year` is null.
    properties:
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
  women:
    type: [string, "null"]
    default: null
    description: A CSV of future women (year, age, women, and population if there are several). Adds total births.
