# What only this repository checks. The other workflows are those of `nx g @kit/tiers:init`.
name: Kit

on:
  pull_request:
  push:
    branches: [main]

permissions:
  contents: read

env:
  SCARF_ANALYTICS: 'false'

jobs:
  check:
    name: ${{ matrix.targets }}
    runs-on: ubuntu-latest
    timeout-minutes: 45
    strategy:
      fail-fast: false
      matrix:
        targets: [test-containers test-images, test-install, test-coverage check-coverage]
    env:
      TARGETS: ${{ matrix.targets }}
    steps:
      - uses: actions/checkout@v7
        with: { persist-credentials: false }
      - uses: actions/setup-node@v7
        with: { node-version: 20, cache: npm }
      - run: tools/engine/install-packages.sh
      - run: make $TARGETS
      - uses: actions/upload-artifact@v7
        if: ${{ !cancelled() && contains(matrix.targets, 'coverage') }}
        with: { name: coverage, path: coverage }
