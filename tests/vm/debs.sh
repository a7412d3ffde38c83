#!/bin/sh
# Sourced by the scripts that make the test machine's disks from Debian's packages.

# Downloads packages and all that they need into ./debs. This apt has lists of its own and no record
# of installed packages, so it needs no root and fetches every dependency.
download() {
    cat >apt.conf <<END
Dir::Cache "$PWD/debs";
Dir::Cache::archives ".";
Dir::State::lists "$PWD/debs/lists";
Dir::State::status "/dev/null";
Debug::NoLocking "true";
APT::Sandbox::User "$(id -un)";
Acquire::Retries "3";
#clear APT::Update;
END
    echo "About to download for the test machine, into $PWD:" "$@"
    rm -rf debs
    mkdir -p debs/partial debs/lists/partial
    apt-get -c apt.conf -qq update || true
    apt-get -c apt.conf -qq install --download-only --no-install-recommends "$@" usr-is-merged
}

new_root() {
    mkdir "$1"
    for directory in bin sbin lib lib64; do
        mkdir -p "$1/usr/$directory"
        ln -s "usr/$directory" "$1/$directory"
    done
}

unpack() {
    dpkg-deb --fsys-tarfile "$1" | tar -x --keep-directory-symlink -C "$2" \
        --exclude=./usr/share/locale --exclude=./usr/share/doc --exclude=./usr/share/man
}
