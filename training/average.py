"""Writes a weighted mean of two checkpoints that were trained on from the same weights."""

import argparse
from pathlib import Path

import torch


def main() -> None:
    parser = argparse.ArgumentParser(prog="python -m training.average", description=__doc__)
    parser.add_argument("first", type=Path, help="it also gives the optimiser's state and the step")
    parser.add_argument("second", type=Path)
    parser.add_argument("share", type=float, help="of the second, from 0 to 1")
    parser.add_argument("out", type=Path)
    args = parser.parse_args()
    mean, second = torch.load(args.first), torch.load(args.second)["network"]
    mean["network"] = {name: values.lerp(second[name], args.share) for name, values in mean["network"].items()}
    torch.save(mean, args.out)


if __name__ == "__main__":
    main()
