#!/usr/bin/env bash
# Runs dieharder's Diehard tests on each generator, and prints that table of docs/prng.md.
# Usage: dieharder.sh MLCA WORK_FOLDER [full]. With `full`, it runs `dieharder -a` on the 64-cell cores.
set -eu
mlca=$1
work=$2
# shellcheck source=benches/quality/views.sh
source "$(dirname "$0")/views.sh"

if [[ ${3:-} == full ]]; then
        for mix in strong nonlinear; do
        stream --width 64 --mix "$mix" | dieharder -a -g 200
    done | tee "$work/full.txt"
[[ $(< "$work/full.txt") != *FAILED* ]]
    exit
fi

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
row "64 cells, \`strong\`" "" stream --width 64 --mix strong
row "64 cells, \`nonlinear\`" "" stream --width 64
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
