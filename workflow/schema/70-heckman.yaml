title: Birth histories (Heckman and Walker)
scope: project
properties:
  heckman:
    type: object
    description: The birth process of the paper heckman1989. The formats and rules are in docs/birth-histories.md.
    properties:
      survey:
        type: [string, "null"]
        default: null
        description: A CSV of women and their births. Null uses NSFG 1982 once retrieved, and else a simulation.
      covariates:
        type: [string, "null"]
        default: null
        description: A CSV of covariates by year, or by year and age. Null gives your own survey none.
      traits:
        type: array
        items: {type: string}
        uniqueItems: true
        default: []
        description: Numeric columns of the survey that enter the hazards as fixed covariates.
        examples: [[urban, white_collar]]
      weights:
        type: boolean
        default: false
        description: Weight the women by the survey's `weight` column, with robust standard errors.
      cohorts:
        type: array
        items: {type: array, items: {type: integer}, minItems: 2, maxItems: 2}
        minItems: 1
        default: [[1936, 1940], [1941, 1945], [1946, 1950], [1951, 1955]]
        description: The first and last year of birth of each cohort. Each is fitted by itself.
      start_age:
        type: integer
        minimum: 10
        maximum: 19
        default: 13
        description: The age at which the wait for a first birth starts.
      duration:
        type: [string, array]
        anyOf:
          - enum: [weibull, gompertz, quadratic]
          - {type: array}
        items: {type: number, minimum: 0, maximum: 3}
        minItems: 1
        maxItems: 2
        uniqueItems: true
        default: weibull
        description: >-
          How the hazard depends on the time waited: weibull, gompertz, quadratic, or one or two powers λ of the
          paper's equation 1. The names stand for [0], [1] and [1, 2].
        examples: [[0, 1]]
      stayers:
        type: boolean
        default: true
        description: Estimate, at each parity, a share of women who never have another birth.
      mass_points:
        type: integer
        minimum: 1
        maximum: 4
        default: 1
        description: The most unobserved types of women, each with its own level of all three hazards.
      income_while_married:
        type: boolean
        default: true
        description: Count `male_income` only after a woman's marriage, if the survey dates marriages.
      scenario:
        type: [string, "null"]
        default: null
        description: A CSV like `covariates`, with other values. Adds the births that follow from them.
