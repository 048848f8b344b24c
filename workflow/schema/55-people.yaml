title: Births and people
scope: dataset
properties:
  women:
    type: [string, object, "null"]
    required: [file]
    propertyNames: {enum: [file, sheet, where, columns, population, date, absent]}
    default: null
    description: A file of future women by year and age, which count as known. Adds births.
  females:
    type: [string, object, "null"]
    required: [file]
    propertyNames: {enum: [file, sheet, where, columns, population, date, absent]}
    default: null
    description: A file of observed girls and women by year and age, to project. Adds women and births.
  people:
    type: [string, object, "null"]
    required: [file]
    propertyNames: {enum: [file, sheet, where, columns, population, date, absent]}
    default: null
    description: >-
      A file of both sexes by year and age, to project. It serves as `females` too, and adds the measure `people`.
      `un` takes the UN's counts of a country.
  females_date:
    type: [string, "null"]
    enum: [end, start, middle, null]
    default: null
    description: >-
      When in its year each count of `females` or `people` was taken, if the file does not say. Null is the end of
      the year.
  age_groups:
    type: array
    items: {type: string}
    uniqueItems: true
    default: []
    description: Spans of ages to report from `people`. Each adds a measure, such as `people_0-5`.
    examples: [["0-5", "6", "65+"]]
