# The conda route: conda env create --file environment.yml
name: fertcast
channels:
  - conda-forge
dependencies:
  # The Python that constraints.txt was made for.
  - python=3.11
  - pip
  - pip:
      - --constraint constraints.txt
      - --editable .
