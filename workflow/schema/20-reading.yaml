title: Reading a file
scope: reading
properties:
  sheet:
    type: [string, integer, "null"]
    default: null
    description: The workbook's sheet, or the archive's member, that holds the rates.
  where:
    type: object
    additionalProperties: {type: [string, number, array], items: {type: [string, number]}}
    default: {}
    description: For each named column, the value (or list of values) to keep.
    examples: [{RefCode: USA_46, AgeDef: ACY}]
  per:
    type: [number, "null"]
    exclusiveMinimum: 0
    default: null
    description: The number of women that the rates are for, such as 1 or 1000. Found from the file if null.
  exposure:
    type: [string, "null"]
    default: null
    description: The file of women by year and age, when `rates` holds births alone.
  previous:
    type: [string, "null"]
    default: null
    description: The earlier release of the file. revision.csv then shows what changed and how far each forecast moved.
  previous_exposure:
    type: [string, "null"]
    default: null
    description: The earlier release of `exposure`, if that changed too.
