"""The losses between the denoised signal and the target, whose RMS is about 1."""

from typing import NamedTuple

import numpy as np
import torch
from torch import Tensor
from torch.nn.functional import binary_cross_entropy_with_logits, max_pool1d, pad

from ..kernels import SpectralError
from ..task import Example
from .engine import FRAME_HOPS
from .examples import FEATURE_STEP, HOP
from .model import Outputs
from .spectra import PAST_HOPS, Stft, finished

# The dry gain of the mixer at the default `reduction`, 30 dB.
FLOOR = 10 ** (-30 / 20)
# Loudness grows as about this power of amplitude.
COMPRESSION = 0.3
COMPLEX_WEIGHT = 0.45
# Compression underweights a few strong harmonics, so lost target energy is also penalised, uncompressed.
LOST_WEIGHT = 0.05
WINDOW = 12 * HOP
# Power floors: of one bin, and of the whole error.
BIN_FLOOR = 1e-7
ERROR_FLOOR = 1e-4
# A voice is present in a long frame where it is at most 15 dB under its mean power, or at most 40 dB under it and over
# the noise, and for this many frames after that. Frames before it do not count, since no network can foresee an onset.
PRESENT_POWER = 10 ** (-15 / 10)
MIN_PRESENT_POWER = 10 ** (-40 / 10)
HANGOVER_FRAMES = 4

HEAD_WEIGHTS = {"spectrum": 1, "log_error": 0.001, "leak": 0.0015, "top": 0.08}
LATENCY_WEIGHTS = {"studio": 0.6, "low": 0.4}
WEIGHTS = {
    f"{head}_{name}": latency_weight * weight
    for head, latency_weight in LATENCY_WEIGHTS.items()
    for name, weight in HEAD_WEIGHTS.items()
} | {"presence": 0.015}


class Batch(NamedTuple):
    features: Tensor
    sound: Tensor
    studio_top: Tensor
    low_top: Tensor
    dereverb: Tensor

    @staticmethod
    def of(chunks: Example) -> "Batch":
        features = torch.from_numpy(np.ascontiguousarray(chunks["features"].swapaxes(0, 1))).float().mul_(FEATURE_STEP)
        return Batch(features, *(torch.from_numpy(chunks[name].copy()).float() for name in Batch._fields[1:]))


def spectrum_of(sound: Tensor) -> Tensor:
    window = torch.hann_window(WINDOW)
    return torch.view_as_real(torch.fft.rfft(sound.unfold(-1, WINDOW, WINDOW // 2) * (window / window.norm())))


def frame_powers(sound: Tensor) -> Tensor:
    return sound.unflatten(-1, (-1, FRAME_HOPS * HOP)).square().mean(-1)


def log_level(errors: Tensor) -> Tensor:
    """The mean over scenes of each one's error, in bels above the floor."""
    return torch.log10(errors.mean(1) / ERROR_FLOOR + 1).mean()


def top_error(gains: Tensor, amplitudes: Tensor) -> Tensor:
    """The loss of the bands above the stored audio's bandwidth, on their levels alone."""
    mixture, wanted = amplitudes.unbind(1)
    estimate = ((FLOOR + (1 - FLOOR) * gains[..., -mixture.shape[-1] :]) * mixture).square()
    reference = torch.lerp(wanted.square(), mixture.square(), FLOOR**2)
    return torch.sub(*((power + BIN_FLOOR) ** (COMPRESSION / 2) for power in (estimate, reference))).square().mean()


def is_present(mixture: Tensor, wanted: Tensor) -> Tensor:
    """1 or 0 for each long frame, by the power in its middle."""
    middles = torch.stack([wanted, mixture - wanted])[..., FRAME_HOPS * HOP // 2 : -(PAST_HOPS - FRAME_HOPS // 2) * HOP]
    voice, noise = frame_powers(middles)
    is_active = voice > noise.clamp(MIN_PRESENT_POWER, PRESENT_POWER)
    return max_pool1d(pad(is_active.float(), (HANGOVER_FRAMES, 0)), HANGOVER_FRAMES + 1, 1)


def denoise(studio: Stft, low: Stft, mixture: Tensor, comb: Tensor, outputs: Outputs) -> dict[str, Tensor]:
    """The denoised signal at each latency, before the mixer adds any dry signal."""
    (comb_gains, residual_gains), scenes = outputs.low, outputs.low.shape[1]
    residual = low.apply_gains(low.analyse(mixture[:scenes] - comb[:scenes]), residual_gains)
    return {
        "studio": studio.synthesise(studio.apply_gains(studio.analyse(mixture), outputs.studio)),
        "low": low.synthesise(low.apply_gains(low.analyse(comb[:scenes]), comb_gains) + residual),
    }


def losses(studio: Stft, low: Stft, batch: Batch, outputs: Outputs) -> dict[str, Tensor]:
    mixture, comb, wanted = batch.sound.unbind(1)
    dry = FLOOR * finished(mixture, HOP)
    target = dry.add(finished(wanted, HOP), alpha=1 - FLOOR)
    reference = spectrum_of(target)
    is_pause = frame_powers(finished(wanted, HOP)) < MIN_PRESENT_POWER
    parts = {
        "studio_top": top_error(outputs.studio, batch.studio_top),
        "low_top": top_error(outputs.low[1], batch.low_top[: outputs.low.shape[1]]),
    }
    for head, cleaned in denoise(studio, low, mixture, comb, outputs).items():
        scenes = len(cleaned)
        output = dry[:scenes].add(cleaned, alpha=1 - FLOOR)
        estimate = spectrum_of(output)
        parts[f"{head}_spectrum"] = SpectralError.apply(
            estimate, reference[:scenes], COMPRESSION, COMPLEX_WEIGHT, BIN_FLOOR, LOST_WEIGHT
        )
        errors = frame_powers(output - target[:scenes])
        parts[f"{head}_log_error"] = log_level(errors)
        # A knock in a pause is brief, so it hardly shows in the spectra's mean, but nothing masks it.
        parts[f"{head}_leak"] = log_level(errors * is_pause[:scenes])

    return parts | {"presence": binary_cross_entropy_with_logits(outputs.speech_logit, is_present(mixture, wanted))}
