name: Fuzz

on:
  schedule:
    - cron: '43 2 * * *'
  workflow_dispatch:

permissions:
  contents: read

env:
  SCARF_ANALYTICS: 'false'

jobs:
  fuzz:
    runs-on: ubuntu-latest
    timeout-minutes: 240
    steps:
      - uses: actions/checkout@v4
        with: { persist-credentials: false }
      - uses: actions/setup-node@v4
        with: { node-version: 24, cache: npm }
      - run: npm ci
      - run: make test-fuzz FUZZ_TIME=5m ALLOW_EMPTY=1
      - name: Upload what it found, to be committed
        uses: actions/upload-artifact@v4
        if: ${{ failure() }}
        with:
          name: fuzz-findings
          path: |
            **/testdata/fuzz/
            !**/node_modules/**
