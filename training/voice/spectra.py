"""A differentiable version of the engine's STFT and bands, which are in dsp-as/filters."""

from typing import NamedTuple

import torch
from torch import Tensor
from torch.nn.functional import pad

from .engine import FRAME_HOPS

HOPS_PER_SECOND = 375
# The first frame of either length ends after this many hops. Sound is given with what the long one has before hop 0.
FIRST_HOPS = 2
PAST_HOPS = 10
# Both latencies have finished the sound from hop 1 up to this many hops before the end.
UNFINISHED_HOPS = 11


class Shape(NamedTuple):
    """Lengths in hops. Its bands are every `band_step`th of the long frame's."""

    step: int
    analysis: int
    synthesis: int
    band_step: int


LOW = Shape(2, 8, 3, 2)
STUDIO = Shape(FRAME_HOPS, 12, 12, 1)


def ramp(position: Tensor) -> Tensor:
    return torch.sin(torch.pi / 2 * position.clamp(max=1))


def finished(sound: Tensor, hop: int) -> Tensor:
    """The part of a sound, given with its past, that `Stft.synthesise` gives."""
    return sound[..., (PAST_HOPS + 1) * hop : -UNFINISHED_HOPS * hop]


class Stft:
    def __init__(self, shape: Shape, hop: int, centres: Tensor) -> None:
        self.shape, self.hop = shape, hop
        overlap = shape.synthesis - shape.step
        age = (torch.arange(shape.analysis * hop).flip(0) + 0.5) / hop
        self.analysis = ramp(torch.minimum(age / overlap, (shape.analysis - age) / (shape.analysis - overlap)))
        last = age[-shape.synthesis * hop :]
        self.synthesis = ramp(torch.minimum(last, shape.synthesis - last) / overlap) ** 2 / self.analysis[-len(last) :]
        # Each band's weight in each bin. Bins above the last centre belong to the last band.
        hz = torch.arange(len(age) // 2 + 1) * HOPS_PER_SECOND / shape.analysis
        centres = centres[:: shape.band_step]
        rising = ((hz - centres[:-1, None]) / centres.diff()[:, None]).clamp(0, 1)
        self.triangles = pad(rising, (0, 0, 1, 0), value=1) - pad(rising, (0, 0, 0, 1))

    def analyse(self, sound: Tensor) -> Tensor:
        """The STFT of a signal that starts with `PAST_HOPS` hops of history."""
        start = (PAST_HOPS + FIRST_HOPS - self.shape.analysis) * self.hop
        frames = sound[..., start:].unfold(-1, len(self.analysis), self.shape.step * self.hop)
        spectra: Tensor = torch.fft.rfft(frames * self.analysis)
        return spectra

    def apply_gains(self, spectra: Tensor, gains: Tensor) -> Tensor:
        """As pairs of reals, which is quicker than complex arithmetic."""
        return (gains @ self.triangles.repeat_interleave(2, -1)) * torch.view_as_real(spectra).flatten(-2)

    def synthesise(self, masked: Tensor) -> Tensor:
        shape, hop = self.shape, self.hop
        whole: Tensor = torch.fft.irfft(torch.view_as_complex(masked.unflatten(-1, (-1, 2))))
        head, tail = (whole[..., -len(self.synthesis) :] * self.synthesis).split(shape.step * hop, -1)
        sound = (head + pad(tail[:, :-1], (0, head.shape[-1] - tail.shape[-1], 1, 0))).flatten(1)
        lag = shape.synthesis - FIRST_HOPS
        return sound[:, (lag + 1) * hop : (lag - UNFINISHED_HOPS) * hop]
