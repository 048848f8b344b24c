title: The regression model
scope: dataset
properties:
  regression:
    type: object
    description: >-
      One regression for each age, after Das Gupta (1989). The reproduction keeps the paper's own choices.
    properties:
      window:
        type: integer
        minimum: 12
        default: 38
        description: >-
          How many of the latest years to fit, at least cohort_years + 10. Different lengths lead to different
          ultimate TFRs, which the paper suggests as low, middle and high series.
      cohort_years:
        type: integer
        minimum: 2
        maximum: 40
        default: 10
        description: The years over which a cohort's past fertility is added up, as the cohort effect.
