export SCARF_ANALYTICS := false
export PACT_DO_NOT_TRACK := true

# The test tiers are the ones that `nx g @kit/tiers:init` gives any workspace.
include packages/tiers/templates/kit.mk

.NOTPARALLEL:
.PHONY: demo build test-containers on-engine test-images test-install test-mutation
.PHONY: benchmarks lint-repo format pack

# Every target installs first.
INSTALLED := node_modules/.package-lock.json
$(INSTALLED): package-lock.json
	npm ci

test-unit test-integration test-contract test-e2e test-all test-fuzz test-load test-bench: $(INSTALLED)
test-flaky test-coverage check-coverage update-golden generate-mocks bench-compare: $(INSTALLED)
lint: lint-repo

demo: $(INSTALLED) ## Test the example service, on a real Postgres
	$(NX) -t test:unit test:integration --projects=@example/users --skip-nx-cache -- --reporter=verbose

build: $(INSTALLED) ## Compile the source, type-checking it
	@node tools/build.js

PRISMA := packages/db/testdata/prisma
$(PRISMA)/node_modules/.prisma: $(PRISMA)/package-lock.json $(PRISMA)/schema.prisma
	cd $(PRISMA) && npm ci --prefix . --ignore-scripts --loglevel error
	cd $(PRISMA) && CHECKPOINT_DISABLE=1 PRISMA_SCHEMA_ENGINE_BINARY=/bin/false $(BIN)/prisma generate --no-hints

test-containers: build $(PRISMA)/node_modules/.prisma ## Tests that need a container engine, psql, Redis or kcat
	tools/engine/with-engine.sh $(MAKE) on-engine

on-engine:
	$(BIN)/vitest run --config tools/engine/vitest.engine.config.ts --project 'engine-*' $(ARGS)
	KIT_BACKEND=container $(BIN)/vitest run --root packages/db oracle $(ARGS)
	KIT_BACKEND=container $(NX) -t test:integration --projects='@example/*' --skip-nx-cache -- $(ARGS)

test-images: build ## Tests on images that must be pulled (Kafka)
	$(BIN)/vitest run --config tools/engine/vitest.engine.config.ts --project images $(ARGS)

test-install: pack ## Install Kit both ways, on the oldest and the newest stack, and use it
	tools/install-check/run.sh $(ARGS)

STRYKER := tools/mutation/stryker
$(STRYKER)/node_modules/.package-lock.json: $(STRYKER)/package-lock.json
	cd $(STRYKER) && npm ci --prefix . --ignore-scripts --loglevel error

test-mutation: build $(STRYKER)/node_modules/.package-lock.json ## Score the tests of PACKAGE by the mutants they kill (FILES picks some)
	@set -f; node tools/mutation/run.js --package='$(PACKAGE)' $(ARGS) $(FILES)

benchmarks: build ## Measure Kit against its peers (SUITES=db picks some)
	node tools/benchmarks/dist/main.js $(SUITES)

lint-repo: build
	$(BIN)/prettier --check --log-level warn .
	$(BIN)/eslint --max-warnings 0 .
	$(BIN)/tsc -p tsconfig.type-tests.json
	$(BIN)/knip --no-progress --no-config-hints
	$(BIN)/kit-golden prune --check
	for check in tools/checks/*.js; do node $$check || exit; done

format: $(INSTALLED) ## Apply Prettier
	$(BIN)/prettier --write --log-level warn .

pack: $(INSTALLED) ## Write one tarball for each package into dist/
	rm -rf dist packages/*/dist && mkdir dist && node tools/build.js
	npm pack --loglevel warn --workspace packages --pack-destination dist
