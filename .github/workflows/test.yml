name: Test

on:
  pull_request:
  push:
    branches: [main]

permissions:
  contents: read

concurrency:
  group: test-${{ github.ref }}
  cancel-in-progress: true

env:
  AFFECTED: ${{ github.event_name == 'pull_request' && '1' || '' }}
  NX_BASE: ${{ github.event.pull_request.base.sha }}
  # Remove this once the workspace has tests in every tier.
  ALLOW_EMPTY: '1'
  ARGS: --reporter=default --reporter=junit --outputFile.junit=reports/junit.xml
  SCARF_ANALYTICS: 'false'

jobs:
  unit:
    runs-on: ubuntu-latest
    timeout-minutes: 30
    steps:
      - uses: actions/checkout@v7
        with: { fetch-depth: 0, persist-credentials: false }
      - uses: actions/setup-node@v7
        with: { node-version: 24, cache: npm }
      - run: npm ci
      - run: make lint
      - run: make test-unit
      - uses: actions/upload-artifact@v7
        if: ${{ !cancelled() }}
        with: { name: unit, path: '**/reports/junit.xml', if-no-files-found: ignore }

  services:
    name: ${{ matrix.tier }}
    needs: unit
    runs-on: ubuntu-latest
    timeout-minutes: 30
    strategy:
      fail-fast: false
      matrix:
        tier: [integration, contract]
    env:
      KIT_BACKEND: container
      TIER: ${{ matrix.tier }}
    steps:
      - uses: actions/checkout@v7
        with: { fetch-depth: 0, persist-credentials: false }
      - uses: actions/setup-node@v7
        with: { node-version: 24, cache: npm }
      - run: npm ci
      - run: make "test-$TIER"
      - uses: actions/upload-artifact@v7
        if: ${{ !cancelled() }}
        with:
          name: ${{ matrix.tier }}
          path: '**/reports/junit.xml'
          if-no-files-found: ignore

  e2e:
    needs: services
    runs-on: ubuntu-latest
    timeout-minutes: 30
    steps:
      - uses: actions/checkout@v7
        with: { fetch-depth: 0, persist-credentials: false }
      - uses: actions/setup-node@v7
        with: { node-version: 24, cache: npm }
      - run: npm ci
      - run: make test-e2e
      - name: Replay what fuzzing has found
        run: make test-all TIERS=test:fuzz ARGS=
      - uses: actions/upload-artifact@v7
        if: ${{ !cancelled() }}
        with: { name: e2e, path: '**/reports/junit.xml', if-no-files-found: ignore }
