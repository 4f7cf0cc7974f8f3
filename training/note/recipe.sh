#!/usr/bin/env bash
# Trains the note network, and writes its checkpoint and weights. The arguments are the corpora: CORPUS MORE NOTES.
# Each round records its scenes with the weights that the round before has exported.
set -euo pipefail
cd "$(dirname "$0")/../.."
start=$(mktemp)
trap 'rm -f "$start"' EXIT

git show a3200e0:training/note/checkpoint.pt >"$start"
python -m training.note.widen "$start" "$start"
python -m training note "$@" --checkpoint "$start" --steps 0
rm training/note/checkpoint.pt
python -m training note "$@" --start "$start" --rate-scale 0.5 --pause-at 1500
for step in 6000 12000 18000 24000 28500 32000; do
  python -m training note "$@" --rate-scale 0.5 --pause-at "$step"
done
