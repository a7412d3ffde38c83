#!/bin/sh
# Makes two more disks for the test machine in DIR. `runtimes` is a Debian with Mono, Java, Node.js,
# Perl, Python and Qt, which is kept in ~/.cache/vfd. `clients` has the programs that run on it, and
# the libraries that Debian lacks: pyserial from the directory PYTHON, and all in LIBRARIES.
set -eu

[ $# -eq 3 ] || { echo "usage: $0 DIR PYTHON LIBRARIES" >&2; exit 2; }
here=$(realpath "$(dirname "$0")")
# shellcheck source=tests/vm/debs.sh
. "$here/debs.sh"
mkdir -p "$1"
image=$(realpath "$1")
PATH=$PATH:/usr/sbin:/sbin
export LC_ALL=C
umask 022

packages='dash mono-runtime libmono-system4.0-cil default-jre-headless libjssc-java librxtx-java
    libdevice-serialport-perl nodejs python3-pyqt5.qtserialport'

make_runtimes() {
    # shellcheck disable=SC2086
    download $packages
    rm -rf root
    new_root root
    mkdir -p root/dev root/proc root/sys root/run root/mnt root/tmp root/var
    ln -s /run/lock root/var/lock
    for deb in debs/*.deb; do
        unpack "$deb" root
    done
    # A script of the package would make this link.
    ln -s "$(cd root && find usr/lib/jvm -path '*/bin/java' -printf '/%p')" root/usr/bin/java
    fakeroot mke2fs -q -F -t ext4 -O ^has_journal -d root draft 1G >/dev/null
    mv draft runtimes
    rm -rf root debs
}

recipe=$({ echo "$packages"; cat "$here/debs.sh" "$0" /etc/debian_version; } | cksum | cut -d ' ' -f 1)
cache=${XDG_CACHE_HOME:-$HOME/.cache}/vfd/vm-$recipe
mkdir -p "$cache"
(
    cd "$cache"
    flock 9
    [ -e runtimes ] || make_runtimes
) 9>"$cache/lock"
ln -sf "$cache/runtimes" "$image/runtimes"

programs=$image/programs
rm -rf "$programs" "$image/clients"
mkdir "$programs"
"$here/clients/compile" "$programs" "$3"
cp -r "$here"/clients/*.py "$here"/clients/*.pl "$here"/clients/*.js "$2/serial" "$3"/* "$programs"
mke2fs -q -t ext4 -O ^has_journal -d "$programs" "$image/clients" 64M >/dev/null
rm -rf "$programs"
