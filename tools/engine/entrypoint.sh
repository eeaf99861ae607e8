#!/bin/bash
# Takes the same variables and command as the official Postgres image. Other commands run as given.
set -euo pipefail
export PATH=/usr/lib/postgresql/15/bin:/usr/sbin:/usr/bin:/sbin:/bin

[ "${1:-}" = postgres ] || exec "$@"
[ "$(id -u)" != 0 ] || exec setpriv --reuid postgres --regid postgres --init-groups "$0" "$@"

user=${POSTGRES_USER:-postgres}
name=${POSTGRES_DB:-$user}
export PGDATA=/var/lib/postgresql/data

echo "${POSTGRES_PASSWORD:?must be set}" >/tmp/password
initdb --username="$user" --pwfile=/tmp/password --auth=scram-sha-256 --locale=C.UTF-8 --no-sync
rm /tmp/password
echo 'host all all all scram-sha-256' >>"$PGDATA/pg_hba.conf"
echo "listen_addresses = '*'" >>"$PGDATA/postgresql.conf"
if [ "$name" != postgres ]; then
  echo "create database \"${name//\"/\"\"}\"" | postgres --single postgres >/dev/null
fi
exec "$@"
