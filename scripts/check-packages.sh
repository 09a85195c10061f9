#!/usr/bin/env bash
# Checks that the committed crates and the Python package work from outside the checkout.
# Usage: check-packages.sh [package|unpacked|git|tokenizer|install|python]...   (default: all, in order)
set -euo pipefail
root=$(cd "$(dirname "$0")/.." && pwd)
export CARGO_TARGET_DIR=${CARGO_TARGET_DIR:-$root/target} CARGO_PROFILE_DEV_DEBUG=line-tables-only
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT

# Makes a project with the dependencies $1 and the main.rs on standard input, and runs it.
run_project() {
    rm -rf "$work/user" && mkdir -p "$work/user/src" && cd "$work/user"
    printf '[package]\nname = "user"\nedition = "2024"\n[dependencies]\n%s\n' "$1" >Cargo.toml
    cat >src/main.rs
    cp "$root/Cargo.lock" .
    cargo run --quiet "${@:2}"
}

readme_code() {
    awk '/^```rust/ { inside = 1; next } inside && /^```/ { exit } inside' "$root/README.md"
}

# Unpacks the crates, and prints the manifest lines that make them stand in for the registry's.
unpack() {
    echo '[patch.crates-io]'
    for name in tantivy-linky tantivy-linky-dict tantivy-linky-models; do
        mkdir -p "$work/$name"
        tar -xzf "$CARGO_TARGET_DIR/package/$name"-[0-9]*.crate -C "$work/$name" --strip-components=1
        echo "$name.path = '$work/$name'"
    done
}

refuse_dependencies() {
    local tree
    tree=$(cargo tree --offline --edges normal --prefix none --package tantivy-linky)
    if grep -E "^($1) " <<<"$tree"; then
        echo "the library must not depend on these" >&2
        exit 1
    fi
}

# Cargo's own verification reuses the data crates that it first unpacked under this version number,
# however they have changed since. The `unpacked` check builds the new ones instead.
check_package() {
    cd "$root" && cargo package --workspace --offline --quiet --no-verify
    for crate in "$CARGO_TARGET_DIR"/package/*.crate; do
        wc -c "$crate"
        test "$(wc -c <"$crate")" -lt $((10 << 20))
    done
}

check_unpacked() {
    readme_code | run_project $'tantivy = "0.27"\ntantivy-linky = "*"\n'"$(unpack)" --offline
    refuse_dependencies 'anyhow|clap|indicatif|liblbfgs|lzma-rs'
}

# Cargo clones nothing when it is offline, not even from a folder.
check_git() {
    local source="git = 'file://$root', rev = '$(git -C "$root" rev-parse HEAD)'"
    readme_code | run_project $'tantivy = "0.27"\n'"tantivy-linky = { $source }"
}

check_tokenizer() {
    run_project $'tantivy-linky = { version = "*", default-features = false }\n'"$(unpack)" --offline <<'RUST'
fn main() {
    assert_eq!(tantivy_linky::LinkyTokenizer::morphemes().tokens("猫が鳴いた").nth(2).unwrap().text, "鳴く");
}
RUST
    refuse_dependencies 'tantivy|tantivy-fst'
}

check_install() {
    cd "$work" && cargo install --quiet --offline --locked --debug --path "$root" --features cli --root "$work"
    test "$(echo 猫が鳴く | bin/linky tokenize --format wakati)" = "猫 が 鳴く"
}

check_python() {
    local source
    cd "$work" && python3 -m venv venv && venv/bin/pip install --quiet maturin
    venv/bin/maturin sdist --manifest-path "$root/bindings/python/Cargo.toml" --out .
    export MATURIN_PEP517_ARGS="--profile dev"
    venv/bin/pip wheel --quiet "$root/bindings/python"
    for source in tantivy_linky-*.whl tantivy_linky-*.tar.gz \
        "git+file://$root@$(git -C "$root" rev-parse HEAD)#subdirectory=bindings/python"; do
        venv/bin/pip install --quiet --no-cache-dir "$source"
        venv/bin/python -m doctest <(sed '/^```/s/.*//' "$root/bindings/python/README.md")
        grep -q SudachiDict venv/lib/*/site-packages/tantivy_linky-*/licenses/licenses/NOTICE-lexicon.md
        venv/bin/pip uninstall --quiet --yes tantivy-linky
    done
}

[ $# -gt 0 ] || set -- package unpacked git tokenizer install python
for check in "$@"; do
    "check_$check"
    echo "$check: ok"
done
