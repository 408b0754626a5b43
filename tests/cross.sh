#!/bin/sh
# Compiles for other systems, with their own headers and configure's answers for them:
#     [TARGETS='aarch64-macos ...'] tests/cross.sh [FILE.c...]
# It needs zig on the PATH, and links nothing but configure's probes. The default is every C file.
set -u

: "${TARGETS:=aarch64-macos x86_64-freebsd x86_64-linux-musl x86-linux-gnu}"

cd -- "$(dirname -- "$0")/.." || exit
if ! command -v zig >/dev/null || [ ! -x configure ]; then
    echo "cross.sh: put zig on the PATH, and run autoreconf -i first" >&2
    exit 2
fi
objects=$(find "${1-src}" "${@:-tests}" -name '*.c' | sed 's/c$/o/' | sort -u)
headers=$PWD/build/cross/include

# This machine's headers of the libraries, without those of its C library that lie beside them.
lend_headers() {
    folder=$(pkg-config --variable=includedir "$1") || exit
    for header in "$folder"/$2; do
        ln -sf "$header" "$headers"
    done
}

compile_for() (
    mkdir -p "build/cross/$1" && cd "build/cross/$1" || exit
    for library in PCAP ARCHIVE ZLIB ZSTD JANSSON CAIRO CHECK; do
        export "${library}_CFLAGS=-isystem $headers" "${library}_LIBS= "
    done
    host=$(echo "$1" | sed 's/^x86-/i686-/; s/macos/darwin/')
    ../../../configure --quiet --enable-werror --host="$host" CC="zig cc -target $1" \
        CFLAGS='-O0 -g0 -fno-sanitize=undefined' || exit
    for object in $objects; do
        mkdir -p "${object%/*}"
    done
    # shellcheck disable=SC2086 # a list of words
    make -s -k -j "${JOBS:-1}" V=1 $objects
)

rm -rf "$headers"
mkdir -p "$headers"
lend_headers libpcap 'pcap*'
lend_headers libarchive 'archive*.h'
lend_headers zlib 'z[cl]*.h'
lend_headers libzstd 'zstd*.h'
lend_headers jansson 'jansson*.h'
lend_headers cairo 'cairo/*'
lend_headers check 'check*.h'

failed=
for target in $TARGETS; do
    echo "== $target"
    compile_for "$target" || failed="$failed $target"
done
[ -z "$failed" ] || {
    echo "cross.sh: these targets failed:$failed" >&2
    exit 1
}
