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
  exposure_sheet:
    type: [string, integer, "null"]
    default: null
    description: The sheet, or the archive's member, that holds the women. Found from the file if null.
  columns:
    type: object
    propertyNames: {enum: [year, age, value, population, women]}
    additionalProperties: {type: [string, number, array, "null"], items: {type: [string, number]}}
    default: {}
    description: The file's own names for its columns, so that nothing is guessed. Leave out years or ages that run across.
    examples: [{year: Jahr, age: Alter, value: Ziffer, population: [Land]}]
  age_definition:
    type: [string, "null"]
    enum: [completed, reached, null]
    default: null
    description: Whether ages are completed years or those reached in the calendar year. Found from the file if null.
  previous:
    type: [string, "null"]
    default: null
    description: The earlier release of the file. revision.csv then shows what changed and how far each forecast moved.
  previous_exposure:
    type: [string, "null"]
    default: null
    description: The earlier release of `exposure`, if that changed too.
