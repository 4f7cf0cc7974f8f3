"""Scores checkpoints on validation recordings, with none of the training scenes' augmentation, to choose among runs."""

import argparse
from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple

import numpy as np
import torch
from pesq import pesq
from pystoi import stoi
from scipy.signal import resample_poly

from ..augmenter import Augmenter, float32, gain, rms, unit_rms
from ..corpus import Corpus, Signal
from ..perceptual import RATE, si_sdr
from ..recorder import ROOT
from .engine import FRAME_HOPS, Analysis
from .examples import HOP
from .loss import FLOOR, denoise
from .spectra import HOPS_PER_SECOND, PAST_HOPS
from .task import VoiceTask

SEED = 7
VOICE_SECONDS, TAIL_SECONDS = 3.5, 0.25
HIGHEST_SNR_DB = 18
LEVEL = 0.05
ENGINE_RATE = HOP * HOPS_PER_SECOND
# Silence after each pair, for the output to finish.
FLUSH_SAMPLES = 4 * FRAME_HOPS * HOP
# A cut is measured from this long after the cold start.
SETTLING_SECONDS = 0.25


class Condition(NamedTuple):
    pairs: int
    noises: tuple[str, ...]
    voice: str = "talk"
    speeds: tuple[float, ...] = (1,)
    lead_seconds: float = 0.5
    keeps_singing: bool = True


TALK = Condition(64, ("places", "places", "ambience", "machines"))
CLATTER = Condition(24, ("clatter",), lead_seconds=2, keeps_singing=False)
PITCHED = Condition(24, ("music", "cries", "alarms"), lead_seconds=2, keeps_singing=False)
SONG = Condition(16, (), "singing", (0.5, 1, 1.5, 2))
COLUMNS = ("PESQ", "STOI", "SI-SDR", "Clatter cut", "Pitched cut", "Clean song SI-SDR")


class Pair(NamedTuple):
    clean: Signal
    noisy: Signal
    analysis: Analysis


def mixtures(corpus: Corpus, condition: Condition) -> Iterator[tuple[Signal, Signal]]:
    for number in range(condition.pairs):
        augmenter = Augmenter(corpus, np.random.default_rng([SEED, number]), RATE)
        recording, speed = (
            corpus.pick(condition.voice, augmenter.random),
            condition.speeds[number % len(condition.speeds)],
        )
        voice = augmenter.excerpt(recording, augmenter.samples(VOICE_SECONDS), speed)
        voice = unit_rms(augmenter.faded(voice[np.argmax(np.abs(voice) > 0.3 * voice.std()) :], 0.02, 0.05))
        noisy = clean = np.pad(voice, (augmenter.samples(condition.lead_seconds), augmenter.samples(TAIL_SECONDS)))
        if condition.noises:
            recording = corpus.pick(condition.noises[number % len(condition.noises)], augmenter.random)
            noise = unit_rms(augmenter.excerpt(recording, len(clean), 1))
            noisy = clean + gain(-augmenter.uniform(0, HIGHEST_SNR_DB)) * noise
        yield float32(LEVEL * clean), float32(LEVEL * noisy)


def pairs_of(task: VoiceTask, condition: Condition) -> list[Pair]:
    def analysed(noisy: Signal) -> Analysis:
        sound = np.pad(float32(resample_poly(noisy, ENGINE_RATE, RATE)), (0, FLUSH_SAMPLES))
        return task.validation.recorder.extract_features([sound], ENGINE_RATE, condition.keeps_singing)

    return [Pair(clean, noisy, analysed(noisy)) for clean, noisy in mixtures(task.validation.corpus, condition)]


def outputs_of(task: VoiceTask, pair: Pair) -> dict[str, Signal]:
    """At each latency, in time with the input."""
    analysis, network = pair.analysis, task.network
    gains, _ = network(torch.tensor(analysis.features)[:, None], torch.zeros(1), network.initial_state(1), 1)
    signal, comb = (torch.tensor(np.pad(part, (PAST_HOPS * HOP, 0)))[None] for part in (analysis.signal, analysis.comb))
    outputs = {}
    for latency, cleaned in denoise(*task.spectra, signal, comb, gains).items():
        late = np.pad(cleaned[0].numpy(), (HOP, 0))
        mixed = FLOOR * analysis.signal[: len(late)] + (1 - FLOOR) * late
        outputs[latency] = resample_poly(mixed, RATE, ENGINE_RATE)[: len(pair.clean)]
    return outputs


def scores(condition: Condition, pair: Pair, output: Signal) -> list[float]:
    fidelity = si_sdr(pair.clean.astype(np.float64), output.astype(np.float64))
    if condition is TALK:
        return [pesq(RATE, pair.clean, output, "wb"), stoi(pair.clean, output, RATE), fidelity]
    if condition is SONG:
        return [fidelity]
    pause = slice(round(SETTLING_SECONDS * RATE), round(condition.lead_seconds * RATE))
    return [20 * np.log10(rms(pair.noisy[pause]) / rms(output[pause]))]


@torch.no_grad()
def main() -> None:
    parser = argparse.ArgumentParser(prog="python -m training.voice.validate", description=__doc__)
    parser.add_argument("corpora", type=Path, nargs="+")
    parser.add_argument("--checkpoint", type=Path, action="append", required=True)
    parser.add_argument("--work", type=Path, default=ROOT / "build/training")
    args = parser.parse_args()
    task = VoiceTask(args.corpora, args.work)
    sets = {condition: pairs_of(task, condition) for condition in (TALK, CLATTER, PITCHED, SONG)}
    print("| Checkpoint | Latency |", " | ".join(COLUMNS), "|\n" + "| --- " * (len(COLUMNS) + 2) + "|")
    for checkpoint in args.checkpoint:
        task.network.load_state_dict(torch.load(checkpoint)["network"])
        rows: dict[str, list[float]] = {"studio": [], "low": []}
        for condition, pairs in sets.items():
            outputs = [(pair, outputs_of(task, pair)) for pair in pairs]
            for latency, row in rows.items():
                row.extend(np.mean([scores(condition, pair, output[latency]) for pair, output in outputs], 0))
        for latency, row in rows.items():
            print(f"| {checkpoint.name} | {latency} |", " | ".join(f"{mean:.3f}" for mean in row), "|", flush=True)


if __name__ == "__main__":
    main()
