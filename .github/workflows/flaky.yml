name: Flaky tests

on:
  schedule:
    - cron: '17 3 * * 0'
  workflow_dispatch:

permissions:
  contents: read

env:
  SCARF_ANALYTICS: 'false'

jobs:
  flaky:
    runs-on: ubuntu-latest
    timeout-minutes: 360
    steps:
      - uses: actions/checkout@v7
        with: { persist-credentials: false }
      - uses: actions/setup-node@v7
        with: { node-version: 24, cache: npm }
      - run: npm ci
      - run: make test-flaky
      - if: ${{ !cancelled() }}
        run: make -s flaky-summary >>"$GITHUB_STEP_SUMMARY"
      - uses: actions/upload-artifact@v7
        if: ${{ !cancelled() }}
        with: { name: flaky, path: '**/reports/flaky.json' }
