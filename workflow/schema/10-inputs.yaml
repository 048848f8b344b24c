title: What to run
scope: project
properties:
  rates:
    type: [string, "null"]
    default: null
    description: A file of your own. The run then forecasts that file alone, as the dataset named by its stem.
  countries:
    type: [array, string, "null"]
    items: {type: string}
    minItems: 1
    default: null
    description: >-
      Countries by name or ISO code, aggregates such as World, Africa or EU, or `all`. The run then forecasts the
      UN's estimates alone, as the dataset `un`.
    examples: [[Kenya, JPN, EU]]
  datasets:
    type: object
    default: {}
    description: >-
      Datasets to forecast beside the papers, by name. Each needs `rates`, and may set any key about reading
      or forecasting for itself.
    examples: [{norway: {rates: demo_frate.tsv, where: {geo: "NO"}, horizon: 25}}]
  papers:
    type: array
    # The allowed values and the default are all papers that have an about.yaml under resources/papers/.
    uniqueItems: true
    description: The papers to reproduce. An empty list leaves out the U.S. datasets too.
  download:
    type: boolean
    default: false
    description: Fetch the public files that the run needs into resources/raw/. Later runs use them without the network.
  mirror:
    type: [string, "null"]
    default: null
    description: Take the public files from this folder, in place of the network.
  white_rates:
    type: [string, "null"]
    default: null
    description: >-
      A file with the true rates of U.S. white women, for the papers to use in place of the stand-in. It needs the
      ages 14-45, and may have any of the years 1921-84.
