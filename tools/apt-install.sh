#!/usr/bin/env bash
# apt-install.sh PACKAGE...   installs those that are missing, or says what to install where it cannot
set -eu

missing=()
for package; do
    dpkg-query --show --showformat '${db:Status-Status}\n' "$package" 2>/dev/null | grep -qx installed ||
        missing+=("$package")
done
[ ${#missing[@]} -gt 0 ] || exit 0

give_up() {
    echo "Install these Debian packages, or your system's equivalents, and try again: ${missing[*]}" >&2
    exit 1
}

command -v apt-get >/dev/null || give_up
apt=(env DEBIAN_FRONTEND=noninteractive apt-get -qq -o Acquire::Retries=3 -o DPkg::Lock::Timeout=300)
if [ "$(id -u)" != 0 ]; then
    command -v sudo >/dev/null || give_up
    apt=(sudo "${apt[@]}")
fi

echo "Installing ${missing[*]}"
# One unreachable source fails the update, though the packages may well come from another.
"${apt[@]}" update || true
"${apt[@]}" install --yes --no-install-recommends "${missing[@]}" >/dev/null || give_up
