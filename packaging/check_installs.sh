#!/bin/bash
# Prove that a wheel, and pip install git+file://, each run every command and the window away from the checkout.
# It tests what is committed. Needs xvfb, openbox, xdotool and imagemagick.
#
#   packaging/check_installs.sh WORK_FOLDER
set -euo pipefail
HERE=$(dirname "$(realpath "$0")")
ROOT=$(dirname "$HERE")
WORK=$(realpath -m "${1:?usage: check_installs.sh WORK_FOLDER}")
. "$HERE/window.sh"
on_own_screen "$0" "$@"

check() {
    local folder=$WORK/$1 window
    echo "== $1"
    rm -rf "$folder"
    python3 -m venv "$folder/environment"
    cd "$folder"
    environment/bin/pip install --quiet --disable-pip-version-check --no-compile "$2"
    environment/bin/python "$HERE/smoke.py" environment/bin/incerta .
    INCERTA_HOME=$folder/home QT_QPA_PLATFORM=xcb environment/bin/incerta-window "Análisis de agua/icp.xlsx" &
    window=$!
    eventually 120 has_window 'icp.*Incerta'
    screenshot "$WORK/$1.png"
    close_window 'icp.*Incerta' $window
    [ ! -e home/incerta.log ] || fail "$(cat home/incerta.log)"
}

rm -rf "$WORK/source" "$WORK"/incerta-*.whl
mkdir -p "$WORK/source"
git -C "$ROOT" archive HEAD | tar -x -C "$WORK/source"
python3 -m pip wheel --quiet --disable-pip-version-check --no-deps --wheel-dir "$WORK" "$WORK/source"
check wheel "$WORK"/incerta-*.whl
check git "git+file://$ROOT"
echo "Both installations work."
