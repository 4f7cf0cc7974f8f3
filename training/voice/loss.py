"""How far the denoised sound is from the wanted one. The wanted sound's RMS is about 1."""

from typing import NamedTuple

import numpy as np
import torch
from torch import Tensor
from torch.nn.functional import binary_cross_entropy_with_logits, max_pool1d

from ..course import Take
from ..layers import Network, State
from .engine import FRAME_HOPS
from .spectra import PAST_HOPS, Spectra
from .takes import FEATURE_STEP, HOP, TOP_BANDS

# The share of the input that the mixer leaves in at the default `reduction`, 30 dB.
FLOOR = 10 ** (-30 / 20)
# Loudness grows as about this power of amplitude.
COMPRESSION = 0.3
WINDOW = 12 * HOP
# Powers under these are not heard: in one bin, and as the whole error.
FAINTEST_BIN = 1e-7
FAINTEST_ERROR = 1e-4
# A voice counts as present within this many frames of one that is less than 25 dB under its mean.
PRESENT_POWER = 10 ** (-25 / 10)
PRESENT_FRAMES = 8

# `lost` counts missing sound a second time: a gap in a word is worse than a little noise.
WEIGHTS = {"magnitude": 0.7, "complex": 0.3, "lost": 0.25, "error": 0.006, "top": 0.08, "presence": 0.004}


class Batch(NamedTuple):
    features: Tensor
    sound: Tensor
    top: Tensor
    hop_seconds: Tensor
    care: Tensor

    @staticmethod
    def of(chunks: Take) -> "Batch":
        fields = [torch.from_numpy(np.ascontiguousarray(chunks[name])).float() for name in Batch._fields]
        return Batch(fields[0].transpose(0, 1) * FEATURE_STEP, *fields[1:])


def power_of(values: Tensor, exponent: float) -> Tensor:
    return values.log().mul(exponent).exp()


def compressed(sound: Tensor) -> tuple[Tensor, Tensor, Tensor]:
    """The real parts, imaginary parts and magnitudes of 32 ms spectra, on the scale of loudness."""
    window = torch.hann_window(WINDOW)
    bins = torch.fft.rfft(sound.unfold(-1, WINDOW, WINDOW // 2) * (window / window.norm()))
    real, imaginary = torch.view_as_real(bins).movedim(-1, 0).contiguous()
    power = (real * real).addcmul(imaginary, imaginary) + FAINTEST_BIN
    magnitude = power_of(power, COMPRESSION / 2)
    scale = magnitude * power.rsqrt()
    return real * scale, imaginary * scale, magnitude


def denoise(spectra: Spectra, batch: Batch, gains: Tensor) -> tuple[Tensor, Tensor]:
    """The output at the default `reduction`, and the output that ideal gains would give."""
    mixture, comb, wanted = batch.sound.unbind(1)
    cleaned = spectra.weigh(spectra.analyse(comb), spectra.analyse(mixture - comb), gains, batch.hop_seconds)
    span = slice((PAST_HOPS + 1) * HOP, -HOP)
    return torch.lerp(cleaned, mixture[:, span], FLOOR), torch.lerp(wanted, mixture, FLOOR)[:, span]


def losses(network: Network, spectra: Spectra, batch: Batch, state: State) -> tuple[dict[str, Tensor], State]:
    gains, odds, state = network(batch.features, state)
    output, target = denoise(spectra, batch, gains)
    real, imaginary, magnitude = (got - ideal for got, ideal in zip(*map(compressed, (output, target)), strict=True))
    care = batch.care[:, :: WINDOW // (2 * FRAME_HOPS * HOP)][:, : magnitude.shape[1]]

    top, wanted_top = batch.top.unbind(1)
    top_gains = FLOOR + (1 - FLOOR) * gains[..., -TOP_BANDS:]
    ideal_top = torch.lerp(wanted_top.square(), top.square(), FLOOR**2)
    top_loudness = (power_of(power + FAINTEST_BIN, COMPRESSION / 2) for power in ((top_gains * top) ** 2, ideal_top))

    wanted_power = batch.sound[:, 2, PAST_HOPS * HOP :].unflatten(1, (-1, FRAME_HOPS * HOP)).square().mean(-1)
    is_present = max_pool1d(wanted_power, 2 * PRESENT_FRAMES + 1, 1, PRESENT_FRAMES) > PRESENT_POWER
    return {
        "magnitude": magnitude.square().mean(),
        "lost": (magnitude.clamp(max=0).square().mean(2) * care).mean(),
        "complex": real.square().mean() + imaginary.square().mean(),
        "error": torch.log10((output - target).square().mean(1) / FAINTEST_ERROR + 1).mean(),
        "top": torch.sub(*top_loudness).square().mean(),
        "presence": binary_cross_entropy_with_logits(odds, is_present.float()),
    }, state
