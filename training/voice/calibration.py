"""Prints how often a voice is present on the validation scenes, for each range of the speech probability."""

import argparse
from pathlib import Path

import torch

from ..recorder import ROOT
from ..train import VALIDATION_EXAMPLES, Run
from .loss import Batch, is_present
from .task import VoiceTask

BINS = 5


@torch.no_grad()
def main() -> None:
    parser = argparse.ArgumentParser(prog="python -m training.voice.calibration", description=__doc__)
    parser.add_argument("corpora", type=Path, nargs="+")
    parser.add_argument("--work", type=Path, default=ROOT / "build/training")
    args = parser.parse_args()
    task = VoiceTask(args.corpora, args.work)
    network = Run(task, ROOT / "training/voice/checkpoint.pt").network
    pairs = []
    for number in range(VALIDATION_EXAMPLES):
        example, state = task.validation.get(number), network.initial_state(1)
        for index in range(len(example)):
            batch = Batch.of(example[index : index + 1])
            outputs, state = network(batch.features, batch.dereverb, state, 1)
            pairs.append(torch.cat([outputs.speech_logit.sigmoid(), is_present(batch.sound[:, 0], batch.sound[:, 2])]))
    predicted, truth = torch.cat(pairs, 1)
    print("| Share of frames | Mean probability | A voice was present |\n| --- | --- | --- |")
    for index in range(BINS):
        within = (predicted * BINS).floor().clamp(max=BINS - 1) == index
        print(f"| {within.float().mean():.3f} | {predicted[within].mean():.3f} | {truth[within].mean():.3f} |")


if __name__ == "__main__":
    main()
