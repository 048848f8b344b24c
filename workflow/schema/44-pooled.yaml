title: The pooled model
scope: dataset
properties:
  pooled:
    type: object
    description: The default model, which has learned from the Human Fertility Database and the UN's estimates.
    properties:
      coefficients:
        type: [string, "null"]
        default: null
        description: A folder that the rule train_pooled made, such as results/pooled. Null uses the shipped coefficients.
      training:
        type: [string, "null"]
        default: null
        description: >-
          The HFD file of all countries (asfrRR.txt, or its zip) from which the rule train_pooled learns
          results/pooled. Set it at the top level, not under a dataset.
