#!/usr/bin/env bash
# Trains the note network, and writes its checkpoint and weights. The arguments are the corpora: CORPUS MORE NOTES.
# It exports the starting weights first, since the scenes are recorded with those in the loop.
set -euo pipefail
cd "$(dirname "$0")/../.."
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
checkpoint=training/note/checkpoint.pt

git show "db0fa9e:$checkpoint" >"$work/earlier.pt"
git show "254f402:$checkpoint" >"$work/start.pt"
python -m training note "$@" --checkpoint "$work/start.pt" --steps 0
rm "$checkpoint"
python -m training note "$@" --start "$work/start.pt" --rate-scale 0.1
python -m training.average "$work/earlier.pt" "$work/start.pt" "$checkpoint" --to "$checkpoint"
python -m training note "$@" --steps 0
