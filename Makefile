export SCARF_ANALYTICS := false
export PACT_DO_NOT_TRACK := true

BIN := node_modules/.bin
INSTALLED := node_modules/.package-lock.json
# NX_ARGS goes to Nx (--projects=@kit/db), ARGS to the test runner (-t 'a name').
NX = $(BIN)/nx run-many --output-style=static $(NX_ARGS)

.DEFAULT_GOAL := help
.NOTPARALLEL:
.PHONY: $(shell sed -n 's/^\([a-z0-9-]*\):.*/\1/p' Makefile)

help: ## List the targets
	@awk -F ':.*## ' '/^[a-z0-9-]+:.*## / { printf "  %-18s %s\n", $$1, $$2 }' Makefile

$(INSTALLED): package-lock.json
	npm ci

build: $(INSTALLED) ## Compile the source, type-checking it
	@node tools/build.js

demo: $(INSTALLED) ## Test the example service, on a real Postgres
	$(NX) -t test:unit test:integration --projects=@example/users --skip-nx-cache -- --reporter=verbose

test: test-unit ## The same as test-unit

test-unit test-integration test-contract test-e2e: test-%: $(INSTALLED)
	$(NX) -t test:$* -- $(ARGS)

test-unit: ## Tests that need no server
test-integration: ## Tests on a real Postgres
test-contract: ## Pact consumers, then their providers
test-e2e: ## Running services, over HTTP

test-all: $(INSTALLED) ## Every tier that needs only Node
	$(NX) -t test:unit test:integration test:contract test:e2e test:fuzz -- $(ARGS)

PRISMA := packages/db/testdata/prisma
$(PRISMA)/node_modules/.prisma: $(PRISMA)/package-lock.json $(PRISMA)/schema.prisma
	cd $(PRISMA) && npm ci --prefix . --ignore-scripts --loglevel error
	cd $(PRISMA) && CHECKPOINT_DISABLE=1 PRISMA_SCHEMA_ENGINE_BINARY=/bin/false $(BIN)/prisma generate --no-hints

test-containers: build $(PRISMA)/node_modules/.prisma ## Tests that need a container engine, psql, Redis or kcat
	tools/engine/with-engine.sh $(MAKE) on-engine

on-engine:
	$(BIN)/vitest run --config tools/engine/vitest.engine.config.ts --project 'engine-*' $(ARGS)
	KIT_BACKEND=container $(NX) -t test:integration --projects='@example/*' --skip-nx-cache -- $(ARGS)

test-images: build ## Tests on images that must be pulled (Kafka)
	$(BIN)/vitest run --config tools/engine/vitest.engine.config.ts --project images $(ARGS)

benchmarks: build ## Measure Kit against its peers (SUITES=db picks some)
	node tools/benchmarks/dist/main.js $(SUITES)

lint: build ## Formatting, ESLint and the type tests
	$(BIN)/prettier --check --log-level warn .
	$(BIN)/eslint --max-warnings 0 .
	$(BIN)/tsc -p tsconfig.type-tests.json

format: $(INSTALLED) ## Apply Prettier
	$(BIN)/prettier --write --log-level warn .

pack: $(INSTALLED) ## Write one tarball for each package into dist/
	rm -rf dist packages/*/dist && mkdir dist && node tools/build.js
	npm pack --loglevel warn --workspace packages --pack-destination dist
