#!/usr/bin/env bash
# make-venv.sh VERSION FOLDER   makes a venv of that Python version, unless a working one is there
set -eu
tools=$(dirname "$0")

"$2/bin/python" -I -c 'import pip' 2>/dev/null && exit
python=$("$tools/find-python.sh" "$1")
# Debian ships this part of Python separately.
"$python" -I -c 'import ensurepip' 2>/dev/null || "$tools/apt-install.sh" "python$1-venv"
"$python" -I -m venv --clear "$2"
