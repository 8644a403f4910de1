# shellcheck shell=bash
# The streams that both batteries read. The caller sets `mlca` and `work`.
# A view takes its own arguments first, and then flags for the core.

stream() { "${mlca:?}" stream "$@"; }
fold() { "${work:?}/fold" "$@"; }
bits() { stream "${@:3}" | fold bits "$1" "$2"; }

# Two seeds that differ in one bit.
related() {
    fold "$1" <(stream "${@:2}" --seed 0x9c1cdc86f6604522) \
        <(stream "${@:2}" --seed 0x9c1cdc86f6604523)
}

four_streams() {
    "$mlca" gen "$@" --kind prng --streams 4 --name lane -o "$work" > /dev/null
    fold interleave <(stream "$work/lane_0.toml") <(stream "$work/lane_1.toml") \
        <(stream "$work/lane_2.toml") <(stream "$work/lane_3.toml")
}

mkdir -p "$work"
g++ -O3 -o "$work/fold" "$(dirname "${BASH_SOURCE[0]}")/fold.cpp"
