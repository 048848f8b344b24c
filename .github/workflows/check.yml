# Everything that needs no private data. The tests on real data run only where FERTCAST_DATA is at hand.
name: Check

on:
  push:
    branches: [main]
  pull_request:

permissions:
  contents: read

concurrency:
  group: ${{ github.workflow }}-${{ github.ref }}
  cancel-in-progress: true

jobs:
  without-data:
    runs-on: ubuntu-latest
    timeout-minutes: 30
    steps:
      - uses: actions/checkout@v5
        with:
          persist-credentials: false
      - uses: actions/setup-python@v6
        with:
          # The Python that constraints.txt was made for.
          python-version: "3.11"
          cache: pip
          cache-dependency-path: constraints.txt
      - name: Lint, build the manual and test
        run: .ci/run --without-data
