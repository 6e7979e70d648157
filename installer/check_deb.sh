#!/usr/bin/env bash
# Install the .deb in a clean Debian root that has no Python, and use it there with no network.
#
#     sudo installer/check_deb.sh PACKAGE.deb NEW_FOLDER [MIRROR]
#
# Needs debootstrap. The release is this machine's, and so is the mirror unless one is given.
set -euo pipefail

package=${1:?Give the .deb to check.}
root=$(realpath "${2:?Give a new folder for the Debian root.}")
release=$(. /etc/os-release && echo "$VERSION_CODENAME")
mirror=${3:-$(apt-get indextargets --format '$(REPO_URI)' "Origin: Debian" "Codename: $release" | sort -u | tail -n 1)}
[ -n "$mirror" ] || { echo "apt knows no Debian mirror. Run apt-get update, or give one." >&2; exit 2; }
[ ! -e "$root" ] || { echo "$root exists. Give a new folder, so that the root is clean." >&2; exit 2; }

debootstrap --variant=minbase "$release" "$root" "$mirror"
cp "$package" "$root/tmp/rgd-desktop.deb"
cp "$(dirname "$0")"/debian/{use_in_clean_root.sh,three_buses.raw} "$root/tmp/"

# In namespaces of its own, a stage's mounts and processes end when it does.
stage() {
    unshare --mount --pid --fork "${@:2}" chroot "$root" env -i HOME=/root LANG=C.UTF-8 \
        PATH=/usr/sbin:/usr/bin:/sbin:/bin bash /tmp/use_in_clean_root.sh "$1"
}
stage install
stage use --net
echo "The package passed. Its exports and a picture of its window are in $root/root."
