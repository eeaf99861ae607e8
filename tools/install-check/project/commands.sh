#!/usr/bin/env bash
# Runs Kit's commands and Make targets in this project, and checks what they leave.
set -euo pipefail

quietly() { "$@" >output.log 2>&1 || { cat output.log; echo "Failed: $*"; exit 1; }; }
must_fail() { if "$@" >output.log 2>&1; then cat output.log; echo "Passed, but should not: $*"; exit 1; fi; }

quietly make lint test-unit
quietly kit-golden prune --check
quietly kit-bench run --count 1 --time 10ms --out bench.log
grep -q '^BenchmarkShop/describe' bench.log
quietly kit-flaky --runs 2 -- --project unit sold-out

# An existing service adopts Kit: under the plugin, with modules shared between files, and under Jest.
quietly vitest run --root testdata/adopted --no-isolate --maxWorkers=1
grep -q 'Tests.* 4 passed' output.log
quietly jest --config testdata/adopted/jest.json
grep -q 'Tests:.* 2 passed' output.log

# A planted bug is caught, also where Nx has a pass in its cache.
sed -i.bak 's/sold out/in stock/' src/shop.ts
must_fail make test-unit
mv src/shop.ts.bak src/shop.ts

# Guided exploring finds what the ordinary run has just missed.
must_fail env KIT_FUZZ_TIME=1m KIT_SEED=1 vitest run --project fuzz -t guided
grep -q "code: 'staff-discount', count: 48151" output.log
rm -r src/testdata/fuzz

# Two shards run every test once, and leave what one run leaves.
tiers=(--project unit --project contract)
outcome() {
  node -p "require('./$1.json').testResults.flatMap((file) => file.assertionResults).map((test) => test.status + ' ' + test.fullName).sort().join('\n')"
  quietly kit-coverage report
  cat coverage/lcov.info pacts/* src/testdata/*/*
  rm -r coverage pacts src/testdata
}
export KIT_COVERAGE=$PWD/coverage/parts
rm -r pacts src/testdata

quietly vitest run "${tiers[@]}" --update --reporter=json --outputFile=whole.json
outcome whole >whole.log

for shard in 1/2 2/2; do
  quietly vitest run "${tiers[@]}" --update --shard=$shard --reporter=blob
done
KIT_COVERAGE='' quietly vitest run "${tiers[@]}" --merge-reports --reporter=json --outputFile=sharded.json --reporter=@kit/contract/reporter
cmp pacts/till-shop.json testdata/pacts/till-shop.json
quietly make check-coverage
outcome sharded >sharded.log

diff whole.log sharded.log
