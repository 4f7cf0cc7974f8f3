"""The training loop. Its result depends on the seed and the plan alone, however often it is stopped and resumed."""

import itertools
import time
from collections import Counter
from dataclasses import dataclass
from pathlib import Path

import numpy as np
import torch

from .course import Course, Take
from .optimiser import Optimiser

SEED = 1
FIRST_TAKES = 600
# This share of scenes starts on the state that the last one left, as the network must after hours of something else.
CARRIED_SHARE = 0.15
WARM_UP_STEPS = 100
# The learning rates fall to nothing over this last share of the steps.
COOLING_SHARE = 0.7
LARGEST_GRADIENT = 0.1
VALIDATION_TAKES = 200
REPORT_STEPS = 500


def newest_take(course: Course, draws: int) -> int:
    return FIRST_TAKES + draws // course.draws_per_take


class Lanes:
    """Scenes played side by side, a chunk at a time, each with the network's state carried on."""

    def __init__(self, course: Course) -> None:
        self.course = course
        self.draws = 0
        self.playing: list[Take] = []
        self.state = course.network.blank(course.lanes)

    def draw(self, lane: int) -> Take:
        random = np.random.default_rng([SEED, self.draws])
        self.draws += 1
        if random.random() >= CARRIED_SHARE:
            for part in self.state:
                part[lane] = 0
        newest = newest_take(self.course, self.draws)
        return self.course.training.get(int(random.integers(max(0, newest - self.course.window_takes), newest)))

    def restart(self) -> None:
        self.playing = []
        self.state = self.course.network.blank(self.course.lanes)

    def next(self) -> Take:
        left = [take[1:] for take in self.playing] or [self.draw(lane) for lane in range(self.course.lanes)]
        self.playing = [take if len(take) else self.draw(lane) for lane, take in enumerate(left)]
        return np.stack([take[0] for take in self.playing])


@torch.no_grad()
def validate(course: Course) -> dict[str, float]:
    """The mean of each loss over whole validation scenes, from a cold start."""
    scenes = sorted((course.validation.get(number) for number in range(VALIDATION_TAKES)), key=len, reverse=True)
    sums: Counter[str] = Counter()
    for first in range(0, len(scenes), course.lanes):
        state = course.network.blank(course.lanes)
        for index in range(len(scenes[first])):
            chunks = np.stack([scene[index] for scene in scenes[first : first + course.lanes] if len(scene) > index])
            parts, state = course.losses(chunks, tuple(part[: len(chunks)] for part in state))
            parts["total"] = course.total(parts)
            sums.update({name: len(chunks) * float(part) for name, part in parts.items()})
    return {name: value / sum(map(len, scenes)) for name, value in sums.items()}


@dataclass
class Progress:
    step: int = 0
    draws: int = 0
    core_seconds: float = 0


class Run:
    """A network, its optimiser and how far they have come, kept in a checkpoint file."""

    def __init__(self, course: Course, checkpoint: Path) -> None:
        self.course = course
        self.checkpoint = checkpoint
        self.network = course.network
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

    def train(self, steps: int, pace: float) -> None:
        progress = self.progress
        lanes = Lanes(self.course)
        lanes.draws = progress.draws
        while progress.step < steps:
            started = time.process_time()
            # A checkpoint holds no scene that is under way, so every stretch starts on new ones.
            lanes.restart()
            for step in range(progress.step, min(progress.step + REPORT_STEPS, steps)):
                parts, lanes.state = self.course.losses(lanes.next(), lanes.state)
                self.network.zero_grad()
                torch.autograd.backward(self.course.total(parts))
                torch.nn.utils.clip_grad_norm_(self.network.parameters(), LARGEST_GRADIENT, error_if_nonfinite=True)
                schedule = min(1, (step + 1) / WARM_UP_STEPS, (1 - step / steps) / COOLING_SHARE)
                self.optimiser.step(pace * schedule)
                progress.step = step + 1
            progress.draws = lanes.draws
            progress.core_seconds += time.process_time() - started
            self.save()
            if progress.step % (3 * REPORT_STEPS) == 0 or progress.step == steps:
                scores = " ".join(f"{name} {value:.5f}" for name, value in validate(self.course).items())
                print(f"step {progress.step}, {progress.core_seconds / 60:.1f} core-minutes: {scores}", flush=True)


def record_ahead(course: Course, checkpoint: Path) -> None:
    """Records the takes that training will soon ask for, and deletes those that it has done with."""
    torch.set_num_threads(1)
    takes = course.training
    while True:
        draws = Run(course, checkpoint).progress.draws
        oldest = newest_take(course, draws) - course.window_takes
        for number in itertools.takewhile(lambda old: takes.path(old).exists(), range(oldest - 1, -1, -1)):
            takes.path(number).unlink()
        for number in range(max(0, oldest), newest_take(course, draws + REPORT_STEPS * course.lanes // 2)):
            if not takes.path(number).exists():
                takes.get(number)
        time.sleep(5)
