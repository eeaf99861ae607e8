#!/usr/bin/env bash
# Runs in a fresh clone, after the generator and with no edit by hand. The arguments go to vitest.
set -euo pipefail

quietly() { "$@" >output.log 2>&1 || { cat output.log; echo "Failed: $*"; exit 1; }; }
must_fail() { if "$@" >output.log 2>&1; then cat output.log; echo "Passed, but should not: $*"; exit 1; fi; }

grep -q 'branches: \[trunk\]' .github/workflows/test.yml
tsc -p apps/api
quietly make lint
nx run-many -t test:unit test:e2e --output-style=static -- "$@"

# From the top too, each file runs once, in its tier.
quietly vitest run --reporter=verbose
grep -q 'Tests.* 3 passed' output.log
grep -q 'e2e.*app.e2e-spec.ts' output.log

unset NX_SKIP_NX_CACHE
quietly make test-unit
quietly make test-unit
grep -q 'cache' output.log
CURRENCY=USD must_fail make test-unit
grep -q '1.50 USD' output.log

cp libs/money/src/money.spec.ts libs/money/src/money_spec.ts
must_fail make test-unit
grep -q 'src/money_spec.ts' output.log
