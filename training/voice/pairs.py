"""Prints checkpoints' PESQ and SI-SDR on validation talkers in recorded noise, to choose among runs."""

import argparse
from collections.abc import Iterator
from pathlib import Path

import numpy as np
import torch
from pesq import pesq
from scipy.signal import resample_poly

from ..augmenter import Augmenter, float32, gain, unit_rms
from ..corpus import Corpus, Signal
from ..perceptual import RATE, si_sdr
from ..recorder import ROOT
from .engine import FRAME_HOPS
from .examples import HOP
from .loss import FLOOR, denoise
from .spectra import HOPS_PER_SECOND, PAST_HOPS
from .task import VoiceTask

PAIRS = 64
SEED = 7
CATEGORIES = ("places", "places", "ambience", "machines")
TALK_SECONDS, LEAD_SECONDS, TAIL_SECONDS = 3.5, 0.5, 0.25
HIGHEST_SNR_DB = 18
LEVEL = 0.05
ENGINE_RATE = HOP * HOPS_PER_SECOND
# Silence after each pair, for the output to finish.
FLUSH_SAMPLES = 4 * FRAME_HOPS * HOP


def pairs(corpus: Corpus) -> Iterator[tuple[Signal, Signal]]:
    """Clean and noisy, with none of the training scenes' augmentation."""
    for number in range(PAIRS):
        augmenter = Augmenter(corpus, np.random.default_rng([SEED, number]), RATE)
        talk = augmenter.excerpt(corpus.pick("talk", augmenter.random), augmenter.samples(TALK_SECONDS), 1)
        talk = unit_rms(augmenter.faded(talk[np.argmax(np.abs(talk) > 0.3 * talk.std()) :], 0.02, 0.05))
        clean = np.pad(talk, (augmenter.samples(LEAD_SECONDS), augmenter.samples(TAIL_SECONDS)))
        noise = unit_rms(
            augmenter.excerpt(corpus.pick(CATEGORIES[number % len(CATEGORIES)], augmenter.random), len(clean), 1)
        )
        yield float32(LEVEL * clean), float32(LEVEL * (clean + gain(-augmenter.between(0, HIGHEST_SNR_DB)) * noise))


def scores(task: VoiceTask, clean: Signal, noisy: Signal) -> list[float]:
    """PESQ and SI-SDR at `studio`, and then at `low`."""
    sound = np.pad(float32(resample_poly(noisy, ENGINE_RATE, RATE)), (0, FLUSH_SAMPLES))
    analysis = task.validation.recorder.extract_features([sound], ENGINE_RATE, keeps_singing=True)
    outputs, _ = task.network(
        torch.tensor(analysis.features)[:, None], torch.zeros(1), task.network.initial_state(1), 1
    )
    signal, comb = (torch.tensor(np.pad(part, (PAST_HOPS * HOP, 0)))[None] for part in (analysis.signal, analysis.comb))
    row = []
    for cleaned in denoise(*task.spectra, signal, comb, outputs).values():
        late = np.pad(cleaned[0].numpy(), (HOP, 0))
        output = resample_poly(FLOOR * analysis.signal[: len(late)] + (1 - FLOOR) * late, RATE, ENGINE_RATE)[
            : len(clean)
        ]
        row += [pesq(RATE, clean, output, "wb"), si_sdr(clean.astype(np.float64), output)]
    return row


@torch.no_grad()
def main() -> None:
    parser = argparse.ArgumentParser(prog="python -m training.voice.pairs", description=__doc__)
    parser.add_argument("corpora", type=Path, nargs="+")
    parser.add_argument("--checkpoint", type=Path, action="append", required=True)
    parser.add_argument("--work", type=Path, default=ROOT / "build/training")
    args = parser.parse_args()
    task = VoiceTask(args.corpora, args.work)
    print("| Checkpoint | PESQ, studio | SI-SDR | PESQ, low | SI-SDR |\n" + "| --- " * 5 + "|")
    for checkpoint in args.checkpoint:
        task.network.load_state_dict(torch.load(checkpoint)["network"])
        means = np.mean([scores(task, *pair) for pair in pairs(task.validation.corpus)], 0)
        print(f"| {checkpoint.name} |", " | ".join(f"{mean:.2f}" for mean in means), "|", flush=True)


if __name__ == "__main__":
    main()
