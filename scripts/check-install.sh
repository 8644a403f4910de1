#!/usr/bin/env bash
# Installs the committed code with cargo, from a git URL and from its packages, and with pip, from a
# wheel that is built from the sdist and from a git URL. Each command then does the main job in an
# empty folder.
# Usage: check-install.sh [release|dev]. All builds share CARGO_TARGET_DIR, or target/install.
set -euo pipefail
root=$(cd "$(dirname "$0")/.." && pwd)
profile=${1:-release}
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
export CARGO_TARGET_DIR=${CARGO_TARGET_DIR:-$root/target/install}

# Each build runs in a folder below this file.
mkdir "$work/.cargo"
cat >"$work/.cargo/config.toml" <<END
[profile.dev]
opt-level = 0
incremental = false
package.mlca-generator.opt-level = 0
END
cd "$work"
export TMPDIR=$work
install=(cargo install --quiet --locked --profile "$profile" --config "$work/.cargo/config.toml")

"${install[@]}" --root git --git "file://$root" mlca

rm -f "$CARGO_TARGET_DIR"/package/*.crate
cargo package --quiet --locked --workspace --no-verify --manifest-path "$root/Cargo.toml"
# The unpacked crates stand in for those of a registry.
echo "[patch.crates-io]" >patch.toml
for folder in "$root" "$root"/crates/*; do
    name=$(sed -n 's/^name = "\(.*\)"/\1/p;T;q' "$folder/Cargo.toml")
    mkdir -p "crates/$name"
    tar -xzf "$CARGO_TARGET_DIR/package/$name"-[0-9]*.crate --strip-components 1 -C "crates/$name"
    cmp "$root/LICENSE-MIT" "crates/$name/LICENSE-MIT"
    cmp "$root/LICENSE-APACHE" "crates/$name/LICENSE-APACHE"
    [[ $name == mlca ]] || echo "$name.path = '$work/crates/$name'" >>patch.toml
done
cargo update --quiet --workspace --config patch.toml --manifest-path crates/mlca/Cargo.toml
"${install[@]}" --root package --config "$work/patch.toml" --path crates/mlca
rm -r crates

pip=("$root/target/python-tools/bin/pip" --quiet --disable-pip-version-check)
export MATURIN_PEP517_ARGS="--profile $profile"
(cd "$root" && target/python-tools/bin/maturin sdist --out "$work/dist")
"${pip[@]}" wheel --no-deps --wheel-dir dist dist/mlca-*.tar.gz
wheels=(dist/mlca-*.whl)
python3 -m venv --without-pip wheel
"${pip[@]}" --python wheel install "${wheels[0]}[tools]"
python3 -m venv --without-pip pip-git
"${pip[@]}" --python pip-git install "git+file://$root"

for origin in git package wheel pip-git; do
    mkdir "$work/$origin/empty"
    cd "$work/$origin/empty"
    ../bin/mlca gen --poly "x^32+x^22+x^2+x+1" --name tpg -o out --verify | tail -n 1
done
