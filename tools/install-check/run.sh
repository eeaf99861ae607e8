#!/usr/bin/env bash
# Installs Kit into new projects outside the checkout, from the tarballs in dist/ and from git, on
# the oldest and the newest stack that it supports, and uses every package there.
# The arguments go to vitest. ONLY=nest picks one of the checks at the end.
set -euo pipefail

here=$(cd "$(dirname "$0")" && pwd)
root=$(cd "$here/../.." && pwd)
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT

export SCARF_ANALYTICS=false NX_DAEMON=false npm_config_audit=false npm_config_fund=false npm_config_loglevel=error
export npm_config_prefer_offline=true
# The project must not take the outer run's settings for its own.
unset MAKEFLAGS MAKELEVEL MFLAGS ARGS NX_ARGS AFFECTED NX_BASE KIT_COVERAGE

both=(nx@24.1 typescript@6.0 express@5 @types/express@5 zod@4 pg@8)
floor=(jest@29 ts-jest@29 vitest@4.1 @vitest/coverage-v8@4.1 fast-check@4 @pact-foundation/pact@16.5 @types/node@20)
ceiling=(jest@30 ts-jest@29 vitest@5 @vitest/coverage-v8@5 fast-check@5 @pact-foundation/pact@17 @types/node@24)

echo '== The tarballs'
for tarball in "$root"/dist/*.tgz; do
  # Kit is ESM. The rest holds in every resolution, node10 too.
  "$root/node_modules/.bin/publint" --strict "$tarball" >"$work/log" &&
    "$root/node_modules/.bin/attw" "$tarball" --ignore-rules cjs-resolves-to-esm >"$work/log" || { cat "$work/log"; exit 1; }
done

commit() { git add -A && git -c user.name=Kit -c user.email=kit@example.com commit -qm "$1"; }

use_node() {
  [ -d "$work/node-$1" ] || npm install --prefix "$work/node-$1" "node@$1" >/dev/null
  export PATH=$work/node-$1/node_modules/.bin:$PATH
  [[ $(node --version) == "v$1."* ]]
}

# The @kit scope of the registry is not ours. An attempt to fetch from it goes nowhere, and shows.
offline_for_kit() {
  npm "$@" --loglevel http --@kit:registry=invalid://none >"$work/log" 2>&1 || { tail -n 40 "$work/log"; exit 1; }
  if grep invalid://none "$work/log"; then exit 1; fi
}

# As the README says: the tarballs are committed with the project.
vendor() { mkdir -p vendor/kit && cp "$@" vendor/kit; }

# The working tree, not the last commit, so that a change is checked before it is committed.
git init -q -b main "$work/kit"
git -C "$root" ls-files -z --cached --others --exclude-standard |
  tar -C "$root" --null --ignore-failed-read -T - -cf - | tar -C "$work/kit" -xf -
(cd "$work/kit" && commit 'The working tree')

every_package() {
  local stack=$1 way=$2 version=$3
  shift 3
  local -n libraries=$stack
  use_node "$version"
  echo "== From $way, on the $stack (Node $(node --version))"
  cp -r "$here/project" "$work/$stack"
  cd "$work/$stack"
  git init -q -b main .
  local kit=("git+file://$work/kit")
  if [ "$way" = tarballs ]; then vendor "$root"/dist/*.tgz && kit=(./vendor/kit/*.tgz); fi
  if [ "$stack" = ceiling ]; then npm pkg set overrides.testcontainers=12 overrides.@testcontainers/kafka=12; fi
  offline_for_kit install --save-dev "${kit[@]}" "${libraries[@]}" "${both[@]}"
  export PATH=$PWD/node_modules/.bin:$PATH
  node -p "'testcontainers ' + require('./node_modules/testcontainers/package.json').version" --input-type=commonjs

  nx g @kit/tiers:init >/dev/null
  git add -A
  nx g @kit/tiers:init >/dev/null
  git diff --exit-code

  make -s generate-mocks >/dev/null
  tsc
  vitest run "$@"
  ./commands.sh
}

floor() { every_package floor tarballs 20.19 "$@"; }
ceiling() { every_package ceiling git 24 "$@"; }

# Only some of the tarballs, in a workspace laid out as Nx's Nest generator does it.
nest() {
  use_node 24
  echo "== A NestJS workspace, and a teammate's clone of it"
  cp -r "$here/nest" "$work/first"
  cd "$work/first"
  git init -q -b trunk .
  vendor "$root"/dist/kit-{tiers,mock,mockgen,http}-*.tgz
  offline_for_kit install --save-dev ./vendor/kit/*.tgz
  node_modules/.bin/nx g @kit/tiers:init >/dev/null
  make -s generate-mocks >/dev/null
  commit 'Adopt Kit'

  git clone -q "$work/first" "$work/elsewhere/second"
  cd "$work/elsewhere/second"
  rm -rf "$work/first"
  offline_for_kit ci --cache "$work/empty-cache"
  PATH=$PWD/node_modules/.bin:$PATH ./commands.sh "$@"
}

# One tarball works alone, or says what to add.
alone() {
  echo '== Each tarball without the others'
  mkdir -p "$work/alone/node_modules/@kit" && cd "$work/alone"
  for module in "$root"/node_modules/*; do [ "${module##*/}" = @kit ] || ln -s "$module" node_modules; done
  for tarball in "$root"/dist/*.tgz; do
    tar -xzf "$tarball" && name=$(node -p "require('./package/package.json').name") && mv package "node_modules/$name"
    node "$here/alone.js" "$name"
    rm -r "node_modules/$name"
  done
}

for check in ${ONLY:-alone floor ceiling nest}; do ("$check" "$@"); done
