#!/bin/sh
# Trains the voice network from nothing and writes dsp-as/denoise/voice/weights.ts. Needs g++ and AVX2.
# From the project's root: sh test/training/train.sh CORPUS [CLIPS] [STEPS]
set -eu
corpus=${1:?Usage: sh test/training/train.sh CORPUS [CLIPS] [STEPS]}
work=$(mktemp -d)
trap 'rm -r "$work"' EXIT

g++ -std=c++17 -O2 -ftree-vectorize -fvect-cost-model=dynamic -mavx2 -mfma -fno-math-errno \
  test/training/train.cpp -o "$work/train"
npx tsx test/training/record.ts "$corpus" "$work/clips" 0 "${2:-2400}"
"$work/train" "$work/clips" "${3:-8000}" 0.012 "$work/weights"
npx tsx test/training/embed.ts "$work/weights"
