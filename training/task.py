"""The interface between the training loop and a network, its losses and its examples."""

from functools import cached_property
from pathlib import Path
from typing import ClassVar

import numpy as np
import torch
from numpy.typing import NDArray
from torch import Tensor

from .augmenter import Augmenter
from .corpus import Corpus, save
from .layers import Network, State
from .recorder import Recorder

# A scene's features and targets, in chunks of equal length.
Example = NDArray[np.void]


class ExampleStore:
    """Records scenes, and keeps them on disk. An example depends on its number and on the engine."""

    def __init__(self, folders: list[Path], work: Path, name: str, validation: bool) -> None:
        self.corpus = Corpus(folders, work / "sound", validation)
        self.work = work / name
        self.validation = validation

    @cached_property
    def recorder(self) -> Recorder:
        raise NotImplementedError

    def path(self, number: int) -> Path:
        split = "validation" if self.validation else "training"
        return self.work / self.recorder.checksum[:12] / split / f"{number}.npy"

    def get(self, number: int) -> Example:
        if not self.path(number).exists():
            augmenter = Augmenter(self.corpus, np.random.default_rng([int(self.validation), number]), 0)
            save(self.path(number), self.record(augmenter))
        example: Example = np.load(self.path(number))
        return example

    def record(self, augmenter: Augmenter) -> Example:
        """Chooses the augmenter's sample rate too."""
        raise NotImplementedError


class Task:
    # The shipped run's steps and batch size, and about how often each example is used.
    steps: ClassVar[int]
    batch_size: ClassVar[int]
    draws_per_example: ClassVar[int]
    # Examples are drawn from a window that starts with the first number and grows to the second. It moves on by one
    # for every few draws.
    first_examples: ClassVar[int] = 600
    window_examples: ClassVar[int]
    # The weight of each loss. Others are only reported.
    weights: ClassVar[dict[str, float]]

    # For an ablation: leaves out the losses whose names end in this, or the task's input of this name.
    without = ""
    network: Network
    training: ExampleStore
    validation: ExampleStore

    def losses(self, chunks: Example, state: State) -> tuple[dict[str, Tensor], State]:
        raise NotImplementedError

    def write_vector(self) -> None:
        """Writes a test vector: an input and PyTorch's output, which the WASM must match."""
        raise NotImplementedError

    def total(self, parts: dict[str, Tensor]) -> Tensor:
        names = [name for name in self.weights if not (self.without and name.endswith(self.without))]
        return torch.stack([self.weights[name] * parts[name] for name in names]).sum()
