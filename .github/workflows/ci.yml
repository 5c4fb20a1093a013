name: CI

on:
  push:
    branches: [main]
  pull_request:

permissions:
  contents: read

jobs:
  test:
    runs-on: ubuntu-latest
    timeout-minutes: 30
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-python@v5
        with:
          python-version: "3.11"
      - uses: actions/cache@v4
        with:
          path: build/*-files
          key: corpus-${{ hashFiles('corpora/*.tsv') }}
          restore-keys: corpus-
      - name: Download the corpus
        # A source that has gone must not hide the tests' result. .ci/run says what it then skips.
        continue-on-error: true
        run: make download
      - run: bash .ci/run
