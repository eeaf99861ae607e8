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
    env:
      KIT_FUZZ_CACHE: ${{ github.workspace }}/node_modules/.cache/kit-fuzz
    steps:
      - uses: actions/checkout@v7
        with: { persist-credentials: false }
      - uses: actions/setup-node@v7
        with: { node-version: 24, cache: npm }
      - run: npm ci
      - name: Go on from the inputs that the last run kept
        uses: actions/cache/restore@v6
        with:
          path: ${{ env.KIT_FUZZ_CACHE }}
          key: kit-fuzz-${{ github.run_id }}-${{ github.run_attempt }}
          restore-keys: kit-fuzz-
      - run: make test-fuzz FUZZ_TIME=5m ALLOW_EMPTY=1
      - name: Keep the inputs for the next run, also after a failure
        uses: actions/cache/save@v6
        if: ${{ !cancelled() }}
        with:
          path: ${{ env.KIT_FUZZ_CACHE }}
          key: kit-fuzz-${{ github.run_id }}-${{ github.run_attempt }}
      - name: Upload what it found, to be committed
        uses: actions/upload-artifact@v7
        if: ${{ failure() }}
        with:
          name: fuzz-findings
          path: |
            **/testdata/fuzz/
            !**/node_modules/**
