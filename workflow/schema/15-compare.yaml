title: Others' projections
scope: results
properties:
  compare:
    type: [string, "null"]
    default: null
    description: A CSV file of others' projections of the TFR, to draw beside the forecast.
