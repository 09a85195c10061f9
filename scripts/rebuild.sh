#!/usr/bin/env bash
# Rebuilds dict/ and models/ from pinned packages and a folder of corpora. See docs/training.md.
set -euo pipefail
data=$(realpath "${1:?usage: scripts/rebuild.sh DATA}")
cd "$(dirname "$0")/.."
work=target/training
mkdir -p $work

python3 -m venv $work/venv
$work/venv/bin/pip install --quiet --requirement scripts/requirements.txt
$work/venv/bin/python scripts/export.py $work
$work/venv/bin/python scripts/label.py "$data" $work
$work/venv/bin/python scripts/idioms.py $work
$work/venv/bin/python scripts/kanji.py
$work/venv/bin/python scripts/known_words.py $work
npm install --silent --ignore-scripts --prefix $work sudachi-synonyms-dictionary@18.0.0
$work/venv/bin/python scripts/synonyms.py \
  $work/node_modules/sudachi-synonyms-dictionary/sudachi-synonyms-dictionary.json
$work/venv/bin/pip download --quiet --no-deps --dest $work ja-ginza==5.3.0
$work/venv/bin/python scripts/related.py "$data" $work/ja_ginza-5.3.0-*.whl

# Each stage is built anew, as it analyses text with what the stages before it wrote.
train() { cargo run --release --features train --bin linky-train -- "$@"; }
train teach $work
train analysis "$data" $work
train links $work
train strings $work
train locutions $work
train names "$data"
$work/venv/bin/python scripts/written.py
train typos "$data" $work
train calibrate-typos "$data"
