#!/usr/bin/env bash
# find-python.sh 3.11          prints the path of a Python of that version
# find-python.sh --preferred   prints the version of the first Python found that there is a pinned bpy for
set -eu

wanted=$1
[ "$wanted" != --preferred ] || wanted="3.11 3.13"
candidates=("${PYTHON:-python3}")
for version in $wanted; do
    # A pyenv shim runs only the versions that are switched on, so pyenv's own folders are searched too.
    candidates+=("python$version" "${PYENV_ROOT:-$HOME/.pyenv}/versions/$version".*/bin/python "/usr/bin/python$version")
done

for candidate in "${candidates[@]}"; do
    found=$("$candidate" -I -c 'import sys; print(*sys.version_info[:2], sep=".", end=" "); print(sys.executable)' \
        2>/dev/null) || continue
    if [[ " $wanted " == *" ${found%% *} "* ]]; then
        if [ "$1" = --preferred ]; then echo "${found%% *}"; else echo "${found#* }"; fi
        exit
    fi
done
[ "$1" = --preferred ] ||
    echo "Found no Python $wanted. bpy 4 needs 3.11 and bpy 5 needs 3.13: install one, or pass PYTHON=its/path." >&2
exit 1
