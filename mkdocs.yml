site_name: fertcast
site_description: Forecasts of fertility, births and people, and five papers reproduced
strict: true
# Links then also work when site/index.html is opened as a file. Only the search needs a server.
use_directory_urls: false

theme:
  name: material
  # The theme would load its fonts from another host.
  font: false
  features:
    - content.code.copy
    - navigation.footer
    - navigation.sections
    - search.highlight

validation:
  omitted_files: warn
  absolute_links: warn
  unrecognized_links: warn
  anchors: warn

markdown_extensions:
  - pymdownx.highlight
  - pymdownx.superfences
  - toc:
      permalink: true

plugins:
  - search
  - mkdocstrings:
      handlers:
        python:
          paths: [src]
          options:
            docstring_style: numpy
            docstring_section_style: list
            show_root_heading: true
            show_source: false
            separate_signature: true

nav:
  - Home: index.md
  - Tutorials:
      - installing.md
      - first-forecast.md
      - For a journalist: tutorial-journalist.md
      - For a county planner: tutorial-planner.md
      - For a student: tutorial-student.md
      - For an actuary: tutorial-actuary.md
  - How-to guides:
      - countries.md
      - your-data.md
      - further-files.md
      - small-counts.md
      - regions.md
      - births-and-people.md
      - assumptions.md
      - official-projections.md
      - news.md
      - monthly-births.md
      - revisions.md
      - paths.md
      - reproduction.md
      - birth-histories.md
      - performance.md
      - upgrading.md
  - Reference:
      - configuration.md
      - outputs.md
      - page.md
      - python.md
      - reading-rules.md
      - architecture.md
  - Methods:
      - methods.md
      - pooled.md
      - accuracy.md
      - backtests.md
      - Thompson et al. (1989): papers/thompson1989.md
      - Miller (1986): papers/miller1986.md
      - Bozik and Bell (1987): papers/bozik1987.md
      - Das Gupta (1989): papers/dasgupta1989.md
      - Heckman and Walker (1989): papers/heckman1989.md
