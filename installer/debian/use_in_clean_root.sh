#!/usr/bin/env bash
# The part of check_deb.sh that runs inside the clean root.
set -euo pipefail

fail() { echo "FAILED: $*" >&2; exit 1; }

install_packages() {
    DEBIAN_FRONTEND=noninteractive apt-get -o Dpkg::Use-Pty=0 install -qq -y --no-install-recommends "$@"
}

install() {
    apt-get update -qq
    install_packages /tmp/rgd-desktop.deb
    # Before Xvfb brings libraries of its own, which would hide a missing dependency.
    local inside=/opt/rgd-desktop/_internal
    find $inside -type f -name '*.so*' -exec env LD_LIBRARY_PATH=$inside ldd {} + >/tmp/links
    ! grep 'not found' /tmp/links || fail "the package's dependencies leave libraries out"
    test -f /usr/share/applications/rgd-desktop.desktop || fail "there is no menu entry"
    test -f /usr/share/icons/hicolor/scalable/apps/rgd-desktop.svg || fail "there is no icon"
    install_packages xvfb xdotool x11-apps desktop-file-utils
    desktop-file-validate /usr/share/applications/rgd-desktop.desktop
    ! compgen -G '/usr/bin/python*' || fail "the root has a Python"
}

use() {
    cd /root
    rgd --version
    in_the_terminal
    a_grid_model
    the_archive
    in_the_window
    test ! -e .local/share/rgd-desktop/rgd.log || fail "an unexpected error was logged"
}

# The paper's 39-bus example costs $9,685.67, and $9,709.17 with half the reserve limits.
in_the_terminal() {
    rgd solve ieee39_paper --gap 1e-7 --json | grep '"total_cost": 9685\.67' || fail "the solve"
    rgd solve ieee39_paper --gap 1e-7 --method printed --json | grep '"total_cost": 9685\.67' ||
        fail "the cvxpy method"
    rgd study sweep ieee39_paper --vary reserve --values 1,0.5,0.3 --gap 1e-7 --json |
        grep '9709\.1' || fail "the parallel sweep"
}

# The ring carries 60 MW from the unit at $10, and the unit at $30 gives the other 40 MW.
a_grid_model() {
    printf 'Unit,Cost ($/MWh)\n1_1,10\n3_1,30\n' >offers.csv
    rgd convert /tmp/three_buses.raw ring.xlsx --offers offers.csv || fail "reading the RAW file"
    rgd solve ring.xlsx --json | grep -E '"total_cost": (1800\.0|1799\.99)' || fail "the RAW grid"
}

# This sample has a time zone, which a minimal system need not know.
the_archive() {
    rgd solve ieee118_outages --gap 1% >/dev/null || fail "the dated sample"
    local run
    run=$(rgd runs --last 1 --json | grep -oP '"number": \K[0-9]+')
    rgd issue "$run" --by Check -o notices || fail "issuing run $run"
    rgd runs export "$run" -o archived.xlsx || fail "exporting run $run"
    rgd verify ieee118_outages archived.xlsx || fail "the audit of the archived run"
}

in_the_window() {
    export DISPLAY=:1
    Xvfb $DISPLAY -screen 0 1366x768x24 -noreset &
    wait_for xdotool getmouselocation
    cp /opt/rgd-desktop/_internal/rgd_desktop/sample_data/ieee118_day.xlsx .
    rgd &
    local application=$!
    wait_for press '^RGD Desktop$' ctrl+o
    wait_for answer '^Open' ieee118_day.xlsx
    wait_for press '^ieee118_day' F5
    wait_for is_solved
    wait_for export_the_schedule
    wait_for test -f schedule.xlsx
    xwd -root -out window.xwd
    rgd verify ieee118_day schedule.xlsx || fail "the audit of the exported schedule"
    press '^ieee118_day' ctrl+q
    timeout 20 tail --pid=$application -f /dev/null || fail "the window did not close"
    wait $application || fail "the window ended with an error"
}

# An export before the end holds an earlier schedule, and closing would then ask about the last.
is_solved() { rgd runs --last 1 --json | grep ieee118_day; }

export_the_schedule() {
    answer '^Export' schedule.xlsx || { press '^ieee118_day' ctrl+e && false; }
}

# There is no window manager, so the keyboard is handed to a window by its title.
focus() { xdotool search --onlyvisible --name "$1" windowfocus --sync sleep 1; }
press() { focus "$1" && xdotool key "$2"; }
answer() { focus "$1" && xdotool type --delay 100 "$2" && xdotool sleep 1 key Return; }

wait_for() {
    for _ in $(seq 120); do
        "$@" >/dev/null 2>&1 && return
        sleep 1
    done
    xwd -root -out window.xwd
    fail "waited in vain for: $*"
}

mount -t proc proc /proc
mount -t tmpfs tmpfs /dev/shm
"$1"
