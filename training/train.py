"""The training loop. Its result depends on the seed and the plan alone, however often it is stopped and resumed."""

import itertools
import time
from collections import Counter
from dataclasses import dataclass
from pathlib import Path

import numpy as np
import torch

from .loss import Batch, losses, total
from .model import State, VoiceNetwork
from .optimiser import Optimiser
from .spectra import Spectra
from .takes import CHUNK, HOP, Take, Takes

SEED = 1
LANES = 10
# Takes are drawn from a window that moves on by one for every few draws, so each is heard about that often.
DRAWS_PER_TAKE = 10
FIRST_TAKES = 600
WINDOW_TAKES = 800
# This share of scenes starts on the state that the last one left, as the network must after hours of something else.
CARRIED_SHARE = 0.15
WARM_UP_STEPS = 100
# The learning rates fall to nothing over this last share of the steps.
COOLING_SHARE = 0.7
LARGEST_GRADIENT = 0.1
VALIDATION_TAKES = 200
REPORT_STEPS = 500


def newest_take(draws: int) -> int:
    return FIRST_TAKES + draws // DRAWS_PER_TAKE


class Lanes:
    """Scenes played side by side, a chunk at a time, each with the network's state carried on."""

    def __init__(self, takes: Takes) -> None:
        self.takes = takes
        self.draws = 0
        self.playing: list[Take] = []
        self.state = State.blank(LANES)

    def draw(self, lane: int) -> Take:
        random = np.random.default_rng([SEED, self.draws])
        self.draws += 1
        if random.random() >= CARRIED_SHARE:
            for part in self.state:
                part[lane] = 0
        newest = newest_take(self.draws)
        return self.takes.get(int(random.integers(max(0, newest - WINDOW_TAKES), newest)))

    def restart(self) -> None:
        self.playing = []
        self.state = State.blank(LANES)

    def next(self) -> Batch:
        left = [take[1:] for take in self.playing] or [np.zeros(0, CHUNK)] * LANES
        self.playing = [take if len(take) else self.draw(lane) for lane, take in enumerate(left)]
        return Batch.of(np.stack([take[0] for take in self.playing]))


@torch.no_grad()
def validate(network: VoiceNetwork, takes: Takes) -> dict[str, float]:
    """The mean of each loss over whole validation scenes, from a cold start."""
    spectra = Spectra(HOP, takes.centres)
    scenes = sorted((takes.get(number) for number in range(VALIDATION_TAKES)), key=len, reverse=True)
    sums: Counter[str] = Counter()
    for first in range(0, len(scenes), LANES):
        state = State.blank(LANES)
        for index in range(len(scenes[first])):
            chunks = np.stack([scene[index] for scene in scenes[first : first + LANES] if len(scene) > index])
            parts, state = losses(network, spectra, Batch.of(chunks), State(*(part[: len(chunks)] for part in state)))
            sums.update({name: len(chunks) * float(part) for name, part in (parts | {"total": total(parts)}).items()})
    return {name: value / sum(map(len, scenes)) for name, value in sums.items()}


@dataclass
class Progress:
    step: int = 0
    draws: int = 0
    core_seconds: float = 0


class Run:
    """A network, its optimiser and how far they have come, kept in a checkpoint file."""

    def __init__(self, checkpoint: Path) -> None:
        torch.manual_seed(SEED)
        self.checkpoint = checkpoint
        self.network = VoiceNetwork()
        self.optimiser = Optimiser(self.network)
        self.progress = Progress()
        if checkpoint.exists():
            saved = torch.load(checkpoint)
            self.network.load_state_dict(saved["network"])
            self.optimiser.load(saved["optimiser"])
            self.progress = Progress(**saved["progress"])

    def save(self) -> None:
        partial = self.checkpoint.with_suffix(".partial")
        saved = {"network": self.network.state_dict(), "optimiser": self.optimiser.saved()}
        torch.save(saved | {"progress": vars(self.progress)}, partial)
        partial.replace(self.checkpoint)

    def train(self, training: Takes, validation: Takes, steps: int) -> None:
        progress = self.progress
        spectra = Spectra(HOP, training.centres)
        lanes = Lanes(training)
        lanes.draws = progress.draws
        while progress.step < steps:
            started = time.process_time()
            # A checkpoint holds no scene that is under way, so every stretch starts on new ones.
            lanes.restart()
            for step in range(progress.step, min(progress.step + REPORT_STEPS, steps)):
                parts, lanes.state = losses(self.network, spectra, lanes.next(), lanes.state)
                self.network.zero_grad()
                torch.autograd.backward(total(parts))
                torch.nn.utils.clip_grad_norm_(self.network.parameters(), LARGEST_GRADIENT, error_if_nonfinite=True)
                self.optimiser.step(min(1, (step + 1) / WARM_UP_STEPS, (1 - step / steps) / COOLING_SHARE))
                progress.step = step + 1
            progress.draws = lanes.draws
            progress.core_seconds += time.process_time() - started
            self.save()
            if progress.step % (3 * REPORT_STEPS) == 0 or progress.step == steps:
                scores = " ".join(f"{name} {value:.5f}" for name, value in validate(self.network, validation).items())
                print(f"step {progress.step}, {progress.core_seconds / 60:.1f} core-minutes: {scores}", flush=True)


def record_ahead(takes: Takes, checkpoint: Path) -> None:
    """Records the takes that training will soon ask for, and deletes those that it has done with."""
    torch.set_num_threads(1)
    while True:
        draws = Run(checkpoint).progress.draws
        oldest = newest_take(draws) - WINDOW_TAKES
        for number in itertools.takewhile(lambda old: takes.path(old).exists(), range(oldest - 1, -1, -1)):
            takes.path(number).unlink()
        for number in range(max(0, oldest), newest_take(draws + REPORT_STEPS * LANES * 3 // 4)):
            if not takes.path(number).exists():
                takes.get(number)
        time.sleep(5)
