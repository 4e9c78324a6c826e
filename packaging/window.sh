# Driving Incerta's window on an X screen. Sourced by wine.sh and check_installs.sh, which set WORK.

# Run the calling script again on a screen of its own, with a window manager.
on_own_screen() {
    [ -n "${INCERTA_OWN_SCREEN:-}" ] ||
        INCERTA_OWN_SCREEN=1 exec xvfb-run --auto-servernum --server-args="-screen 0 1366x768x24" bash "$@"
    openbox >/dev/null 2>&1 &
    set -o errtrace
    trap '[ $BASH_SUBSHELL -gt 0 ] || echo "FAILED in ${FUNCNAME[0]:-$0}" >&2' ERR
}

fail() {
    import -window root "$WORK/failure.png"
    echo "FAILED: $*. The screen is in $WORK/failure.png" >&2
    exit 1
}

# eventually SECONDS COMMAND...: wait for the command to succeed.
eventually() {
    local deadline=$((SECONDS + $1))
    shift
    until "$@"; do
        [ $SECONDS -lt $deadline ] || fail "waiting for: $*"
        sleep 0.5
    done
}

has_window() { xdotool search --onlyvisible --name "$1" >/dev/null 2>&1; }
has_no_window() { ! has_window "$1"; }

# screenshot FILE: take it once the screen has stopped changing, as plots arrive after the window.
screenshot() {
    local before=none now
    for _ in $(seq 15); do
        sleep 4
        import -window root "$1"
        now=$(identify -format '%#' "$1")
        [ "$now" != "$before" ] || break
        before=$now
    done
    echo "Look at $1"
}

# close_window TITLE PROCESS: the program must end by itself, and without an error.
close_window() {
    xdotool search --onlyvisible --name "$1" windowactivate --sync
    xdotool key alt+F4
    eventually 60 has_no_window "$1"
    wait "$2" || fail "the window ended with code $?"
}
