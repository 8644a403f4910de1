#!/usr/bin/env bash
# Installs the committed code with cargo, from a git URL and from its package, and with pip, from the
# wheel and from a git URL. Each command then does the main job in an empty folder.
set -euo pipefail
root=$(cd "$(dirname "$0")/.." && pwd)
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
export CARGO_TARGET_DIR=$root/target/install

cargo install --quiet --locked --root "$work/git" --git "file://$root" mlca
cargo package --quiet --locked --no-verify --manifest-path "$root/Cargo.toml"
tar -xzf "$CARGO_TARGET_DIR"/package/mlca-*.crate -C "$work"
cargo install --quiet --locked --root "$work/package" --path "$work"/mlca-*/
rm -r "$work"/mlca-*/

wheels=("$root"/target/wheels/mlca-*.whl)
python3 -m venv "$work/wheel"
"$work/wheel/bin/pip" install --quiet --disable-pip-version-check "${wheels[-1]}[tools]"
python3 -m venv "$work/pip-git"
"$work/pip-git/bin/pip" install --quiet --disable-pip-version-check "git+file://$root"

for origin in git package wheel pip-git; do
    mkdir "$work/$origin/empty"
    cd "$work/$origin/empty"
    ../bin/mlca gen --poly "x^32+x^22+x^2+x+1" --name tpg -o out --verify | tail -n 1
done
