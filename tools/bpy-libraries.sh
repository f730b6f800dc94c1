#!/usr/bin/env bash
# Installs the system libraries that bpy's Linux wheels leave out: X11 and GL to import, EGL with Mesa to render.
set -eu
[ "$(uname)" = Linux ] || exit 0

known=$(PATH=$PATH:/usr/sbin:/sbin ldconfig -p)
missing=()
while read -r library packages; do
    # shellcheck disable=SC2206
    [[ $known == *"$library "* ]] || missing+=($packages)
done <<'LIBRARIES'
libEGL.so.1 libegl1 libegl-mesa0 libgl1-mesa-dri
libGL.so.1 libgl1
libSM.so.6 libsm6
libX11.so.6 libx11-6
libXext.so.6 libxext6
libXfixes.so.3 libxfixes3
libXi.so.6 libxi6
libXrender.so.1 libxrender1
libXt.so.6 libxt6
libXxf86vm.so.1 libxxf86vm1
libgomp.so.1 libgomp1
libxkbcommon.so.0 libxkbcommon0
LIBRARIES
[ ${#missing[@]} = 0 ] || exec "$(dirname "$0")/apt-install.sh" "${missing[@]}"
