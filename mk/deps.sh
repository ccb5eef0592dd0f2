#!/bin/sh
# Installs those of the named Debian packages that are missing.
set -eu
if ! command -v apt-get >/dev/null; then
    echo "No apt-get here. If the build fails, install this system's equivalents of: $*" >&2
    exit 0
fi
missing=
for package in "$@"; do
    dpkg-query -W -f '${Status}\n' "$package" 2>/dev/null | grep -q 'ok installed' ||
        missing="$missing $package"
done
[ -n "$missing" ] || exit 0
echo "Installing$missing"
if [ "$(id -u)" = 0 ]; then root=env; else root="sudo env"; fi
$root apt-get update -qq
# shellcheck disable=SC2086
$root DEBIAN_FRONTEND=noninteractive apt-get install -y -qq --no-install-recommends $missing
