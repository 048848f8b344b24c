# The conda route: conda env create --file environment.yml
name: fertcast
channels:
  - conda-forge
dependencies:
  - python>=3.11
  - pip
  - pip:
      - anyascii==0.3.3
      - charset-normalizer==3.5.3
      - jinja2==3.1.6
      - jsonschema==4.26.0
      - matplotlib==3.11.2
      - numpy==2.4.6
      - pandas==3.1.2
      - python-calamine==0.11.0
      - pyyaml==6.0.5
      - scipy==1.17.1
      - snakemake[reports]==9.27.2
      - statsmodels==0.15.0
      - tabulate==0.10.0
      - --editable .
