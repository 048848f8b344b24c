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
    type: [string, object, "null"]
    required: [file]
    propertyNames: {enum: [file, sheet, where, columns, population, date, absent]}
    default: null
    description: >-
      The file of women by year and age, when `rates` holds births alone. Give its path, or the path as `file` with
      the reading options of that file.
    examples: [{file: people.csv, where: {Variant: Main}, date: start}]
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
  absent:
    type: [string, "null"]
    enum: [zero, missing, null]
    default: null
    description: What a count without a row or a number means. Found from the file if null.
  suppressed_below:
    type: [integer, "null"]
    minimum: 2
    maximum: 100
    default: null
    description: The file hides counts of births below this number, such as 5. They are then estimated.
  previous:
    type: [string, "null"]
    default: null
    description: The earlier release of the file. revision.csv then shows what changed and how far each forecast moved.
  previous_exposure:
    type: [string, object, "null"]
    required: [file]
    propertyNames: {enum: [file, sheet, where, columns, population, date, absent]}
    default: null
    description: The earlier release of `exposure`, if that changed too. A bare path is read with the options of `exposure`.
