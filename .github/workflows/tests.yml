name: Tests

on:
  push:
    branches: [main]
  pull_request:
  workflow_dispatch:

permissions:
  contents: read

concurrency:
  group: tests-${{ github.ref }}
  cancel-in-progress: true

jobs:
  test:
    strategy:
      fail-fast: false
      matrix:
        os: [ubuntu-latest, windows-latest, macos-latest]
    runs-on: ${{ matrix.os }}
    timeout-minutes: 90
    env:
      EPIBOOK_CACHE: ${{ github.workspace }}/.cache
    steps:
      - uses: actions/checkout@v5
      - uses: actions/setup-python@v6
        with:
          python-version: "3.11"
          cache: pip
      - uses: actions/cache@v5
        with:
          path: .cache/sources
          key: sources-${{ hashFiles('data/sources.csv') }}
      - run: python -m pip install --constraint requirements.txt --editable ".[test]"
      - run: python -m epibook fetch
      - run: python -m pytest --numprocesses 2 --dist loadfile --no-loadscope-reorder
        env:
          # With CI set, a missing browser fails its tests. Only Linux has Chrome on the PATH.
          CI: ${{ runner.os == 'Linux' && 'true' || '' }}
          # The tests read pages in the default encoding. The run below goes without, as users do.
          PYTHONUTF8: "1"
      - run: python -m epibook run outbreak --quick --no-checks --out "a folder"
