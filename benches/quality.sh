#!/usr/bin/env bash
# Runs dieharder's Diehard tests on each generator, and prints the table of docs/prng.md.
# Usage: quality.sh MLCA WORK_FOLDER [full]. With `full`, it runs `dieharder -a` on the default core.
set -eu
mlca=$1
work=$2
mkdir -p "$work"
g++ -O3 -o "$work/fold" "$(dirname "$0")/quality/fold.cpp"

if [[ ${3:-} == full ]]; then
    "$mlca" stream --width 64 | dieharder -a -g 200 | tee "$work/full.txt"
    [[ $(< "$work/full.txt") != *FAILED* ]]
    exit
fi

stream() { "$mlca" stream "$@"; }
bits() { stream --width 64 | "$work/fold" bits "$1" "$2"; }
# Two seeds that differ in one bit.
related() {
    stream --width 64 --seed 0x9c1cdc86f6604522 |
        "$work/fold" "$1" <(stream --width 64 --seed 0x9c1cdc86f6604523)
}

# A row: its label, the survey's count, and the command. Test 14 is left out, as dieharder advises.
row() {
    local label=$1 survey=$2 failed=() report
    shift 2
    for test in {0..13} 15 16; do
        report=$("$@" | dieharder -g 200 -p 20 -d "$test" | grep -E 'PASSED|WEAK|FAILED')
        if [[ $report == *FAILED* ]]; then
            failed+=("$(echo "$report" | sed -E '1!d; s/^ *diehard_//; s/ *\|.*//')")
        fi
    done
    echo "| $label | $((16 - ${#failed[@]})) | $survey | ${failed[*]:-} |"
}

echo "| Generator | Passed, of 16 | Survey, of 18 | Failed |"
echo "|---|---|---|---|"
row "64 cells, the default" "" stream --width 64
row "64 cells, not mixed" "" stream --width 64 --mix none
row "64 cells, injected at every site, not mixed" "" \
    stream --width 64 --mix none --inject "$(seq -s, 0 2 62)"
for spacing in 0 1 2 3; do
    row "128 cells, spacing $spacing, not mixed" "$([[ $spacing == 0 ]] && echo 7)" \
        stream --width 128 --mix none --spacing "$spacing"
done
for pair in 3:8 5:12 7:15 11:16 13:16 17:16 19:16; do
    row "GF(${pair%:*}), 60 cells, not mixed" "${pair#*:}" \
        stream --field "${pair%:*}" --width 60 --mix none
done
row "The default, two related seeds interleaved" "" related interleave
row "The default, two related seeds XORed" "" related xor
row "The default, low 4 bits" "" bits 0 4
row "The default, bit 0 alone" "" bits 0 1
row "The default, bit 31 alone" "" bits 31 1
