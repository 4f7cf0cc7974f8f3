"""The training loop. Its result depends on the seed and the plan alone, however often it is stopped and resumed."""

import itertools
import time
from collections import Counter
from dataclasses import dataclass
from pathlib import Path

import numpy as np
import torch

from .optimiser import Optimiser
from .task import Example, Task

SEED = 1
# This share of scenes starts on the state that the last one left, as the network must after hours of something else.
CARRIED_SHARE = 0.15
WARM_UP_STEPS = 100
# The learning rates fall to nothing over this last share of the steps.
DECAY_SHARE = 0.7
MAX_GRADIENT_NORM = 0.1
VALIDATION_EXAMPLES = 200
REPORT_STEPS = 500


def newest_example(task: Task, draws: int) -> int:
    return task.first_examples + draws // task.draws_per_example


class BatchStreams:
    """Scenes played side by side, a chunk at a time, each with the network's state carried on."""

    def __init__(self, task: Task) -> None:
        self.task = task
        self.draws = 0
        self.playing: list[Example] = []
        self.state = task.network.initial_state(task.batch_size)

    def draw(self, stream: int) -> Example:
        random = np.random.default_rng([SEED, self.draws])
        self.draws += 1
        if random.random() >= CARRIED_SHARE:
            for part in self.state:
                part[stream] = 0
        newest = newest_example(self.task, self.draws)
        return self.task.training.get(int(random.integers(max(0, newest - self.task.window_examples), newest)))

    def restart(self) -> None:
        self.playing = []
        self.state = self.task.network.initial_state(self.task.batch_size)

    def next(self) -> Example:
        left = [example[1:] for example in self.playing] or [
            self.draw(stream) for stream in range(self.task.batch_size)
        ]
        self.playing = [example if len(example) else self.draw(stream) for stream, example in enumerate(left)]
        return np.stack([example[0] for example in self.playing])


@torch.no_grad()
def validate(task: Task) -> dict[str, float]:
    """The mean of each loss over whole validation scenes, from a cold start."""
    scenes = sorted((task.validation.get(number) for number in range(VALIDATION_EXAMPLES)), key=len, reverse=True)
    sums: Counter[str] = Counter()
    for first in range(0, len(scenes), task.batch_size):
        state = task.network.initial_state(task.batch_size)
        for index in range(len(scenes[first])):
            chunks = np.stack([scene[index] for scene in scenes[first : first + task.batch_size] if len(scene) > index])
            parts, state = task.losses(chunks, tuple(part[: len(chunks)] for part in state))
            parts["total"] = task.total(parts)
            sums.update({name: len(chunks) * float(part) for name, part in parts.items()})
    return {name: value / sum(map(len, scenes)) for name, value in sums.items()}


@dataclass
class Progress:
    step: int = 0
    draws: int = 0
    core_seconds: float = 0


class Run:
    """A network, its optimiser and how far they have come, kept in a checkpoint file."""

    def __init__(self, task: Task, checkpoint: Path) -> None:
        self.task = task
        self.checkpoint = checkpoint
        self.network = task.network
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

    def train(self, last: int, steps: int, rate_scale: float) -> None:
        """Trains up to step `last` of a run that has `steps`."""
        progress = self.progress
        streams = BatchStreams(self.task)
        streams.draws = progress.draws
        while progress.step < last:
            started = time.process_time()
            # A checkpoint holds no scene that is under way, so every stretch starts on new ones.
            streams.restart()
            for step in range(progress.step, min(progress.step + REPORT_STEPS, last)):
                parts, streams.state = self.task.losses(streams.next(), streams.state)
                self.network.zero_grad()
                torch.autograd.backward(self.task.total(parts))
                torch.nn.utils.clip_grad_norm_(self.network.parameters(), MAX_GRADIENT_NORM, error_if_nonfinite=True)
                schedule = min(1, (step + 1) / WARM_UP_STEPS, (1 - step / steps) / DECAY_SHARE)
                self.optimiser.step(rate_scale * schedule)
                progress.step = step + 1
            progress.draws = streams.draws
            progress.core_seconds += time.process_time() - started
            self.save()
            if progress.step % (3 * REPORT_STEPS) == 0 or progress.step == last:
                scores = " ".join(f"{name} {value:.5f}" for name, value in validate(self.task).items())
                print(f"step {progress.step}, {progress.core_seconds / 60:.1f} core-minutes: {scores}", flush=True)


def record_ahead(task: Task, checkpoint: Path) -> None:
    """Records the examples that training will soon ask for, and deletes those that it has done with."""
    torch.set_num_threads(1)
    examples = task.training
    while True:
        draws = Run(task, checkpoint).progress.draws
        oldest = newest_example(task, draws) - task.window_examples
        for number in itertools.takewhile(lambda old: examples.path(old).exists(), range(oldest - 1, -1, -1)):
            examples.path(number).unlink()
        for number in range(max(0, oldest), newest_example(task, draws + REPORT_STEPS * task.batch_size // 2)):
            if not examples.path(number).exists():
                examples.get(number)
        time.sleep(5)
