#!/usr/bin/env bash
# Writes a workspace that links this benchmark with both the working tree and a release, and prints
# the path of its manifest: benches/release/manifest.sh [COMMIT]
# The working tree is the one that holds the current folder.
set -euo pipefail
sources=$(cd "$(dirname "$0")" && pwd)
tree=$(git rev-parse --show-toplevel)
commit=$(git rev-parse --short=7 --verify "${1:-3b41ebb}^{commit}")
workspace=${CARGO_TARGET_DIR:-$tree/target}/beside-$commit

if [ ! -d "$workspace/released" ]; then
    mkdir -p "$workspace/unpacking"
    git -C "$tree" archive "$commit" | tar -x -C "$workspace/unpacking"
    # A lock file cannot hold two local packages of one name and version.
    sed -i.orig -E 's/^version = ".*"/version = "0.0.0"/; /^tantivy-linky-/s/"=[^"]*"/"=0.0.0"/' \
        "$workspace/unpacking/Cargo.toml"
    mv "$workspace/unpacking" "$workspace/released"
fi

# Both sides get the tree's versions of their dependencies.
cp "$tree/Cargo.lock" "$workspace"
cat >"$workspace/Cargo.toml" <<TOML
[package]
name = "beside-release"
edition = "2024"

[workspace]
exclude = ["released"]

[[bin]]
name = "beside-release"
path = "$sources/main.rs"

[dependencies]
tantivy-linky = { path = "$tree" }
released = { package = "tantivy-linky", path = "released" }
anyhow = "1"
clap = { version = "4.5", features = ["derive"] }
crc32fast = "1.4"
fastrand = "2"
serde = { version = "1", features = ["derive"] }
serde_json = "1"
tantivy = "0.27"
TOML
echo "$workspace/Cargo.toml"
