#!/usr/bin/env bash
# Prints the path of a root file system with Postgres and Redis, and builds it if it is not cached.
set -euo pipefail

here=$(cd "$(dirname "$0")" && pwd)
cache=${XDG_CACHE_HOME:-$HOME/.cache}/kit-engine
archive=$cache/$(cat "$here/image.sh" "$here/entrypoint.sh" | sha256sum | cut -c1-16).tar

if [ ! -f "$archive" ]; then
  echo 'Building a server image from Debian packages. This takes a minute or two, once.' >&2
  # shellcheck disable=SC2016 # apt expands the field
  mirror=$(apt-get indextargets --format '$(REPO_URI)' 'Origin: Debian' 'Label: Debian' | sort -u | sed -n 1p)
  [ -n "$mirror" ] || { echo "apt knows no Debian mirror. Run apt-get update." >&2; exit 1; }
  mkdir -p "$cache"
  root=$(mktemp -d "$cache/root.XXXXXX")
  trap 'rm -rf --one-file-system "$root" "$root.log" "$root.tar"' EXIT
  chmod 755 "$root"
  if ! unshare --mount debootstrap --variant=minbase --include=postgresql-15,redis-server \
    bookworm "$root" "$mirror" >"$root.log" 2>&1; then
    tail -n 20 "$root.log" >&2
    exit 1
  fi
  install -m 755 "$here/entrypoint.sh" "$root/entrypoint.sh"
  tar -C "$root" --exclude=./var/cache/apt --exclude=./var/lib/apt --exclude=./usr/share/doc -cf "$root.tar" .
  mv "$root.tar" "$archive"
fi
echo "$archive"
