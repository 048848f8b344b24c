title: Backtests
scope: dataset
properties:
  backtest:
    type: object
    description: Forecasts from past years, scored against what was then observed.
    properties:
      origins:
        type: [array, "null"]
        items: {type: integer}
        uniqueItems: true
        default: null
        description: >-
          The years to forecast from. Null is the five latest that end in 0 or 5 and come before a population's
          last observed year. An empty list turns the backtest off.
        examples: [[1995, 2000, 2005, 2010]]
      horizon:
        type: integer
        minimum: 1
        maximum: 200
        default: 15
        description: Years to score after each origin.
