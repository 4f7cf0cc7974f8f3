"""Copies a checkpoint, with zero weights for the features that were added after it. Its outputs stay the same."""

import argparse
from pathlib import Path

import torch

from .model import INPUTS


def main() -> None:
    parser = argparse.ArgumentParser(prog="python -m training.note.widen", description=__doc__)
    parser.add_argument("checkpoint", type=Path)
    parser.add_argument("out", type=Path)
    args = parser.parse_args()
    saved = torch.load(args.checkpoint)
    weights, momenta = saved["network"], saved["optimiser"]["momenta"]
    padding = (0, INPUTS - weights["encoder.weight"].shape[1])
    weights["encoder.weight"] = torch.nn.functional.pad(weights["encoder.weight"], padding)
    momenta[0] = torch.nn.functional.pad(momenta[0], padding)
    torch.save(saved, args.out)


if __name__ == "__main__":
    main()
