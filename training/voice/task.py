"""How the voice network is trained."""

from functools import cached_property
from pathlib import Path

import torch
from torch import Tensor

from ..layers import State
from ..task import Example, Task
from . import engine
from .examples import HOP, VoiceExamples
from .loss import WEIGHTS, Batch, losses
from .model import VoiceNetwork
from .spectra import LOW, STUDIO, Stft
from .vector import write_vector

# While it trains, the light head runs on this many of the scenes, which saves a sixth of the time.
LOW_SCENES = 8


def remove_comb(batch: Batch) -> None:
    """Leaves the network nothing of the comb or its pitch, to measure what they are worth."""
    short = batch.features[..., engine.LONG_VALUES :].unflatten(-1, (engine.SHORT_FRAMES, -1))
    short[..., : -engine.FRAME_FEATURES].unflatten(-1, (engine.SHORT_FEATURES, -1))[..., engine.COMB_FEATURES, :] = 0
    short[..., -engine.FRAME_FEATURES :][..., engine.PITCH_FEATURES] = 0
    batch.sound[:, 1] = 0


class VoiceTask(Task):
    steps = 400
    batch_size = 16
    draws_per_example = 10
    window_examples = 3100
    weights = WEIGHTS

    training: VoiceExamples
    validation: VoiceExamples

    def __init__(self, folders: list[Path], work: Path) -> None:
        self.network = VoiceNetwork()
        self.training, self.validation = (VoiceExamples(folders, work, "voice", held_out) for held_out in (False, True))

    @cached_property
    def spectra(self) -> tuple[Stft, Stft]:
        return Stft(STUDIO, HOP, self.training.centres), Stft(LOW, HOP, self.training.centres)

    def losses(self, chunks: Example, state: State) -> tuple[dict[str, Tensor], State]:
        batch = Batch.of(chunks)
        if self.without == "comb":
            remove_comb(batch)
        low_scenes = LOW_SCENES if torch.is_grad_enabled() else len(chunks)
        outputs, state = self.network(batch.features, batch.dereverb, state, low_scenes)
        return losses(*self.spectra, batch, outputs), state

    def write_vector(self) -> None:
        write_vector(self.network, self.validation)
