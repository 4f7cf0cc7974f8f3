"""Averages the weights of checkpoints from one chain of runs, which evens out the chance faults of each."""

import argparse
from pathlib import Path

import torch


def main() -> None:
    parser = argparse.ArgumentParser(prog="python -m training.average", description=__doc__)
    parser.add_argument("checkpoints", type=Path, nargs="+", help="the last supplies all that is not a weight")
    parser.add_argument("--to", type=Path, required=True, help="the checkpoint to write")
    args = parser.parse_args()
    saved = [torch.load(path) for path in args.checkpoints]
    networks = [checkpoint["network"] for checkpoint in saved]
    mean = {name: torch.stack([network[name] for network in networks]).mean(0) for name in networks[0]}
    torch.save(saved[-1] | {"network": mean}, args.to)


if __name__ == "__main__":
    main()
