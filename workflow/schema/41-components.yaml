title: The components model
scope: dataset
properties:
  components:
    type: object
    description: >-
      The principal components model of Bozik and Bell (1987). The reproduction of the paper always keeps
      the paper's choices, which are the defaults.
    properties:
      count:
        type: integer
        minimum: 1
        default: 4
        description: The number of components. Up to four need 20 years of data, and each further one two more.
      ages:
        type: array
        items: {type: integer}
        minItems: 2
        maxItems: 2
        default: [14, 46]
        description: The first and last age of the components. Other ages keep their share of the origin's TFR.
      weight:
        type: number
        exclusiveMinimum: 0
        maximum: 1000
        default: 4
        description: The weight of the main ages, inside the square.
      weighted_ages:
        type: array
        items: {type: integer}
        minItems: 2
        maxItems: 2
        default: [18, 32]
        description: The first and last of the main ages.
      start:
        type: string
        enum: [fitted, observed]
        default: fitted
        description: >-
          Start from the components' fit to the origin year, or from its observed rates. `observed` carries
          each age's misfit forward as a random walk, which also widens the intervals of the rates.
