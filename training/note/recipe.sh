#!/usr/bin/env bash
# Trains the note network, and writes its checkpoint and weights. The arguments are the corpora: CORPUS MORE NOTES.
# Each round records its scenes with the weights that the round before has exported.
set -euo pipefail
cd "$(dirname "$0")/../.."
start=$(mktemp)
trap 'rm -f "$start"' EXIT

git show d210f6e:training/note/checkpoint.pt >"$start"
python -m training note "$@" --checkpoint "$start" --steps 0
rm training/note/checkpoint.pt
python -m training note "$@" --start "$start" --rate-scale 0.25 --pause-at 3000
for step in 7500 11000 14000 16500 18000; do
  python -m training note "$@" --rate-scale 0.25 --pause-at "$step"
done
