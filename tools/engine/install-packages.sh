#!/usr/bin/env bash
# Installs the Debian packages that `make test-containers` needs and the machine lacks.
set -euo pipefail

missing=()
need() { command -v "$1" >/dev/null || missing+=("$2"); }

psql --version >/dev/null 2>&1 || missing+=(postgresql-client)
compgen -G '/usr/lib/postgresql/*/bin/initdb' >/dev/null || missing+=(postgresql)
need redis-server redis-server
need kcat kcat
docker compose version >/dev/null 2>&1 || need docker-compose docker-compose
if ! timeout 30 docker info >/dev/null 2>&1; then
  need dockerd docker.io
  need debootstrap debootstrap
  need ip iproute2
  need nsenter util-linux
fi

as_root=(env DEBIAN_FRONTEND=noninteractive)
[ "$(id -u)" = 0 ] || as_root=(sudo "${as_root[@]}")
# Also when nothing is missing: the image's mirror is read from apt's lists.
"${as_root[@]}" apt-get update -qq || echo 'Some package lists could not be updated.' >&2
if [ ${#missing[@]} -gt 0 ]; then
  "${as_root[@]}" apt-get install -y -qq --no-install-recommends "${missing[@]}" >/dev/null
fi
