title: The papers' steps on your rates
scope: results
properties:
  analyse:
    type: array
    items: {type: string}
    uniqueItems: true
    default: []
    description: Run these papers' steps, tables and figures on your own rates, which must be of one population.
    examples: [[thompson1989]]
