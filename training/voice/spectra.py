"""The product's frames and bands (dsp-as/denoise/framing.ts, bands.ts and channel.ts), in a form that has gradients."""

import torch
from torch import Tensor
from torch.nn.functional import pad

from .engine import FRAME_HOPS

ANALYSIS_HOPS = 8
SYNTHESIS_HOPS = 3
# The hops before a frame's own two that its window reaches, and those by which the output lags.
PAST_HOPS = ANALYSIS_HOPS - FRAME_HOPS
DELAY_HOPS = SYNTHESIS_HOPS - FRAME_HOPS


def ramp(position: Tensor) -> Tensor:
    return torch.sin(torch.pi / 2 * position.clamp(max=1))


class Spectra:
    def __init__(self, hop: int, centres: Tensor) -> None:
        self.hop = hop
        self.centres = centres
        age = (torch.arange(ANALYSIS_HOPS * hop).flip(0) + 0.5) / hop
        self.analysis = ramp(age) * ramp((ANALYSIS_HOPS - age) / (ANALYSIS_HOPS - 1))
        last = age[-SYNTHESIS_HOPS * hop :]
        self.synthesis = ramp(torch.minimum(last, SYNTHESIS_HOPS - last)) ** 2 / self.analysis[-len(last) :]

    def triangles(self, hop_seconds: Tensor) -> Tensor:
        """For each hop length: each band's weight in each bin. Bins above the last centre belong to the last band."""
        hz = torch.arange(ANALYSIS_HOPS * self.hop // 2 + 1) / (ANALYSIS_HOPS * hop_seconds[:, None, None])
        rising = ((hz - self.centres[:-1, None]) / self.centres.diff()[:, None]).clamp(0, 1)
        return pad(rising, (0, 0, 1, 0), value=1) - pad(rising, (0, 0, 0, 1))

    def analyse(self, sound: Tensor) -> Tensor:
        """A spectrum for each frame of sound that has `PAST_HOPS` hops of its past before it."""
        frames = sound.unfold(-1, ANALYSIS_HOPS * self.hop, FRAME_HOPS * self.hop)
        spectra: Tensor = torch.fft.rfft(frames * self.analysis)
        return spectra

    def weigh(self, comb: Tensor, rest: Tensor, gains: Tensor, hop_seconds: Tensor) -> Tensor:
        """Sound from two sets of spectra and their gains. It starts at the first frame's second hop."""
        # Each weight stands twice, for a bin's real and imaginary parts.
        spread = self.triangles(hop_seconds).repeat_interleave(2, -1)
        weighed = (gains[0] @ spread) * torch.view_as_real(comb).flatten(-2)
        weighed = weighed.addcmul(gains[1] @ spread, torch.view_as_real(rest).flatten(-2))
        whole: Tensor = torch.fft.irfft(torch.view_as_complex(weighed.unflatten(-1, (-1, 2))))
        rising, middle, falling = (whole[..., -len(self.synthesis) :] * self.synthesis).chunk(SYNTHESIS_HOPS, -1)
        return torch.cat([rising[:, 1:] + falling[:, :-1], middle[:, 1:]], -1).flatten(1)
