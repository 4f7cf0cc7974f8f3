"""Prints checkpoints' PESQ and SI-SDR on validation talkers in recorded noise, to choose among runs."""

import argparse
from collections.abc import Iterator
from pathlib import Path

import numpy as np
import torch
from pesq import pesq
from scipy.signal import resample_poly

from ..corpus import Corpus, Signal
from ..perceptual import RATE, si_sdr
from ..recorder import ROOT
from ..studio import Studio, gain, levelled, single
from .course import VoiceCourse
from .engine import FRAME_HOPS
from .loss import FLOOR, denoise
from .spectra import HOPS_PER_SECOND, PAST_HOPS
from .takes import HOP

PAIRS = 64
SEED = 7
SHELVES = ("places", "places", "ambience", "machines")
TALK_SECONDS, LEAD_SECONDS, TAIL_SECONDS = 3.5, 0.5, 0.25
HIGHEST_SNR_DB = 18
LEVEL = 0.05
ENGINE_RATE = HOP * HOPS_PER_SECOND
# Silence after each pair, for the output to finish.
FLUSH_SAMPLES = 4 * FRAME_HOPS * HOP


def pairs(corpus: Corpus) -> Iterator[tuple[Signal, Signal]]:
    """Clean and noisy, with none of the training scenes' augmentation."""
    for number in range(PAIRS):
        studio = Studio(corpus, np.random.default_rng([SEED, number]), RATE)
        talk = studio.excerpt(corpus.pick("talk", studio.random), studio.samples(TALK_SECONDS), 1)
        talk = levelled(studio.faded(talk[np.argmax(np.abs(talk) > 0.3 * talk.std()) :], 0.02, 0.05))
        clean = np.pad(talk, (studio.samples(LEAD_SECONDS), studio.samples(TAIL_SECONDS)))
        noise = levelled(studio.excerpt(corpus.pick(SHELVES[number % len(SHELVES)], studio.random), len(clean), 1))
        yield single(LEVEL * clean), single(LEVEL * (clean + gain(-studio.between(0, HIGHEST_SNR_DB)) * noise))


def scores(course: VoiceCourse, clean: Signal, noisy: Signal) -> list[float]:
    """PESQ and SI-SDR at `studio`, and then at `low`."""
    sound = np.pad(single(resample_poly(noisy, ENGINE_RATE, RATE)), (0, FLUSH_SAMPLES))
    heard = course.validation.recorder.hear([sound], ENGINE_RATE, keeps_singing=True)
    outputs, _ = course.network(torch.tensor(heard.features)[:, None], torch.zeros(1), course.network.blank(1), 1)
    signal, comb = (torch.tensor(np.pad(part, (PAST_HOPS * HOP, 0)))[None] for part in (heard.signal, heard.comb))
    row = []
    for cleaned in denoise(*course.spectra, signal, comb, outputs).values():
        late = np.pad(cleaned[0].numpy(), (HOP, 0))
        output = resample_poly(FLOOR * heard.signal[: len(late)] + (1 - FLOOR) * late, RATE, ENGINE_RATE)[: len(clean)]
        row += [pesq(RATE, clean, output, "wb"), si_sdr(clean.astype(np.float64), output)]
    return row


@torch.no_grad()
def main() -> None:
    parser = argparse.ArgumentParser(prog="python -m training.voice.pairs", description=__doc__)
    parser.add_argument("corpora", type=Path, nargs="+")
    parser.add_argument("--checkpoint", type=Path, action="append", required=True)
    parser.add_argument("--work", type=Path, default=ROOT / "build/training")
    args = parser.parse_args()
    course = VoiceCourse(args.corpora, args.work)
    print("| Checkpoint | PESQ, studio | SI-SDR | PESQ, low | SI-SDR |\n" + "| --- " * 5 + "|")
    for checkpoint in args.checkpoint:
        course.network.load_state_dict(torch.load(checkpoint)["network"])
        means = np.mean([scores(course, *pair) for pair in pairs(course.validation.corpus)], 0)
        print(f"| {checkpoint.name} |", " | ".join(f"{mean:.2f}" for mean in means), "|", flush=True)


if __name__ == "__main__":
    main()
