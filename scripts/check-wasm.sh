#!/usr/bin/env bash
# Builds the generator for WebAssembly, and compares its files under Node.js with the command's.
# It uses the target that `rustup target add` has installed, or else conda-forge's Rust.
# Usage: check-wasm.sh MLCA
set -euo pipefail
mlca=$(realpath "$1")
cd "$(dirname "$0")/.."
target=wasm32-unknown-unknown

if [[ ! -d $(rustc --print target-libdir --target $target) ]]; then
    rust=$PWD/target/wasm-rust
    if [[ ! -x $rust/bin/cargo ]]; then
        if ! command -v micromamba >/dev/null; then
            echo "Please run \`rustup target add $target\`, or install micromamba." >&2
            exit 3
        fi
        echo "Installing conda-forge's Rust into $rust" >&2
        micromamba create --quiet --yes --prefix "$rust" --override-channels --channel conda-forge \
            rust "rust-std-$target"
    fi
    export PATH=$rust/bin:$PATH RUSTC=$rust/bin/rustc
fi

cargo build --locked --package mlca-wasm-check --target $target --target-dir target/wasm \
    --config profile.dev.opt-level=0 --config profile.dev.package.mlca-generator.opt-level=0
node tests/wasm/check.mjs target/wasm/$target/debug/mlca_wasm_check.wasm "$mlca"
