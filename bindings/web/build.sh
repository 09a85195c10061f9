#!/usr/bin/env bash
# Writes the page, with all that it needs, into OUT_DIR.
# Usage: build.sh [--dev] OUT_DIR      (--dev compiles sooner, into a larger and slower page)
set -euo pipefail
here=$(cd "$(dirname "$0")" && pwd)
root=$here/../..
target=wasm32-unknown-unknown
build_dir=${CARGO_TARGET_DIR:-$here/target}

profile=release folder=release
if [ "${1:-}" = --dev ]; then
    profile=dev folder=debug
    shift
fi
if [ $# != 1 ] || [ -z "$1" ] || [[ $1 = -* ]]; then
    echo "usage: $0 [--dev] OUT_DIR" >&2
    exit 2
fi
out=$1
mkdir -p "$out" "$build_dir"
build_dir=$(cd "$build_dir" && pwd)
if [ "$out" -ef "$here/site" ]; then
    echo "$out holds the page's sources; name another folder" >&2
    exit 2
fi

has_target() {
    [ -d "$("$1" --print target-libdir --target $target 2>/dev/null)" ]
}

if ! has_target "${RUSTC:-rustc}"; then
    prefix=$build_dir/rust-wasm
    if ! has_target "$prefix/bin/rustc"; then
        if ! command -v micromamba >/dev/null; then
            echo "This needs Rust 1.88 or later with the target $target. Run" >&2
            echo "    rustup target add $target" >&2
            echo "or install micromamba, with which this script fetches a Rust of its own." >&2
            exit 1
        fi
        echo "Installing Rust for $target in $prefix" >&2
        micromamba create --yes --quiet --prefix "$prefix" --channel conda-forge \
            "rust>=1.88" "rust-std-$target"
    fi
    export PATH=$prefix/bin:$PATH RUSTC=$prefix/bin/rustc
fi

work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
options=(--manifest-path "$here/Cargo.toml" --target-dir "$build_dir")
cargo build "${options[@]}" --profile $profile --target $target
cargo run "${options[@]}" --package tantivy-linky-web-glue -- "$build_dir/$target/$folder/linky.wasm" "$work"

# The page unpacks the module itself, since few servers would compress it.
gzip --no-name <"$work/linky_bg.wasm" >"$out/linky.wasm.gz"
# A page that is opened as a file can fetch nothing, but may run a script.
{
    printf 'var moduleUrl = "data:application/gzip;base64,'
    base64 <"$out/linky.wasm.gz" | tr -d '\n'
    echo '";'
} >"$out/linky.wasm.js"
{
    cat "$work/linky.js"
    echo "const MODULE_BYTES = $(wc -c <"$out/linky.wasm.gz");"
    printf 'const SAMPLE_DOCUMENTS = `%s`;\n' "$(sed 's/[\\`$]/\\&/g' "$root/examples/documents.txt")"
} >"$out/linky.js"
cat "$root"/{dict,models}/NOTICE.md "$root"/LICENSE-{MIT,APACHE} >"$out/NOTICE.txt"
cp "$here"/site/* "$out"
echo "Open $out/index.html, or put that folder on any web server." >&2
