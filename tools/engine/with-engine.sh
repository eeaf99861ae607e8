#!/usr/bin/env bash
# Runs a command where a container engine answers. If none does, it starts a private one for the
# length of the command, in a network namespace of its own, with an image built from Debian's
# packages, so that nothing is pulled and the machine's network is left alone.
set -euo pipefail

here=$(cd "$(dirname "$0")" && pwd)
image=kit-servers:local

fail() {
  echo "No container engine: $1" >&2
  exit 1
}

if timeout 30 docker info >/dev/null 2>&1; then exec "$@"; fi

[ "$(id -u)" = 0 ] || fail 'none is running, and only root can start a private one. Start Docker.'
for program in dockerd docker debootstrap ip unshare nsenter; do
  command -v "$program" >/dev/null || fail "$program is missing. Run tools/engine/install-packages.sh."
done

work=$(mktemp -d /tmp/kit-engine.XXXXXX)
engine=
stop() {
  if [ -n "$engine" ] && kill "$engine" 2>/dev/null; then wait "$engine" || true; fi
  rm -rf --one-file-system "$work"
}
trap stop EXIT
trap 'exit 130' INT TERM

archive=$("$here/image.sh")

echo '{}' >"$work/daemon.json"
# Its mounts are private too, so they end with it.
unshare --net --mount sh -c 'ip link set lo up && exec dockerd "$@"' dockerd \
  --config-file "$work/daemon.json" --host "unix://$work/docker.sock" --pidfile "$work/pid" \
  --data-root "$work/data" --exec-root "$work/exec" \
  --iptables=false --ip-masq=false --ip 127.0.0.1 >"$work/log" 2>&1 &
engine=$!

export DOCKER_HOST="unix://$work/docker.sock"
for attempt in $(seq 300); do
  if docker info >/dev/null 2>&1; then break; fi
  if [ "$attempt" = 300 ] || ! kill -0 "$engine" 2>/dev/null; then
    fail "dockerd did not start. Its log ends:"$'\n'"$(tail -n 20 "$work/log")"
  fi
  sleep 0.2
done
docker import --change 'ENTRYPOINT ["/entrypoint.sh"]' "$archive" "$image" >/dev/null

export KIT_POSTGRES_IMAGE=$image KIT_REDIS_IMAGE=$image TESTCONTAINERS_RYUK_DISABLED=true
nsenter --net="/proc/$engine/ns/net" "$@"
