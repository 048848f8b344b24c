title: Births and people
scope: dataset
properties:
  women:
    type: [string, "null"]
    default: null
    description: A file of future women by year and age, which count as known. Adds births.
  females:
    type: [string, "null"]
    default: null
    description: A file of observed girls and women by year and age, to project. Adds women and births.
  females_date:
    type: string
    enum: [end, start, middle]
    default: end
    description: When in its year each count of `females` was taken.
  age_groups:
    type: array
    items: {type: string}
    uniqueItems: true
    default: []
    description: Spans of ages to report from `people`. Each adds a measure, such as `people_0-5`.
    examples: [["0-5", "6", "65+"]]
