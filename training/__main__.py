"""Makes the scenes, trains a network from its checkpoint on, and writes its weights."""

import argparse
import multiprocessing
from pathlib import Path

import torch

from .export import write_weights
from .note.task import NoteTask
from .recorder import ROOT
from .train import SEED, Run, record_ahead
from .voice.task import VoiceTask

TASKS: dict[str, type[NoteTask | VoiceTask]] = {"note": NoteTask, "voice": VoiceTask}


def main() -> None:
    parser = argparse.ArgumentParser(prog="python -m training", description=__doc__)
    parser.add_argument("network", choices=TASKS)
    parser.add_argument("corpora", type=Path, nargs="+", help="folders that hold a manifest.json and its recordings")
    parser.add_argument("--steps", type=int, help="train up to this step; 0 only exports")
    parser.add_argument("--pause-at", type=int, help="stop at this step, with the learning rates of the whole run")
    parser.add_argument("--checkpoint", type=Path, help="in place of the shipped one; a new name starts anew")
    parser.add_argument("--start", type=Path, help="a checkpoint whose weights a new run starts from")
    parser.add_argument("--rate-scale", type=float, default=1, help="scales the learning rates")
    parser.add_argument(
        "--work", type=Path, default=ROOT / "build/training", help="holds about 10 GB of sound and scenes"
    )
    parser.add_argument("--trial", action="store_true", help="leave the shipped weights as they are")
    parser.add_argument("--without", default="", help="for a trial: leave out `comb`, or the loss of this name")
    args = parser.parse_args()
    for folder in args.corpora:
        if not (folder / "manifest.json").is_file():
            parser.error(f"{folder} has no manifest.json")

    # The tensors are too small for a second thread to help. A second core records scenes instead.
    torch.set_num_threads(1)
    torch.set_flush_denormal(True)
    torch.manual_seed(SEED)
    task = TASKS[args.network](args.corpora, args.work)
    task.without = args.without
    checkpoint = args.checkpoint or ROOT / f"training/{args.network}/checkpoint.pt"
    steps = task.steps if args.steps is None else args.steps
    if args.start:
        task.network.load_state_dict(torch.load(args.start)["network"])
    run = Run(task, checkpoint)
    last = min(steps, args.pause_at or steps)
    if run.progress.step < last:
        twin = TASKS[args.network](args.corpora, args.work)
        multiprocessing.get_context("spawn").Process(target=record_ahead, args=(twin, checkpoint), daemon=True).start()
        run.train(last, steps, args.rate_scale)
    if not args.trial:
        checksum = write_weights(task.network, checkpoint, ROOT / f"dsp-as/network/{args.network}-weights.bin")
        print(f"step {run.progress.step}, weights {checksum}")
        task.write_vector()


if __name__ == "__main__":
    main()
