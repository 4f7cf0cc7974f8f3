"""How far the denoised sound is from the wanted one. The wanted sound's RMS is about 1."""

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
from .spectra import PAST_HOPS, Spectra, finished

# The share of the input that the mixer leaves in at the default `reduction`, 30 dB.
FLOOR = 10 ** (-30 / 20)
# Loudness grows as about this power of amplitude.
COMPRESSION = 0.3
COMPLEX_SHARE = 0.45
# Compression makes little of a few strong harmonics, so the wanted energy that is lost counts too, uncompressed.
LOST_WEIGHT = 0.05
WINDOW = 12 * HOP
# Powers under these are not heard: in one bin, and as the whole error.
FAINTEST_BIN = 1e-7
FAINTEST_ERROR = 1e-4
# A voice is present in a long frame where it is at most 15 dB under its mean power, or at most 40 dB under it and over
# the noise, and for this many frames after that. Frames before it do not count, since no network can foresee an onset.
PRESENT_POWER = 10 ** (-15 / 10)
FAINTEST_PRESENT_POWER = 10 ** (-40 / 10)
HANGOVER_FRAMES = 4

HEAD_WEIGHTS = {"spectrum": 1, "log_error": 0.001, "leak": 0.0015, "top": 0.08}
HEAD_SHARES = {"studio": 0.6, "low": 0.4}
WEIGHTS = {
    f"{head}_{name}": share * weight for head, share in HEAD_SHARES.items() for name, weight in HEAD_WEIGHTS.items()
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
    """The mean over scenes of each one's error, in bels over the faintest that is heard."""
    return torch.log10(errors.mean(1) / FAINTEST_ERROR + 1).mean()


def top_error(gains: Tensor, amplitudes: Tensor) -> Tensor:
    """The bands above the stored sound are judged by their levels alone."""
    mixture, wanted = amplitudes.unbind(1)
    got = ((FLOOR + (1 - FLOOR) * gains[..., -mixture.shape[-1] :]) * mixture).square()
    ideal = torch.lerp(wanted.square(), mixture.square(), FLOOR**2)
    return torch.sub(*((power + FAINTEST_BIN) ** (COMPRESSION / 2) for power in (got, ideal))).square().mean()


def is_present(mixture: Tensor, wanted: Tensor) -> Tensor:
    """1 or 0 for each long frame, by the power in its middle."""
    middles = torch.stack([wanted, mixture - wanted])[..., FRAME_HOPS * HOP // 2 : -(PAST_HOPS - FRAME_HOPS // 2) * HOP]
    voice, noise = frame_powers(middles)
    sounds = voice > noise.clamp(FAINTEST_PRESENT_POWER, PRESENT_POWER)
    return max_pool1d(pad(sounds.float(), (HANGOVER_FRAMES, 0)), HANGOVER_FRAMES + 1, 1)


def denoise(studio: Spectra, low: Spectra, mixture: Tensor, comb: Tensor, outputs: Outputs) -> dict[str, Tensor]:
    """The cleaned sound at each latency, before the mixer leaves in any of the input."""
    (comb_gains, rest_gains), scenes = outputs.low, outputs.low.shape[1]
    of_rest = low.weigh(low.analyse(mixture[:scenes] - comb[:scenes]), rest_gains)
    return {
        "studio": studio.synthesise(studio.weigh(studio.analyse(mixture), outputs.studio)),
        "low": low.synthesise(low.weigh(low.analyse(comb[:scenes]), comb_gains) + of_rest),
    }


def losses(studio: Spectra, low: Spectra, batch: Batch, outputs: Outputs) -> dict[str, Tensor]:
    mixture, comb, wanted = batch.sound.unbind(1)
    left_in = FLOOR * finished(mixture, HOP)
    target = left_in.add(finished(wanted, HOP), alpha=1 - FLOOR)
    ideal = spectrum_of(target)
    is_pause = frame_powers(finished(wanted, HOP)) < FAINTEST_PRESENT_POWER
    parts = {
        "studio_top": top_error(outputs.studio, batch.studio_top),
        "low_top": top_error(outputs.low[1], batch.low_top[: outputs.low.shape[1]]),
    }
    for head, cleaned in denoise(studio, low, mixture, comb, outputs).items():
        scenes = len(cleaned)
        output = left_in[:scenes].add(cleaned, alpha=1 - FLOOR)
        got = spectrum_of(output)
        parts[f"{head}_spectrum"] = SpectralError.apply(
            got, ideal[:scenes], COMPRESSION, COMPLEX_SHARE, FAINTEST_BIN, LOST_WEIGHT
        )
        errors = frame_powers(output - target[:scenes])
        parts[f"{head}_log_error"] = log_level(errors)
        # A knock in a pause is brief, so it hardly shows in the spectra's mean, but nothing masks it.
        parts[f"{head}_leak"] = log_level(errors * is_pause[:scenes])

    return parts | {"presence": binary_cross_entropy_with_logits(outputs.speech_logit, is_present(mixture, wanted))}
