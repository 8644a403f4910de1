#!/usr/bin/env bash
# Type-checks the library, the command and the Python module for Windows and macOS.
# It uses their standard libraries if `rustup target add` has installed them, and else builds them
# with Debian 12's newest Rust.
set -euo pipefail
cd "$(dirname "$0")/.."
targets=(x86_64-pc-windows-gnu aarch64-apple-darwin)
flags=()

has_library() { [[ -d $(rustc --print target-libdir --target "$1") ]]; }

if ! { has_library "${targets[0]}" && has_library "${targets[1]}"; }; then
    scripts/install-tools.sh portable
    rust=$PWD/target/portable-rust
    if [[ ! -x $rust/usr/bin/cargo ]]; then
        mkdir -p "$rust"
        library=$(apt-cache depends rustc-web | grep -o 'libstd-rust-web-dev' | head -n 1)
        runtime=$(apt-cache depends "$library" | grep -o 'libstd-rust-web-[0-9.]\+' | head -n 1)
        (cd "$rust" && apt-get download rustc-web cargo-web "$library" "$runtime" rust-web-src)
        for package in "$rust"/*.deb; do dpkg -x "$package" "$rust"; done
    fi
    export PATH=$rust/usr/bin:$PATH RUSTC=$rust/usr/bin/rustc RUSTC_BOOTSTRAP=1
    export LD_LIBRARY_PATH=$rust/usr/lib/x86_64-linux-gnu:$rust/usr/lib
    flags=(-Zbuild-std)
fi

for target in "${targets[@]}"; do
    cargo check --locked --package mlca --package mlca-python --target-dir target/portable \
        --target "$target" "${flags[@]}" --config 'build.rustflags=["-Dwarnings"]'
    echo "$target: checked"
done
