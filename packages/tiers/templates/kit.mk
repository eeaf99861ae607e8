# Kit's test tiers as Make targets, from `nx g @kit/tiers:init`.
# NX_ARGS goes to Nx (--projects=users), ARGS to the test runner (--bail=1).
# AFFECTED=1 runs only the projects that changed since NX_BASE.

BIN ?= node_modules/.bin
NX = $(BIN)/nx $(if $(AFFECTED),affected,run-many) --output-style=static $(NX_ARGS)
# Nx passes when there is nothing to run. A tier must not, unless ALLOW_EMPTY=1.
some = $(BIN)/nx show projects --json $(NX_ARGS) --with-target $(1) | grep -q '"' || { echo 'No project has $(1).' >&2; exit 1; };
run = @$(if $(AFFECTED)$(ALLOW_EMPTY),,$(some)) $(2) $(NX) -t $(1)
TIERS ?= test:unit test:integration test:contract test:e2e test:fuzz
COVERAGE_THRESHOLD ?= 85
FUZZ_TIME ?= $(or $(KIT_FUZZ_TIME),1m)
FLAKY_RUNS ?= 20
BASE ?= main
BENCH_ROUNDS ?= 10
FAIL_ABOVE ?= 20%

.PHONY: help test test-unit test-integration test-contract test-e2e test-all test-fuzz test-load
.PHONY: test-bench test-flaky test-coverage check-coverage update-golden generate-mocks lint ci
.PHONY: bench-compare flaky-summary

help: ## List the targets
	@awk -F ':.*## ' '/^[a-z0-9-]+:.*## / { printf "  %-18s %s\n", $$1, $$2 }' $(MAKEFILE_LIST)

test: test-unit ## The same as test-unit

test-unit: ## Tests that need no server
	$(call run,test:unit) -- $(ARGS)

test-integration: ## Tests on a real database
	$(call run,test:integration) -- $(ARGS)

test-contract: ## Pact consumers, then their providers
	$(call run,test:contract) -- $(ARGS)

test-e2e: ## Running services, over HTTP
	$(call run,test:e2e) -- $(ARGS)

test-all: ## The four tiers above, and the fuzz tier's short pass
	$(call run,$(TIERS)) -- $(ARGS)

test-fuzz: ## Explore each fuzz test with new seeds, for FUZZ_TIME
	$(call run,test:fuzz,KIT_FUZZ_TIME=$(FUZZ_TIME)) -- $(ARGS)

test-load: ## Load tests
	$(call run,test:load) -- $(ARGS)

test-bench: ## The *.bench.ts files
	$(call run,test:bench) -- $(ARGS)

# The two checkouts take turns, so that a machine that slows down slows both.
bench-compare: ## Compare the benchmarks with those of the commit BASE, in reports/bench.md
	@set -e; base=$$(mktemp -d); git worktree add -q --detach "$$base" "$(BASE)"; \
	trap 'git worktree remove --force "$$base"' EXIT; mkdir -p reports; rm -f reports/bench*; \
	if [ -z "$$(git -C "$$base" ls-files '*.bench.*')" ]; then \
	  echo "$(BASE) has no benchmarks to compare with." | tee reports/bench.md; exit; fi; \
	(cd "$$base" && npm ci); \
	sample() { (cd "$$1" && $(BIN)/nx run-many -t test:bench -- --count=1 --out=reports/sample.txt >&2 && \
	  find . -name node_modules -prune -o -path '*/reports/sample.txt' -exec cat {} \; -exec rm {} \;); }; \
	for round in $$(seq $(BENCH_ROUNDS)); do \
	  sample "$$base" >>reports/bench-base.txt; sample . >>reports/bench-head.txt; done; \
	status=0; $(BIN)/kit-bench compare reports/bench-base.txt reports/bench-head.txt \
	  --fail-above $(FAIL_ABOVE) --format markdown >reports/bench.md || status=$$?; \
	cat reports/bench.md; exit $$status

test-flaky: ## Rerun the tests FLAKY_RUNS times in shuffled order
	$(call run,test:flaky) -- --runs=$(FLAKY_RUNS) --json=reports/flaky.json $(ARGS)

flaky-summary: ## The reports of test-flaky, merged, as Markdown
	@rm -f reports/flaky.md && $(BIN)/kit-flaky merge $$(find . -name node_modules -prune -o -path '*/reports/flaky.json' -print) --markdown reports/flaky.md >/dev/null; cat reports/flaky.md

test-coverage: ## test-all, with one report in coverage/
	rm -rf coverage && KIT_COVERAGE="$$PWD/coverage/parts" NX_SKIP_NX_CACHE=true $(MAKE) test-all
	$(BIN)/kit-coverage report

check-coverage: ## Fail if that report is under COVERAGE_THRESHOLD percent of lines
	$(BIN)/kit-coverage check --lines $(COVERAGE_THRESHOLD)

# The variable reaches the tasks that these depend on, which get no flags.
update-golden: ## Rewrite the golden files and pacts that differ
	$(call run,$(TIERS),UPDATE_SNAPSHOT=all) --skip-nx-cache -- --update $(ARGS)

generate-mocks: ## Run every .mockgen.yaml
	$(NX) -t generate-mocks

lint: ## Linters, and a check that generated mocks are current
	$(NX) -t lint check-mocks

ci: ## lint, then every tier with coverage
	$(MAKE) lint && $(MAKE) test-coverage && $(MAKE) check-coverage
