"""Makes the scenes, trains from the checkpoint on, and writes the weights: python -m training CORPUS..."""

import argparse
import multiprocessing
from pathlib import Path

import torch

from .engine import ROOT
from .export import write_vector, write_weights
from .takes import Takes
from .train import Run, record_ahead

SHIPPED_STEPS = 24000


def main() -> None:
    parser = argparse.ArgumentParser(prog="python -m training", description=__doc__)
    parser.add_argument("corpora", type=Path, nargs="+", help="folders that hold a manifest.json and its recordings")
    parser.add_argument("--steps", type=int, default=SHIPPED_STEPS, help="train up to this step; 0 only exports")
    parser.add_argument(
        "--checkpoint", type=Path, default=ROOT / "training/checkpoint.pt", help="a new name starts anew"
    )
    parser.add_argument(
        "--work", type=Path, default=ROOT / "build/training", help="holds about 10 GB of sound and scenes"
    )
    parser.add_argument("--trial", action="store_true", help="leave the shipped weights as they are")
    args = parser.parse_args()
    for folder in args.corpora:
        if not (folder / "manifest.json").is_file():
            parser.error(f"{folder} has no manifest.json")

    # The tensors are too small for a second thread to help. A second core records scenes instead.
    torch.set_num_threads(1)
    torch.set_flush_denormal(True)
    training, validation = (Takes(args.corpora, args.work, held_out) for held_out in (False, True))
    run = Run(args.checkpoint)
    if run.progress.step < args.steps:
        spawn = multiprocessing.get_context("spawn")
        spawn.Process(target=record_ahead, args=(training, args.checkpoint), daemon=True).start()
        run.train(training, validation, args.steps)
    if not args.trial:
        print(f"step {run.progress.step}, weights {write_weights(run.network)}")
        write_vector(run.network, validation)


if __name__ == "__main__":
    main()
