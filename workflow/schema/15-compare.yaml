title: Others' projections
scope: results
properties:
  compare:
    type: [string, object, "null"]
    required: [file]
    propertyNames: {enum: [file, sheet, where, columns, population]}
    default: null
    description: A file of others' projections of the TFR, to draw beside the forecast. It may have reading options of its own.
