title: Output and scale
scope: project
properties:
  figure_formats:
    type: array
    items: {enum: [png, pdf, svg]}
    uniqueItems: true
    default: [png]
    description: Formats of the figures. PNG is always made, for the page.
  table_formats:
    type: array
    items: {enum: [csv, latex, markdown, xlsx]}
    uniqueItems: true
    default: [csv]
    description: Formats of the results and of the papers' tables. `xlsx` is one Excel workbook for each. CSV is always made.
  batch_size:
    type: [integer, "null"]
    minimum: 1
    default: null
    description: Populations in a job. Null aims at 16 jobs a stage, of 10 to 250 populations. Results do not depend on it.
