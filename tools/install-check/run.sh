#!/usr/bin/env bash
# Installs Kit into new projects outside the checkout, from the tarballs in dist/ and from git, on
# the oldest and the newest stack that it supports, and uses every package there.
# The arguments go to vitest. ONLY=floor-git picks one of the four.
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
  "$root/node_modules/.bin/publint" --strict "$tarball" >"$work/log" &&
    "$root/node_modules/.bin/attw" --profile esm-only "$tarball" >"$work/log" || { cat "$work/log"; exit 1; }
done

# The working tree, not the last commit, so that a change is checked before it is committed.
git init -q -b main "$work/kit"
git -C "$root" ls-files -z --cached --others --exclude-standard |
  tar -C "$root" --null --ignore-failed-read -T - -cf - | tar -C "$work/kit" -xf -
git -C "$work/kit" add -A
git -C "$work/kit" -c user.name=Kit -c user.email=kit@example.com commit -qm 'The working tree'

check() {
  local stack=$1 way=$2 version=$3
  shift 3
  local -n libraries=$stack
  local kit=("$root"/dist/*.tgz) project=$work/$stack-$way
  [ "$way" = tarballs ] || kit=("git+file://$work/kit")

  [ -d "$work/$stack" ] || npm install --prefix "$work/$stack" "node@$version" >/dev/null
  export PATH=$work/$stack/node_modules/.bin:$PATH
  echo "== From $way, on the $stack (Node $(node --version))"
  [[ $(node --version) == "v$version."* ]]

  cp -r "$here/project" "$project"
  cd "$project"
  git init -q -b main .
  if [ "$stack" = ceiling ]; then npm pkg set overrides.testcontainers=12 overrides.@testcontainers/kafka=12; fi
  # The @kit scope of the registry is not ours. An attempt to fetch from it goes nowhere, and shows.
  npm install --save-dev --loglevel http --@kit:registry=invalid://none "${kit[@]}" "${libraries[@]}" "${both[@]}" \
    >"$work/log" 2>&1 || { tail -n 40 "$work/log"; exit 1; }
  if grep invalid://none "$work/log"; then exit 1; fi
  export PATH=$project/node_modules/.bin:$PATH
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

for each in 'floor tarballs 20.19' 'floor git 20.19' 'ceiling tarballs 24' 'ceiling git 24'; do
  read -r stack way version <<<"$each"
  [ "${ONLY:-$stack-$way}" = "$stack-$way" ] || continue
  (check "$stack" "$way" "$version" "$@")
done
