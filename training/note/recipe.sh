#!/usr/bin/env bash
# Trains the note network, and writes its checkpoint and weights. The arguments are the corpora: CORPUS MORE NOTES.
# It exports the starting weights first, since the scenes are recorded with those in the loop.
set -euo pipefail
cd "$(dirname "$0")/../.."
start=$(mktemp)
trap 'rm -f "$start"' EXIT

git show 702d621:training/note/checkpoint.pt >"$start"
python -m training note "$@" --checkpoint "$start" --steps 0
rm training/note/checkpoint.pt
python -m training note "$@" --start "$start" --rate-scale 0.1
