#!/usr/bin/env bash
# Runs PractRand's core tests on each generator, and prints that table of docs/prng.md.
# Usage: practrand.sh MLCA WORK_FOLDER [full]. With `full`, it runs the 64-cell cores to 256 GB.
set -eu
mlca=$1
work=$2
if ! command -v RNG_test > /dev/null; then
    echo "PractRand was not run: its RNG_test is not on the PATH." >&2
    exit
fi
# shellcheck source=benches/quality/views.sh
source "$(dirname "$0")/views.sh"
log=$work/practrand.txt
failures=0

# The bits in a word, the most to read, and the command. RNG_test stops at its first FAIL.
verdict() {
    echo "# ${*:3}" >> "$log"
    "${@:3}" | RNG_test "stdin$1" -tlmin 64MB -tlmax "$2" | tee -a "$log" | awk -v most="$2" '
        /^length=/ { read = $2 " " toupper(substr($3, 1, 1)) "B"; whole = $2 substr(read, length($2) + 2) }
        /FAIL/ { failed = 1 }
        tolower($0) ~ /very suspicious/ && !doubt { doubt = read }
        END {
            if (failed) print "FAIL at " read (doubt && doubt != read ? ", very suspicious at " doubt : "")
            else if (doubt) print "very suspicious at " doubt
            else print whole == most ? "passes " read : "STOPPED EARLY"
        }'
}

# A label, whether to run the older stage too, and the arguments of `verdict`.
row() {
    local older="" strong
    if [[ $2 == both ]]; then older=$(verdict "${@:3}" --mix nonlinear); fi
    strong=$(verdict "${@:3}" --mix strong)
    echo "| $1 | $strong | $older |"
    [[ $strong =~ ^passes\ [0-9]+\ GB$ ]] || failures=$((failures + 1))
}

: > "$log"
echo "| Generator | \`strong\` | \`nonlinear\` |"
echo "|---|---|---|"
if [[ ${3:-} == full ]]; then
    row "64 cells, 32 bits" both 32 256GB stream --width 64
    exit "$failures"
fi
row "32 cells, 16 bits" both 16 2GB stream --width 32
row "40 cells, 16 bits" both 16 16GB stream --width 40 --out-bits 16
row "48 cells, 32 bits, spacing 0" both 32 16GB stream --width 48 --out-bits 32
# Those show where the stage gives out. The rest must pass.
failures=0
row "48 cells, 16 bits" alone 16 16GB stream --width 48 --out-bits 16
row "64 cells, \`--min-cost\`" alone 32 8GB stream --width 64 --min-cost
row "128 cells, 64 bits" alone 64 16GB stream --width 128 --out-bits 64
row "64 cells, four \`--streams\` interleaved" alone 32 16GB four_streams --width 64
row "64 cells, two related seeds interleaved" alone 32 16GB related interleave --width 64
row "64 cells, two related seeds XORed" alone 32 8GB related xor --width 64
row "64 cells, the low 8 bits" alone 8 8GB bits 0 8 --width 64
row "64 cells, bit 0 alone" alone 8 2GB bits 0 1 --width 64
row "64 cells, bit 31 alone" alone 8 2GB bits 31 1 --width 64
exit "$failures"
