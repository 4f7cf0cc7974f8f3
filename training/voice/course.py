"""How the voice network is trained."""

from functools import cached_property
from pathlib import Path

import torch
from torch import Tensor

from ..course import Course, Take
from ..layers import State
from . import engine
from .loss import WEIGHTS, Batch, losses
from .model import VoiceNetwork
from .spectra import LOW, STUDIO, Spectra
from .takes import HOP, VoiceTakes
from .vector import write_vector

# While it trains, the light head runs on this many of the scenes, which saves a sixth of the time.
LOW_SCENES = 8


def remove_comb(batch: Batch) -> None:
    """Leaves the network nothing of the comb or its pitch, to measure what they are worth."""
    short = batch.features[..., engine.LONG_VALUES :].unflatten(-1, (engine.SHORT_FRAMES, -1))
    short[..., : -engine.FRAME_FEATURES].unflatten(-1, (engine.SHORT_FEATURES, -1))[..., engine.COMB_FEATURES, :] = 0
    short[..., -engine.FRAME_FEATURES :][..., engine.PITCH_FEATURES] = 0
    batch.sound[:, 1] = 0


class VoiceCourse(Course):
    steps = 12500
    lanes = 16
    draws_per_take = 10
    window_takes = 3100
    weights = WEIGHTS

    training: VoiceTakes
    validation: VoiceTakes

    def __init__(self, folders: list[Path], work: Path) -> None:
        self.network = VoiceNetwork()
        self.training, self.validation = (VoiceTakes(folders, work, "voice", held_out) for held_out in (False, True))

    @cached_property
    def spectra(self) -> tuple[Spectra, Spectra]:
        return Spectra(STUDIO, HOP, self.training.centres), Spectra(LOW, HOP, self.training.centres)

    def losses(self, chunks: Take, state: State) -> tuple[dict[str, Tensor], State]:
        batch = Batch.of(chunks)
        if self.without == "comb":
            remove_comb(batch)
        low_scenes = LOW_SCENES if torch.is_grad_enabled() else len(chunks)
        outputs, state = self.network(batch.features, batch.dereverb, state, low_scenes)
        return losses(*self.spectra, batch, outputs), state

    def write_vector(self) -> None:
        write_vector(self.network, self.validation)
