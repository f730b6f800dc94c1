#!/usr/bin/env bash
# Debian 13's blender on an older Debian, for the test that needs a window. It lives in a chroot, so this needs root.
#
# debian-blender.sh install            sets it up in the cache folder, and tries it under Xvfb
# debian-blender.sh run [ARGUMENT...]  runs it, with the checkout, shared/ and the temp folder at their own paths
set -euo pipefail

checkout=$(cd "$(dirname "$0")/.." && pwd -P)
tools=$checkout/tools
root=${XDG_CACHE_HOME:-$HOME/.cache}/castway/trixie
site=/opt/site

install_system() {
    local mirror
    "$tools/apt-install.sh" debootstrap debian-archive-keyring
    apt-get -qq update || true
    # shellcheck disable=SC2016
    mirror=$(apt-get indextargets --format '$(REPO_URI)' 'Label: Debian' | sed -n 1p)
    [ -n "$mirror" ] || { echo "apt knows no Debian mirror" >&2; exit 1; }
    rm -rf --one-file-system "$root"
    mkdir -p "$root"
    # In a mount namespace of its own, an interrupted debootstrap leaves nothing mounted.
    unshare --mount debootstrap --variant=minbase trixie "$root" "$mirror" | tail -n 3
    cp -r /etc/apt/apt.conf.d/. "$root/etc/apt/apt.conf.d/"
    chroot "$root" apt-get -qq -o Acquire::Retries=3 update
    DEBIAN_FRONTEND=noninteractive chroot "$root" apt-get -qq -o Acquire::Retries=3 install --yes \
        --no-install-recommends blender fonts-noto-cjk libegl-mesa0 libgl1-mesa-dri libglx-mesa0 >/dev/null
    touch "$root/installed"
}

install() {
    local python
    python=$("$tools/find-python.sh" 3.13)
    "$tools/apt-install.sh" xvfb xauth
    [ -e "$root/installed" ] || install_system
    rm -rf "${root:?}$site"
    "$python" -I -m pip install --quiet --disable-pip-version-check --root-user-action ignore \
        --target "$root$site" -r "$checkout/requirements/window.txt"
    # A timer fires only once the window is up. Blender's own quit would wait for an event that never comes.
    timeout 5m xvfb-run --auto-servernum "$tools/debian-blender.sh" run --factory-startup --python-exit-code 1 \
        --python-expr 'import os, bpy, ifcopenshell.geom, ifctester.ids; bpy.app.timers.register(lambda: os._exit(0))'
}

# Runs in a mount namespace of its own, so the mounts end with Blender.
enter() {
    local folder
    # The X socket is in /tmp wherever the temp folder is.
    for folder in /dev /proc /tmp "${TMPDIR:-/tmp}" "$checkout" "${checkout%/*}/shared"; do
        [ -d "$folder" ] || continue
        mkdir -p "$root$folder"
        mount --rbind "$folder" "$root$folder"
    done
    [ -d "$root$PWD" ] || cd /
    exec chroot "$root" /usr/bin/env --chdir "$PWD" PATH=/usr/bin "PYTHONPATH=$site${PYTHONPATH:+:$PYTHONPATH}" \
        blender --python-use-system-env "$@"
}

PATH=$PATH:/usr/sbin:/sbin
[ "$(id -u)" = 0 ] || { echo "${0##*/} needs root" >&2; exit 1; }
case ${1:-} in
    install) install ;;
    run)
        [ -e "$root/installed" ] || { echo "Run '$0 install' first" >&2; exit 1; }
        exec unshare --mount bash -euc "$(declare -p checkout root site; declare -f enter); enter \"\$@\"" - "${@:2}"
        ;;
    *) echo "Usage: $0 install | run [ARGUMENT...]" >&2; exit 2 ;;
esac
